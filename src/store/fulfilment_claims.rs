use jiff::Timestamp;

use super::{Store, Stored, sql};

impl Store {
    /// False while someone else holds the claim.
    pub(crate) async fn claim_fulfilment(
        &self,
        claim: &str,
        now: Timestamp,
        until: Timestamp,
    ) -> Stored<bool> {
        let take = sql!(
            "INSERT INTO fulfilment_claims (claim, expires_at) VALUES ($1, $2)
             ON CONFLICT (claim) DO UPDATE SET expires_at = $2 WHERE fulfilment_claims.expires_at <= $3",
            [claim, until, now]
        );
        take.changes_a_row(&self.writer).await
    }

    pub(crate) async fn release_fulfilment(&self, claim: &str) -> Stored<()> {
        sql!("DELETE FROM fulfilment_claims WHERE claim = $1", [claim]).run(&self.writer).await
    }
}
