import { HARBOUR, pressMenu } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync } from "../support/orders.ts";
import { button, card, row, signIn } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

test("a merchant sees what is left of an edited order, and which order is a test", async ({ page, demo }) => {
  const frame = await installAndSync(page, demo);
  await pressMenu(page, "Orders");
  await expect(row(frame, "#1055")).toContainText("Test order");
  await expect(frame.getByText("Test order")).toHaveCount(1);
  await expect(row(frame, "#1057")).toContainText("On hold");
  await expect(row(frame, "#1058")).toContainText("Partially refunded");
  await expectUsable(page);

  await frame.getByRole("link", { name: "#1059" }).click();
  const items = card(frame, "Items");
  await expect(items.locator("td[data-label=Quantity]")).toHaveText([/^1\s*3 ordered$/, /^0\s*Removed; 1 ordered$/]);
  await expect(items).toContainText(/Total\s*£46\.00\s*Originally £172\.50/);
  await expectUsable(page);
});

test("staff see what the copy covers, and a resource stops and starts with its scope", async ({ page, demo, control }) => {
  const frame = await installAndSync(page, demo);
  const staff = await page.context().newPage();
  await signIn(staff, demo);
  const expectRow = (resource: string, text: RegExp) =>
    expect(async () => {
      await staff.goto(`${demo.appUrl}/settings/shops/${SHOP}`);
      await expect(row(card(staff, "Copy of its data"), resource)).toContainText(text, { timeout: 1000 });
    }).toPass();
  await expectRow("Orders", /Up to date\s*60\s*The last 60 days.*Nothing to repair/s);
  await expectRow("Inventory", /Up to date\s*24\s*Everything/);
  await expectUsable(staff);

  await pressMenu(page, "Connection");
  await button(row(frame, "View stock levels"), "Revoke").click();
  await expectRow("Inventory", /No access\s*24\s*Nothing\s*Not granted: read_inventory/);

  await control.act(SHOP, "new-product", { variants: 1 });
  await control.act(SHOP, "grant-scopes", { scopes: ["read_inventory"] });
  await expectRow("Inventory", /Up to date\s*26/);
});
