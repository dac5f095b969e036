import type { Page } from "@playwright/test";
import { appFrame, HARBOUR, installAt, pressControl, visit } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync, openAt } from "../support/orders.ts";
import { button, card, signIn } from "../support/staff.ts";

/** The name of each WASM module that is asked for, from now on. */
function modules(page: Page): string[] {
  const names: string[] = [];
  page.on("request", (request) => names.push(.../(?<=\/)\w+(?=\.wasm$)/.exec(request.url()) ?? []));
  return names;
}

test("every page reads correctly before its WASM arrives", async ({ page, demo, control }) => {
  const order = await control.newOrder(HARBOUR.domain);
  await installAndSync(page, demo);
  await page.route("**/*.wasm", () => undefined);

  for (const [path, text] of [
    ["/", "Up to date"],
    ["/orders", order.name],
    [`/orders/${order.id}`, order.name],
    ["/connection", "View orders"],
  ] as const) {
    await visit(page, demo, path);
    const app = page.frameLocator("#app-frame");
    await expect(app.getByRole("main")).toContainText(text);
    await expect(app.locator(".skeleton, html[data-hydrated]")).toHaveCount(0);
  }
  // A press would do nothing yet.
  await expect(button(await appFrame(page), "Disconnect")).toBeDisabled();
});

test("merchants do not download the staff's pages", async ({ page, demo }) => {
  test.skip(Boolean(process.env.LEPTOS_OUTPUT_NAME), "cargo-leptos builds one module for both");
  const asked = modules(page);

  await expect(card(await installAt(page, demo, ""), "Connection")).toContainText("Connected");
  await signIn(page, demo);

  expect(asked).toEqual(["merchant", "shopmoor"]);
});

test("neither the download nor hydration waits for an ID token", async ({ page, demo, control }) => {
  await control.install(HARBOUR.domain);
  await control.stopReusingIdTokens();
  await page.route("**/id-token", () => undefined);
  const asked = modules(page);
  await openAt(page, demo, "/orders");
  expect(asked).toHaveLength(1);

  const download = page.waitForRequest("**/*.wasm");
  await pressControl(page, "Reload frame");
  await download;
  await expect(page.frameLocator("#app-frame").getByText("One moment…")).toBeVisible();
});
