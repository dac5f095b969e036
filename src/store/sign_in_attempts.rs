//! Kept in the database, so that more replicas do not mean more guesses.

use jiff::Timestamp;

use super::{Store, Stored, columns::millis};

impl Store {
    /// Counts one more, and gives the count in a window that began with the first.
    pub(crate) async fn count_attempt(&self, digest: &str, now: Timestamp, until: Timestamp) -> Stored<i64> {
        let count = sqlx::query_scalar(
            "INSERT INTO sign_in_attempts AS held (digest, attempts, expires_at) VALUES ($1, 1, $3)
             ON CONFLICT (digest) DO UPDATE SET
                 attempts = CASE WHEN held.expires_at > $2 THEN held.attempts + 1 ELSE 1 END,
                 expires_at = CASE WHEN held.expires_at > $2 THEN held.expires_at ELSE $3 END
             RETURNING attempts",
        );
        let mut counts: Vec<i64> =
            count.bind(digest).bind(millis(now)).bind(millis(until)).fetch_all(&self.writer).await?;
        Ok(counts.pop().unwrap_or(i64::MAX))
    }

    pub(crate) async fn uncount_attempt(&self, digest: &str) -> Stored<()> {
        let uncount = sqlx::query(
            "UPDATE sign_in_attempts SET attempts = attempts - 1 WHERE digest = $1 AND attempts > 0",
        );
        uncount.bind(digest).execute(&self.writer).await?;
        Ok(())
    }
}
