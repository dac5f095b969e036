-- When the shop came to its tenant. What last changed before that, or before this upgrade, makes no event.
ALTER TABLE shops ADD COLUMN joined_at BIGINT NOT NULL DEFAULT 0;
UPDATE shops SET joined_at = unixepoch() * 1000;

-- The domains that a key is limited to, separated by spaces. Empty for all of its tenant's.
ALTER TABLE api_keys ADD COLUMN shops TEXT NOT NULL DEFAULT '';
CREATE INDEX audit_log_changes ON audit_log (at) WHERE event = 'change-sent';

CREATE TABLE tenant_log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    tenant TEXT NOT NULL REFERENCES tenants (id) ON DELETE CASCADE,
    at BIGINT NOT NULL,
    actor TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE INDEX tenant_log_by_tenant ON tenant_log (tenant, id);

-- Whoever appends holds this row until they commit, so a tenant's events become visible in the order of their numbers.
CREATE TABLE feeds (
    tenant TEXT PRIMARY KEY REFERENCES tenants (id) ON DELETE CASCADE,
    last_seq BIGINT NOT NULL,
    pruned_seq BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE events (
    tenant TEXT NOT NULL REFERENCES tenants (id) ON DELETE CASCADE,
    seq BIGINT NOT NULL,
    -- Random, so that an id is unique across tenants and after a restore.
    token BIGINT NOT NULL,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    -- No foreign key: the news of a shop's erasure outlasts the shop.
    shop TEXT NOT NULL,
    -- A digest of what it is about. Events that share one are delivered in order.
    object BIGINT NOT NULL,
    -- What a redaction finds it by. The contact is a digest of an email address.
    order_id BIGINT,
    customer_id BIGINT,
    contact BIGINT,
    -- When a key first read an order's event from the feed.
    read_at BIGINT,
    size BIGINT NOT NULL,
    -- JSON.
    changed TEXT,
    -- Set if the data is encrypted.
    key_id TEXT,
    data BLOB NOT NULL,
    PRIMARY KEY (tenant, seq)
);
CREATE INDEX events_by_order ON events (shop, order_id);
CREATE INDEX events_by_customer ON events (shop, customer_id) WHERE customer_id IS NOT NULL;
CREATE INDEX events_by_contact ON events (contact) WHERE contact IS NOT NULL;
CREATE INDEX events_by_key ON events (key_id, tenant, seq) WHERE key_id IS NOT NULL;

-- Objects that a webhook's body has changed in the copy, and of which no event has told yet.
CREATE TABLE mirror_untold (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    resource TEXT NOT NULL,
    id BIGINT NOT NULL,
    since BIGINT NOT NULL,
    -- JSON: the object as it was shown before. Null if it is new.
    shown TEXT,
    PRIMARY KEY (shop, resource, id)
);
CREATE INDEX mirror_untold_by_age ON mirror_untold (shop, resource, since);

CREATE TABLE relayed_topics (
    tenant TEXT NOT NULL REFERENCES tenants (id) ON DELETE CASCADE,
    topic TEXT NOT NULL,
    PRIMARY KEY (tenant, topic)
);

CREATE TABLE endpoints (
    id TEXT PRIMARY KEY,
    tenant TEXT NOT NULL REFERENCES tenants (id),
    url TEXT NOT NULL,
    -- Both are separated by spaces, and empty for all.
    types TEXT NOT NULL,
    shops TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- Null while it is enabled.
    disabled_why TEXT,
    -- The failures since the last success, and the time of the first of them.
    failures BIGINT NOT NULL DEFAULT 0,
    failing_since BIGINT,
    succeeded_at BIGINT,
    -- Nothing is sent before this.
    rest_until BIGINT NOT NULL DEFAULT 0,
    last_attempt BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX endpoints_by_tenant ON endpoints (tenant);

CREATE TABLE endpoint_secrets (
    endpoint TEXT NOT NULL REFERENCES endpoints (id) ON DELETE CASCADE,
    number BIGINT NOT NULL,
    key_id TEXT NOT NULL,
    secret BLOB NOT NULL,
    -- Null for the current one.
    expires_at BIGINT,
    PRIMARY KEY (endpoint, number)
);

CREATE TABLE attempt_tallies (
    endpoint TEXT NOT NULL REFERENCES endpoints (id) ON DELETE CASCADE,
    hour BIGINT NOT NULL,
    delivered BIGINT NOT NULL,
    failed BIGINT NOT NULL,
    PRIMARY KEY (endpoint, hour)
);

-- The next two can hold millions of rows, so a job empties them in portions after their endpoint is deleted.
CREATE TABLE outbox (
    endpoint TEXT NOT NULL,
    seq BIGINT NOT NULL,
    object BIGINT NOT NULL,
    size BIGINT NOT NULL,
    queued_at BIGINT NOT NULL,
    tries BIGINT NOT NULL DEFAULT 0,
    -- Null while it waits for an earlier event about the same object.
    due_at BIGINT,
    PRIMARY KEY (endpoint, seq)
) WITHOUT ROWID;
CREATE INDEX outbox_due ON outbox (endpoint, due_at, seq) WHERE due_at IS NOT NULL;
CREATE INDEX outbox_by_object ON outbox (endpoint, object, seq);

CREATE TABLE attempts (
    endpoint TEXT NOT NULL,
    number BIGINT NOT NULL,
    -- Zero for a test.
    seq BIGINT NOT NULL,
    token BIGINT NOT NULL,
    kind TEXT NOT NULL,
    at BIGINT NOT NULL,
    outcome TEXT NOT NULL,
    status BIGINT,
    took_ms BIGINT NOT NULL,
    error TEXT,
    -- Encrypted, since a receiver may quote what it was sent.
    key_id TEXT,
    reply BLOB,
    PRIMARY KEY (endpoint, number)
) WITHOUT ROWID;
CREATE INDEX attempts_by_event ON attempts (endpoint, seq);
CREATE INDEX attempts_by_key ON attempts (key_id, endpoint, number) WHERE key_id IS NOT NULL;
