import type { BrowserContext } from "@playwright/test";

/** The console errors, uncaught exceptions and CSP violations of every page and frame. */
export class Problems {
  readonly #seen: string[] = [];
  readonly #allowed: RegExp[] = [];
  #watching = true;

  async watch(context: BrowserContext): Promise<void> {
    context.on("console", (message) => {
      if (message.type() === "error") this.#add(`${message.text()} (${message.location().url})`);
    });
    context.on("weberror", (event) => this.#add(`Uncaught ${String(event.error())}`));
    // Chromium does not log a violation whose exception the page catches.
    await context.addInitScript(() => {
      addEventListener("securitypolicyviolation", (event) => {
        console.error(`CSP violation: ${event.effectiveDirective} blocked ${event.blockedURI}`);
      });
    });
  }

  /** Declares a problem that the test provokes. The text ends with its source's URL in brackets. */
  allow(pattern: RegExp): void {
    this.#allowed.push(pattern);
  }

  get unexpected(): string[] {
    return this.#seen.filter((text) => !this.#allowed.some((pattern) => text.search(pattern) >= 0));
  }

  stopWatching(): void {
    this.#watching = false;
  }

  #add(text: string): void {
    if (this.#watching) this.#seen.push(text);
  }
}
