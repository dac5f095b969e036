//! What has been shipped of an order and what has not, which the mirror's copy does not hold.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::json;

use super::{Nodes, Paging};
use crate::shopify::admin::{Admin, AdminError};

/// With the first page, these come to [`MOST_LINES`](crate::model::order::MOST_LINES).
const MORE_LINES: Paging =
    Paging { query: include_str!("order_lines.graphql"), connection: "/order/lineItems", most_pages: 3 };

const MORE_OUTSTANDING: Paging =
    Paging { query: include_str!("outstanding.graphql"), connection: "/order/lineItems", most_pages: 3 };

/// An order's lines. Unlike its fulfillment orders, Shopify shows them whatever their location.
pub(crate) struct Outstanding {
    pub lines: Vec<OrderLine>,
    pub is_cancelled: bool,
    pub is_cut_short: bool,
}

impl Outstanding {
    pub(crate) fn unshipped(&self) -> i64 {
        self.lines.iter().map(|line| line.unshipped).fold(0, i64::saturating_add)
    }
}

pub(crate) struct OrderLine {
    pub id: String,
    pub sku: Option<String>,
    pub unshipped: i64,
}

#[derive(Default)]
pub(crate) struct Shipping {
    pub shipments: Vec<Shipment>,
    /// How many items are left to ship, from any location.
    pub unshipped: i64,
}

/// A fulfilment that has been made.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Shipment {
    pub created_at: Timestamp,
    status: String,
    #[serde(rename = "totalQuantity")]
    pub items: i64,
    #[serde(rename = "trackingInfo")]
    pub tracking: Vec<Tracking>,
}

#[derive(Clone, Default, Deserialize)]
pub(crate) struct Tracking {
    pub company: Option<String>,
    pub number: Option<String>,
    pub url: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct OrderNode {
    line_items: Nodes<LineNode>,
    fulfillments: Vec<Shipment>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineNode {
    quantity: i64,
    unfulfilled_quantity: i64,
    non_fulfillable_quantity: i64,
}

impl LineNode {
    /// Tips and refunded items are never fulfilled.
    fn unshipped(&self) -> i64 {
        self.unfulfilled_quantity.min(self.quantity.saturating_sub(self.non_fulfillable_quantity))
    }
}

pub(super) fn order_gid(id: i64) -> String {
    format!("gid://shopify/Order/{id}")
}

impl Admin {
    /// Empty if Shopify shows no such order.
    pub(crate) async fn shipping(&self, id: i64) -> Result<Shipping, AdminError> {
        let reply = self.graphql(include_str!("order.graphql"), json!({ "id": order_gid(id) })).await?;
        let Some(OrderNode { mut line_items, mut fulfillments }) = reply.decode_at("/order")? else {
            return Ok(Shipping::default());
        };
        line_items.complete(self, &order_gid(id), &MORE_LINES).await?;
        fulfillments.retain(|made| made.status == "SUCCESS");
        let unshipped = line_items.nodes.iter().map(LineNode::unshipped).fold(0, i64::saturating_add);
        Ok(Shipping { shipments: fulfillments, unshipped })
    }

    /// None if Shopify shows no such order.
    pub(crate) async fn outstanding(&self, id: i64) -> Result<Option<Outstanding>, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Order {
            cancelled_at: Option<Timestamp>,
            line_items: Nodes<NamedLine>,
        }
        #[derive(Deserialize)]
        struct NamedLine {
            id: String,
            sku: Option<String>,
            #[serde(flatten)]
            quantities: LineNode,
        }
        let reply = self.graphql(MORE_OUTSTANDING.query, json!({ "id": order_gid(id) })).await?;
        let Some(Order { cancelled_at, mut line_items }) = reply.decode_at("/order")? else {
            return Ok(None);
        };
        line_items.complete(self, &order_gid(id), &MORE_OUTSTANDING).await?;
        let is_cancelled = cancelled_at.is_some();
        let line = |NamedLine { id, sku, quantities }| OrderLine {
            id,
            sku: sku.filter(|sku| !sku.is_empty()),
            unshipped: if is_cancelled { 0 } else { quantities.unshipped().max(0) },
        };
        Ok(Some(Outstanding {
            is_cancelled,
            is_cut_short: line_items.page_info.has_next_page,
            lines: line_items.nodes.into_iter().map(line).collect(),
        }))
    }
}
