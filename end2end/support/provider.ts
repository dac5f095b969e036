import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Page } from "@playwright/test";
import Provider from "oidc-provider";
import type { Env } from "./program.ts";

/** It needs escaping in a Basic header. */
const SECRET = "a:secret+with%marks";

/** npm's `oidc-provider` on loopback, with its own pages for signing in. */
export class IdentityProvider {
  issuer = "";
  /** What it knows of each login. */
  readonly accounts = new Map<string, { email: string; email_verified: boolean }>();
  readonly #server = createServer();

  get settings(): Env {
    return { SHOPMOOR_OIDC_ISSUER: this.issuer, SHOPMOOR_OIDC_CLIENT_ID: "shopmoor", SHOPMOOR_OIDC_CLIENT_SECRET: SECRET };
  }

  async start(appUrl: string): Promise<void> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.issuer = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
    const provider = new Provider(this.issuer, {
      clients: [{ client_id: "shopmoor", client_secret: SECRET, redirect_uris: [`${appUrl}/settings/sso/callback`] }],
      jwks: { keys: [key] },
      pkce: { required: () => true },
      claims: { email: ["email", "email_verified"] },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...this.accounts.get(sub) }) }),
    });
    // Its pages would fetch a font from another host.
    provider.use(async (context, next) => {
      await next();
      if (typeof context.body === "string") context.body = context.body.replace(/@import url\(.*?\);/g, "");
    });
    const answer = provider.callback();
    this.#server.on("request", (request, response) => {
      if (request.url === "/favicon.ico") response.writeHead(204).end();
      else void answer(request, response);
    });
  }

  /** From Shopmoor's sign-in page, through the provider's, and back. */
  async signIn(page: Page, login: string): Promise<void> {
    await page.context().clearCookies({ domain: "127.0.0.1" });
    await page.getByRole("link", { name: "Use single sign-on" }).click();
    await page.locator("[name=login]").fill(login);
    await page.locator("[name=password]").fill("anything");
    await page.getByRole("button", { name: "Sign-in" }).click();
    await page.getByRole("button", { name: "Continue" }).click();
  }

  async stop(): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, "close");
  }
}
