import { createAdminApiClient } from "@shopify/admin-api-client";
import type { Page } from "@playwright/test";
import { ALPINE, HARBOUR } from "../support/admin.ts";
import type { Demo } from "../support/demo.ts";
import { expect, test } from "../support/fixtures.ts";
import { button, connectShop, openSettings, pressAndConfirm, row, signIn } from "../support/staff.ts";
import { expectUsable, pressByKeyboard, typeByKeyboard } from "../support/usable.ts";

async function createKey(page: Page, demo: Demo, name: string): Promise<string> {
  await openSettings(page, demo, "/api-keys");
  await typeByKeyboard(page.getByLabel("Name"), name);
  await pressByKeyboard(button(page, "Create key"));
  return page.getByLabel("API key", { exact: true }).inputValue();
}

test("staff make a key, see it once, and revoke it", async ({ page, demo }) => {
  await signIn(page, demo, "/api-keys");
  // The demo's own key.
  await pressAndConfirm(row(page, "Read-write"), "Revoke");
  await expect(page.getByText("No keys yet")).toBeVisible();
  await expectUsable(page);

  const key = await createKey(page, demo, "Warehouse");
  const listShops = () => fetch(`${demo.appUrl}/v1/shops`, { headers: { Authorization: `Bearer ${key}` } });
  await expect(row(page, "Warehouse")).toContainText("Never");
  await expectUsable(page);
  expect((await listShops()).status).toBe(200);

  await openSettings(page, demo, "/api-keys");
  await expect(row(page, "Warehouse")).toContainText("Read-only");
  await expect(row(page, "Warehouse")).not.toContainText("Never");
  expect(await page.content()).not.toContain(key);

  await pressAndConfirm(row(page, "Warehouse"), "Revoke");
  await expect(page.getByText("No keys yet")).toBeVisible();
  expect((await listShops()).status).toBe(401);
});

test("a key that is limited to a shop reaches no other, and no endpoint", async ({ page, demo }) => {
  await signIn(page, demo);
  for (const shop of [HARBOUR, ALPINE]) await connectShop(page, demo, shop);
  await openSettings(page, demo, "/api-keys");
  await page.getByLabel("Name").fill("Printer");
  await page.getByLabel("Only these shops").fill("harbour-goods");
  await button(page, "Create key").click();
  const key = await page.getByLabel("API key", { exact: true }).inputValue();
  await expect(row(page, "Printer")).toContainText("Only harbour-goods");
  await expectUsable(page);

  const get = (path: string, as = key) => fetch(`${demo.appUrl}/v1/${path}`, { headers: { Authorization: `Bearer ${as}` } });
  const shopsInFeed = async (as: string) => {
    const { events } = (await (await get("events", as)).json()) as { events: { shop: string }[] };
    return new Set(events.map(({ shop }) => shop));
  };
  expect(await shopsInFeed(demo.apiKey)).toEqual(new Set([HARBOUR.domain, ALPINE.domain]));
  expect(await shopsInFeed(key)).toEqual(new Set([HARBOUR.domain]));
  expect((await get(`shops/${HARBOUR.domain}`)).status).toBe(200);
  expect((await get(`shops/${ALPINE.domain}`)).status).toBe(404);
  expect((await get("endpoints")).status).toBe(403);
});

test("Shopify's own client calls a shop through Shopmoor, past an expired token", async ({ page, demo, control }) => {
  await signIn(page, demo);
  await connectShop(page, demo);
  const client = createAdminApiClient({
    storeDomain: HARBOUR.domain,
    apiVersion: "2026-10",
    accessToken: await createKey(page, demo, "Reports"),
    customFetchApi: (_, init) => fetch(`${demo.appUrl}/v1/shops/${HARBOUR.domain}/graphql`, init),
  });
  await control.act(HARBOUR.domain, "expire-access-tokens");

  const query = "query Latest($first: Int) { shop { name } orders(first: $first) { nodes { name } } }";
  const reply = await client.request<unknown>(query, { variables: { first: 2 } });
  expect(reply.errors).toBeUndefined();
  const order = { name: expect.stringMatching(/^#\d+$/) as unknown };
  expect(reply.data).toEqual({ shop: { name: HARBOUR.name }, orders: { nodes: [order, order] } });
  expect((await control.shop(HARBOUR.domain)).counts.refresh).toBe(1);

  const refused = await client.request<unknown>("mutation { appUninstall { app { id } } }");
  expect(refused.errors?.networkStatusCode).toBe(403);
  expect((await control.shop(HARBOUR.domain)).installed).toBe(true);
});
