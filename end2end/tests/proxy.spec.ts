import { HARBOUR } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync } from "../support/orders.ts";
import { row } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

test("a storefront customer sees their own orders and no one else's", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 40[14]/);
  await installAndSync(page, demo);
  const theirs = await control.newOrder(SHOP, { customer_id: 8 });
  const mine = await control.newOrder(SHOP, { customer_id: 7 });
  const storefront = `${demo.sandboxUrl}/${SHOP}/apps/shopmoor/orders`;

  await expect(async () => {
    await page.goto(`${storefront}?as_customer=7`);
    await expect(page.locator("tbody tr")).toHaveText([new RegExp(`${mine.name}.*Unfulfilled`)], { timeout: 1000 });
  }).toPass({ timeout: 15_000 });
  await expectUsable(page);

  await page.goto(`${storefront}/${theirs.id}?as_customer=8`);
  await expect(row(page, theirs.name)).toBeVisible();
  await page.goto(`${storefront}/${theirs.id}?as_customer=7`);
  await expect(page.getByText("You have no such order.")).toBeVisible();
  await page.goto(`${storefront}/${mine.id}`);
  await expect(page.getByText("Sign in to see your orders.")).toBeVisible();

  const unsigned = await page.goto(`${demo.appUrl}/shopify/proxy/orders?shop=${SHOP}&logged_in_customer_id=7`);
  expect(unsigned?.status()).toBe(401);
});
