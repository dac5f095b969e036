//! Fulfillment orders and fulfillments, as queries see them.

use async_graphql::{Enum, ID, Object, Result, SimpleObject};

use super::{
    common::{DateTime, UnsignedInt64, Url, global_id},
    orders::{LineItem, Order},
    paging::Connection,
};
use crate::sandbox::state::fulfillment::{self, Progress};

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum FulfillmentOrderStatus {
    Open,
    InProgress,
    Closed,
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum FulfillmentOrderAction {
    CreateFulfillment,
    Hold,
}

#[derive(SimpleObject)]
struct FulfillmentOrderSupportedAction {
    action: FulfillmentOrderAction,
}

#[derive(SimpleObject)]
struct FulfillmentOrderAssignedLocation {
    name: &'static str,
}

#[derive(Clone, SimpleObject)]
pub(super) struct FulfillmentOrderLineItem {
    id: ID,
    total_quantity: u32,
    remaining_quantity: u32,
    product_title: &'static str,
    variant_title: Option<&'static str>,
    sku: Option<&'static str>,
    line_item: LineItem,
}

#[derive(Clone)]
pub(super) struct FulfillmentOrder {
    pub order: Order,
    pub part: fulfillment::FulfillmentOrder,
}

#[Object]
impl FulfillmentOrder {
    async fn id(&self) -> ID {
        global_id("FulfillmentOrder", self.part.id)
    }

    async fn status(&self) -> FulfillmentOrderStatus {
        match self.part.progress {
            _ if self.part.closed => FulfillmentOrderStatus::Closed,
            Progress::Unfulfilled => FulfillmentOrderStatus::Open,
            _ => FulfillmentOrderStatus::InProgress,
        }
    }

    async fn supported_actions(&self) -> Vec<FulfillmentOrderSupportedAction> {
        [FulfillmentOrderAction::CreateFulfillment, FulfillmentOrderAction::Hold]
            .into_iter()
            .filter(|_| !self.part.closed)
            .map(|action| FulfillmentOrderSupportedAction { action })
            .collect()
    }

    async fn assigned_location(&self) -> FulfillmentOrderAssignedLocation {
        FulfillmentOrderAssignedLocation { name: self.part.location_name() }
    }

    async fn line_items(
        &self,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentOrderLineItem>> {
        let lines = self.order.record.lines_at(self.part.location).map(|line| FulfillmentOrderLineItem {
            id: global_id("FulfillmentOrderLineItem", line.fulfillment_line_id()),
            total_quantity: line.quantity,
            remaining_quantity: if self.part.closed { 0 } else { line.unfulfilled },
            product_title: line.product.title,
            variant_title: line.product.variant,
            sku: Some(line.product.sku),
            line_item: LineItem::new(&line, self.order.currency),
        });
        Connection::page(lines, first, after)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum FulfillmentStatus {
    Success,
}

#[derive(SimpleObject)]
struct FulfillmentTrackingInfo {
    company: Option<String>,
    number: Option<String>,
    url: Option<Url>,
}

pub(super) struct Fulfillment(pub fulfillment::Fulfillment);

#[Object]
impl Fulfillment {
    async fn id(&self) -> ID {
        global_id("Fulfillment", self.0.id)
    }

    async fn legacy_resource_id(&self) -> UnsignedInt64 {
        UnsignedInt64(self.0.id.to_string())
    }

    async fn status(&self) -> FulfillmentStatus {
        FulfillmentStatus::Success
    }

    async fn created_at(&self) -> DateTime {
        DateTime::at(self.0.created_at)
    }

    async fn total_quantity(&self) -> u32 {
        self.0.quantities.iter().map(|(_, quantity)| quantity).sum()
    }

    async fn tracking_info(&self, first: Option<i32>) -> Vec<FulfillmentTrackingInfo> {
        let tracking = self.0.tracking.clone().filter(|_| first != Some(0));
        Vec::from_iter(tracking.map(|tracking| FulfillmentTrackingInfo {
            company: tracking.company,
            number: tracking.number,
            url: tracking.url.map(Url),
        }))
    }
}
