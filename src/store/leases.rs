use jiff::Timestamp;

use super::{Store, Stored, sql};
use crate::model::ShopDomain;

impl Store {
    /// Takes the shop's lease if it is free or has expired, or extends it if `owner` has it.
    pub(crate) async fn take_lease(
        &self,
        shop: &ShopDomain,
        owner: &str,
        now: Timestamp,
        until: Timestamp,
    ) -> Stored<bool> {
        sql!(
            "INSERT INTO leases (shop, owner, expires_at) VALUES ($1, $2, $3)
             ON CONFLICT (shop) DO UPDATE SET owner = $2, expires_at = $3
             WHERE leases.owner = $2 OR leases.expires_at <= $4",
            [shop, owner, until, now]
        )
        .changes_a_row(&self.writer)
        .await
    }

    pub(crate) async fn release_lease(&self, shop: &ShopDomain, owner: &str) -> Stored<()> {
        sql!("DELETE FROM leases WHERE shop = $1 AND owner = $2", [shop, owner]).run(&self.writer).await
    }
}
