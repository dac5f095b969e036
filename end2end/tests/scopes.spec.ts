import type { Page } from "@playwright/test";
import { approve, consentScreen, HARBOUR, hydratedFrame, installAt, visit } from "../support/admin.ts";
import type { Demo } from "../support/demo.ts";
import { expect, test } from "../support/fixtures.ts";
import { button, card, row, signIn } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

const SHOP = HARBOUR.domain;
const ADDED = "read_discounts";
const IN_WORDS = "View discounts";

/** Installs with the default scopes, then deploys a version of the app that needs one more. */
async function installThenRequireMore(page: Page, demo: Demo): Promise<void> {
  await installAt(page, demo, "/connection");
  await page.goto("about:blank");
  await demo.restart({ SHOPIFY_SCOPES: `read_orders,write_merchant_managed_fulfillment_orders,${ADDED}` });
}

test("under managed installation, a new scope needs only Shopify's prompt", async ({ page, demo, control }) => {
  await installThenRequireMore(page, demo);
  await signIn(page, demo);
  await expect(row(page, SHOP)).toContainText(`Reauthorize it to grant ${ADDED}.`);

  await visit(page, demo, "/connection");
  await button(page, "Update").click();

  const frame = await hydratedFrame(page);
  await expect(card(frame, "Status").locator(".badge")).toHaveText("Connected");
  await expect(card(frame, "Access")).toContainText(IN_WORDS);
  expect((await control.shop(SHOP)).counts.code).toBe(0);
});

test("under the legacy flow, a new scope leaves the iframe and returns to the same page", async ({ page, demo, control }) => {
  await installThenRequireMore(page, demo);
  await control.send("POST", "app", { legacy_install: true });
  const exit = page.waitForResponse("**/exitframe?*");

  await visit(page, demo, "/connection?from=mail");
  await consentScreen(page);
  await expect(page.getByText(ADDED)).toBeVisible();
  await approve(page);

  await expect(card(await hydratedFrame(page), "Access")).toContainText(IN_WORDS);
  await expect(page).toHaveURL(/\/connection\?from=mail$/);
  expect((await exit).status()).toBe(200);
  expect((await control.shop(SHOP)).counts.code).toBe(1);
});

test("a scope that Shopify withholds is asked for once, and then named", async ({ page, demo, control }) => {
  await installThenRequireMore(page, demo);
  await control.act(SHOP, "withhold-scopes", { scopes: [ADDED] });

  await visit(page, demo, "/connection");
  await approve(page);

  const frame = await hydratedFrame(page);
  await expect(card(frame, "Status").locator(".badge")).toHaveText("Needs more access");
  await expect(card(frame, "Access")).toContainText(new RegExp(`Missing\\s*${IN_WORDS}`));
  await expectUsable(page);
  expect((await control.shop(SHOP)).counts.code).toBe(1);

  await control.act(SHOP, "withhold-scopes", { scopes: [] });
  await pressByKeyboard(button(frame, "Grant access"));
  await approve(page);
  await expect(card(await hydratedFrame(page), "Status").locator(".badge")).toHaveText("Connected");
});

test("when the way out of the iframe is blocked, its link works", async ({ page, demo, control }) => {
  await installThenRequireMore(page, demo);
  await control.send("POST", "app", { legacy_install: true });
  // A browser stays where it is when a navigation is answered with 204.
  await page.route("**/shopify/oauth/authorize?*", (route) => route.fulfill({ status: 204 }), { times: 1 });
  const blocked = page.waitForResponse("**/shopify/oauth/authorize?*");

  await visit(page, demo, "/connection");
  await blocked;

  const frame = page.frameLocator("#app-frame");
  await expect(frame.getByRole("heading", { name: "Reauthorizing" })).toBeVisible();
  await expectUsable(page);
  await pressByKeyboard(frame.getByRole("link", { name: "Continue to Shopify" }));
  await approve(page);
  await expect(card(await hydratedFrame(page), "Access")).toContainText(IN_WORDS);
});

test.describe("with the legacy install flow", () => {
  test.use({ demoEnv: { SHOPMOOR_LEGACY_INSTALL: "true" } });

  test("an install goes through the code grant", async ({ page, demo, control }) => {
    await control.send("POST", "app", { legacy_install: true });
    await page.goto(demo.sandboxUrl);

    await page.getByRole("listitem").filter({ hasText: SHOP }).getByRole("link", { name: "Install" }).click();
    await approve(page);

    await expect(card(await hydratedFrame(page), "Connection")).toContainText("Connected");
    expect((await control.shop(SHOP)).counts).toMatchObject({ code: 1, exchange: 0 });
  });
});
