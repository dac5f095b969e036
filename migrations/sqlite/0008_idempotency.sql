-- Neither the key nor the request is kept, only their digests.
CREATE TABLE idempotency_keys (
    -- So that a tenant which later gets the shop finds none of these.
    tenant TEXT NOT NULL REFERENCES tenants (id) ON DELETE CASCADE,
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    key_digest TEXT NOT NULL,
    request_digest TEXT NOT NULL,
    -- Whoever is carrying the request out. It renews its lease until it ends or dies.
    holder TEXT NOT NULL,
    held_until BIGINT NOT NULL,
    -- Both are the route's own JSON: what a repeat needs to go on, and what it gets once all is done.
    progress TEXT,
    answer TEXT,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (tenant, shop, key_digest)
);
CREATE INDEX idempotency_keys_by_shop ON idempotency_keys (shop);
CREATE INDEX idempotency_keys_by_expiry ON idempotency_keys (expires_at);

ALTER TABLE fulfilment_claims ADD COLUMN holder TEXT;
CREATE INDEX fulfilment_claims_by_expiry ON fulfilment_claims (expires_at);
