use jiff::Timestamp;

use super::{Store, Stored, columns::millis};

impl Store {
    /// False while someone else holds the claim.
    pub(crate) async fn claim_fulfilment(
        &self,
        claim: &str,
        now: Timestamp,
        until: Timestamp,
    ) -> Stored<bool> {
        let take = sqlx::query(
            "INSERT INTO fulfilment_claims (claim, expires_at) VALUES ($1, $2)
             ON CONFLICT (claim) DO UPDATE SET expires_at = $2 WHERE fulfilment_claims.expires_at <= $3",
        );
        Ok(take
            .bind(claim)
            .bind(millis(until))
            .bind(millis(now))
            .execute(&self.writer)
            .await?
            .rows_affected()
            == 1)
    }

    pub(crate) async fn release_fulfilment(&self, claim: &str) -> Stored<()> {
        sqlx::query("DELETE FROM fulfilment_claims WHERE claim = $1")
            .bind(claim)
            .execute(&self.writer)
            .await?;
        Ok(())
    }
}
