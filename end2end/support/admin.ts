import { expect, type Frame, type Locator, type Page } from "@playwright/test";
import type { Demo } from "./demo.ts";

export interface DemoShop {
  name: string;
  domain: string;
}

/** The shops that the demo starts with. */
export const HARBOUR: DemoShop = { name: "Harbour Goods", domain: "harbour-goods.myshopify.com" };
export const ALPINE: DemoShop = { name: "Alpine Roasters", domain: "alpine-roasters.myshopify.com" };
/** It has no orders. */
export const PAPER: DemoShop = { name: "Paper Moon", domain: "paper-moon.myshopify.com" };

/** The app's iframe, whatever it shows. It stays the same frame until the admin page is left. */
export async function appFrame(page: Page): Promise<Frame> {
  const element = await page.locator("#app-frame").elementHandle();
  const frame = await element?.contentFrame();
  if (!frame) throw new Error("The admin page has no app frame");
  return frame;
}

export async function expectHydrated(frame: Frame | Page): Promise<void> {
  await expect(frame.locator("html[data-hydrated]")).toBeAttached();
}

/** Installs as a newcomer does, from the sandbox's front page, without waiting for the app. */
export async function pressInstall(page: Page, demo: Demo, shop = HARBOUR): Promise<Frame> {
  await follow(page, demo, shop, "Install");
  await page.getByRole("button", { name: "Install" }).click();
  return appFrame(page);
}

/** Installs, and gives the app's frame once it is hydrated. */
export async function install(page: Page, demo: Demo, shop = HARBOUR): Promise<Frame> {
  const frame = await pressInstall(page, demo, shop);
  await expectHydrated(frame);
  return frame;
}

/** Opens the app in a shop that has it, and gives its frame once it is hydrated. */
export async function open(page: Page, demo: Demo, shop = HARBOUR): Promise<Frame> {
  await follow(page, demo, shop, "Open");
  const frame = await appFrame(page);
  await expectHydrated(frame);
  return frame;
}

/** Loads one of the app's pages in the admin, as a bookmark does, without waiting for the app. */
export async function visit(page: Page, demo: Demo, path: string, shop = HARBOUR): Promise<void> {
  const { client_id } = await demo.control.send<{ client_id: string }>("GET", "app");
  const store = shop.domain.replace(".myshopify.com", "");
  const address = `${demo.sandboxUrl}/admin.shopify.com/store/${store}/apps/${client_id}${path}`;
  await page.goto(address, { waitUntil: "commit" });
}

/** Waits for the admin to show the app, after any redirects, and gives its hydrated frame. */
export async function hydratedFrame(page: Page): Promise<Frame> {
  await expect(page.frameLocator("#app-frame").locator("html[data-hydrated]")).toBeAttached();
  return appFrame(page);
}

/** Installs without the prompt, and gives the hydrated frame of one of the app's pages. */
export async function installAt(page: Page, demo: Demo, path: string, shop = HARBOUR): Promise<Frame> {
  await demo.control.install(shop.domain);
  await visit(page, demo, path, shop);
  return hydratedFrame(page);
}

/** Waits for the code grant's consent screen in the top window, and gives its two buttons. */
export async function consentScreen(page: Page): Promise<{ approve: Locator; decline: Locator }> {
  await expect(page).toHaveURL(/\.myshopify\.com\/admin\/oauth\/authorize\?/);
  return {
    approve: page.getByRole("button", { name: /^(Install|Update)$/ }),
    decline: page.getByRole("button", { name: "Cancel" }),
  };
}

export async function approve(page: Page): Promise<void> {
  await (await consentScreen(page)).approve.click();
}

/** Does `action`, and waits for the frame to hold a new hydrated page, after any bounces. */
export async function expectNewPage(frame: Frame, action: () => Promise<unknown>): Promise<void> {
  await frame.evaluate(() => document.documentElement.removeAttribute("data-hydrated"));
  await action();
  await expectHydrated(frame);
}

/** Presses one of the sandbox's own buttons, beside the frame. */
export async function pressControl(page: Page, name: string): Promise<void> {
  await page.locator("#controls").getByRole("button", { name, exact: true }).click();
}

/** Follows the app's menu in the admin's sidebar. */
export async function pressMenu(page: Page, name: string): Promise<void> {
  await page.locator("#app-menu").getByRole("link", { name, exact: true }).click();
}

export function toast(page: Page, text: string) {
  return page.locator("#toasts").getByText(text);
}

async function follow(page: Page, demo: Demo, shop: DemoShop, link: string): Promise<void> {
  await page.goto(demo.sandboxUrl);
  const row = page.getByRole("listitem").filter({ hasText: shop.domain });
  await row.getByRole("link", { name: link }).click();
}
