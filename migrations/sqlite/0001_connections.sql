-- Times are milliseconds since 1970, from the app's clock.

CREATE TABLE tenants (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE shops (
    domain TEXT PRIMARY KEY,
    tenant TEXT NOT NULL REFERENCES tenants (id),
    status TEXT NOT NULL,
    reason TEXT,
    status_since BIGINT NOT NULL,
    scopes TEXT NOT NULL DEFAULT '',
    -- The missing scopes that the merchant was already sent to grant.
    scopes_asked TEXT,
    -- Derived from the settings and kept here, so that the shops that need attention have an index.
    lacks_scopes BIGINT NOT NULL DEFAULT 0,
    urgency BIGINT GENERATED ALWAYS AS (
        CASE WHEN status = 'invalid' THEN 0 WHEN status = 'revoked' THEN 4 WHEN status = 'paused' THEN 2
            WHEN lacks_scopes = 1 THEN 1 ELSE 3 END
    ) STORED,
    token_kind TEXT,
    client_id TEXT,
    access_expires_at BIGINT,
    refresh_expires_at BIGINT,
    -- Grows whenever the offline tokens are replaced or erased.
    version BIGINT NOT NULL,
    -- Lets those who waited for the lease share its holder's failure.
    failed_grants BIGINT NOT NULL DEFAULT 0,
    last_failure TEXT,
    installed_at BIGINT NOT NULL,
    validated_at BIGINT,
    name TEXT,
    email TEXT,
    currency TEXT,
    timezone TEXT,
    plan TEXT
);
CREATE INDEX shops_by_tenant ON shops (tenant, domain);
CREATE INDEX shops_by_urgency ON shops (urgency, domain);
CREATE INDEX shops_by_tenant_and_urgency ON shops (tenant, urgency, domain);

CREATE TABLE tokens (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    purpose TEXT NOT NULL,
    key_id TEXT NOT NULL,
    ciphertext BLOB NOT NULL,
    -- Set for online tokens; the offline pair's expiries are in shops.
    expires_at BIGINT,
    PRIMARY KEY (shop, purpose)
);

CREATE TABLE leases (
    shop TEXT PRIMARY KEY,
    owner TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE replay_ledger (
    claim TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
CREATE INDEX replay_ledger_by_expiry ON replay_ledger (expires_at);

CREATE TABLE audit_log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    at BIGINT NOT NULL,
    event TEXT NOT NULL,
    actor TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE INDEX audit_log_by_shop ON audit_log (shop, id);
CREATE INDEX audit_log_refreshes ON audit_log (at) WHERE event = 'refreshed';

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- Asking again for a job that is waiting or running does not add a second.
    identity TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    shop TEXT REFERENCES shops (domain) ON DELETE CASCADE,
    payload TEXT NOT NULL,
    -- Grows each time the job is asked for, so a run that began earlier does not settle it.
    generation BIGINT NOT NULL DEFAULT 0,
    run_at BIGINT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    lease_owner TEXT,
    lease_expires_at BIGINT NOT NULL DEFAULT 0,
    last_error TEXT,
    dead_at BIGINT
);
CREATE INDEX jobs_due ON jobs (run_at) WHERE dead_at IS NULL;
CREATE INDEX jobs_by_shop ON jobs (shop);
