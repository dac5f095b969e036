//! Whether a shop's orders are reaching its tenant's systems.

use std::time::Duration;

use jiff::Timestamp;

use super::Endpoints;
use crate::{
    clock::{DAY, MINUTE},
    events::KEEP_EVENTS,
    model::ShopDomain,
    store::{Stored, api_keys::MOST_FOR_A_TENANT, endpoints::Endpoint},
};

/// An event that has waited this long is late, even if no attempt has failed.
const LATE: Duration = MINUTE.saturating_mul(5);
/// How much of the head of a backlog is looked at.
const MOST_EXAMINED: usize = 500;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flow {
    /// No endpoint takes its new orders, and no key that can read them was used in the last day.
    Untaken,
    /// With when such a key was last used.
    Pulled(Timestamp),
    Pushed,
    Delayed,
    /// And it has not been delivered since.
    GivenUp {
        order: i64,
    },
    Disabled,
}

impl Endpoint {
    pub(crate) fn takes_orders_of(&self, shop: &ShopDomain) -> bool {
        ["order.created", "order.updated"].iter().any(|kind| self.filter.passes(kind, shop))
    }
}

impl Endpoints<'_> {
    /// The worst among the endpoints that take its orders. Another shop's failures count only if they hold it up.
    pub(crate) async fn flow(self, shop: &ShopDomain) -> Stored<Flow> {
        let mut worst = None;
        for endpoint in self.all().await?.iter().filter(|endpoint| endpoint.takes_orders_of(shop)) {
            let flow = self.flow_to(endpoint, shop).await?;
            // That changes arrive says nothing of new orders.
            if flow != Flow::Pushed || endpoint.filter.passes("order.created", shop) {
                worst = worst.max(Some(flow));
            }
        }
        if let Some(flow) = worst {
            return Ok(flow);
        }
        let keys = self.base.store.api_keys(Some(self.tenant), MOST_FOR_A_TENANT).await?.into_iter();
        let uses = keys
            .filter(|key| key.shops.is_empty() || key.shops.contains(shop))
            .filter_map(|key| key.last_used_at);
        Ok(uses.max().filter(|last| *last + DAY > self.base.now()).map_or(Flow::Untaken, Flow::Pulled))
    }

    async fn flow_to(self, endpoint: &Endpoint, shop: &ShopDomain) -> Stored<Flow> {
        let (store, now) = (&self.base.store, self.base.now());
        if !endpoint.is_enabled() {
            return Ok(Flow::Disabled);
        }
        if let Some(order) = store.given_up_order(endpoint, shop, now - KEEP_EVENTS).await? {
            return Ok(Flow::GivenUp { order });
        }
        let (head, is_resting) =
            (store.backlog_head(endpoint, shop, MOST_EXAMINED).await?, endpoint.health.rest_until > now);
        let is_late = |queued_at: Timestamp| is_resting || queued_at + LATE < now;
        let own_are_late = head.iter().any(|row| row.is_shops && (row.tries > 0 || is_late(row.queued_at)));
        let all_are_late = head.get(MOST_EXAMINED - 1).is_some_and(|last| is_late(last.queued_at));
        Ok(if own_are_late || all_are_late { Flow::Delayed } else { Flow::Pushed })
    }
}
