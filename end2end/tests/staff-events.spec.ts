import type { Page } from "@playwright/test";
import { HARBOUR } from "../support/admin.ts";
import type { Demo } from "../support/demo.ts";
import { expect, test as base } from "../support/fixtures.ts";
import { installAndSync } from "../support/orders.ts";
import { Receiver } from "../support/receiver.ts";
import { button, card, openSettings, row, signIn } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

const test = base.extend<{ receiver: Receiver }>({
  receiver: async ({}, use) => {
    const receiver = new Receiver();
    await receiver.start();
    await use(receiver);
    await receiver.stop();
  },
});

/** Installs the app, adds an endpoint for new orders, and ends on its hydrated page. */
async function openEndpoint(page: Page, demo: Demo, receiver: Receiver): Promise<void> {
  await installAndSync(page, demo);
  const created = await demo.command("endpoints", "create", receiver.url, "--type", "order.created", "--json");
  await signIn(page, demo, `/endpoints/${(JSON.parse(created) as { id: string }).id}`);
}

function health(page: Page) {
  return page.locator(".page-header .badge");
}

test("staff add an endpoint, see its secret once, and type on while the page updates", async ({ page, demo, control, receiver, problems }) => {
  problems.allow(/status of 400.*\/api\/staff\/create-endpoint/);
  await installAndSync(page, demo);
  await signIn(page, demo, "/endpoints");
  await expect(page.getByText("No endpoints yet")).toBeVisible();
  await expectUsable(page);

  // Refused for its form alone, before any name is looked up.
  await page.getByLabel("URL").fill(receiver.url.replace("//", "//ada:secret@"));
  await button(page, "Add endpoint").click();
  await expect(card(page, "New endpoint").getByRole("alert")).toContainText("must not hold a user name or a password");

  await page.getByLabel("URL").fill(receiver.url);
  await page.getByLabel("Event types").fill("order.created");
  await button(page, "Add endpoint").click();
  const secret = await page.getByLabel("Secret", { exact: true }).inputValue();
  expect(secret).toMatch(/^whsec_\S{32,}$/);
  const listed = row(page, "order.created from all shops");
  await expect(listed).toContainText("Ready");

  await page.getByLabel("URL").fill("http://127.0.0.1/half");
  await control.newOrder(SHOP);
  await expect(listed).toContainText("1 delivered, 0 failed");
  await page.keyboard.type("-typed");
  await expect(page.getByLabel("URL")).toHaveValue("http://127.0.0.1/half-typed");
  await expect(page.getByLabel("Secret", { exact: true })).toHaveValue(secret);
  await expectUsable(page);

  await listed.getByRole("link").click();
  await expect(health(page)).toHaveText("Working");
  await expect(page.getByLabel("Secret", { exact: true })).toHaveCount(0);
  for (const address of [page.url(), `${demo.appUrl}/settings/endpoints`]) {
    await page.goto(address);
    await expect(page.locator("main")).toContainText(receiver.url);
    expect(await page.content()).not.toContain(secret);
  }
});

test("a new order appears without a reload, and leaves a half-typed filter alone", async ({ page, demo, control }) => {
  await signIn(page, demo, "/events");
  await expect(page.getByText("No events yet")).toBeVisible();
  await expectUsable(page);

  await installAndSync(page, demo);
  await openSettings(page, demo, "/events");
  await expect(row(page, "shop.connected")).toBeVisible();
  await page.getByLabel("Type").fill("order");
  const { id, name } = await control.newOrder(SHOP);
  await expect(row(page, "order.created")).toContainText(`Order ${id}`);
  await expectUsable(page);
  await page.keyboard.type(".*\n");
  await expect(page).toHaveURL(/type=order\.\*/);
  await expect(row(page, "shop.connected")).toHaveCount(0);

  await page.getByRole("link", { name: "order.created" }).click();
  await expect(card(page, "Body")).toContainText(`"name": "${name}"`);
  await expect(card(page, "Deliveries")).toContainText("No endpoint takes this event");
  await expectUsable(page);
});

test("a failing receiver's HTML is shown as text and cut short, and Resend sends the event again", async ({ page, demo, control, receiver }) => {
  const html = `<h1 id="theirs">Oops</h1><script>throw new Error("it ran")</script>${"x".repeat(5000)}`;
  const shown = `${html.slice(0, 200)}…`;
  receiver.reply = { status: 500, body: html };
  await openEndpoint(page, demo, receiver);
  await expect(page.getByText("No attempts yet")).toBeVisible();
  await expectUsable(page);

  await page.getByLabel("Shops").fill("harbour");
  await control.newOrder(SHOP);
  await expect(health(page)).toHaveText("Failing");
  await page.keyboard.type("-goods");
  await expect(page.getByLabel("Shops")).toHaveValue("harbour-goods");
  await expect(page.locator(".reply").last()).toHaveText(shown);
  await expect(page.locator("#theirs")).toHaveCount(0);
  await expectUsable(page);

  // Loaded afresh, so that the server's rendering of the reply is tried too.
  const href = await page.getByRole("link", { name: "order.created" }).first().getAttribute("href");
  await openSettings(page, demo, href?.replace("/settings", ""));
  await expect(health(page)).toHaveText("Retrying");
  await expect(page.locator(".reply").last()).toHaveText(shown);
  await expect(page.locator("#theirs")).toHaveCount(0);
  await expectUsable(page);

  receiver.reply = { status: 200, body: "Thanks" };
  await button(page, "Resend").click();
  await expect(health(page)).toHaveText("Delivered");
  // A retry could have made that delivery, but only the button can make another.
  receiver.reply = { status: 200, body: "Again?" };
  await button(page, "Resend").click();
  await expect(row(page, "Again?")).toContainText("200");
  expect(new Set(receiver.events.map(({ id }) => id)).size).toBe(1);
});

test("a 410 disables an endpoint, the settings warn of it, and Enable delivers what has waited", async ({ page, demo, control, receiver }) => {
  receiver.reply = { status: 410, body: "" };
  await openEndpoint(page, demo, receiver);
  await control.newOrder(SHOP);
  await expect(health(page)).toHaveText("Disabled");
  await control.newOrder(SHOP);
  await expect(card(page, "Backlog").locator(".figure")).toHaveText("2");
  expect(receiver.events).toHaveLength(1);

  await openSettings(page, demo);
  await expect(page.getByText(/Events are not reaching it, because it answered 410 Gone/)).toBeVisible();
  await expectUsable(page);
  await page.getByRole("link", { name: "The endpoint ep_" }).click();

  receiver.reply = { status: 200, body: "Thanks" };
  await button(page, "Enable").click();
  await expect(health(page)).toHaveText("Working");
  await expect(card(page, "Delivered").locator(".figure")).toHaveText("2");
  expect(receiver.events).toHaveLength(3);
  await openSettings(page, demo);
  await expect(card(page, "Needs a person")).toContainText("Nothing needs a person");
});

test("staff relay a topic, and are told of an unknown one and of a missing scope", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 400.*\/api\/staff\/relay-topics/);
  await installAndSync(page, demo);
  await signIn(page, demo, "/topics");
  await expect(page.getByText("No topic is relayed")).toBeVisible();
  await expectUsable(page);
  const field = page.getByRole("combobox", { name: "Topic" });
  const relay = async (topic: string) => {
    await field.fill(topic);
    await button(page, "Relay topic").click();
  };

  await relay("refund/create");
  await expect(page.getByRole("alert")).toContainText("Shopify has no such topic. Did you mean refunds/create?");
  await relay("customers/create");
  await expect(row(page, "customers/create")).toContainText(`needs the scope read_customers, which ${SHOP} has not got`);

  await field.fill("half");
  await demo.command("topics", "add", "refunds/create");
  await expect(row(page, "refunds/create")).toContainText("Relayed");
  await expect(field).toHaveValue("half");
  await expectUsable(page);
  await button(row(page, "customers/create"), "Remove").click();
  await expect(row(page, "customers/create")).toHaveCount(0);

  const subscriptions = async () => JSON.stringify((await control.shop(SHOP)).webhook_subscriptions);
  await expect.poll(subscriptions).toMatch(/refunds.create/i);
  await control.act(SHOP, "send-webhook", { topic: "refunds/create", body: { id: 1, order_id: 2 } });
  await page.getByRole("link", { name: "shopify.refunds.create" }).click();
  await expect(row(page, "shopify.refunds.create")).toContainText("Order 2");
});
