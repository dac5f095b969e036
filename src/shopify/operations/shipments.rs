//! Fulfilments: making one, finding one again, and correcting its tracking.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    Identified, Nodes, Payload,
    orders::{Tracking, order_gid},
};
use crate::shopify::admin::{Admin, AdminError, GraphqlReply};

/// An order's fulfilments cannot be paged, so a list of this many may not be all of them.
pub(crate) const MOST_LISTED: usize = 250;

/// Tracking as it is sent.
#[derive(Clone, Default, PartialEq, Serialize)]
pub(crate) struct NewTracking {
    pub company: Option<String>,
    pub numbers: Vec<String>,
    pub url: Option<String>,
}

impl NewTracking {
    /// Shopify takes `number` with `url`, or `numbers` with a URL for each, and no mixture.
    fn as_input(&self) -> Value {
        let Self { company, numbers, url } = self;
        if numbers.len() > 1 {
            let urls = url.as_ref().map(|url| vec![url; numbers.len()]);
            json!({ "company": company, "numbers": numbers, "urls": urls })
        } else {
            json!({ "company": company, "number": numbers.first(), "url": url })
        }
    }
}

/// A fulfilment, as Shopify has it now.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Made {
    pub id: String,
    pub status: String,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    pub total_quantity: u64,
    pub tracking_info: Vec<Tracking>,
}

/// What a fulfilment shipped.
pub(crate) struct Contents {
    /// The ids of its fulfillment orders. Two are enough to tell that there are several.
    pub parcels: Vec<String>,
    /// By the id of the order's line.
    pub quantities: BTreeMap<String, u64>,
}

fn fulfilment_gid(id: i64) -> String {
    format!("gid://shopify/Fulfillment/{id}")
}

/// Only a plain refusal proves that nothing was done: Shopify can fail inside a 200, after the work.
fn changed_by(reply: GraphqlReply) -> Result<Made, AdminError> {
    if let Ok(made) = Made::deserialize(&reply.data["result"]["fulfillment"]) {
        return Ok(made);
    }
    let unknown = |cause: &str| AdminError::OutcomeUnknown {
        cause: cause.to_owned(),
        request_id: reply.request_id.clone(),
    };
    let is_in_result = |error: &Value| error["path"].as_array().is_some_and(|path| path.len() > 1);
    let has_failed = reply.has_code("INTERNAL_SERVER_ERROR") || reply.has_code("TIMEOUT");
    if has_failed || reply.errors.iter().any(is_in_result) {
        return Err(unknown("it reported an internal error"));
    }
    let unreadable = unknown("its reply named no fulfilment");
    if !reply.errors.is_empty() || Payload::deserialize(&reply.data["result"]).is_ok() {
        reply.decode_at::<Payload>("/result")?.accepted()?;
    }
    Err(unreadable)
}

impl Admin {
    /// Ships quantities of the lines of one parcel. To Shopify, no lines would mean all of them.
    pub(crate) async fn fulfil(
        &self,
        parcel: &str,
        quantities: &[(&str, u32)],
        tracking: Option<&NewTracking>,
        notify_customer: bool,
    ) -> Result<Made, AdminError> {
        let lines: Value =
            quantities.iter().map(|(id, quantity)| json!({ "id": id, "quantity": quantity })).collect();
        let fulfillment = json!({
            "lineItemsByFulfillmentOrder": [{ "fulfillmentOrderId": parcel, "fulfillmentOrderLineItems": lines }],
            "trackingInfo": tracking.map(NewTracking::as_input),
            "notifyCustomer": notify_customer,
        });
        changed_by(self.graphql(include_str!("fulfil.graphql"), json!({ "fulfillment": fulfillment })).await?)
    }

    pub(crate) async fn retrack(
        &self,
        fulfilment: i64,
        tracking: &NewTracking,
        notify_customer: bool,
    ) -> Result<Made, AdminError> {
        let variables = json!({ "id": fulfilment_gid(fulfilment), "tracking": tracking.as_input(), "notify": notify_customer });
        changed_by(self.graphql(include_str!("retrack.graphql"), variables).await?)
    }

    /// Cancelled ones too. None if Shopify shows no such order.
    pub(crate) async fn fulfilments(&self, order: i64) -> Result<Option<Vec<Made>>, AdminError> {
        #[derive(Deserialize)]
        struct OrderNode {
            fulfillments: Vec<Made>,
        }
        let reply =
            self.graphql(include_str!("shipments.graphql"), json!({ "id": order_gid(order) })).await?;
        Ok(reply.decode_at::<Option<OrderNode>>("/order")?.map(|order| order.fulfillments))
    }

    /// Of at most as many lines as one request can ship.
    pub(crate) async fn contents_of(&self, made: &Made) -> Result<Contents, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Node {
            fulfillment_orders: Nodes<Identified>,
            fulfillment_line_items: Nodes<LineNode>,
        }
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct LineNode {
            quantity: Option<u32>,
            line_item: Identified,
        }
        let reply = self.graphql(include_str!("shipment_contents.graphql"), json!({ "id": made.id })).await?;
        let node: Node = reply.decode_at("/fulfillment")?;
        let mut quantities = BTreeMap::new();
        for line in node.fulfillment_line_items.nodes {
            *quantities.entry(line.line_item.id).or_default() += u64::from(line.quantity.unwrap_or(0));
        }
        let parcels = node.fulfillment_orders.nodes.into_iter().map(|parcel| parcel.id).collect();
        Ok(Contents { parcels, quantities })
    }

    pub(crate) async fn order_has_fulfilment(&self, order: i64, fulfilment: i64) -> Result<bool, AdminError> {
        let variables = json!({ "id": fulfilment_gid(fulfilment) });
        let reply = self.graphql(include_str!("shipment_order.graphql"), variables).await?;
        Ok(reply.decode_at::<Value>("/fulfillment")?["order"]["id"] == order_gid(order))
    }
}
