-- Sessions, links, invitations and states are found by the SHA-256 of their secret, which is not stored.

CREATE TABLE staff (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    tenant TEXT NOT NULL REFERENCES tenants (id),
    email TEXT NOT NULL UNIQUE,
    -- Null until the person has followed their link.
    password_hash TEXT,
    is_admin BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX staff_by_tenant ON staff (tenant);

CREATE TABLE staff_sessions (
    digest TEXT PRIMARY KEY,
    staff_id BIGINT NOT NULL REFERENCES staff (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
CREATE INDEX staff_sessions_by_staff ON staff_sessions (staff_id);

CREATE TABLE staff_links (
    digest TEXT PRIMARY KEY,
    -- Null for the link that makes the first administrator.
    staff_id BIGINT REFERENCES staff (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);

CREATE TABLE sign_in_attempts (
    digest TEXT PRIMARY KEY,
    attempts BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE invitations (
    digest TEXT PRIMARY KEY,
    shop TEXT NOT NULL,
    staff_id BIGINT NOT NULL REFERENCES staff (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);

CREATE TABLE oauth_states (
    digest TEXT PRIMARY KEY,
    browser_digest TEXT NOT NULL,
    shop TEXT NOT NULL,
    -- Both null for a merchant's grant; the tenant alone is null when the shop is to stay where it is.
    staff_id BIGINT REFERENCES staff (id) ON DELETE CASCADE,
    tenant TEXT REFERENCES tenants (id) ON DELETE CASCADE,
    return_to TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
