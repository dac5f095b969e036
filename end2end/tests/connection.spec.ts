import type { Frame } from "@playwright/test";
import { consentScreen, HARBOUR, hydratedFrame, install, installAt, toast, visit } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { button, card, pressAndConfirm, row } from "../support/staff.ts";
import { expectUsable, PHONE, pressByKeyboard } from "../support/usable.ts";

const SHOP = HARBOUR.domain;

const status = (frame: Frame) => card(frame, "Status").locator(".badge");

test("the menu leads to the connection, which lists no implied scope", async ({ page, demo, control }) => {
  const frame = await install(page, demo);
  await control.act(SHOP, "grant-scopes", { scopes: ["read_customers"] });

  await page.locator("#app-menu").getByRole("link", { name: "Connection" }).click();
  // A check that finds a change stores the scopes as the Admin API reports them, implied ones included.
  await button(frame, "Check now").click();

  await expect(toast(page, "The connection works")).toBeVisible();
  const granted = card(frame, "Access").getByRole("definition").getByRole("listitem");
  await expect(granted).toHaveText([/^View orders/, /^Manage shipping from your own locations/]);
  await expectUsable(page);
});

test("a merchant reauthorizes out of the iframe and back, by keyboard on a phone", async ({ page, demo, control }) => {
  await page.setViewportSize(PHONE);
  const frame = await installAt(page, demo, "/connection");
  const address = page.url();

  await pressByKeyboard(button(frame, "Reauthorize"));
  await pressByKeyboard((await consentScreen(page)).approve);

  await expect(status(await hydratedFrame(page))).toHaveText("Connected");
  expect(page.url()).toBe(address);
  expect(await control.shop(SHOP)).toMatchObject({ counts: { exchange: 1, code: 1 }, non_expiring_grants: 0 });
});

test("a disconnected shop stays so until its merchant presses Connect", async ({ page, demo, control }) => {
  let frame = await installAt(page, demo, "/connection");
  await pressByKeyboard(button(frame, "Disconnect"));
  await expectUsable(page);
  await pressByKeyboard(button(frame.getByRole("dialog"), "Disconnect"));
  await expect(status(frame)).toHaveText("Disconnected");

  await page.reload();
  frame = await hydratedFrame(page);
  await expect(status(frame)).toHaveText("Disconnected");
  await expectUsable(page);
  expect((await control.shop(SHOP)).counts.exchange).toBe(1);

  await pressByKeyboard(button(frame, "Connect"));
  await expect(status(frame)).toHaveText("Connected");
  expect((await control.shop(SHOP)).counts.exchange).toBe(2);
});

test("a disconnected shop's home page leads to the connection", async ({ page, demo, problems }) => {
  problems.allow(/status of 403/);
  await pressAndConfirm(await installAt(page, demo, "/connection"), "Disconnect");
  await expect(toast(page, "Shop disconnected")).toBeVisible();

  await visit(page, demo, "");
  const frame = await hydratedFrame(page);
  await frame.getByRole("link", { name: "Review connection" }).click();

  await expect(status(frame)).toHaveText("Disconnected");
});

test("a failed check shows the status that it found", async ({ page, demo, control, problems }) => {
  problems.allow(/status of 409.*\/api\/connection\/check/);
  const frame = await installAt(page, demo, "/connection");
  await expect.poll(async () => (await control.shop(SHOP)).counts.graphql).toBeGreaterThan(0);
  await control.act(SHOP, "set-state", { state: "frozen" });

  await button(frame, "Check now").click();
  await expect(frame.getByRole("alert")).toContainText("frozen or locked");
  await expect(status(frame)).toHaveText("Paused");
  await expectUsable(page);

  await control.act(SHOP, "set-state", { state: "open" });
  await button(frame, "Check now").click();
  await expect(status(frame)).toHaveText("Connected");
  await expect(frame.getByRole("alert")).toBeHidden();
});

test("an optional scope is declined, granted and revoked by keyboard", async ({ page, demo, control }) => {
  const frame = await installAt(page, demo, "/connection");
  const optional = row(frame, "View customers");
  const prompt = page.getByRole("dialog");

  await pressByKeyboard(button(optional, "Grant"));
  await pressByKeyboard(button(prompt, "Decline"));
  await expect(prompt).toBeHidden();
  await expect(button(optional, "Grant")).not.toHaveAttribute("aria-busy");
  expect((await control.shop(SHOP)).scopes).not.toContain("read_customers");

  await pressByKeyboard(button(optional, "Grant"));
  await pressByKeyboard(button(prompt, "Grant"));
  await expect(optional.locator(".badge")).toHaveText("Granted");
  expect((await control.shop(SHOP)).scopes).toContain("read_customers");

  await pressByKeyboard(button(optional, "Revoke"));
  await expect(optional.locator(".badge")).toHaveText("Not granted");
  expect((await control.shop(SHOP)).scopes).not.toContain("read_customers");
});
