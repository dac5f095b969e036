//! Fulfillment orders: the parts of an order that each location is to ship.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Mutated, Nodes,
    orders::{Tracking, order_gid},
};
use crate::{
    model::{order::line_title, text::one_line},
    shopify::admin::{Admin, AdminError},
};

/// What is left to ship of one order.
#[derive(Default)]
pub(crate) struct Fulfillable {
    pub parcels: Vec<Parcel>,
    /// The order has more locations or lines than one query can afford.
    pub is_cut_short: bool,
}

/// What one location has left to ship.
pub(crate) struct Parcel {
    pub id: String,
    pub location: String,
    pub lines: Vec<ParcelLine>,
}

pub(crate) struct ParcelLine {
    pub id: String,
    pub title: String,
    pub remaining: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ParcelNode {
    id: String,
    supported_actions: Vec<Value>,
    assigned_location: Value,
    line_items: Nodes<LineNode>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineNode {
    id: String,
    product_title: String,
    variant_title: Option<String>,
    remaining_quantity: i64,
}

impl From<ParcelNode> for Parcel {
    fn from(node: ParcelNode) -> Self {
        let line = |line: LineNode| {
            Some(ParcelLine {
                remaining: line.remaining_quantity.try_into().ok().filter(|remaining| *remaining > 0)?,
                title: line_title(Some(&line.product_title), line.variant_title.as_deref()),
                id: line.id,
            })
        };
        Self {
            id: node.id,
            location: one_line(node.assigned_location["name"].as_str().unwrap_or_default(), 255),
            lines: node.line_items.nodes.into_iter().filter_map(line).collect(),
        }
    }
}

impl Admin {
    pub(crate) async fn fulfillable(&self, order: i64) -> Result<Fulfillable, AdminError> {
        #[derive(Deserialize)]
        struct Data {
            order: Option<OrderNode>,
        }
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct OrderNode {
            fulfillment_orders: Nodes<ParcelNode>,
        }
        let reply =
            self.graphql(include_str!("fulfillable.graphql"), json!({ "id": order_gid(order) })).await?;
        let Some(Nodes { mut nodes, page_info }) =
            reply.decode::<Data>()?.order.map(|order| order.fulfillment_orders)
        else {
            return Ok(Fulfillable::default());
        };
        nodes.retain(|node| {
            node.supported_actions.iter().any(|supported| supported["action"] == "CREATE_FULFILLMENT")
        });
        Ok(Fulfillable {
            is_cut_short: page_info.has_next_page
                || nodes.iter().any(|node| node.line_items.page_info.has_next_page),
            parcels: nodes.into_iter().map(Parcel::from).filter(|parcel| !parcel.lines.is_empty()).collect(),
        })
    }

    /// Ships `quantities` of the lines of one parcel.
    pub(crate) async fn fulfil(
        &self,
        parcel: &str,
        quantities: &[(String, u32)],
        tracking: Option<&Tracking>,
        notify_customer: bool,
    ) -> Result<(), AdminError> {
        let lines: Value =
            quantities.iter().map(|(id, quantity)| json!({ "id": id, "quantity": quantity })).collect();
        let fulfillment = json!({
            "lineItemsByFulfillmentOrder": [{ "fulfillmentOrderId": parcel, "fulfillmentOrderLineItems": lines }],
            "trackingInfo": tracking,
            "notifyCustomer": notify_customer,
        });
        let reply =
            self.graphql(include_str!("fulfil.graphql"), json!({ "fulfillment": fulfillment })).await?;
        // Shopify can fail inside a 200, after it has done the work.
        if reply.errors.iter().any(|error| error["extensions"]["code"] == "INTERNAL_SERVER_ERROR") {
            let cause = "it reported an internal error".to_owned();
            return Err(AdminError::OutcomeUnknown { cause, request_id: reply.request_id });
        }
        reply.decode::<Mutated>()?.result.accepted()
    }
}
