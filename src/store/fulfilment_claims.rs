use jiff::Timestamp;

use super::{Store, Stored, sql};

impl Store {
    /// Takes the claim, or extends it if `holder` has it. False while someone else does.
    pub(crate) async fn claim_fulfilment(
        &self,
        claim: &str,
        holder: &str,
        now: Timestamp,
        until: Timestamp,
    ) -> Stored<bool> {
        let take = sql!(
            "INSERT INTO fulfilment_claims (claim, holder, expires_at) VALUES ($1, $2, $3)
             ON CONFLICT (claim) DO UPDATE SET holder = $2, expires_at = $3
             WHERE fulfilment_claims.holder = $2 OR fulfilment_claims.expires_at <= $4",
            [claim, holder, until, now]
        );
        take.changes_a_row(&self.writer).await
    }

    pub(crate) async fn is_claimed_by_another(
        &self,
        claim: &str,
        holder: &str,
        now: Timestamp,
    ) -> Stored<bool> {
        let find = sql!(
            "SELECT 1 FROM fulfilment_claims WHERE claim = $1 AND holder <> $2 AND expires_at > $3",
            [claim, holder, now]
        );
        find.finds_a_row(&self.reader).await
    }

    pub(crate) async fn release_fulfilment(&self, claim: &str, holder: &str) -> Stored<()> {
        let release = sql!("DELETE FROM fulfilment_claims WHERE claim = $1 AND holder = $2", [claim, holder]);
        release.run(&self.writer).await
    }
}
