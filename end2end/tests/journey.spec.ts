import { HARBOUR, hydratedFrame, install, pressControl, pressMenu, toast } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectSynced, orderStatus } from "../support/orders.ts";
import { button, card, row, signIn } from "../support/staff.ts";

const SHOP = HARBOUR.domain;

test("a merchant installs, fulfils a new order, subscribes and uninstalls", async ({ page, demo, control }) => {
  test.slow();
  await control.putShop(SHOP, { name: HARBOUR.name, orders: 250 });
  // The backfill cannot end before its progress has been seen.
  await control.addFault({ on: "admin", operation: "OrdersPage", delay_ms: 3000, times: 0 });
  let frame = await install(page, demo);
  await expect(card(frame, "Order sync")).toContainText(/[12]00 of 250 orders fetched/);
  await expect(frame.getByRole("progressbar", { name: "Orders fetched" })).toBeVisible();
  await control.clearFaults();
  await expectSynced(frame, demo);
  await expect(card(frame, "Orders waiting").locator(".figure")).toHaveText("250");
  await expect(card(frame, "Plan")).toContainText("14 days are left in the trial");

  await pressControl(page, "New order");
  await expect(async () => {
    await pressMenu(page, "Connection");
    await pressMenu(page, "Orders");
    await expect(row(frame, "#1251")).toContainText("Unfulfilled", { timeout: 2000 });
  }).toPass({ timeout: 15_000 });
  await frame.getByRole("link", { name: "#1251" }).click();
  await button(frame, "Fulfil items").click();
  await expect(toast(page, "Items fulfilled")).toBeVisible();
  await expect(orderStatus(frame)).toHaveText("Fulfilled");
  await frame.getByRole("link", { name: "All orders" }).click();
  await expect(row(frame, "#1251").locator(".badge")).toHaveText("Fulfilled");

  await pressMenu(page, "Plan");
  await button(frame, "Subscribe").click();
  await expect(page.getByText("14-day")).toBeVisible();
  await button(page, "Approve").click();
  frame = await hydratedFrame(page);
  await expect(card(frame, "Subscription").locator(".badge")).toHaveText("Subscribed");

  await pressControl(page, "Uninstall");
  await expect.poll(async () => (await control.shop(SHOP)).installed).toBe(false);
  await expect(page.locator("#app-frame")).toHaveCount(0);
  await signIn(page, demo, "/shops");
  await expect(async () => {
    await page.reload();
    await expect(row(page, SHOP).locator(".badge")).toHaveText("Uninstalled", { timeout: 1000 });
  }).toPass({ timeout: 15_000 });
  expect((await control.shop(SHOP)).fulfillments).toBe(1);
});
