import type { Frame } from "@playwright/test";
import { HARBOUR, hydratedFrame, installAt, toast } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { openAt } from "../support/orders.ts";
import { button, card, pressAndConfirm } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

const status = (frame: Frame) => card(frame, "Subscription").locator(".badge");

test("a declined subscription leaves the trial, though its return address names a charge", async ({ page, demo }) => {
  const before = await installAt(page, demo, "/plan");
  await expect(card(before, "Subscription")).toContainText("19.00");
  await expectUsable(page);

  await pressByKeyboard(button(before, "Subscribe"));
  await expect(page.getByText("This is a test charge.")).toBeVisible();
  await button(page, "Decline").click();

  const frame = await hydratedFrame(page);
  await expect(page).toHaveURL(/\/plan\?charge_id=\d+$/);
  await expect(status(frame)).toHaveText("Trial");
  await expect(button(frame, "Subscribe")).toBeEnabled();
});

test("a merchant ends a subscription", async ({ page, demo, control }) => {
  await button(await installAt(page, demo, "/plan"), "Subscribe").click();
  await button(page, "Approve").click();
  const frame = await hydratedFrame(page);
  await expect(status(frame)).toHaveText("Subscribed");
  await expectUsable(page);

  await pressAndConfirm(frame, "End subscription");

  await expect(toast(page, "Subscription ended")).toBeVisible();
  await expect(status(frame)).toHaveText("Trial");
  await expect(button(frame, "Subscribe")).toBeEnabled();
  expect((await control.shop(SHOP)).subscription?.status).toMatch(/^cancelled$/i);
});

test("a frozen shop sees what was last known, and cannot subscribe", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 409.*\/api\/shop/);
  await installAt(page, demo, "/plan");
  await control.act(SHOP, "set-state", { state: "frozen" });

  const frame = await openAt(page, demo, "/plan");

  await expect(frame.getByText("This is what was last known.")).toBeVisible();
  await expect(status(frame)).toHaveText("Trial");
  await expect(button(frame, "Subscribe")).toHaveCount(0);
  await expect(card(await openAt(page, demo, ""), "Order sync").locator(".badge")).toHaveText("Stopped");
});

test.describe("with Shopify's hosted pricing", () => {
  test.use({ demoEnv: { SHOPMOOR_HOSTED_PRICING: "shopmoor" } });

  test("the page leads to Shopify's own, in the top window", async ({ page, demo }) => {
    const frame = await installAt(page, demo, "/plan");
    await expect(status(frame)).toHaveText("Managed by Shopify");

    await frame.getByRole("link", { name: "See plans" }).click();

    await expect(page.getByRole("heading", { name: "Select a plan" })).toBeVisible();
  });
});
