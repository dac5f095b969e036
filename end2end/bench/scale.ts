// `make bench-scale`: the same work on a database, and on one ten times its size.
import { setTimeout as sleep } from "node:timers/promises";
import { type Backend, fill, psql, usePostgres } from "./database.ts";
import { deliver, orderDelivery } from "./deliveries.ts";
import { webhookRates } from "./load.ts";
import { begin, figure, KEY, median, printTable, Rig, say, SHOP, USER_AGENT } from "./rig.ts";

const REQUESTS = 300;
type Headers = Record<string, string>;

/** Milliseconds or megabytes, by what was measured. */
type Figures = Map<string, number>;

async function latency(rig: Rig, address: string, headers: Headers): Promise<number> {
  const times = [];
  for (let request = 0; request < REQUESTS * 2; request++) {
    const began = performance.now();
    await (await rig.fetch(address, { headers })).arrayBuffer();
    times.push(performance.now() - began);
  }
  // The first half warms up.
  return median(times.slice(REQUESTS));
}

/** Connects the shop, in a tenant with an administrator and an API key. */
async function setUp(rig: Rig): Promise<{ asStaff: Headers; asService: Headers }> {
  const { server } = await rig.serve();
  rig.command("tenants", "create", "Bench");
  rig.command("tenants", "move", SHOP, "bench");
  const link = new URL(rig.command("staff", "invite", "staff@example.com", "--tenant", "bench", "--admin"));
  const body = new URLSearchParams({ token: link.searchParams.get("token") ?? "", password: crypto.randomUUID() });
  const joined = await fetch(`${rig.origin}/settings/join`, { method: "POST", body, redirect: "manual" });
  const session = joined.headers.getSetCookie()[0]?.split(";")[0] ?? "";
  const key = rig.command("api-keys", "create", "bench", "--tenant", "bench");
  await server.stop();
  return { asStaff: { Cookie: session, "User-Agent": USER_AGENT }, asService: { Authorization: `Bearer ${key}` } };
}

function measure(backend: Backend, shops: number, orders: number): Promise<Figures> {
  return Rig.with(async (rig) => {
    say(`${backend}: ${figure(shops)} shops, ${figure(orders)} orders`);
    if (backend === "PostgreSQL") usePostgres(rig);
    const { asStaff, asService } = await setUp(rig);
    fill(rig, backend, shops, orders);

    const figures: Figures = new Map();
    const { server } = await rig.serve();
    const pages: [string, Headers?][] = [
      ["/api/connection"],
      ["/"],
      ["/orders"],
      ["/orders?status=waiting&page=3"],
      ["/orders?q=1005"],
      ["/settings/shops", asStaff],
      ["/settings/shops?q=shop-999.", asStaff],
      ["/settings/shops?q=shop", asStaff],
      ["/v1/shops", asService],
    ];
    for (const [address, headers] of pages) {
      figures.set(`\`${address}\`, ms`, await latency(rig, address, headers ?? (await rig.asMerchant())));
    }
    await server.stop();

    const newKey = { SHOPIFY_TOKEN_ENCRYPTION_KEY: "cd".repeat(32), SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS: KEY };
    figures.set("`keys rotate`, MB", (await rig.runToEnd(["keys", "rotate"], /none is under an old key/, newKey)).peak);
    return figures;
  });
}

/** PostgreSQL's own count of transactions for each kind of request, and its rate of webhooks. */
function databaseWork(): Promise<string[][]> {
  return Rig.with(async (rig) => {
    say("PostgreSQL: transactions for each request");
    usePostgres(rig);
    const { asStaff, asService } = await setUp(rig);
    const name = new URL(rig.env.DATABASE_URL ?? "").pathname.slice(1);
    // A connection reports its counts at the latest when it ends.
    const committed = async () => {
      await sleep(500);
      const query = `SELECT xact_commit FROM pg_stat_database WHERE datname = '${name}';`;
      return Number(psql(process.env.SHOPMOOR_TEST_POSTGRES_URL ?? "", query));
    };
    const transactions = async (request: (index: number, asMerchant: Headers) => Promise<unknown>) => {
      const before = await committed();
      const [{ server }, asMerchant] = [await rig.serve(), await rig.asMerchant()];
      for (let index = 0; index < 1000; index++) await request(index, asMerchant);
      await rig.drain();
      await server.stop();
      return (await committed()) - before;
    };
    const get = (address: string, headers?: Headers) => async (_: number, asMerchant: Headers) =>
      (await rig.fetch(address, { headers: headers ?? asMerchant })).arrayBuffer();
    const query = { method: "POST", headers: asService, body: JSON.stringify({ query: "{ shop { name } }" }) };
    await rig.control.act(SHOP, "set-bucket", { restore_rate: 1_000_000 });
    const kinds = {
      "A webhook that comes alone": (index: number) => deliver(rig, orderDelivery(index)).then(() => sleep(15)),
      "`/api/connection`": get("/api/connection"),
      "`/`": get("/"),
      "`/orders`": get("/orders"),
      "`/settings/shops`": get("/settings/shops", asStaff),
      "`/v1` GraphQL": async () => (await rig.fetch("/v1/shops/bench/graphql", query)).arrayBuffer(),
    };
    const idle = await transactions(() => Promise.resolve());
    const rows = [["Request", "Transactions"]];
    for (const [kind, request] of Object.entries(kinds)) {
      rows.push([kind, figure(Math.max(0, (await transactions(request)) - idle) / 1000, 1)]);
    }
    await rig.serve();
    const { accepted, applied } = await webhookRates(rig, true);
    say(`PostgreSQL: ${figure(accepted)} webhooks a second accepted, ${figure(applied)} until every order is saved`);
    return rows;
  });
}

begin();
const columns: Figures[][] = [];
for (const backend of ["SQLite", "PostgreSQL"] as const) {
  columns.push([await measure(backend, 1000, 100_000), await measure(backend, 10_000, 1_000_000)]);
}
const cells = (name: string) =>
  columns.flatMap((sizes) => {
    const [small = NaN, large = NaN] = sizes.map((figures) => figures.get(name));
    return [`${figure(small, 2)} → ${figure(large, 2)}`, figure(large / small, 1)];
  });
const names = [...(columns[0]?.[0]?.keys() ?? [])];
printTable([["Work", "SQLite", "Ratio", "PostgreSQL", "Ratio"], ...names.map((name) => [name, ...cells(name)])]);
printTable(await databaseWork());
