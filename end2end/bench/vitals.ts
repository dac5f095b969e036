// `make bench-vitals`: the merchant's pages on a slow phone, with an empty cache.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { type Browser, chromium, devices, expect, type Frame } from "@playwright/test";
import { appFrame, HARBOUR, install, visit } from "../support/admin.ts";
import { findChromium } from "../support/chromium.ts";
import { Demo } from "../support/demo.ts";
import { threeRuns } from "./load.ts";
import { figure, median, printTable } from "./rig.ts";

/** Lighthouse's mobile profile. */
const SLOW_4G = { offline: false, latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 };
const CPU_SLOWDOWN = 4;
/** Throttling reaches only frames that share the page's process. */
const ONE_PROCESS = ["--disable-site-isolation-trials", "--disable-features=IsolateOrigins,site-per-process"];

interface Vitals {
  lcp: number;
  cls: number;
  inp: number;
  hydrated: number;
  /** Of the app's own files, as they were sent. */
  bytes: number;
}

/** Runs in each frame before its page does. */
function observe(): void {
  // The browser does not report an interaction that is quicker than 16 ms.
  const vitals: Vitals = { lcp: NaN, cls: 0, inp: 16, hydrated: NaN, bytes: 0 };
  Object.assign(window, { vitals });
  type Entry = PerformanceEntry & { value: number; hadRecentInput: boolean; interactionId: number; encodedBodySize: number };
  const watch = (type: string, note: (entry: Entry) => unknown) => {
    const options = { type, buffered: true, durationThreshold: 16 };
    new PerformanceObserver((list) => (list.getEntries() as Entry[]).forEach(note)).observe(options);
  };
  watch("largest-contentful-paint", (entry) => (vitals.lcp = entry.startTime));
  watch("layout-shift", (entry) => (vitals.cls += entry.hadRecentInput ? 0 : entry.value));
  watch("event", (entry) => (vitals.inp = Math.max(vitals.inp, entry.interactionId ? entry.duration : 0)));
  watch("resource", (entry) => (vitals.bytes += /\/(assets|labels)\//.test(entry.name) ? entry.encodedBodySize : 0));
  const changes = { subtree: true, attributeFilter: ["data-hydrated"] };
  new MutationObserver(() => (vitals.hydrated = performance.now())).observe(document, changes);
}

async function measure(browser: Browser, demo: Demo, address: string, button: string): Promise<Vitals> {
  const context = await browser.newContext(devices["Moto G4"]);
  const page = await context.newPage();
  await page.addInitScript(observe);
  const devTools = await context.newCDPSession(page);
  await devTools.send("Network.enable");
  await devTools.send("Network.emulateNetworkConditions", SLOW_4G);
  await devTools.send("Emulation.setCPUThrottlingRate", { rate: CPU_SLOWDOWN });
  await visit(page, demo, address);
  const frame = await appFrame(page);
  const read = (frame: Frame) => frame.evaluate(() => (window as unknown as { vitals: Vitals }).vitals);
  // Waiting by locator would spend the slowed processor on Playwright's own script.
  await page.waitForTimeout(4000);
  await frame.locator("html[data-hydrated]").waitFor();
  await frame.getByRole("button", { name: button }).click();
  await page.waitForTimeout(1500);
  const vitals = await read(frame);
  await context.close();
  return vitals;
}

const folder = mkdtempSync(path.join(tmpdir(), "shopmoor-vitals-"));
const demo = new Demo(folder, {});
const browser = await chromium.launch({ executablePath: findChromium(), args: ONE_PROCESS });
try {
  await demo.start();
  const first = await browser.newPage();
  await expect((await install(first, demo)).getByText("Up to date")).toBeVisible({ timeout: 60_000 });
  await first.close();
  const rows = [["Page", "Language", "Front end", "LCP", "CLS", "INP", "Hydrated"]];
  const pages = [
    ["/", "en", "Refresh details"],
    ["/orders", "en", "Search"],
    ["/connection", "en", "Check now"],
    ["/orders", "ja", "検索"],
  ] as const;
  for (const [address, locale, button] of pages) {
    await demo.control.act(HARBOUR.domain, "set-locale", { locale });
    const runs = await threeRuns(() => measure(browser, demo, address, button));
    const middle = (name: keyof Vitals) => median(runs.map((run) => run[name]));
    const time = (name: keyof Vitals) => `${figure(middle(name))} ms`;
    const weight = `${figure(middle("bytes") / 1000, 1)} kB`;
    rows.push([`\`${address}\``, locale, weight, time("lcp"), figure(middle("cls"), 3), time("inp"), time("hydrated")]);
  }
  printTable(rows);
} finally {
  await browser.close();
  await demo.stop();
  rmSync(folder, { recursive: true });
}
