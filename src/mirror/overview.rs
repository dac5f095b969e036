//! The figures on the dashboard.

use jiff::{Span, civil::Date};

use super::{Orders, sync::SYNC_ORDERS};
use crate::{
    model::ShopDomain,
    store::{Stored, order_sync::OrderSync, shops::Shop},
};

const DAYS: usize = 14;
const MOST_COUNTED: i64 = 1000;

pub(crate) struct Overview {
    /// None until the backfill has begun.
    pub sync: Option<OrderSync>,
    pub sync_is_failing: bool,
    pub waiting: i64,
    /// Counting stopped at `waiting`.
    pub more_are_waiting: bool,
    /// Orders placed on each of the shop's own days, ending with today.
    pub days: Vec<(Date, i64)>,
}

impl Orders<'_> {
    pub(crate) async fn progress(&self, shop: &ShopDomain) -> Stored<Option<OrderSync>> {
        self.base.store.order_sync(shop).await
    }

    pub(crate) async fn overview(&self, shop: &Shop) -> Stored<Overview> {
        let (zone, now, store) = (shop.zone(), self.base.now(), &self.base.store);
        let dates = zone.to_datetime(now).date().series(Span::new().days(-1)).take(DAYS);
        let mut days: Vec<_> = dates.map(|date| (date, 0)).collect();
        days.reverse();
        let since = days.first().and_then(|(date, _)| zone.to_timestamp((*date).into()).ok());
        for (time, placed) in store.orders_over_time(&shop.domain, since.unwrap_or(now)).await? {
            let date = zone.to_datetime(time).date();
            days.iter_mut().filter(|(day, _)| *day == date).for_each(|(_, count)| *count += placed);
        }
        let waiting = store.count_waiting(&shop.domain, MOST_COUNTED + 1).await?;
        Ok(Overview {
            sync: self.progress(&shop.domain).await?,
            sync_is_failing: store.job_is_failing(SYNC_ORDERS.name, &shop.domain).await?,
            waiting: waiting.min(MOST_COUNTED),
            more_are_waiting: waiting > MOST_COUNTED,
            days,
        })
    }
}
