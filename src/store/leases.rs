use jiff::Timestamp;

use super::{Store, Stored, columns::millis};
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
        let taken = sqlx::query(
            "INSERT INTO leases (shop, owner, expires_at) VALUES ($1, $2, $3)
             ON CONFLICT (shop) DO UPDATE SET owner = $2, expires_at = $3
             WHERE leases.owner = $2 OR leases.expires_at <= $4",
        )
        .bind(shop.as_str())
        .bind(owner)
        .bind(millis(until))
        .bind(millis(now))
        .execute(&self.writer)
        .await?;
        Ok(taken.rows_affected() == 1)
    }

    pub(crate) async fn release_lease(&self, shop: &ShopDomain, owner: &str) -> Stored<()> {
        let release = sqlx::query("DELETE FROM leases WHERE shop = $1 AND owner = $2");
        release.bind(shop.as_str()).bind(owner).execute(&self.writer).await?;
        Ok(())
    }
}
