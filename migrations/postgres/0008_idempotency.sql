CREATE TABLE idempotency_keys (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
