import { ALPINE, HARBOUR, hydratedFrame, installAt, toast } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import { BUSINESS, button, card, inviteShop, openSettings, row, signIn } from "../support/staff.ts";
import { expectUsable, pressByKeyboard } from "../support/usable.ts";

test.use({ ownTenants: true });

test("a merchant installs from an invitation and accepts it, by keyboard", async ({ page, context, demo, problems }) => {
  problems.allow(/status of 404.*\/invitation/);
  await signIn(page, demo);
  const link = await inviteShop(page, demo);
  await context.clearCookies();

  await page.goto(link);
  await expect(page.getByText(`${BUSINESS} invites ${HARBOUR.domain}`)).toBeVisible();
  await expectUsable(page);
  const opened = context.waitForEvent("page");
  await pressByKeyboard(page.getByRole("link", { name: "Install Shopmoor" }));
  const tab = await opened;
  await pressByKeyboard(button(tab, "Install"));
  await hydratedFrame(tab);
  await tab.close();
  await pressByKeyboard(page.getByRole("link", { name: "Review the invitation" }));

  const frame = await hydratedFrame(page);
  for (const text of [BUSINESS, demo.administrator.email, "View orders"]) {
    await expect(card(frame, "Invitation")).toContainText(text);
  }
  await expect(card(frame, "Status")).toContainText("No business yet");
  await expectUsable(page);
  await pressByKeyboard(button(frame, "Accept invitation"));
  await expect(toast(page, "Invitation accepted")).toBeVisible();
  await expect(card(frame, "Status")).toContainText(BUSINESS);
  await expect(card(frame, "Invitation")).toBeHidden();
  await expect(page).toHaveURL(/\/connection$/);

  await page.goto(link);
  await expect(page.getByText("This invitation has been used or has expired")).toBeVisible();
  await signIn(page, demo, "/shops");
  await expect(row(page, HARBOUR.domain)).toContainText(BUSINESS);
});

test("following an invitation links nothing, and Not now leaves it open", async ({ page, demo }) => {
  await installAt(page, demo, "/connection");
  await signIn(page, demo);
  const link = await inviteShop(page, demo);

  await page.goto(link);
  const frame = await hydratedFrame(page);
  await button(frame, "Not now").click();

  await expect(card(frame, "Invitation")).toBeHidden();
  await openSettings(page, demo, "/shops");
  await expect(row(page, HARBOUR.domain)).toContainText("Its own");
  await page.goto(link);
  await expect(button(await hydratedFrame(page), "Accept invitation")).toBeEnabled();
});

test("another shop cannot accept an invitation", async ({ page, demo }) => {
  await signIn(page, demo);
  const token = new URL(await inviteShop(page, demo)).searchParams.get("token");

  const frame = await installAt(page, demo, `/connection?invitation=${token}`, ALPINE);

  await expect(frame.getByText("This invitation is for another shop")).toBeVisible();
  await expect(button(frame, "Accept invitation")).toHaveCount(0);
  expect(await frame.content()).not.toContain(BUSINESS);
});
