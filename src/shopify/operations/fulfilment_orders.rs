//! Fulfillment orders with all that a warehouse needs to pack them. They hold a customer's address
//! and words, so nothing here can be printed or stored.

use std::collections::BTreeSet;

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Nodes, Paging,
    fulfilment::{Actions, DeliveryMethod},
    orders::order_gid,
};
use crate::shopify::admin::{Admin, AdminError, is_about_protected_data};

/// Of five each.
const MOST_PAGES: usize = 10;
const MORE_LINES: Paging = Paging {
    query: include_str!("fulfilment_order_lines.graphql"),
    connection: "/fulfillmentOrder/lineItems",
    most_pages: 4,
};

/// The four permissions that Shopify grants one by one, and the fields of a destination that need each.
const PROTECTED: [(&str, &[&str]); 4] = [
    ("name", &["firstName", "lastName"]),
    ("address", &["address1", "address2", "city", "zip"]),
    ("phone", &["phone"]),
    ("email", &["email"]),
];

#[derive(Default)]
pub(crate) struct FulfilmentOrders {
    pub all: Vec<FulfilmentOrder>,
    /// The permissions for want of which some fields are null.
    pub refused: BTreeSet<&'static str>,
    pub is_cut_short: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FulfilmentOrder {
    pub id: String,
    pub status: String,
    pub request_status: String,
    pub fulfill_at: Option<Timestamp>,
    pub fulfillment_holds: Vec<Hold>,
    pub supported_actions: Actions,
    pub assigned_location: Location,
    pub delivery_method: Option<DeliveryMethod>,
    pub destination: Option<Destination>,
    pub line_items: Nodes<Line>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Hold {
    pub reason: String,
    pub reason_notes: Option<String>,
}

/// Its id would need a scope for locations.
#[derive(Deserialize)]
pub(crate) struct Location {
    pub name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Destination {
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub company: Option<String>,
    pub address1: Option<String>,
    pub address2: Option<String>,
    pub city: Option<String>,
    pub province: Option<String>,
    pub zip: Option<String>,
    pub country_code: Option<String>,
    pub phone: Option<String>,
    pub email: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Line {
    pub total_quantity: i64,
    pub remaining_quantity: i64,
    pub line_item: Ordered,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Ordered {
    pub id: String,
    pub sku: Option<String>,
    pub title: String,
    pub variant_title: Option<String>,
    pub custom_attributes: Vec<Attribute>,
}

#[derive(Deserialize)]
pub(crate) struct Attribute {
    pub key: String,
    pub value: Option<String>,
}

/// The permissions that an error asks for. None unless it only denies a destination or a part of one.
fn permissions_for(error: &Value) -> Option<Vec<&'static str>> {
    // Shopify's own example of this error has no code.
    let is_denial = error["extensions"]["code"] == "ACCESS_DENIED"
        || error["message"].as_str().is_some_and(is_about_protected_data);
    let path = error["path"].as_array().filter(|_| is_denial)?;
    let field = path.get(path.iter().position(|step| step == "destination")? + 1).and_then(Value::as_str);
    let known = PROTECTED.iter().find(|(_, fields)| field.is_some_and(|field| fields.contains(&field)));
    Some(match (known, field) {
        (Some((permission, _)), _) => vec![permission],
        (None, Some(_)) => vec!["address"],
        (None, None) => PROTECTED.map(|(permission, _)| permission).to_vec(),
    })
}

impl Admin {
    /// None if Shopify shows no such order.
    pub(crate) async fn fulfilment_orders(&self, order: i64) -> Result<Option<FulfilmentOrders>, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct OrderNode {
            fulfillment_orders: Nodes<FulfilmentOrder>,
        }
        let (mut found, mut after) = (FulfilmentOrders::default(), None);
        for _ in 0..MOST_PAGES {
            let variables = json!({ "id": order_gid(order), "after": after });
            let mut reply = self.graphql(include_str!("fulfilment_orders.graphql"), variables).await?;
            // If a refusal has taken the order with it, it must not read as an order that does not exist.
            if reply.data["order"].is_object() {
                reply.errors.retain(|error| {
                    permissions_for(error).map(|refused| found.refused.extend(refused)).is_none()
                });
            }
            let Some(OrderNode { fulfillment_orders: page }) = reply.decode_at("/order")? else {
                return Ok(None);
            };
            after = page.next();
            found.all.extend(page.nodes);
            if after.is_none() {
                break;
            }
        }
        found.is_cut_short = after.is_some();
        for each in &mut found.all {
            each.line_items.complete(self, &each.id, &MORE_LINES).await?;
            found.is_cut_short |= each.line_items.page_info.has_next_page;
        }
        Ok(Some(found))
    }
}
