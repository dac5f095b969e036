import { HARBOUR } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync } from "../support/orders.ts";
import { button, card, openSettings, row, signIn } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

test("the overview comes first, and shows trouble and events as they happen", async ({ page, context, demo, control }) => {
  await signIn(page, demo);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Overview");
  await expect(card(page, "Shops by health")).toContainText("No shops yet.");
  await expectUsable(page);

  const admin = await context.newPage();
  await installAndSync(admin, demo);
  await admin.close();
  await expect(page.getByRole("link", { name: "1 Connected" })).toBeVisible();
  await expect(card(page, "Needs a person")).toContainText("Nothing needs a person just now.");
  await expect(card(page, "Events").locator(".figure")).toHaveText(/^[1-9]/);

  await control.act(HARBOUR.domain, "set-state", { state: "frozen" });
  await expect(demo.command("graphql", HARBOUR.domain, "{ shop { name } }")).rejects.toThrow("paused");
  await expect(row(card(page, "Needs a person"), HARBOUR.domain)).toContainText("settle Shopify's bill");
  await expectUsable(page);
  await pressByKeyboard(page.getByRole("link", { name: "1 Paused" }));
  await expect(row(page, HARBOUR.name)).toContainText("Renews by itself");
});

test("a shop's page has its orders, products, stock and a console, whose use is logged", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 403/);
  const order = await control.newOrder(HARBOUR.domain);
  await installAndSync(page, demo);
  await signIn(page, demo, `/shops/${HARBOUR.domain}`);
  const tab = (name: string) => page.getByRole("navigation", { name: "This shop" }).getByRole("link", { name });

  await pressByKeyboard(tab("Orders"));
  await expect(row(page, order.name)).toContainText(order.id);
  await expectUsable(page);
  await tab("Products").click();
  await expect(page.getByRole("row").nth(1)).toContainText(/£\d/);
  await expectUsable(page);
  await tab("Stock").click();
  await expect(page.getByRole("columnheader", { name: "On hand" })).toHaveCSS("text-align", "right");
  await expectUsable(page);
  await page.getByLabel("Search by SKU").fill("none such");
  await button(page, "Search").click();
  await expect(page.getByText("Nothing has that SKU.")).toBeVisible();

  await tab("Console").click();
  await pressByKeyboard(button(page, "Run"));
  await expect(card(page, "Reply")).toContainText(`"name": "${HARBOUR.name}"`);
  await expectUsable(page);
  await page.reload();
  await page.getByLabel("Query").fill('mutation { fulfillmentCancel(id: "gid://shopify/Fulfillment/1") { userErrors { message } } }');
  await button(page, "Run").click();
  await expect(page.getByRole("alert")).toContainText("The console is read-only");
  await page.getByLabel("Allow changes").check();
  await button(page, "Run").click();
  await expect(card(page, "Reply")).toContainText("fulfillmentCancel");

  await openSettings(page, demo, "/audit");
  await pressByKeyboard(page.getByRole("link", { name: "Console" }));
  await expect(page.locator("tbody tr")).toHaveText([/Ran a mutation/, /Was refused/, /Ran a query/]);
  await expectUsable(page);
});

test("the API's reference loads nothing from another host", async ({ page, demo }) => {
  await signIn(page, demo, "/api-keys");
  const origins = new Set<string>();
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  await page.getByRole("link", { name: "API reference" }).click();
  await page.locator("#listOrders").getByRole("link").first().click();
  await expect(page.locator(":target")).toContainText("next_cursor");
  expect([...origins]).toEqual([demo.appUrl]);
  await expectUsable(page);
});
