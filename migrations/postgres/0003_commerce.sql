-- Ids are Shopify's. Amounts are decimal text. No name, email or address of a customer is kept.
CREATE TABLE orders (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    id BIGINT NOT NULL,
    -- An 'erased' row keeps only its id, so that no late copy brings the order back.
    state TEXT NOT NULL,
    name TEXT NOT NULL DEFAULT '',
    created_at BIGINT NOT NULL DEFAULT 0,
    updated_at BIGINT NOT NULL DEFAULT 0,
    -- Settles which of two versions from the same second is the newer.
    seen_at BIGINT NOT NULL DEFAULT 0,
    payment TEXT NOT NULL DEFAULT '',
    fulfilment TEXT NOT NULL DEFAULT '',
    total TEXT NOT NULL DEFAULT '0',
    currency TEXT NOT NULL DEFAULT '',
    customer_id BIGINT,
    -- JSON, for when Shopify cannot be asked.
    line_items TEXT,
    PRIMARY KEY (shop, id)
);
CREATE INDEX orders_by_time ON orders (shop, created_at, id);
CREATE INDEX orders_by_state ON orders (shop, state, created_at, id);
CREATE INDEX orders_by_name ON orders (shop, name);
CREATE INDEX orders_by_customer ON orders (shop, customer_id) WHERE customer_id IS NOT NULL;

CREATE TABLE order_sync (
    shop TEXT PRIMARY KEY REFERENCES shops (domain) ON DELETE CASCADE,
    -- The installation and scopes that the backfill was for. Others call for a new one.
    basis TEXT NOT NULL,
    order_count BIGINT NOT NULL,
    fetched BIGINT NOT NULL,
    -- A pass asks for what changed from here on; null during a backfill.
    since BIGINT,
    -- Both null between passes.
    started_at BIGINT,
    below_id BIGINT,
    finished_at BIGINT,
    version BIGINT NOT NULL
);

CREATE TABLE fulfilment_claims (
    claim TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);

CREATE TABLE deliveries (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    webhook_id TEXT NOT NULL,
    topic TEXT NOT NULL,
    state TEXT NOT NULL,
    note TEXT NOT NULL DEFAULT '',
    received_at BIGINT NOT NULL,
    triggered_at BIGINT NOT NULL,
    run_at BIGINT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    -- The sealed body or export, and what a redaction finds it by. All null once it is handled.
    key_id TEXT,
    payload BYTEA,
    order_id BIGINT,
    customer_id BIGINT,
    expires_at BIGINT NOT NULL,
    UNIQUE (shop, webhook_id)
);
CREATE INDEX deliveries_by_shop ON deliveries (shop, id);
CREATE INDEX deliveries_by_expiry ON deliveries (expires_at);
CREATE INDEX deliveries_held ON deliveries (shop, state, id) WHERE key_id IS NOT NULL;

CREATE TABLE plans (
    shop TEXT PRIMARY KEY REFERENCES shops (domain) ON DELETE CASCADE,
    trial_ends_at BIGINT NOT NULL,
    -- The active subscription, as Shopify last reported it.
    subscription_id TEXT,
    subscription_name TEXT,
    is_test BIGINT NOT NULL DEFAULT 0,
    period_ends_at BIGINT
);
