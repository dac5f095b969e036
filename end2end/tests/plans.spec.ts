import path from "node:path";
import type { Frame, Page } from "@playwright/test";
import { HARBOUR, hydratedFrame, installAt, pressMenu } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { root } from "../support/paths.ts";
import { button, card } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const SHOPMOOR_PLANS = path.join(root, "examples/plans.toml");

test.use({ demoEnv: { SHOPMOOR_PLANS } });

async function choose(page: Page, frame: Frame, plan: string, label: string): Promise<Frame> {
  await button(card(frame, plan), label).click();
  await button(page, "Approve").click();
  return hydratedFrame(page);
}

const standing = (frame: Frame, plan: string) => card(frame, plan).locator(".badge");

test("a merchant subscribes, upgrades, downgrades, and moves to a year and back", async ({ page, demo }) => {
  let frame = await installAt(page, demo, "/plan");
  await expect(card(frame, "Pro")).toContainText("The first 30 days are free.");
  await expectUsable(page);

  for (const [plan, label] of [["Basic", "Subscribe"], ["Pro", "Upgrade"], ["Basic", "Downgrade"], ["Basic for a year", "Switch"]] as const) {
    frame = await choose(page, frame, plan, label);
    await expect(standing(frame, plan)).toHaveText("Current plan");
    await expect(card(frame, "Usage")).toHaveCount(plan === "Pro" ? 1 : 0);
  }

  await expect(card(frame, "Subscription")).toContainText("$90.00 a year");
  await expect(card(frame, "Basic")).toContainText("first charged when the year that is paid for ends");
  frame = await choose(page, frame, "Basic", "Switch");
  await expect(standing(frame, "Basic")).toHaveText("Current plan");
});

test("a merchant sees what a service has charged, and raises the cap that stopped it", async ({ page, demo, problems }) => {
  problems.allow(/status of 400.*raise-cap/);
  await choose(page, await installAt(page, demo, "/plan"), "Pro", "Subscribe");
  const key = await demo.command("api-keys", "create", "Meter", "--tenant", "demo-company", "--billing");
  const charge = async (job: string, amount: string) => {
    const headers = { Authorization: `Bearer ${key}`, "Idempotency-Key": job };
    const body = JSON.stringify({ amount, description: "Printing" });
    return (await fetch(`${demo.appUrl}/v1/shops/${HARBOUR.domain}/usage`, { method: "POST", headers, body })).status;
  };
  expect([await charge("1", "47.50"), await charge("2", "5")]).toEqual([201, 422]);

  await page.reload();
  const frame = await hydratedFrame(page);
  await expect(card(frame, "Usage")).toContainText("$47.50");
  await expect(card(frame, "Usage")).toContainText("near the cap");
  await frame.getByLabel("New cap").fill("20");
  await button(frame, "Raise cap").click();
  await expect(frame.getByRole("alert")).toContainText("more than $50.00");
  await expectUsable(page);
  await frame.getByLabel("New cap").fill("200");
  await button(frame, "Raise cap").click();
  await button(page, "Approve").click();

  await expect(card(await hydratedFrame(page), "Usage")).toContainText("$200.00 every 30 days");
  expect(await charge("2", "5")).toBe(201);
});

test.describe("where a plan is required", () => {
  test.use({ demoEnv: { SHOPMOOR_PLANS, SHOPMOOR_REQUIRE_PLAN: "true", SHOPMOOR_TRIAL_DAYS: "0" } });

  test("a shop whose trial is over has only Plan and Connection until it subscribes", async ({ page, demo }) => {
    const locked = await installAt(page, demo, "/orders");
    await expect(locked.getByText("Choose a plan to go on using the app.")).toBeVisible();
    await expect(page.locator("#app-menu a")).toHaveText(["Connection", "Plan"]);
    await expectUsable(page);
    await pressMenu(page, "Connection");
    await expect(button(locked, "Check now")).toBeVisible();
    await page.locator("#app-home").click();

    const frame = await choose(page, locked, "Basic", "Subscribe");

    await pressMenu(page, "Orders");
    await expect(frame.getByRole("link", { name: /^#\d+$/ }).first()).toBeVisible();
  });
});
