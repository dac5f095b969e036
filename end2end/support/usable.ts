import { expect, type Locator, type Page } from "@playwright/test";
import { expectAccessible } from "./axe.ts";

export const PHONE = { width: 375, height: 740 };
const MOST_TABS = 60;

/** Fails on an axe violation or sideways scrolling in any frame, at this size and on a phone. */
export async function expectUsable(page: Page): Promise<void> {
  for (const size of [PHONE, page.viewportSize() ?? PHONE]) {
    await page.setViewportSize(size);
    for (const frame of page.frames()) {
      await expect.poll(() => frame.evaluate(() => innerWidth)).toBeLessThanOrEqual(size.width);
      const overflow = ({ scrollWidth, clientWidth }: Element) => scrollWidth - clientWidth;
      const message = `sideways scrolling at ${size.width} px in ${frame.url()}`;
      await expect.poll(() => frame.locator("html").evaluate(overflow), { message }).toBe(0);
    }
    await expectAccessible(page);
  }
}

/** Presses Tab until `target` has the focus, and fails if it never does or does not show it. */
export async function tabTo(target: Locator): Promise<void> {
  await expect(target).toBeEnabled();
  const hasFocus = () => target.evaluate((element) => element.matches(":focus"));
  for (let tabs = 0; tabs < MOST_TABS && !(await hasFocus()); tabs += 1) {
    await target.page().keyboard.press("Tab");
  }
  await expect(target).toBeFocused();
  await expect(target).not.toHaveCSS("outline-style", "none");
}

export async function pressByKeyboard(target: Locator, key = "Enter"): Promise<void> {
  await tabTo(target);
  await target.page().keyboard.press(key);
}

export async function typeByKeyboard(target: Locator, text: string): Promise<void> {
  await tabTo(target);
  await target.page().keyboard.type(text);
}
