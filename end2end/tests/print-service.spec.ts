import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import type { Page } from "@playwright/test";
import { HARBOUR, pressControl } from "../support/admin.ts";
import type { Demo } from "../support/demo.ts";
import { expect, test as base } from "../support/fixtures.ts";
import { installAndSync, openAt, orderStatus } from "../support/orders.ts";
import { root } from "../support/paths.ts";
import { freePort, Program } from "../support/program.ts";
import { card } from "../support/staff.ts";

const SHOP = HARBOUR.domain;
const EXAMPLE = path.join(root, "examples/print-service");
// Installed by scripts/setup-example.sh.
const MODULES = path.join(root, "end2end/.cache/print-service/node_modules");

interface Service {
  program: Program;
  url: string;
  endpoint: string;
}

const test = base.extend<{ service: Service }>({
  // The guide's steps, in a copy, so that nothing is generated in the checkout.
  service: async ({ demo, folder }, use) => {
    const cwd = path.join(folder, "print-service");
    mkdirSync(cwd);
    for (const file of ["package.json", "tsconfig.json", "server.ts"]) copyFileSync(path.join(EXAMPLE, file), path.join(cwd, file));
    symlinkSync(MODULES, path.join(cwd, "node_modules"));
    const env = { ...process.env, SHOPMOOR_URL: demo.appUrl, npm_config_update_notifier: "false" };
    const build = spawnSync("npm", ["run", "build"], { cwd, env, encoding: "utf8", timeout: 90_000 });
    expect(build.status, build.stdout + build.stderr).toBe(0);

    const port = String(await freePort());
    const url = `http://127.0.0.1:${port}/`;
    const created = await demo.command("endpoints", "create", url, "--type", "order.*", "--json");
    const { id, secret } = JSON.parse(created) as { id: string; secret: string };
    const settings = { SHOPMOOR_URL: demo.appUrl, SHOPMOOR_KEY: demo.apiKey, ENDPOINT_SECRET: secret, PORT: port };
    const program = new Program(process.execPath, ["dist/server.js"], cwd, settings);
    try {
      await program.origin("Listening on");
      await use({ program, url, endpoint: id });
    } finally {
      await program.stop();
    }
  },
});

async function get<T>(demo: Demo, address: string): Promise<T> {
  const response = await fetch(`${demo.appUrl}/v1/${address}`, { headers: { Authorization: `Bearer ${demo.apiKey}` } });
  expect(response.status, address).toBe(200);
  return (await response.json()) as T;
}

/** Waits for the service's `count`th shipment, and then for the merchant's page of that order to show it. */
async function expectShipped(page: Page, demo: Demo, { program }: Service, count: number): Promise<void> {
  const shipment = () => [...program.output.matchAll(/^(#\d+) shipped as (\w+)$/gm)][count - 1];
  const [, name = "", tracking = ""] = await program.until(`shipment ${count}`, shipment);
  const { events } = await get<{ events: { data: { id: string; name: string } }[] }>(demo, "events?type=order.created");
  const id = events.find(({ data }) => data.name === name)?.data.id;
  await expect.poll(() => get(demo, `shops/${SHOP}/orders/${id}`)).toMatchObject({ state: "fulfilled" });
  await expect.poll(() => get(demo, "endpoints")).toMatchObject({ endpoints: [{ backlog: 0 }] });

  const frame = await openAt(page, demo, `/orders/${id}`);
  await expect(orderStatus(frame)).toHaveText("Fulfilled");
  await expect(frame.locator("main")).toContainText(tracking);
  await expect(card(frame, "Items")).toContainText(/Handover\s*Received/);
}

// One test, since most of its time goes on compiling the example.
test("the example takes each order from New order to Fulfilled, once", async ({ page, demo, control, service }) => {
  test.slow();
  const { program, url, endpoint } = service;
  const since = new Date().toISOString();
  await installAndSync(page, demo);
  const orders = async () => (await control.send<{ orders: number }>("GET", `shops/${SHOP}`)).orders;

  await test.step("with Shopify's webhook", async () => {
    await pressControl(page, "New order");
    await expectShipped(page, demo, service, 1);
    expect(program.output).toMatch(/^Job \w+: 2 × .* 1 Example Street, Exampleton$/m);
  });

  await test.step("with the webhook dropped", async () => {
    const before = await orders();
    await control.send("POST", "app", { deliver_webhooks: false });
    await pressControl(page, "New order");
    await expect.poll(orders).toBe(before + 1);
    await control.send("POST", "app", { deliver_webhooks: true });
    expect((await control.shop(SHOP)).fulfillments).toBe(1);
    await demo.command("sync", SHOP, "--resource", "orders");
    await expectShipped(page, demo, service, 2);
  });

  await test.step("an order on hold is retried until it can be shipped", async () => {
    const { id, name } = await control.newOrder(SHOP, { webhook: false });
    await control.act(SHOP, "set-fulfillment-order", { id, status: "on_hold" });
    await demo.command("sync", SHOP, "--resource", "orders");
    await expect.poll(() => get(demo, `endpoints/${endpoint}/attempts?limit=1`)).toMatchObject({
      attempts: [{ status: 503, reply: `Error: ${name} is not ready: on_hold` }],
    });
    await control.act(SHOP, "set-fulfillment-order", { id, status: "open" });
    // This spares the wait for the retry.
    await demo.command("endpoints", "enable", endpoint);
    await expectShipped(page, demo, service, 3);
  });

  await test.step("repeated, unsigned and oversized events print and ship nothing", async () => {
    const attempts = async () => (await get<{ attempts: unknown[] }>(demo, `endpoints/${endpoint}/attempts`)).attempts.length;
    const before = await attempts();
    await demo.command("endpoints", "replay", endpoint, "--since", since);
    await expect.poll(() => get(demo, `endpoints/${endpoint}`)).toMatchObject({ backlog: 0 });
    expect(await attempts()).toBeGreaterThanOrEqual(before + 3);

    const post = async (body: string) => (await fetch(url, { method: "POST", body })).status;
    expect(await post('{"type": "order.created"}')).toBe(401);
    expect(await post("x".repeat(2_000_001))).toBe(413);
    expect(program.output.match(/^Job /gm)).toHaveLength(3);
    expect((await control.shop(SHOP)).fulfillments).toBe(3);
  });
});
