import { readFile } from "node:fs/promises";
import { expectHydrated, HARBOUR } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync } from "../support/orders.ts";
import { button, card, connectShop, inviteColleague, join, openSettings, row, signIn } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const SHOP = HARBOUR.domain;
const ACTIVITY = `/shops/${SHOP}/activity`;

test("staff retry a delivery and a job that Shopify refused", async ({ page, demo, control }) => {
  await control.addFault({ on: "admin", operation: "ShopInfo", status: 403, times: 0 });
  await signIn(page, demo);
  await connectShop(page, demo);
  await page.getByRole("link", { name: "Webhooks and jobs" }).click();
  await expect(page.getByText("No webhook has come")).toBeVisible();
  await control.act(SHOP, "rename", { name: "Harbour & Sons", webhook: true });
  const [job, delivery] = [row(card(page, "Failed jobs"), "set-up-shop"), row(card(page, "Deliveries"), "shop/update")];
  await expect(button(delivery, "Retry")).toBeVisible({ timeout: 20_000 });
  await expect(job).toContainText("403");
  await expectUsable(page);

  // Each is retried while it still fails, since the worker would otherwise get there by itself.
  for (const failing of [job, delivery]) {
    const answered = page.waitForResponse("**/api/staff/retry-*");
    await button(failing, "Retry").click();
    expect((await answered).status()).toBe(200);
    await expect(page.getByText("It is being tried again.")).toBeVisible();
  }
  await control.clearFaults();

  await expect(delivery.getByText("Handled")).toBeVisible({ timeout: 20_000 });
  await expect(page.getByText("No job has failed.")).toBeVisible({ timeout: 20_000 });
  await page.getByRole("link", { name: SHOP }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Harbour & Sons");
});

test("staff download a customer's export, until the customer is redacted", async ({ page, demo, control }) => {
  const order = await control.newOrder(SHOP);
  await installAndSync(page, demo);
  await signIn(page, demo, ACTIVITY);
  await control.act(SHOP, "send-webhook", { topic: "customers/data_request" });
  const link = card(page, "Data requests").getByRole("link", { name: "Download" });
  await expect(link).toBeVisible({ timeout: 20_000 });
  await expectUsable(page);

  const started = page.waitForEvent("download");
  await link.click();
  const download = await started;
  expect(download.suggestedFilename()).toMatch(/^data-request-\d+\.json$/);
  const exported = JSON.parse(await readFile(await download.path(), "utf8")) as { orders: object[] };
  expect(exported).toMatchObject({ shop: SHOP, customer_id: order.customer_id });
  expect(exported.orders).toContainEqual(expect.objectContaining({ id: order.id, name: order.name }));

  await control.act(SHOP, "send-webhook", { topic: "customers/redact" });
  await expect(row(page, "erased at the customer's request")).toBeVisible({ timeout: 20_000 });
  await expect(link).toHaveCount(0);
});

test.describe("with each shop in a tenant of its own", () => {
  test.use({ ownTenants: true });

  test("a member sees nothing of another tenant, whatever the address names", async ({ page, demo, problems }) => {
    problems.allow(/status of 404/);
    await installAndSync(page, demo);
    await signIn(page, demo);
    const link = await inviteColleague(page, demo, "mate@example.com");
    await button(page, "Sign out").click();
    await expect(button(page, "Sign in")).toBeVisible();
    await join(page, link);

    await openSettings(page, demo, `?tenant=${SHOP}`);
    await expect(page.getByText("No shops yet")).toBeVisible();
    await expect(page.locator("main")).not.toContainText(SHOP);

    const response = await page.goto(`${demo.appUrl}/settings${ACTIVITY}`);
    await expectHydrated(page);
    expect(response?.status()).toBe(404);
    await expect(card(page, "Deliveries")).toHaveCount(0);
  });
});
