//! Requests that are carried out once, however often they are sent.
//!
//! One holder at a time works on a key. Each of its writes names it, so one that has been replaced
//! changes nothing, and learns that it must stop.

use std::time::Duration;

use jiff::Timestamp;

use super::{Store, Stored, fields, sql};
use crate::{clock::DAY, model::ShopDomain};

/// How long a holder that has died keeps a repeat waiting.
pub(crate) const LEASE: Duration = Duration::from_secs(15);
/// From the last time that the key was worked on.
pub(crate) const KEPT: Duration = DAY.saturating_mul(7);

/// One try at a request.
pub(crate) struct KeyUse {
    pub tenant: String,
    pub shop: ShopDomain,
    pub key_digest: String,
    /// Of the route and all its input, so that two routes cannot share a key either.
    pub request_digest: String,
    /// Random, and new for each try.
    pub holder: String,
}

pub(crate) enum KeyState {
    /// It is the caller's now, with whatever an earlier try saved.
    Taken {
        progress: Option<String>,
    },
    Answered(String),
    UnderWay,
    OtherRequest,
}

struct Row {
    request_digest: String,
    holder: String,
    progress: Option<String>,
    answer: Option<String>,
}

/// A statement about the key's row, if this try holds it. Further values start at `$5`.
macro_rules! if_held {
    ($key:ident, $statement:literal $(, $value:expr)*) => {
        sql!(
            concat!($statement, " WHERE tenant = $1 AND shop = $2 AND key_digest = $3 AND holder = $4"),
            [$key.tenant, $key.shop, $key.key_digest, $key.holder $(, $value)*]
        )
    };
}

impl Store {
    pub(crate) async fn take_key(&self, key: &KeyUse, now: Timestamp) -> Stored<KeyState> {
        // A try that died before it saved anything has done nothing, so it binds the key to no request.
        let take = sql!(
            "INSERT INTO idempotency_keys AS known
                 (tenant, shop, key_digest, holder, request_digest, held_until, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (tenant, shop, key_digest) DO UPDATE
             SET holder = $4, request_digest = $5, held_until = $6, expires_at = $7, answer = NULL,
                 progress = CASE WHEN known.expires_at > $8 THEN known.progress END
             WHERE known.expires_at <= $8 OR (known.answer IS NULL AND known.held_until <= $8
                 AND (known.request_digest = $5 OR known.progress IS NULL))",
            [
                key.tenant,
                key.shop,
                key.key_digest,
                key.holder,
                key.request_digest,
                now + LEASE,
                now + KEPT,
                now
            ]
        );
        take.run(&self.writer).await?;
        let read = sql!(
            "SELECT request_digest, holder, progress, answer FROM idempotency_keys
             WHERE tenant = $1 AND shop = $2 AND key_digest = $3",
            [key.tenant, key.shop, key.key_digest]
        );
        let row =
            read.first(&self.reader, |row| fields!(row, Row { request_digest, holder, progress, answer }));
        Ok(match row.await? {
            Some(row) if row.request_digest != key.request_digest => KeyState::OtherRequest,
            Some(Row { answer: Some(answer), .. }) => KeyState::Answered(answer),
            Some(Row { holder, progress, .. }) if holder == key.holder => KeyState::Taken { progress },
            _ => KeyState::UnderWay,
        })
    }

    pub(crate) async fn renew_key(&self, key: &KeyUse, now: Timestamp) -> Stored<bool> {
        if_held!(key, "UPDATE idempotency_keys SET held_until = $5", now + LEASE)
            .changes_a_row(&self.writer)
            .await
    }

    /// False if another try has taken over.
    pub(crate) async fn save_progress(&self, key: &KeyUse, progress: &str) -> Stored<bool> {
        if_held!(key, "UPDATE idempotency_keys SET progress = $5", progress).changes_a_row(&self.writer).await
    }

    /// False if another try has taken over.
    pub(crate) async fn answer_key(&self, key: &KeyUse, answer: &str, now: Timestamp) -> Stored<bool> {
        if_held!(
            key,
            "UPDATE idempotency_keys SET answer = $5, progress = NULL, expires_at = $6",
            answer,
            now + KEPT
        )
        .changes_a_row(&self.writer)
        .await
    }

    /// Lets a repeat go on from `progress` at once. With none, the key is as if it had never been used.
    pub(crate) async fn release_key(&self, key: &KeyUse, progress: Option<&str>) -> Stored<()> {
        let release = match progress {
            Some(progress) => {
                if_held!(
                    key,
                    "UPDATE idempotency_keys SET progress = $5, holder = '', held_until = 0",
                    progress
                )
            }
            None => if_held!(key, "DELETE FROM idempotency_keys"),
        };
        release.run(&self.writer).await
    }
}
