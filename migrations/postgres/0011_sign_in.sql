-- Both are set by the member's first single sign-on.
ALTER TABLE staff ADD COLUMN sso_issuer TEXT;
ALTER TABLE staff ADD COLUMN sso_subject TEXT;
-- Set from a reset until its link is used. Meanwhile no subject is bound: the provider's account may be what was lost.
ALTER TABLE staff ADD COLUMN awaits_reset BIGINT NOT NULL DEFAULT 0;
CREATE UNIQUE INDEX staff_by_subject ON staff (sso_issuer, sso_subject);

ALTER TABLE staff_sessions ADD COLUMN method TEXT NOT NULL DEFAULT 'password';
-- A reset's link lets its holder in even where single sign-on is required.
ALTER TABLE staff_links ADD COLUMN is_reset BIGINT NOT NULL DEFAULT 0;

CREATE TABLE second_factors (
    staff_id BIGINT PRIMARY KEY REFERENCES staff (id) ON DELETE CASCADE,
    -- The owner that the secret is sealed for.
    email TEXT NOT NULL,
    -- Both are null once their encryption key is given up. The recovery codes still work.
    key_id TEXT,
    secret BYTEA,
    -- The half minute of the last code that was accepted.
    last_step BIGINT NOT NULL
);

CREATE TABLE recovery_codes (
    staff_id BIGINT NOT NULL REFERENCES second_factors (staff_id) ON DELETE CASCADE,
    digest TEXT NOT NULL,
    PRIMARY KEY (staff_id, digest)
);

-- A row for each thing that an administrator requires.
CREATE TABLE sign_in_rules (
    requirement TEXT PRIMARY KEY
);

-- The log now also holds what belongs to no tenant, and what is not about endpoints.
ALTER TABLE tenant_log ALTER COLUMN tenant DROP NOT NULL;
ALTER TABLE tenant_log ADD COLUMN area TEXT NOT NULL DEFAULT 'endpoints';
-- So that the entry is erased with the shop.
ALTER TABLE tenant_log ADD COLUMN shop TEXT REFERENCES shops (domain) ON DELETE CASCADE;
DROP INDEX tenant_log_by_tenant;
CREATE INDEX tenant_log_by_area ON tenant_log (area, id);
CREATE INDEX tenant_log_by_tenant ON tenant_log (tenant, area, id);
CREATE INDEX tenant_log_by_shop ON tenant_log (shop) WHERE shop IS NOT NULL;

-- The overview's history. The tenant is empty for the whole server.
CREATE TABLE pulses (
    tenant TEXT NOT NULL,
    hour BIGINT NOT NULL,
    -- How many events there had ever been at the hour's latest reading, and how many of them are the hour's own.
    counted BIGINT NOT NULL,
    events BIGINT NOT NULL,
    lag_ms BIGINT NOT NULL,
    PRIMARY KEY (tenant, hour)
);
INSERT INTO pulses SELECT tenant, 0, last_seq, 0, 0 FROM feeds;
INSERT INTO pulses SELECT '', 0, COALESCE(SUM(last_seq), 0), 0, 0 FROM feeds;

CREATE INDEX attempts_given_up ON attempts (endpoint, number) WHERE outcome = 'given_up';

-- Set for an export once staff have fetched it.
ALTER TABLE deliveries ADD COLUMN downloaded_at BIGINT;
