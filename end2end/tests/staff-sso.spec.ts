import { expectHydrated } from "../support/admin.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { IdentityProvider } from "../support/provider.ts";
import { button, inviteColleague, join, openSettings, row, signIn } from "../support/staff.ts";
import { expectUsable } from "../support/usable.ts";

const test = base.extend<{ provider: IdentityProvider }>({
  provider: async ({ demo }, use) => {
    const provider = new IdentityProvider();
    await provider.start(demo.appUrl);
    await demo.restart(provider.settings);
    await use(provider);
    await provider.stop();
  },
});

test("an invited colleague signs in at the provider, and nobody else does", async ({ page, demo, provider, problems }) => {
  problems.allow(/status of 403/);
  provider.accounts.set("kim", { email: "kim@example.com", email_verified: true });
  provider.accounts.set("impostor", { email: "kim@example.com", email_verified: true });
  provider.accounts.set("unverified", { email: "kim@example.com", email_verified: false });
  provider.accounts.set("stranger", { email: "lee@example.com", email_verified: true });
  await signIn(page, demo);
  await inviteColleague(page, demo, "kim@example.com");
  await button(page, "Sign out").click();
  await expectUsable(page);

  const expectRefused = async (login: string, why: string) => {
    await provider.signIn(page, login);
    await expect(page.getByRole("main")).toContainText(why);
    await page.getByRole("link", { name: "Back to sign-in" }).click();
  };
  await provider.signIn(page, "stranger");
  await expect(page.getByRole("alert")).toContainText("lee@example.com has not been invited");
  await page.getByRole("link", { name: "Use another account" }).click();
  await expect(page.locator("[name=login]")).toBeVisible();
  await page.goto(`${demo.appUrl}/settings`);
  await expectRefused("unverified", "no verified email address");

  await page.goto(`${demo.appUrl}/settings/team`);
  await provider.signIn(page, "kim");
  await expect(row(page, "kim@example.com")).toContainText("Single sign-on");
  await button(page, "Sign out").click();
  await expectRefused("impostor", "belongs to another of the provider's users");

  await signIn(page, demo, "/audit?status=sign-ins");
  await expect(row(page, "Signed in with single sign-on")).toContainText("kim@example.com");
  await expect(row(page, "Refused: single sign-on")).toHaveCount(3);
});

test("an administrator requires it, and a reset is the way back in when the provider fails", async ({ page, demo, provider, problems }) => {
  problems.allow(/status of 409/);
  const { email } = demo.administrator;
  provider.accounts.set("admin", { email, email_verified: true });
  await page.goto(`${demo.appUrl}/settings/team`);
  await provider.signIn(page, "admin");
  await expectHydrated(page);
  await page.getByLabel("Require single sign-on").check();
  await button(page, "Save").click();
  await expect(page.getByText("The rules are saved.")).toBeVisible();
  await button(page, "Sign out").click();
  await expect(page.getByRole("link", { name: "Use single sign-on" })).toBeVisible();
  await expect(page.getByLabel("Password")).toHaveCount(0);

  await demo.restart({ ...provider.settings, SHOPMOOR_OIDC_CLIENT_SECRET: "wrong" });
  await provider.signIn(page, "admin");
  await expect(page.getByRole("main")).toContainText("check SHOPMOOR_OIDC_CLIENT_ID and SHOPMOOR_OIDC_CLIENT_SECRET");
  await expectUsable(page);

  await join(page, await demo.command("staff", "reset", email));
  await openSettings(page, demo, "/team");
  await expect(page.getByLabel("Require single sign-on")).toBeChecked();
});
