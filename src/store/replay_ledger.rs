use jiff::Timestamp;

use super::{Store, Stored, columns::millis};

impl Store {
    /// False if the claim is already held.
    pub(crate) async fn add_claim(&self, claim: &str, now: Timestamp, until: Timestamp) -> Stored<bool> {
        let added = sqlx::query(
            "INSERT INTO replay_ledger (claim, expires_at) VALUES ($1, $2)
             ON CONFLICT (claim) DO UPDATE SET expires_at = $2 WHERE replay_ledger.expires_at <= $3",
        )
        .bind(claim)
        .bind(millis(until))
        .bind(millis(now))
        .execute(&self.writer)
        .await?;
        Ok(added.rows_affected() == 1)
    }

    /// How many claims other than `claim` are still in force.
    pub(crate) async fn count_other_claims(&self, claim: &str, now: Timestamp) -> Stored<i64> {
        let count =
            sqlx::query_scalar("SELECT COUNT(*) FROM replay_ledger WHERE expires_at > $1 AND claim <> $2");
        Ok(count.bind(millis(now)).bind(claim).fetch_one(&self.reader).await?)
    }

    pub(crate) async fn prune_claims(&self, now: Timestamp) -> Stored<u64> {
        let prune = sqlx::query("DELETE FROM replay_ledger WHERE expires_at <= $1");
        Ok(prune.bind(millis(now)).execute(&self.writer).await?.rows_affected())
    }
}
