import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { type Delivery, orderDelivery, WEBHOOK_HEADERS } from "./deliveries.ts";
import { median, type Rig } from "./rig.ts";

export const ORDERS = 2000;
export const SECONDS = 5;

/** One run of wrk with 32 connections. Gives replies a second, and throws if any was not 2xx. */
export async function wrk(url: string, headers: Record<string, string>, scriptArgs: string[] = []): Promise<number> {
  const options = ["-t1", "-c32", `-d${SECONDS}s`, "--timeout", "5s", "-s", path.join(import.meta.dirname, "load.lua")];
  const named = Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const { stdout } = await promisify(execFile)("wrk", [...options, ...named, url, "--", ...scriptArgs]);
  const [, replies = 0, microseconds = 0, failed] = (/RESULT (\d+) (\d+) (\d+)/.exec(stdout) ?? []).map(Number);
  if (failed !== 0 || replies === 0) throw new Error(`${url}: ${failed} requests failed or were not 2xx\n${stdout}`);
  return (replies / microseconds) * 1e6;
}

/** Warms up with one run, then takes three. */
export async function threeRuns<T>(run: () => Promise<T>): Promise<T[]> {
  await run();
  return [await run(), await run(), await run()];
}

export async function pageRate(rig: Rig, address: string): Promise<number> {
  return median(await threeRuns(async () => wrk(rig.origin + address, await rig.asMerchant())));
}

export interface WebhookRates {
  /** Answered, and so on disk. */
  accepted: number;
  /** The same, counting the time until the queue was empty. */
  applied: number;
  /** What was left in the queue when the load stopped. */
  backlog: number;
}

/** Gives the file, which load.lua reads. */
export function writeDeliveries(rig: Rig, deliveries: Delivery[]): string {
  const file = path.join(rig.folder, "deliveries");
  writeFileSync(file, deliveries.map(({ signature, body }) => `${signature} ${body}\n`).join(""));
  return file;
}

export async function webhookRates(rig: Rig, hasQueue: boolean): Promise<WebhookRates> {
  const file = writeDeliveries(rig, Array.from({ length: ORDERS }, (_, index) => orderDelivery(index)));
  const runs = await threeRuns(async () => {
    const accepted = await wrk(`${rig.origin}/shopify/webhooks`, WEBHOOK_HEADERS, [file, crypto.randomUUID()]);
    const { backlog, seconds } = hasQueue ? await rig.drain() : { backlog: 0, seconds: 0 };
    return { accepted, applied: (accepted * SECONDS) / (SECONDS + seconds), backlog };
  });
  const middle = (name: keyof WebhookRates) => median(runs.map((run) => run[name]));
  return { accepted: middle("accepted"), applied: middle("applied"), backlog: middle("backlog") };
}
