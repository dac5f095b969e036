import { statSync } from "node:fs";
import { expect, plainTest as test } from "./fixtures.ts";
import { codeBlocks, readPage } from "./guide.ts";
import type { Machine } from "./machine.ts";
import { bearer, connect, GRAPHQL, makeKey, openApp, ordinaryLanes, QUERY, SHOP, underLoad } from "./traffic.ts";

async function statuses(machine: Machine): Promise<Record<string, string>> {
  const shops = JSON.parse(await machine.shopmoor("shops list --json")) as { shop: string; status: string }[];
  return Object.fromEntries(shops.map(({ shop, status }) => [shop, status]));
}

test("systemd finds no fault in the unit", async ({ machine }) => {
  test.skip((await machine.attempt("command -v systemd-analyze")).status !== 0, "This system has no systemd");
  const unit = machine.path("/etc/systemd/system/shopmoor@.service");

  const { status, output } = await machine.attempt(`systemd-analyze verify ${unit.replace("@.", "@3000.")}`);

  // A misspelt key is only a warning, and the system's own units may have some too.
  expect(output).not.toContain("shopmoor@");
  expect(status, output).toBe(0);
});

test("promtool accepts each replica's metrics, and the documented scrape and alerts", async ({ machine }) => {
  await connect(machine);
  await underLoad(ordinaryLanes(machine, await makeKey(machine)), () => machine.call(GRAPHQL, { body: QUERY }));
  const token = /^SHOPMOOR_METRICS_TOKEN=(.+)$/m.exec(machine.read("/var/lib/shopmoor/.env"))?.[1] ?? "";

  for (const port of machine.units.running) {
    const { body } = await machine.call(`http://127.0.0.1:${port}/metrics`, { headers: bearer(token) });
    expect(body).toContain("shopmoor_http_request_duration_seconds_bucket");
    expect(await machine.attempt("promtool check metrics", body)).toMatchObject({ status: 0, output: "" });
  }
  expect((await machine.call("/metrics")).status).toBe(401);

  const [scrape] = codeBlocks("guides/operating.md", "Metrics", "yaml");
  expect(scrape).toContain("scrape_configs");
  machine.write("/etc/prometheus/shopmoor-token", token);
  machine.write("/etc/prometheus/prometheus.yml", machine.guide.move(scrape ?? ""));
  const alerts = readPage("guides/operating.md").match(/(?<=^\| `)[^`]*\([^`]*shopmoor_[^`]*(?=`)/gm) ?? [];
  expect(alerts).not.toEqual([]);
  const rules = alerts.map((expr, index) => ({ alert: `Alert${index}`, expr }));
  machine.write("/etc/prometheus/rules.yml", JSON.stringify({ groups: [{ name: "shopmoor", rules }] }));
  await machine.run(machine.guide.move("promtool check config /etc/prometheus/prometheus.yml"));
  await machine.run(machine.guide.move("promtool check rules /etc/prometheus/rules.yml"));
});

for (const layout of ["PostgreSQL", "SQLite"] as const) {
  test.describe(layout, () => {
    test.use({ layout });

    test("the set-up ends with private settings, and a doctor that finds no fault in it", async ({ machine }) => {
      await connect(machine);

      const { output } = await machine.attempt(machine.guide.block("Finish", "sh"));

      expect(output).toMatch(new RegExp(`^ok +${SHOP}`, "m"));
      // The throwaway PostgreSQL does not wait for its disk.
      expect(output).not.toMatch(/^FAULT(?!.*fsync is off)/m);
      expect(statSync(machine.path("/var/lib/shopmoor/.env")).mode & 0o777).toBe(0o600);
    });

    test("a restore brings the backup back, and ends by refreshing every shop", async ({ machine }) => {
      const [once, twice, later] = ["once.myshopify.com", "twice.myshopify.com", "later.myshopify.com"];
      const [backup, restore] = [machine.guide.block(layout, "sh", 0), machine.guide.block(layout, "sh", 1)];
      const refreshes = () =>
        Promise.all([SHOP, once, twice].map(async (shop) => (await machine.demo.control.shop(shop)).counts.refresh));
      for (const shop of [SHOP, once, twice]) await connect(machine, shop);
      const key = await makeKey(machine);
      await machine.run(backup);
      await connect(machine, later);
      for (const shop of [once, twice, twice]) await machine.shopmoor(`shops refresh ${shop}`);
      expect(await refreshes()).toEqual([0, 1, 2]);

      const { status, output } = await machine.attempt(restore);

      expect(restore).toMatch(/ shopmoor shops refresh --all\n$/);
      expect(output).toContain(twice);
      expect(status, output).toBe(1);
      expect(await refreshes()).toEqual([1, 2, 3]);
      expect(await statuses(machine)).toEqual({ [SHOP]: "active", [once]: "active", [twice]: "invalid" });
      await machine.ready();
      expect((await machine.call(GRAPHQL, { headers: bearer(key), body: QUERY })).status).toBe(200);
      await openApp(machine, twice);
      await machine.shopmoor("shops refresh --all");
      expect(await statuses(machine)).toEqual({ [SHOP]: "active", [once]: "active", [twice]: "active" });
    });
  });
}
