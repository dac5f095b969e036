import { ALPINE, expectHydrated, HARBOUR } from "../support/admin.ts";
import { expect, test } from "../support/fixtures.ts";
import {
  beginConnecting,
  button,
  card,
  connectShop,
  inviteColleague,
  join,
  openSettings,
  pressAndConfirm,
  row,
  sendSignIn,
  signIn,
} from "../support/staff.ts";
import { expectUsable, pressByKeyboard, typeByKeyboard } from "../support/usable.ts";

const COLLEAGUE = "robin@example.com";

test("signing in refuses a wrong password, then leads to the page that was asked for", async ({ page, demo, problems }) => {
  problems.allow(/status of 403.*\/settings\/sign-in/);
  await page.goto(`${demo.appUrl}/settings/team`);
  await sendSignIn(page, { ...demo.administrator, password: "not the password" });
  await expect(page.getByRole("alert")).toContainText("do not match");
  await expectUsable(page);

  await sendSignIn(page, demo.administrator);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Team");

  await button(page, "Sign out").click();
  await expect(page).toHaveURL(/\/settings\/sign-in$/);
  await page.goto(`${demo.appUrl}/settings`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sign in to Shopmoor");
});

test("a page whose session has ended goes to sign in, and comes back", async ({ page, demo, problems }) => {
  problems.allow(/status of 401.*\/api\/staff\/team/);
  await signIn(page, demo, "/team");

  await button(page, "End sessions").click();

  await sendSignIn(page, demo.administrator);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Team");
});

test("a colleague is invited and joins by keyboard, with a link that works once", async ({ page, demo, problems }) => {
  problems.allow(/status of 404.*\/settings\/join/);
  await signIn(page, demo);
  await pressByKeyboard(page.getByRole("link", { name: "Team" }));
  await typeByKeyboard(page.getByLabel("Email"), `${COLLEAGUE}\n`);
  await expect(row(page, COLLEAGUE)).toContainText("Invited");
  const link = await page.getByLabel("Password link").inputValue();
  await expectUsable(page);

  await page.goto(link);
  await expectUsable(page);
  await typeByKeyboard(page.getByLabel("Password"), "a long enough password\n");
  await expectHydrated(page);
  await expect(page.getByRole("banner")).toContainText(COLLEAGUE);

  await page.goto(link);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("This link does not work");
});

test("a link says whose it is, and a refused invitation is explained beside the form", async ({ page, demo, problems }) => {
  problems.allow(/status of 409.*\/api\/staff\/invite-member/);
  await signIn(page, demo);
  const first = await inviteColleague(page, demo, COLLEAGUE);

  await page.getByLabel("Email").fill(demo.administrator.email);
  await button(page, "Invite").click();
  await expect(card(page, "Invite a colleague").getByRole("alert")).toContainText("already has an account");
  await expect(card(page, "Link")).toContainText(`For ${COLLEAGUE}.`);

  await pressAndConfirm(row(page, COLLEAGUE), "Reset sign-in");
  await expect(page.getByLabel("Password link")).not.toHaveValue(first);
  await join(page, await page.getByLabel("Password link").inputValue());
  await expect(page.getByRole("banner")).toContainText(COLLEAGUE);
});

test("removing one colleague after another removes the right ones", async ({ page, demo }) => {
  await signIn(page, demo);
  for (const name of ["kim", "lee", "max"]) await inviteColleague(page, demo, `${name}@example.com`);

  for (const email of ["kim@example.com", "lee@example.com"]) {
    await pressAndConfirm(row(page, email), "Remove");
    await expect(row(page, email)).toHaveCount(0);
  }

  await page.reload();
  await expect(row(page, "@example.com")).toHaveText([/^admin@/, /^max@/]);
});

test("a new tenant's member sees the shop that was moved there, and cannot take another", async ({ page, demo, problems }) => {
  problems.allow(/status of 409.*\/api\/staff\/connect/);
  problems.allow(/status of 404.*\/settings\/shops\/harbour-goods/);
  await signIn(page, demo, "/tenants");
  await typeByKeyboard(page.getByLabel("Business name"), "North Star\n");
  await expect(row(page, "north-star")).toBeVisible();
  await expectUsable(page);
  await connectShop(page, demo);
  await connectShop(page, demo, ALPINE);
  await page.getByLabel("Move to tenant").selectOption("North Star");
  await button(page, "Move").click();
  await expect(row(card(page, "History"), "to north-star")).toBeVisible();

  await join(page, await inviteColleague(page, demo, COLLEAGUE, "North Star"));
  await openSettings(page, demo, "/shops");

  await expect(row(page, ".myshopify.com")).toHaveText([/alpine-roasters/]);
  await expect(page.getByRole("navigation", { name: "Settings" }).getByRole("link")).not.toContainText(["Tenants"]);
  await openSettings(page, demo, `/shops/${HARBOUR.domain}`);
  await expect(page.getByRole("alert")).toContainText("is not one of your shops");
  await openSettings(page, demo, "/connect");
  await beginConnecting(page, HARBOUR.domain);
  await expect(page.getByRole("alert")).toContainText("is linked to another business");
});
