//! The whole fleet at a glance, as far as a member's reach goes.

use jiff::Timestamp;

use super::{Reach, Staff};
use crate::{
    clock::{FAR_BEHIND, MINUTE, last_day},
    model::{ShopDomain, ShopFilter},
    store::{Stored, endpoints::Endpoint, fleet::Census, shops::Shop},
};

/// Of each kind of concern.
const MOST_LISTED: i64 = 5;

pub(crate) struct Overview {
    pub shops: Census,
    pub concerns: Vec<Concern>,
    /// Whether some kind had more than were listed.
    pub has_more: bool,
    pub hours: Vec<Hour>,
}

/// Something that will not mend by itself.
pub(crate) enum Concern {
    Connection(Box<Shop>),
    Endpoint(Box<Endpoint>),
    FailedWork(ShopDomain, i64),
    Behind(ShopDomain, Timestamp),
    DataRequests(ShopDomain, i64),
}

pub(crate) struct Hour {
    pub start: Timestamp,
    pub events: i64,
    /// Attempts to deliver an event.
    pub failures: i64,
    pub lag_minutes: i64,
}

impl Staff<'_> {
    /// `turned_off` is the reason of an endpoint that somebody disabled on purpose.
    pub(crate) async fn overview(&self, reach: Reach<'_>, turned_off: &str) -> Stored<Overview> {
        let (store, tenant, now, limit) =
            (&self.base.store, reach.tenant(), self.base.now(), MOST_LISTED + 1);
        let shops = store.search_shops(tenant, "", ShopFilter::Attention, (limit, 0)).await?;
        // A shorter run of failures is a receiver's restart, and three hours are three passes missed.
        let endpoints = store.troubled_endpoints(tenant, (now - MINUTE * 10, turned_off), limit).await?;
        let behind = store.shops_behind(tenant, now - FAR_BEHIND, limit).await?;
        let failed = store.shops_with_failed_work(tenant, limit).await?;
        let exports = store.shops_with_exports(tenant, limit).await?;
        let kinds: [Vec<_>; 5] = [
            endpoints.into_iter().map(|endpoint| Concern::Endpoint(endpoint.into())).collect(),
            shops.into_iter().map(|(shop, _)| Concern::Connection(shop.into())).collect(),
            behind.into_iter().map(|(shop, since)| Concern::Behind(shop, since)).collect(),
            failed.into_iter().map(|(shop, count)| Concern::FailedWork(shop, count)).collect(),
            exports.into_iter().map(|(shop, count)| Concern::DataRequests(shop, count)).collect(),
        ];
        Ok(Overview {
            shops: store.census(tenant).await?,
            has_more: kinds.iter().any(|kind| kind.len() as i64 == limit),
            concerns: kinds
                .into_iter()
                .flat_map(|kind| kind.into_iter().take(MOST_LISTED as usize))
                .collect(),
            hours: self.hours(tenant).await?,
        })
    }

    async fn hours(&self, tenant: Option<&str>) -> Stored<Vec<Hour>> {
        let (store, starts) = (&self.base.store, last_day(self.base.now()));
        let (pulses, tallies) = (store.pulses(tenant).await?, store.all_tallies(tenant, starts[0]).await?);
        let since_last_pulse =
            store.count_events(tenant).await? - pulses.last().map_or(0, |pulse| pulse.counted);
        let hour = |start: Timestamp| {
            let pulse = pulses.iter().find(|pulse| pulse.hour == start);
            let uncounted = if start == starts[23] { since_last_pulse.max(0) } else { 0 };
            Hour {
                start,
                events: pulse.map_or(0, |pulse| pulse.events) + uncounted,
                failures: tallies.iter().find(|tally| tally.hour == start).map_or(0, |tally| tally.failed),
                lag_minutes: pulse.map_or(0, |pulse| pulse.lag_ms / 60_000),
            }
        };
        Ok(starts.map(hour).into())
    }
}
