//! Fulfillments, as queries see them.

use async_graphql::{Context, Enum, ID, Object, Result, SimpleObject};

use super::{FulfillmentOrder, require_fulfillment_orders};
use crate::sandbox::{
    api::graphql::{
        common::{DateTime, UnsignedInt64, Url, global_id},
        orders::{LineItem, Order},
        paging::Connection,
    },
    state::fulfillment,
};

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum FulfillmentStatus {
    Success,
    Cancelled,
}

#[derive(SimpleObject)]
struct FulfillmentTrackingInfo {
    company: Option<String>,
    number: Option<String>,
    url: Option<Url>,
}

#[derive(Clone, SimpleObject)]
pub(in crate::sandbox::api::graphql) struct FulfillmentLineItem {
    quantity: Option<u32>,
    line_item: LineItem,
}

pub(in crate::sandbox::api::graphql) struct Fulfillment {
    order: Order,
    record: fulfillment::Fulfillment,
}

impl Fulfillment {
    pub fn new(order: &Order, record: &fulfillment::Fulfillment) -> Self {
        Self { order: order.clone(), record: record.clone() }
    }
}

#[Object]
impl Fulfillment {
    async fn id(&self) -> ID {
        global_id("Fulfillment", self.record.id)
    }

    async fn legacy_resource_id(&self) -> UnsignedInt64 {
        UnsignedInt64(self.record.id.to_string())
    }

    async fn status(&self) -> FulfillmentStatus {
        if self.record.cancelled { FulfillmentStatus::Cancelled } else { FulfillmentStatus::Success }
    }

    async fn created_at(&self) -> DateTime {
        DateTime::at(self.record.created_at)
    }

    async fn updated_at(&self) -> DateTime {
        DateTime::at(self.record.changed_at.unwrap_or(self.record.created_at))
    }

    async fn order(&self) -> &Order {
        &self.order
    }

    async fn fulfillment_orders(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentOrder>> {
        let own = self.order.record.fulfillment_orders_of(&self.record);
        let shown = FulfillmentOrder::all_of(&self.order, require_fulfillment_orders(context)?);
        let shown = shown.filter(|each| own.iter().any(|part| part.id == each.part.id));
        Connection::page(context, shown, first, after)
    }

    async fn fulfillment_line_items(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentLineItem>> {
        let lines: Vec<_> = self.order.record.lines().collect();
        let shipped = self.record.quantities.iter().filter_map(|&(index, quantity)| {
            let line_item = LineItem::new(lines.get(usize::from(index))?, &self.order);
            Some(FulfillmentLineItem { quantity: Some(quantity), line_item })
        });
        Connection::page(context, shipped, first, after)
    }

    async fn total_quantity(&self) -> u32 {
        self.record.quantities.iter().map(|(_, quantity)| quantity).sum()
    }

    async fn tracking_info(&self, first: Option<i32>) -> Vec<FulfillmentTrackingInfo> {
        let Some(tracking) = &self.record.tracking else {
            return Vec::new();
        };
        let parcel = |number, url| FulfillmentTrackingInfo { company: tracking.company.clone(), number, url };
        let further = tracking.more_numbers.iter().map(|number| parcel(Some(number.clone()), None));
        std::iter::once(parcel(tracking.number.clone(), tracking.url.clone().map(Url)))
            .chain(further)
            .take(first.and_then(|first| first.try_into().ok()).unwrap_or(usize::MAX))
            .collect()
    }
}
