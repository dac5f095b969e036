//! Shops' records as read a moment ago, for merchants' requests that only look.
//!
//! A change by this process is seen at once, and one by another within half a second.

use std::{collections::HashMap, time::Duration};

use jiff::Timestamp;
use parking_lot::Mutex;

use super::{Store, Stored, shops::Shop};
use crate::model::ShopDomain;

const LIFETIME: Duration = Duration::from_millis(500);
const MOST_KEPT: usize = 4096;

#[derive(Default)]
pub(super) struct RecentShops(Mutex<Records>);

#[derive(Default)]
struct Records {
    /// Each with the time at which it was asked for.
    shops: HashMap<ShopDomain, (Timestamp, Shop)>,
    changes: u64,
}

impl RecentShops {
    pub(super) fn forget(&self) {
        let mut records = self.0.lock();
        records.shops.clear();
        records.changes += 1;
    }
}

impl Store {
    /// Only a record that `is_settled` is kept, so that nothing is ever done on the word of a stale one.
    pub(crate) async fn recent_shop(
        &self,
        shop: &ShopDomain,
        now: Timestamp,
        is_settled: impl Fn(&Shop) -> bool,
    ) -> Stored<Option<Shop>> {
        let changes = {
            let records = self.recent_shops.0.lock();
            let is_fresh = |(read_at, row): &&(Timestamp, Shop)| {
                (*read_at..*read_at + LIFETIME).contains(&now) && is_settled(row)
            };
            if let Some((_, row)) = records.shops.get(shop).filter(is_fresh) {
                return Ok(Some(row.clone()));
            }
            records.changes
        };
        let row = self.shop(shop).await?;
        let mut records = self.recent_shops.0.lock();
        if let Some(row) = row.as_ref().filter(|row| records.changes == changes && is_settled(row)) {
            if records.shops.len() >= MOST_KEPT {
                records.shops.clear();
            }
            records.shops.insert(shop.clone(), (now, row.clone()));
        }
        Ok(row)
    }
}
