// A print service: it hears of each paid order, reads where it goes, and reports the tracking.
// docs/guides/print-service.md walks through it.
import { createHash } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import createClient from "openapi-fetch";
import { Webhook } from "standardwebhooks";
import type { components, paths } from "./api.js";

type Schemas = components["schemas"];
/** Which order, of which shop. */
type OrderPath = { shop: string; id: string };

const LARGEST_BODY = 2_000_000;

const { SHOPMOOR_URL = "http://localhost:3000", SHOPMOOR_KEY, ENDPOINT_SECRET, PORT = "4000" } = process.env;
if (!SHOPMOOR_KEY || !ENDPOINT_SECRET) throw new Error("Set SHOPMOOR_KEY and ENDPOINT_SECRET.");

const api = createClient<paths>({ baseUrl: SHOPMOOR_URL, headers: { Authorization: `Bearer ${SHOPMOOR_KEY}` } });
const webhook = new Webhook(ENDPOINT_SECRET);

/** Stands in for your printer and carrier. A job can be asked for twice, and must get the same tracking. */
function print(job: string, to: Schemas["Destination"], lines: Schemas["FulfillmentOrderLine"][]) {
  const items = lines.map((line) => `${line.remaining_quantity} × ${line.title}`).join(", ");
  console.log(`Job ${job}: ${items} for ${to.first_name} ${to.last_name}, ${to.address1}, ${to.city}`);
  return { company: "Example Post", number: `EP${job.toUpperCase()}` };
}

/** Throws unless trying again is useless. */
function giveUpOrRetry(name: string, { status, code, detail }: Schemas["Problem"]): void {
  if (status !== 404 && status !== 422) throw new Error(`${name}: ${code}: ${detail}`);
  console.error(`${name} needs a person: ${detail}`);
}

async function ship(path: OrderPath, name: string, part: Schemas["FulfillmentOrder"]): Promise<void> {
  const lines = part.line_items.filter((line) => line.remaining_quantity > 0);
  if (!part.destination || lines.length === 0) return;
  const line_items = lines.map((line) => ({ id: line.id, quantity: line.remaining_quantity }));
  // Named after what is shipped, and not after the event, since several events can ask for one shipment.
  const job = createHash("sha256").update(JSON.stringify([path, part.id, line_items])).digest("hex").slice(0, 16);
  const tracking = print(job, part.destination, lines);
  const { error } = await api.POST("/v1/shops/{shop}/orders/{id}/fulfillments", {
    params: { path, header: { "Idempotency-Key": job } },
    body: { line_items, tracking, notify_customer: true },
  });
  if (error) return giveUpOrRetry(name, error);
  console.log(`${name} shipped as ${tracking.number}`);
}

async function handle(event: Schemas["Event"]): Promise<void> {
  if (event.type !== "order.created" && event.type !== "order.updated") return;
  const { id, name, financial_status, state } = event.data;
  if (financial_status !== "paid" || state !== "waiting") return;

  // This is live, so a repeated or late event finds nothing left to ship.
  const path = { shop: event.shop, id };
  const { data, error } = await api.GET("/v1/shops/{shop}/orders/{id}/fulfillment-orders", { params: { path } });
  if (error) return giveUpOrRetry(name, error);
  // The address may be withheld, or the order so new that Shopify has not given it a location.
  if (data.warnings[0]) throw new Error(`${name}: ${data.warnings[0].detail}`);

  for (const part of data.fulfillment_orders) {
    if (part.can_fulfill && part.delivery_method !== "pick_up") await ship(path, name, part);
  }
  // No event need follow the end of a hold, so this one must come again.
  const held = data.fulfillment_orders.find(({ status }) => status === "on_hold" || status === "scheduled");
  if (held) throw new Error(`${name} is not ready: ${held.status}`);
}

/** Shopmoor sends an event again after any status but 2xx, and shows the text in its log of attempts. */
async function answer(request: IncomingMessage): Promise<[status: number, text: string]> {
  // Node.js reads no more than the declared length. A request that declares none is refused too.
  if (!(Number(request.headers["content-length"]) <= LARGEST_BODY)) return [413, "The body is too large"];
  const body = await buffer(request);
  let event;
  try {
    event = webhook.verify(body, request.headers as Record<string, string>) as Schemas["Event"];
  } catch {
    return [401, "The signature is wrong or too old"];
  }
  await handle(event);
  return [200, "OK"];
}

const server = createServer(async (request, response) => {
  const [status, text] = await answer(request).catch((error: unknown) => [503, String(error)] as const);
  if (status !== 200) console.error(`Answered ${status}: ${text}`);
  response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(text);
});

server.listen(Number(PORT), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
