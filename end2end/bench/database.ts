// Fills a migrated database directly, which takes seconds where a million deliveries would take minutes.
import { execFileSync } from "node:child_process";
import { createCipheriv, createHash, randomBytes } from "node:crypto";
import { createRequire } from "node:module";
import { KEY, type Rig, SHOP } from "./rig.ts";

export type Backend = "SQLite" | "PostgreSQL";

/** Node.js 22 has this module, but the types that the tests use are those of 20. */
interface Sqlite {
  DatabaseSync: new (file: string) => { exec(sql: string): void; close(): void };
}

export function psql(url: string, sql: string): string {
  const args = ["--no-psqlrc", "--quiet", "--tuples-only", "--set", "ON_ERROR_STOP=1", url];
  return execFileSync("psql", args, { input: sql, encoding: "utf8" }).trim();
}

function sqlite(url: string, sql: string): void {
  const { DatabaseSync } = createRequire(import.meta.url)("node:sqlite") as Sqlite;
  const database = new DatabaseSync(url.replace("sqlite://", ""));
  database.exec(`PRAGMA cache_size = -500000; ${sql}`);
  database.close();
}

function count(length: number): string {
  return `WITH RECURSIVE n (i) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT i + 1 FROM n WHERE i < ${length})`;
}

/** Points the rig at a new database on the throwaway server, and has that server wait for its disk. */
export function usePostgres(rig: Rig): void {
  const server = process.env.SHOPMOOR_TEST_POSTGRES_URL;
  if (!server) throw new Error("Run this through scripts/with-postgres.sh, as `make bench-scale` does.");
  const url = new URL(server);
  url.pathname = `bench_${randomBytes(4).toString("hex")}`;
  psql(server, `ALTER SYSTEM SET fsync = on; SELECT pg_reload_conf(); CREATE DATABASE ${url.pathname.slice(1)};`);
  rig.env.DATABASE_URL = url.href;
}

/** Format 1 of the vault. */
function seal(shop: string, purpose: string): { keyId: string; hex: string } {
  const key = Buffer.from(KEY, "hex");
  const keyId = createHash("sha256").update("shopmoor key id").update(key).digest().subarray(0, 4);
  const [header, nonce] = [Buffer.concat([Buffer.of(1), keyId]), randomBytes(12)];
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  cipher.setAAD(Buffer.concat([header, Buffer.from(`${shop}\0${purpose}`)]));
  const sealed = [cipher.update(randomBytes(19).toString("hex")), cipher.final(), cipher.getAuthTag()];
  return { keyId: keyId.toString("hex"), hex: Buffer.concat([header, nonce, ...sealed]).toString("hex") };
}

/**
 * Puts `shops` shops, each with two tokens, in the tenant `bench`. The measured shop gets a tenth of
 * the orders, one every ten minutes into the past, and one order in twenty is waiting.
 */
export function fill(rig: Rig, backend: Backend, shops: number, orders: number): void {
  const now = Date.now();
  const addOrders = (length: number, shop: string) => `${count(length)}
    INSERT INTO orders (shop, id, state, name, created_at, updated_at, payment, fulfilment, total, currency, customer_id)
    SELECT ${shop}, i, CASE WHEN i % 20 = 0 THEN 'waiting' ELSE 'fulfilled' END, '#' || (${length + 1001} - i),
      ${now} - i * 600000, ${now} - i * 600000, 'paid', 'unfulfilled', '19.00', 'USD', i FROM n;`;
  const addTerms = (text: string, starts: string) => `${count(12)}
    INSERT INTO shop_terms (shop, term) SELECT domain, SUBSTR(${text}, CAST(i AS INTEGER)) FROM shops, n
    WHERE i <= ${starts} ON CONFLICT DO NOTHING;`;
  const tokens = Array.from({ length: shops * 2 }, (_, index) => {
    const [shop, purpose] = [`shop-${(index >> 1) + 1}.myshopify.com`, index % 2 ? "access" : "refresh"];
    const { keyId, hex } = seal(shop, purpose);
    return `('${shop}', '${purpose}', '${keyId}', ${backend === "SQLite" ? `x'${hex}'` : `'\\x${hex}'`})`;
  });
  const sql = `BEGIN;
    ${count(shops)}
    INSERT INTO shops (domain, tenant, status, status_since, scopes, token_kind, version, installed_at, name, email,
      currency, timezone, plan)
    SELECT 'shop-' || i || '.myshopify.com', 'bench', 'active', ${now}, '${rig.env.SHOPIFY_SCOPES}', 'expiring', 1, ${now},
      'Shop ' || i, '', 'USD', 'UTC', 'Basic' FROM n;
    ${addTerms("domain", "LENGTH(domain) - LENGTH('.myshopify.com')")}
    ${addTerms("LOWER(name)", "LENGTH(name)")}
    INSERT INTO tokens (shop, purpose, key_id, ciphertext) VALUES ${tokens.join(",")};
    ${addOrders(orders / 10, `'${SHOP}'`)}
    ${addOrders(orders - orders / 10, `'shop-' || (i % ${shops} + 1) || '.myshopify.com'`)}
    COMMIT;`;
  const url = rig.env.DATABASE_URL ?? "";
  if (backend === "PostgreSQL") {
    // As autovacuum would have by the time that a real database is this large.
    psql(url, `${sql} VACUUM ANALYZE; CHECKPOINT;`);
    return;
  }
  sqlite(url, sql);
}

/** Queues an event about each of `length` orders for an endpoint whose tenant has had none. For SQLite alone. */
export function fillBacklog(rig: Rig, tenant: string, endpoint: string, length: number): void {
  const at = `${Date.now() - length} + i`;
  const order = `'{"id":"' || i || '","name":"#' || i || '","state":"waiting","financial_status":"paid","total":"19.00"}'`;
  const sql = `BEGIN;
    ${count(length)}
    INSERT INTO events (tenant, seq, token, at, kind, shop, object, order_id, size, data)
    SELECT '${tenant}', i, ABS(RANDOM() / 2), ${at}, 'order.created', 'other.myshopify.com', RANDOM(), i,
      LENGTH(${order}), CAST(${order} AS BLOB) FROM n;
    INSERT INTO feeds (tenant, last_seq) VALUES ('${tenant}', ${length}) ON CONFLICT (tenant) DO UPDATE SET last_seq = ${length};
    INSERT INTO outbox (endpoint, seq, object, size, queued_at, due_at)
    SELECT '${endpoint}', seq, object, size, at, at FROM events WHERE tenant = '${tenant}';
    COMMIT;`;
  sqlite(rig.env.DATABASE_URL ?? "", sql);
}
