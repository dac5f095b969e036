import path from "node:path";
import { Control } from "../support/control.ts";
import { expect, plainTest as test } from "../support/fixtures.ts";
import { binary, root } from "../support/paths.ts";
import { freePort, Program } from "../support/program.ts";

const PEER = path.join(root, "end2end/peer");
const SHOP = "peer.myshopify.com";
const CLIENT_ID = "peer-client-id";
const CLIENT_SECRET = "the-peer-client-secret-of-this-test";
const SCOPES = "read_orders";

test("Shopify's own library exchanges a token and queries the sandbox", async ({ folder }) => {
  const port = await freePort();
  const appUrl = `http://localhost:${port}`;
  const credentials = ["--client-id", CLIENT_ID, "--client-secret", CLIENT_SECRET];
  const args = ["sandbox", "--port", "0", "--app-url", appUrl, "--scopes", SCOPES, ...credentials];
  const sandbox = new Program(binary, args, folder);
  let peer: Program | undefined;
  try {
    const sandboxUrl = await sandbox.origin("Open");
    const control = new Control(sandboxUrl);
    await control.putShop(SHOP, { name: "Peer Supplies" });
    await control.install(SHOP);

    peer = new Program(path.join(PEER, "node_modules/.bin/node"), ["server.js"], PEER, {
      SHOPIFY_API_KEY: CLIENT_ID,
      SHOPIFY_API_SECRET: CLIENT_SECRET,
      SHOPIFY_APP_URL: appUrl,
      SHOPIFY_SCOPES: SCOPES,
      SHOPMOOR_SHOPIFY_URL: sandboxUrl,
      DATABASE_URL: `sqlite://${path.join(folder, "peer.db")}`,
      PORT: String(port),
    });
    const origin = `http://127.0.0.1:${port}`;
    await peer.until("listening", () => fetch(`${origin}/assets`).catch(() => undefined));

    // The second call shows that the library kept the token that it was given.
    for (const graphql of [1, 2]) {
      const response = await fetch(`${origin}/api/shop`, {
        // The library answers 410 to Node's own user agent, which it takes for a bot's.
        headers: {
          Authorization: `Bearer ${await control.idToken(SHOP)}`,
          "User-Agent": "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0",
        },
      });
      expect(response.status, peer.output + sandbox.output).toBe(200);
      expect(await response.json()).toMatchObject({ name: "Peer Supplies" });
      expect((await control.shop(SHOP)).counts).toMatchObject({ exchange: 1, graphql });
    }
  } finally {
    await Promise.all([peer?.stop(), sandbox.stop()]);
  }
});
