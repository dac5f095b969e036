//! Fetching orders: a backfill of all of them, then passes over those that changed.
//!
//! A pass goes down through the ids and saves the last one with each page. Starting again below it
//! is how a pass resumes, and how it gets past Shopify's limit of 25,000 objects for one cursor.

use std::time::Duration;

use jiff::Timestamp;

use super::Orders;
use crate::{
    base::{Occasion, Start},
    clock::{HOUR, jitter},
    feature::{Job, Lane},
    model::ShopDomain,
    shopify::{
        admin::{AdminError, TokenError},
        operations::orders::OrderFilter,
    },
    store::{StoreError, order_sync::OrderSync, shops::Shop},
};

/// Each pass goes back this far before the last one began, since Shopify's search lags its writes.
const OVERLAP: Duration = Duration::from_secs(10 * 60);
/// Short enough to give the worker's slot back, and far below Shopify's limit.
const PAGES_PER_STRETCH: u32 = 50;
/// How often a backfill may lose the race to begin. Each loss means that another pass saved a page.
const MOST_RACES: u32 = 100;

pub(super) const SYNC_ORDERS: Job = Job {
    name: "sync-orders",
    lane: Lane::Syncs,
    is_timer: true,
    starts: |occasion, _| (occasion == Occasion::Resumed).then(Start::default),
    run: |run| {
        let orders = Orders { base: run.base, connections: run.connections };
        Box::pin(async move { Ok(Some(orders.sync(run.shop()?).await?)) })
    },
};

/// What decides which orders and fields Shopify shows. When it changes, a new backfill is due.
fn basis(shop: &Shop) -> String {
    let granted = ["read_all_orders", "read_customers"].map(|scope| shop.scopes.allows(scope));
    format!("{} {} {}", shop.installed_at.as_millisecond(), granted[0], granted[1])
}

impl Orders<'_> {
    /// The worker's turn: one stretch of the backfill or of a pass. Gives the time of the next.
    pub(crate) async fn sync(&self, shop: &ShopDomain) -> Result<Timestamp, AdminError> {
        let row = self.connections.unpaused_shop(shop).await?;
        if row.scopes.allows("read_orders") {
            let sync = self.begin_or_resume(&row, false).await?;
            if !self.fetch_stretch(&row, sync, &|_| ()).await? {
                return Ok(self.base.now());
            }
        }
        Ok(self.base.now() + jitter(HOUR))
    }

    /// Finishes the backfill under way, or makes a new one. `progress` hears of each page.
    pub(crate) async fn backfill(
        &self,
        shop: &ShopDomain,
        progress: impl Fn(&OrderSync) + Sync,
    ) -> Result<(), AdminError> {
        let row = self.connections.connected_shop(shop).await?;
        let mut sync = self.record_backfill(&row).await?;
        while sync.is_backfilling() && !self.fetch_stretch(&row, sync, &progress).await? {
            sync = self
                .base
                .store
                .order_sync(shop)
                .await?
                .ok_or_else(|| TokenError::NotConnected(shop.clone()))?;
        }
        Ok(())
    }

    /// Saved before the first page, or a pass that ended meanwhile would be taken for the backfill.
    async fn record_backfill(&self, shop: &Shop) -> Result<OrderSync, AdminError> {
        for _ in 0..MOST_RACES {
            let mut sync = self.begin_or_resume(shop, true).await?;
            let mut tx = self.base.store.begin().await?;
            let is_ours = tx.advance_order_sync(&shop.domain, &mut sync).await?;
            tx.commit().await?;
            if is_ours {
                return Ok(sync);
            }
        }
        let busy = "another process keeps moving this shop's order sync on: try again when it has finished";
        Err(StoreError::Unconfirmed(busy.to_owned()).into())
    }

    async fn begin_or_resume(&self, shop: &Shop, everything: bool) -> Result<OrderSync, AdminError> {
        let (mut sync, now) =
            (self.base.store.order_sync(&shop.domain).await?.unwrap_or_default(), self.base.now());
        if sync.basis != basis(shop) || (everything && !sync.is_backfilling()) {
            let order_count = self.connections.admin(&shop.domain).order_count().await?;
            sync =
                OrderSync { basis: basis(shop), order_count, version: sync.version, ..OrderSync::default() };
        }
        sync.started_at.get_or_insert(now);
        Ok(sync)
    }

    /// Whether the pass is finished. It stops early if another process has moved it on.
    async fn fetch_stretch(
        &self,
        shop: &Shop,
        mut sync: OrderSync,
        progress: &(impl Fn(&OrderSync) + Sync),
    ) -> Result<bool, AdminError> {
        let admin = self.connections.admin(&shop.domain);
        let with_customers = shop.scopes.allows("read_customers");
        let filter = OrderFilter { updated_since: sync.since, below_id: sync.below_id, with_customers };
        let mut cursor: Option<String> = None;
        for _ in 0..PAGES_PER_STRETCH {
            let asked_at = self.base.now();
            let page = match admin.orders_page(&filter, cursor.as_deref()).await {
                // The cursor has gone as far as Shopify lets it.
                Err(AdminError::Refused { .. }) if cursor.is_some() => return Ok(false),
                page => page?,
            };
            let lowest = page.orders.iter().map(|order| order.id).min();
            if cursor.is_none()
                && page.next.is_some()
                && lowest.is_none_or(|id| filter.below_id.is_some_and(|below| id >= below))
            {
                let message = "a page of orders that does not follow the last".to_owned();
                return Err(AdminError::Refused { status: 200, message, request_id: None });
            }
            let mut tx = self.base.store.begin().await?;
            // Deliveries take this lock too, so the two cannot deadlock over their orders.
            tx.lock_shop(&shop.domain).await?.ok_or_else(|| TokenError::NotConnected(shop.domain.clone()))?;
            for order in &page.orders {
                tx.save_order(&shop.domain, order, asked_at).await?;
            }
            if sync.is_backfilling() {
                sync.fetched += page.orders.len() as i64;
            }
            (sync.below_id, cursor) = (lowest.or(sync.below_id), page.next);
            if cursor.is_none() {
                sync.since = Some(sync.started_at.take().unwrap_or(asked_at) - OVERLAP);
                (sync.below_id, sync.finished_at) = (None, Some(asked_at));
            }
            let is_ours = tx.advance_order_sync(&shop.domain, &mut sync).await?;
            tx.commit().await?;
            progress(&sync);
            if !is_ours || cursor.is_none() {
                return Ok(is_ours);
            }
        }
        Ok(false)
    }
}
