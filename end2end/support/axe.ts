import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

/** Fails on any axe violation in the page or its frames, cross-site ones included. */
export async function expectAccessible(page: Page): Promise<void> {
  const { violations, incomplete } = await new AxeBuilder({ page }).analyze();
  // A frame that axe could not enter would otherwise pass unseen.
  const skipped = incomplete.filter((rule) => rule.id === "frame-tested");
  const findings = [...violations, ...skipped].flatMap((rule) =>
    rule.nodes.map((node) => `${rule.id} at ${node.target.join(" > ")}: ${rule.help}`),
  );
  expect(findings, "axe violations").toEqual([]);
}
