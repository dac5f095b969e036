import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { test as base, expect } from "@playwright/test";
import type { Control } from "./control.ts";
import { Demo } from "./demo.ts";
import { Problems } from "./problems.ts";
import type { Env } from "./program.ts";

export { expect };

/** For tests that need no browser. */
export const plainTest = base.extend<{ folder: string }>({
  folder: async ({}, use) => {
    const folder = await mkdtemp(path.join(tmpdir(), "shopmoor-"));
    await use(folder);
    await rm(folder, { recursive: true, force: true });
  },
});

interface Fixtures {
  /** Further settings for the demo: `test.use({ demoEnv: { SHOPIFY_SCOPES: "read_orders" } })`. */
  demoEnv: Env;
  /** Gives each shop that installs a tenant of its own, as `serve` does: `test.use({ ownTenants: true })`. */
  ownTenants: boolean;
  demo: Demo;
  control: Control;
  problems: Problems;
}

export const test = plainTest.extend<Fixtures>({
  demoEnv: [{}, { option: true }],
  ownTenants: [false, { option: true }],

  // Chromium's default differs between builds, and it ignores its old command-line switch.
  page: async ({ page, context }, use) => {
    const devtools = await context.newCDPSession(page);
    await devtools.send("Network.enable");
    await devtools.send("Network.setCookieControls", { enableThirdPartyCookieRestriction: true });
    await use(page);
  },

  demo: async ({ folder, demoEnv, ownTenants, problems }, use, info) => {
    const demo = new Demo(folder, demoEnv, ownTenants ? ["--own-tenants"] : []);
    try {
      await demo.start();
      await use(demo);
    } finally {
      // Pages that are still open will complain when their server goes.
      problems.stopWatching();
      await demo.stop();
    }
    if (info.status !== info.expectedStatus || problems.unexpected.length > 0) {
      await info.attach("shopmoor output", { body: demo.output });
    }
  },

  control: async ({ demo }, use) => {
    await use(demo.control);
  },

  problems: [
    async ({ context }, use) => {
      const problems = new Problems();
      await problems.watch(context);
      await use(problems);
      expect(problems.unexpected, "console errors, exceptions and CSP violations").toEqual([]);
    },
    { auto: true },
  ],
});
