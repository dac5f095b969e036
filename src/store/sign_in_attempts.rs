//! Kept in the database, so that more replicas do not mean more guesses.

use jiff::Timestamp;

use super::{Store, Stored, Tx, scalar, sql};

impl Store {
    /// Counts one more, and gives the count in a window that began with the first.
    pub(crate) async fn count_attempt(&self, digest: &str, now: Timestamp, until: Timestamp) -> Stored<i64> {
        let count = sql!(
            "INSERT INTO sign_in_attempts AS held (digest, attempts, expires_at) VALUES ($1, 1, $3)
             ON CONFLICT (digest) DO UPDATE SET
                 attempts = CASE WHEN held.expires_at > $2 THEN held.attempts + 1 ELSE 1 END,
                 expires_at = CASE WHEN held.expires_at > $2 THEN held.expires_at ELSE $3 END
             RETURNING attempts",
            [digest, now, until]
        );
        Ok(count.all(&self.writer, scalar).await?.pop().unwrap_or(i64::MAX))
    }

    pub(crate) async fn uncount_attempt(&self, digest: &str) -> Stored<()> {
        let uncount = sql!(
            "UPDATE sign_in_attempts SET attempts = attempts - 1 WHERE digest = $1 AND attempts > 0",
            [digest]
        );
        uncount.run(&self.writer).await
    }
}

impl Tx {
    pub(crate) async fn forget_attempts(&mut self, digest: &str) -> Stored<()> {
        sql!("DELETE FROM sign_in_attempts WHERE digest = $1", [digest]).run(self.connection()).await
    }
}
