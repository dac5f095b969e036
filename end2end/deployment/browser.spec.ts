import { expectHydrated, HARBOUR, install, pressMenu, toast } from "../support/admin.ts";
import { expectSynced, openAt, orderStatus } from "../support/orders.ts";
import { button, row } from "../support/staff.ts";
import { expect, test } from "./fixtures.ts";

test("the first administrator signs up, and a merchant installs and fulfils an order", async ({ page, machine, problems }) => {
  const { demo } = machine;
  const links = () => machine.units.journal.match(/https:\S+\/settings\/join\S+/g) ?? [];
  await expect.poll(links).toHaveLength(2);
  await page.goto(links().at(-1) ?? "");
  await page.getByLabel("Business name").fill("Example Company");
  await page.getByLabel("Email").fill("ada@example.com");
  await page.getByLabel("Password").fill("a long enough password");
  await button(page, "Save and sign in").click();
  await expectHydrated(page);

  const order = await demo.control.newOrder(HARBOUR.domain);
  let frame = await install(page, demo);
  expect(new URL(frame.url()).origin).toBe(machine.origin);
  await expectSynced(frame, demo);
  await pressMenu(page, "Orders");
  await expect(row(frame, order.name)).toContainText("Unfulfilled");
  frame = await openAt(page, demo, `/orders/${order.id}`);
  await button(frame, "Fulfil items").click();
  await expect(toast(page, "Items fulfilled")).toBeVisible();
  await expect(orderStatus(frame)).toHaveText("Fulfilled");
  expect((await demo.control.shop(HARBOUR.domain)).fulfillments).toBe(1);

  await page.goto(`${machine.origin}/settings/shops`);
  await expect(row(page, HARBOUR.domain)).toBeVisible();
  await expectHydrated(page);
  problems.stopWatching();

  for (const port of machine.units.running) expect(machine.nginxLogs).toContain(`to=127.0.0.1:${port} got=200`);
  expect(machine.nginxLogs).not.toMatch(/\?|token=|eyJ/);
});
