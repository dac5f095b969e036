import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Frame, Page } from "@playwright/test";
import {
  ALPINE,
  appFrame,
  expectHydrated,
  expectNewPage,
  HARBOUR,
  install,
  open,
  pressControl,
  pressInstall,
  toast,
} from "../support/admin.ts";
import { expectAccessible } from "../support/axe.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectUsable } from "../support/usable.ts";

const SHOP = HARBOUR.domain;
const REFRESHED = "Shop details refreshed";

const connection = (frame: Frame) => frame.getByRole("region", { name: "Connection", exact: true });
const details = (frame: Frame) => frame.getByRole("region", { name: "Shop details" });
const refresh = (frame: Frame) => details(frame).getByRole("button", { name: "Refresh details" });

/** A new page fetches the details by itself, and a test's own call must not be mistaken for that one. */
async function settled(frame: Frame): Promise<Frame> {
  await expect(details(frame)).toContainText(HARBOUR.name);
  const fetched = () =>
    performance
      .getEntriesByType("resource")
      .some((entry) => new URL(entry.name).pathname === "/api/shop");
  await expect.poll(() => frame.evaluate(fetched)).toBe(true);
  await expect(frame.page().locator("#loading")).toBeHidden();
  return frame;
}

/** The dashboard's polls use ID tokens too, and could take the one that a test means for its own call. */
async function stopPolling(page: Page): Promise<void> {
  await page.addInitScript(() => Object.defineProperty(document, "hidden", { value: true }));
}

/** The status of each reply for `path`, from now on. */
function statuses(page: Page, path: string): number[] {
  const seen: number[] = [];
  page.on("response", (response) => {
    if (new URL(response.url()).pathname === path) seen.push(response.status());
  });
  return seen;
}

test("a merchant installs the app and sees the shop connected", async ({ page, demo, control }) => {
  const frame = await install(page, demo);

  for (const text of [SHOP, "Connected", "Demo Company"]) {
    await expect(connection(frame)).toContainText(text);
  }
  for (const text of [HARBOUR.name, "GBP", "Europe/London"]) {
    await expect(details(frame)).toContainText(text);
  }
  expect(new URL(frame.url()).hostname).not.toBe(new URL(page.url()).hostname);
  expect(frame.url()).not.toContain("id_token");
  expect(await control.shop(SHOP)).toMatchObject({ counts: { exchange: 1 }, non_expiring_grants: 0 });
});

test("a second shop sees only itself", async ({ page, demo }) => {
  await install(page, demo);
  const frame = await install(page, demo, ALPINE);

  await expect(connection(frame)).toContainText(ALPINE.domain);
  await expect(details(frame)).toContainText(ALPINE.name);
  expect(await frame.content()).not.toMatch(/harbour/i);
});

test("a hydrated page calls the server with a Bearer token", async ({ page, demo, control }) => {
  const frame = await settled(await install(page, demo));
  await control.act(SHOP, "rename", { name: "Harbour & <Sons>" });
  const loadingBar = page.locator("#loading");
  // The call is held until the loading bar has been seen.
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/api/shop*", (route) => released.then(() => route.continue()));

  const sent = page.waitForRequest("**/api/shop*");
  await refresh(frame).click();
  await expect(loadingBar).toBeVisible();
  release();

  await expect(toast(page, REFRESHED)).toBeVisible();
  await expect(details(frame)).toContainText("Harbour & <Sons>");
  await expect(loadingBar).toBeHidden();
  const request = await sent;
  expect(request.method()).toBe("GET");
  expect(await request.headerValue("authorization")).toMatch(/^Bearer [\w-]+\.[\w-]+\.[\w-]+$/);
});

test("a call with an expired ID token is repeated with a new one", async ({ page, demo, problems }) => {
  problems.allow(/status of 401.*\/api\/shop/);
  await stopPolling(page);
  const frame = await settled(await install(page, demo));
  const replies = statuses(page, "/api/shop");

  await pressControl(page, "Expire ID token");
  await refresh(frame).click();

  await expect(toast(page, REFRESHED)).toBeVisible();
  expect(replies).toEqual([401, 200]);
});

test("a reloaded frame comes back hydrated, again and again", async ({ page, demo, control }) => {
  const frame = await settled(await install(page, demo));

  // More often than one load may bounce.
  for (let reloads = 0; reloads < 4; reloads += 1) {
    await expectNewPage(frame, () => pressControl(page, "Reload frame"));
  }

  await refresh(await settled(frame)).click();
  await expect(toast(page, REFRESHED)).toBeVisible();
  expect((await control.shop(SHOP)).counts.exchange).toBe(1);
});

test("a frame reloaded with a stale token lands on the same path and query", async ({ page, demo, control }) => {
  const frame = await settled(await install(page, demo));
  const { token } = await control.act<{ token: string }>(SHOP, "id-token", { age_seconds: 120 });
  const stale = new URL(frame.url());
  stale.search += `&page=2&q=a%20b%26c&id_token=${token}`;
  const bounces = statuses(page, "/bounce");

  await expectNewPage(frame, () => frame.evaluate((url) => location.replace(url), stale.href));

  const { pathname, searchParams } = new URL(frame.url());
  expect([pathname, searchParams.get("page"), searchParams.get("q")]).toEqual(["/", "2", "a b&c"]);
  expect(bounces).toEqual([200]);
  await expect(page).toHaveURL(/\?page=2&q=a\+b%26c$/);
});

for (const [address, pageNumber] of [["/?page=2", "2"], ["/", null]] as const) {
  test(`a frame that loads a bare ${address} finds its shop`, async ({ page, demo }) => {
    const frame = await settled(await install(page, demo));

    await expectNewPage(frame, () => frame.evaluate((url) => location.replace(url), address));

    const { pathname, searchParams } = new URL(frame.url());
    expect([pathname, searchParams.get("page")]).toEqual(["/", pageNumber]);
    await expect(connection(frame)).toContainText(SHOP);
    await refresh(await settled(frame)).click();
    await expect(toast(page, REFRESHED)).toBeVisible();
  });
}

test("after a failed first exchange the page says so and recovers by itself", async ({ page, demo, control }) => {
  const body = JSON.stringify({ error: "invalid_subject_token" });
  await control.addFault({ on: "token", operation: "exchange", status: 400, body });
  const bounces = statuses(page, "/bounce");
  const askedForToken = () => page.waitForResponse("**/_control/app");

  const frame = await pressInstall(page, demo);
  await expect(frame.getByRole("heading", { name: "Reconnecting to Shopify" })).toBeVisible();
  await askedForToken();
  await askedForToken();
  await expectAccessible(page);
  expect((await control.shop(SHOP)).counts.exchange).toBe(1);

  await control.stopReusingIdTokens();
  await expectHydrated(frame);
  await expect(connection(frame)).toContainText("Connected");
  expect(bounces).toEqual([200]);
  expect((await control.shop(SHOP)).counts.exchange).toBe(2);
});

test("an outage during the first exchange is named, and passes", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 503/);
  await control.addFault({ on: "token", status: 503, times: 0 });

  const frame = await pressInstall(page, demo);
  await expect(frame.getByText("Shopify could not be reached")).toBeVisible();
  await frame.getByText("For whoever runs this app").click();
  await expect(frame.getByText("Shopify answered 503")).toBeVisible();

  await control.clearFaults();
  await control.stopReusingIdTokens();
  await expectHydrated(frame);
  await expect(connection(frame)).toContainText("Connected");
});

test("a call whose ID token is spent says that it is reconnecting, and recovers", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 401.*\/api\/shop/);
  await stopPolling(page);
  // App Bridge still hands out the token that this install spends.
  const frame = await settled(await install(page, demo));
  await control.act(SHOP, "revoke-refresh-tokens");
  await control.act(SHOP, "expire-access-tokens");
  const replies = statuses(page, "/api/shop");
  const notice = frame.getByText("Reconnecting to Shopify");

  await refresh(frame).click();
  await expect(notice).toBeVisible();
  await expectAccessible(page);

  await control.stopReusingIdTokens();
  await expect(toast(page, REFRESHED)).toBeVisible();
  await expect(notice).toBeHidden();
  expect(replies).toEqual([401, 200]);
  expect((await control.shop(SHOP)).counts.exchange).toBe(2);
});

test("a busy button can be read all through its animation", async ({ page, demo }) => {
  const frame = await settled(await install(page, demo));
  await page.route("**/api/shop", () => undefined);
  await refresh(frame).click();
  await expect(refresh(frame)).toHaveAttribute("aria-busy", "true");

  for (const progress of [0, 0.99]) {
    const paused = await refresh(frame).evaluate((button, progress) => {
      const animations = button.getAnimations({ subtree: true });
      for (const animation of animations) {
        animation.pause();
        animation.currentTime = progress * Number(animation.effect?.getComputedTiming().duration);
      }
      return animations.length;
    }, progress);
    expect(paused).toBe(1);
    await expectAccessible(page);
  }
});

test("an outage shows an error beside the button, until a call works", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 503.*\/api\/shop/);
  const frame = await settled(await install(page, demo));
  const alert = details(frame).getByRole("alert");
  await control.addFault({ on: "admin", status: 503, times: 0 });

  await refresh(frame).click();
  await expect(alert).toContainText("Shopify could not be reached");
  await expect(details(frame)).toContainText(HARBOUR.name);
  await expect(page.locator("#loading")).toBeHidden();
  await expectAccessible(page);

  await control.clearFaults();
  await refresh(frame).click();
  await expect(toast(page, REFRESHED)).toBeVisible();
  await expect(alert).toBeHidden();
});

test("the frame uses no cookie and no storage", async ({ page, context, demo }) => {
  // The browser blocks them, so only the headers show that none was tried.
  const cookies: Promise<string | null>[] = [];
  page.on("response", (response) => cookies.push(response.headerValue("set-cookie")));
  const frame = await settled(await install(page, demo));
  await refresh(frame).click();
  await expect(toast(page, REFRESHED)).toBeVisible();

  const kept = await frame.evaluate(() => {
    const count = (name: "localStorage" | "sessionStorage") => {
      try {
        return window[name].length;
      } catch {
        // Blocked along with the cookies.
        return 0;
      }
    };
    return [document.cookie, count("localStorage"), count("sessionStorage")];
  });
  expect(kept).toEqual(["", 0, 0]);
  expect((await Promise.all(cookies)).filter(Boolean)).toEqual([]);
  expect(await context.cookies()).toEqual([]);
});

test("the home page is accessible, wide and on a phone", async ({ page, demo }) => {
  await settled(await install(page, demo));

  await expectUsable(page);
});

test("a foreign page cannot frame the app, even with a valid token", async ({ page, demo, control, problems }) => {
  await control.install(SHOP);
  const address = `${demo.appUrl}/?embedded=1&shop=${SHOP}&id_token=${await control.idToken(SHOP)}`;
  const server = createServer((_, response) => {
    response.writeHead(200, { "Content-Type": "text/html" });
    response.end(`<!doctype html><title>Foreign</title><iframe id="app-frame" src="${address}"></iframe>`);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);

    const refusal = /frame-ancestors/;
    await expect.poll(() => problems.unexpected).toContainEqual(expect.stringMatching(refusal));
    problems.allow(refusal);
    // The app did serve the page, so it was the browser that refused it.
    expect((await control.shop(SHOP)).counts.exchange).toBe(1);
    await expect(connection(await appFrame(page))).toHaveCount(0);
  } finally {
    server.close();
  }
});

test("a connection survives a restart", async ({ page, demo, control }) => {
  await settled(await install(page, demo));
  await page.goto("about:blank");

  await demo.restart();

  const frame = await settled(await open(page, demo));
  await expect(connection(frame)).toContainText("Connected");
  await refresh(frame).click();
  await expect(toast(page, REFRESHED)).toBeVisible();
  // The sandbox counts from its own start.
  expect((await control.shop(SHOP)).counts.exchange).toBe(0);
});

test("a link opened outside the admin leads into it", async ({ page, demo, control }) => {
  await control.install(SHOP);

  await page.goto(`${demo.appUrl}/?shop=${SHOP}`);

  expect(page.url()).toContain(`${demo.sandboxUrl}/admin.shopify.com/store/harbour-goods/apps/`);
  await expectHydrated(await appFrame(page));
});

test("without a shop, the app's address shows a short public page", async ({ page, demo }) => {
  const response = await page.goto(demo.appUrl);

  await expect(page.getByRole("heading", { name: "Shopmoor" })).toBeVisible();
  await expect(page.getByText("open it from Apps in your Shopify admin")).toBeVisible();
  expect(await response?.headerValue("content-security-policy")).toContain("frame-ancestors 'none'");
  await expectUsable(page);
});
