import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

/** axe skips a frame that takes over a second to load its script, which a busy machine can cause. */
const MOST_TRIES = 4;

/** Fails on any axe violation in the page or its frames, cross-site ones included. */
export async function expectAccessible(page: Page): Promise<void> {
  let found = await analyze(page);
  for (let tries = 1; tries < MOST_TRIES && found.skipped.length > 0; tries += 1) {
    found = await analyze(page);
  }
  // A frame that axe could not enter would otherwise pass unseen.
  expect([...found.violations, ...found.skipped], "axe violations").toEqual([]);
}

async function analyze(page: Page): Promise<{ violations: string[]; skipped: string[] }> {
  const { violations, incomplete, passes } = await new AxeBuilder({ page }).analyze();
  // axe calls a frame untested if a modal dialog makes its root inert, though it tests the dialog.
  const entered = passes.flatMap((rule) => rule.nodes.map((node) => node.target.slice(0, -1).join(" > ")));
  return {
    violations: violations.flatMap((rule) =>
      rule.nodes.map((node) => `${rule.id} at ${node.target.join(" > ")}: ${rule.help}`),
    ),
    skipped: incomplete
      .filter((rule) => rule.id === "frame-tested")
      .flatMap((rule) => rule.nodes.map((node) => node.target.join(" > ")))
      .filter((frame) => !entered.includes(frame))
      .map((frame) => `frame-tested at ${frame}: axe could not enter it`),
  };
}
