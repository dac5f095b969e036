import { expect, type Frame, type Locator, type Page } from "@playwright/test";
import { approve, expectHydrated, HARBOUR } from "./admin.ts";
import type { Account, Demo } from "./demo.ts";

/** The tenant of the demo's administrator. */
export const BUSINESS = "Demo Company";

export function button(within: Page | Frame | Locator, name: string): Locator {
  return within.getByRole("button", { name, exact: true });
}

export function card(within: Page | Frame, name: string): Locator {
  return within.getByRole("region", { name, exact: true });
}

export function row(within: Page | Frame | Locator, text: string): Locator {
  return within.getByRole("row").filter({ hasText: text });
}

/** Presses a button that asks first, and agrees. */
export async function pressAndConfirm(within: Page | Frame | Locator, name: string): Promise<void> {
  await button(within, name).click();
  await button(within.getByRole("dialog"), name).click();
}

/** Fills in and sends the sign-in form that the page shows. */
export async function sendSignIn(page: Page, { email, password }: Account): Promise<void> {
  // The page that is being left may have an Email field too.
  await expect(button(page, "Sign in")).toBeVisible();
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  await button(page, "Sign in").click();
}

/** Signs in as the demo's administrator, and ends on the hydrated page at `/settings{path}`. */
export async function signIn(page: Page, demo: Demo, path = ""): Promise<void> {
  await page.goto(`${demo.appUrl}/settings${path}`);
  await sendSignIn(page, demo.administrator);
  await expectHydrated(page);
}

export async function openSettings(page: Page, demo: Demo, path = ""): Promise<void> {
  await page.goto(`${demo.appUrl}/settings${path}`);
  await expectHydrated(page);
}

/** From the connect page, asks for Shopify's consent screen. */
export async function beginConnecting(page: Page, typed: string): Promise<void> {
  await page.getByLabel("Shop", { exact: true }).fill(typed);
  await button(page, "Continue to Shopify").click();
}

/** Connects a shop through the consent screen, and ends on its hydrated page. */
export async function connectShop(page: Page, demo: Demo, shop = HARBOUR): Promise<void> {
  await openSettings(page, demo, "/connect");
  await beginConnecting(page, shop.domain);
  await approve(page);
  await expectConnected(page, shop);
}

export async function expectConnected(page: Page, shop = HARBOUR): Promise<void> {
  await expect(page.getByText(`${shop.domain} is connected.`)).toBeVisible();
  await expectHydrated(page);
}

/** Gives the link for the shop's merchant. */
export async function inviteShop(page: Page, demo: Demo, shop = HARBOUR): Promise<string> {
  await openSettings(page, demo, "/connect");
  await page.getByLabel("Shop to invite").fill(shop.domain);
  await button(page, "Create invitation").click();
  return page.getByLabel("Invitation link").inputValue();
}

/** Gives the link with which the colleague chooses a password. */
export async function inviteColleague(page: Page, demo: Demo, email: string, tenant = BUSINESS): Promise<string> {
  await openSettings(page, demo, "/team");
  await page.getByLabel("Email").fill(email);
  await page.getByRole("combobox", { name: "Tenant" }).selectOption({ label: tenant });
  await button(page, "Invite").click();
  return page.getByLabel("Password link").inputValue();
}

/** Follows a password link, and ends signed in as its holder. */
export async function join(page: Page, link: string): Promise<void> {
  await page.goto(link);
  await page.getByLabel("Password").fill("a long enough password");
  await button(page, "Save and sign in").click();
  await expectHydrated(page);
}
