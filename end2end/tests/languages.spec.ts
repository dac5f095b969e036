import { readFileSync } from "node:fs";
import path from "node:path";
import { appFrame, expectNewPage, HARBOUR, hydratedFrame, pressControl, pressMenu, toast, visit } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { installAndSync, openAt } from "../support/orders.ts";
import { root } from "../support/paths.ts";
import { button, card, row } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

/** A language's messages of one line. */
function messages(language: string): (id: string) => string {
  const file = readFileSync(path.join(root, `src/language/${language}.ftl`), "utf8");
  return (id) => new RegExp(`^${id} = (.+)$`, "m").exec(file)?.[1] ?? `no ${id}`;
}

test.use({ demoEnv: { SHOPMOOR_PLANS: path.join(root, "examples/plans.toml") }, locale: "fr" });

test("the admin's switch changes pages, toasts and errors, and only that language is sent", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 400|ERR_FAILED/);
  const [de, order] = [messages("de"), await control.newOrder(HARBOUR.domain)];
  await installAndSync(page, demo);
  const sent = new Set<string>();
  page.on("request", (request) => /\/labels\/\w+\/(\w+)$/.exec(request.url())?.slice(1).forEach((tag) => sent.add(tag)));
  await page.getByLabel("Admin language").selectOption("de");
  await expect(page.frameLocator("#app-frame").locator("html")).toHaveAttribute("lang", "de");
  const frame = await hydratedFrame(page);

  await pressMenu(page, de("ui-connection"));
  await expect(card(frame, de("ui-access"))).toContainText(de("scope-write_merchant_managed_fulfillment_orders"));
  await button(frame, de("ui-check-now")).click();
  await expect(toast(page, de("ui-connection-works"))).toBeVisible();

  await pressMenu(page, de("ui-orders"));
  await frame.getByRole("link", { name: order.name }).click();
  await expect(frame.getByRole("spinbutton").first()).toBeVisible();
  // With no token in its address, the frame bounces.
  await expectNewPage(frame, () => pressControl(page, "Reload frame"));
  for (const quantity of await frame.getByRole("spinbutton").all()) await quantity.fill("0");
  await button(frame, de("ui-fulfil-items")).click();
  await expect(frame.getByRole("alert")).toHaveText(de("error-nothing-chosen"));
  await page.route("**/api/order/fulfil", (route) => route.abort());
  await button(frame, de("ui-fulfil-items")).click();
  await expect(frame.getByRole("alert")).toHaveText(de("ui-offline"));

  await page.route("**/api/figures*", (route) => route.abort());
  await page.locator("#app-home").click();
  await expect(frame.locator(".verdict")).toBeVisible();
  await expect(frame.getByRole("status").filter({ hasText: de("ui-offline") })).toBeVisible({ timeout: 25_000 });
  await expect(frame.locator(".verdict")).toHaveCount(0);
  expect([...sent]).toEqual(["de"]);
});

test("money and dates are what the browser's Intl writes, before and after hydration", async ({ page, demo, control }) => {
  const { id, name } = await control.newOrder(HARBOUR.domain, { line_items: 60 });
  await installAndSync(page, demo);
  const headers = { Authorization: `Bearer ${demo.apiKey}` };
  const reply = await page.request.get(`${demo.appUrl}/v1/shops/${HARBOUR.domain}/orders/${id}`, { headers });
  const order = (await reply.json()) as { total: string; currency: string; processed_at: string };
  expect(Number(order.total)).toBeGreaterThan(1000);
  const plain = (texts: string[]) => texts.map((text) => text.replace(/\s/g, " "));

  for (const locale of ["en", "de", "fr", "es", "ja"]) {
    const expected = await page.evaluate(
      ({ locale, order: { total, currency, processed_at } }) => {
        const when = { year: "numeric", month: "short", day: "numeric", hour: "numeric", minute: "2-digit" } as const;
        return [
          new Date(processed_at).toLocaleString(locale, { ...when, timeZone: "Europe/London" }),
          Number(total).toLocaleString(locale, { style: "currency", currency }),
        ];
      },
      { locale, order },
    );
    await control.act(HARBOUR.domain, "set-locale", { locale });
    let release: () => void = () => undefined;
    const held = new Promise<void>((resolve) => (release = resolve));
    await page.route("**/*.wasm", (route) => held.then(() => route.continue()), { times: 1 });
    await visit(page, demo, "/orders");
    const frame = await appFrame(page);
    const cells = row(frame, name).getByRole("cell");
    const shown = async () => plain((await cells.allTextContents()).slice(1, 3));
    await expect.poll(shown).toEqual(plain(expected));
    await expect(cells.nth(2)).toHaveCSS("text-align", "right");

    release();
    await hydratedFrame(page);
    await frame.getByRole("searchbox").fill(name);
    await frame.getByRole("searchbox").press("Enter");
    await expect(frame.locator("tbody tr")).toHaveCount(1);
    expect(await shown()).toEqual(plain(expected));
  }
});

for (const locale of ["de", "ja"]) {
  test(`every page is usable in ${locale}, with no English left`, async ({ page, demo, control, problems }) => {
    test.slow();
    problems.allow(/status of 404/);
    const [say, english] = [messages(locale), readFileSync(path.join(root, "src/language/en.ftl"), "utf8")];
    const sentences = [...english.matchAll(/^[\w-]+ = ([^{\n]* [^{\n]{6,})$/gm)].map(([, text = ""]) => text);
    const order = await control.newOrder(HARBOUR.domain);
    await installAndSync(page, demo);
    await control.act(HARBOUR.domain, "set-locale", { locale });

    for (const address of ["/", "/orders", `/orders/${order.id}`, "/orders/1", "/plan", "/connection?invitation=spent"]) {
      const text = await (await openAt(page, demo, address)).locator("body").innerText();
      expect(sentences.filter((sentence) => text.includes(sentence)), address).toEqual([]);
      expect(text, address).not.toMatch(/\bui-|_orders/);
      await expectUsable(page);
    }
    const frame = await appFrame(page);
    await pressByKeyboard(button(frame, say("ui-disconnect")));
    await expectUsable(page);
    await pressByKeyboard(button(frame.getByRole("dialog"), say("ui-disconnect")));
    await expect(toast(page, say("ui-disconnected"))).toBeVisible();
  });
}
