//! How far each shop's orders have been fetched.

use jiff::Timestamp;
use sqlx::any::AnyRow;

use super::{Store, Stored, Tx, fields, sql};
use crate::model::ShopDomain;

#[derive(Clone, Debug, Default)]
pub(crate) struct OrderSync {
    pub basis: String,
    /// Shopify's count when the backfill began, and how many of those are in.
    pub order_count: i64,
    pub fetched: i64,
    /// None during a backfill.
    pub since: Option<Timestamp>,
    /// Of the pass under way, which goes down through the ids.
    pub started_at: Option<Timestamp>,
    pub below_id: Option<i64>,
    pub finished_at: Option<Timestamp>,
    pub version: i64,
}

impl OrderSync {
    pub(crate) fn is_backfilling(&self) -> bool {
        self.since.is_none()
    }
}

impl Store {
    pub(crate) async fn order_sync(&self, shop: &ShopDomain) -> Stored<Option<OrderSync>> {
        let query = sql!(
            "SELECT basis, order_count, fetched, since, started_at, below_id, finished_at, version
             FROM order_sync
             WHERE shop = $1",
            [shop]
        );
        let read = |row: &AnyRow| {
            fields!(
                row,
                OrderSync { basis, order_count, fetched, since, started_at, below_id, finished_at, version }
            )
        };
        query.first(&self.reader, read).await
    }
}

impl Tx {
    /// Saves it as the next version. False if someone else has saved one since it was read.
    pub(crate) async fn advance_order_sync(
        &mut self,
        shop: &ShopDomain,
        sync: &mut OrderSync,
    ) -> Stored<bool> {
        sync.version += 1;
        let OrderSync { basis, order_count, fetched, since, started_at, below_id, finished_at, version } =
            &*sync;
        sql!(
            "INSERT INTO order_sync (shop, basis, order_count, fetched, since, started_at, below_id,
                 finished_at, version)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
             ON CONFLICT (shop) DO UPDATE SET basis = $2, order_count = $3, fetched = $4, since = $5,
                 started_at = $6, below_id = $7, finished_at = $8, version = $9
             WHERE order_sync.version = $9 - 1",
            [shop, basis, order_count, fetched, since, started_at, below_id, finished_at, version]
        )
        .changes_a_row(self.connection())
        .await
    }
}
