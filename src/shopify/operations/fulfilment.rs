//! Fulfillment orders: the parts of an order that each location is to ship.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Identified, Nodes, Paging, orders::order_gid};
use crate::{
    model::{order::line_title, text::one_line},
    shopify::admin::{Admin, AdminError},
};

const MORE_PARCELS: Paging = Paging {
    query: include_str!("fulfillable.graphql"),
    connection: "/order/fulfillmentOrders",
    most_pages: 4,
};
const MORE_LINES: Paging = Paging {
    query: include_str!("parcel_lines.graphql"),
    connection: "/fulfillmentOrder/lineItems",
    most_pages: 4,
};
/// Shopify's limit for a list in a request.
pub(crate) const MOST_SENT_AT_ONCE: usize = 250;

/// What is left to ship of one order.
#[derive(Default)]
pub(crate) struct Fulfillable {
    pub parcels: Vec<Parcel>,
    /// Those that the app cannot ship now.
    pub withheld: Vec<(Parcel, Obstacle)>,
    /// How many items those two hold.
    pub items: i64,
    /// The order has more locations or lines than are here.
    pub is_cut_short: bool,
}

pub(crate) enum Obstacle {
    /// With Shopify's reasons, as far as it shows them to this app.
    OnHold(Vec<String>),
    Scheduled(Option<Timestamp>),
    Incomplete,
    FulfilmentService,
    Unexplained,
}

/// What one location has left to ship.
pub(crate) struct Parcel {
    pub id: String,
    pub location: String,
    /// The customer collects it, so to fulfil it says that they have.
    pub is_pickup: bool,
    pub lines: Vec<ParcelLine>,
}

pub(crate) struct ParcelLine {
    pub id: String,
    /// The id of the order's line, which can be spread over several parcels.
    pub order_line: String,
    pub title: String,
    pub remaining: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ParcelNode {
    id: String,
    status: String,
    request_status: String,
    fulfill_at: Option<Timestamp>,
    fulfillment_holds: Vec<HoldNode>,
    supported_actions: Actions,
    delivery_method: Option<DeliveryMethod>,
    assigned_location: Value,
    line_items: Nodes<LineNode>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DeliveryMethod {
    pub method_type: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineNode {
    id: String,
    product_title: String,
    variant_title: Option<String>,
    remaining_quantity: i64,
    line_item: Identified,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct HoldNode {
    display_reason: String,
    reason_notes: Option<String>,
}

/// What Shopify lets this app do with a fulfillment order now.
#[derive(Deserialize)]
pub(crate) struct Actions(Vec<Value>);

impl Actions {
    fn include(&self, action: &str) -> bool {
        self.0.iter().any(|supported| supported["action"] == action)
    }

    pub(crate) fn allow_fulfilling(&self) -> bool {
        self.include("CREATE_FULFILLMENT")
    }
}

impl ParcelNode {
    fn obstacle(&self) -> Option<Obstacle> {
        let reason = |hold: &HoldNode| match hold.reason_notes.as_deref().filter(|notes| !notes.is_empty()) {
            Some(notes) => one_line(&format!("{}: {notes}", hold.display_reason), 300),
            None => one_line(&hold.display_reason, 300),
        };
        Some(match self.status.as_str() {
            _ if self.supported_actions.allow_fulfilling() => return None,
            "ON_HOLD" => Obstacle::OnHold(self.fulfillment_holds.iter().map(reason).collect()),
            "SCHEDULED" => Obstacle::Scheduled(self.fulfill_at),
            "INCOMPLETE" => Obstacle::Incomplete,
            _ if self.supported_actions.include("REQUEST_FULFILLMENT")
                || self.request_status != "UNSUBMITTED" =>
            {
                Obstacle::FulfilmentService
            }
            _ => Obstacle::Unexplained,
        })
    }
}

impl From<ParcelNode> for Parcel {
    fn from(node: ParcelNode) -> Self {
        let line = |line: LineNode| {
            Some(ParcelLine {
                remaining: line.remaining_quantity.try_into().ok().filter(|remaining| *remaining > 0)?,
                title: line_title(Some(&line.product_title), line.variant_title.as_deref()),
                id: line.id,
                order_line: line.line_item.id,
            })
        };
        Self {
            id: node.id,
            location: one_line(node.assigned_location["name"].as_str().unwrap_or_default(), 255),
            is_pickup: node.delivery_method.is_some_and(|method| method.method_type == "PICK_UP"),
            lines: node.line_items.nodes.into_iter().filter_map(line).collect(),
        }
    }
}

impl Admin {
    /// With no more lines in a parcel than one form can send.
    pub(crate) async fn fulfillable(&self, order: i64) -> Result<Fulfillable, AdminError> {
        let mut found = self.left_to_ship(order).await?;
        for parcel in &mut found.parcels {
            found.is_cut_short |= parcel.lines.len() > MOST_SENT_AT_ONCE;
            parcel.lines.truncate(MOST_SENT_AT_ONCE);
        }
        Ok(found)
    }

    /// Empty if Shopify shows no such order.
    pub(crate) async fn left_to_ship(&self, order: i64) -> Result<Fulfillable, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct OrderNode {
            fulfillment_orders: Nodes<ParcelNode>,
        }
        let id = order_gid(order);
        let reply = self.graphql(MORE_PARCELS.query, json!({ "id": id })).await?;
        let Some(mut all) =
            reply.decode_at::<Option<OrderNode>>("/order")?.map(|order| order.fulfillment_orders)
        else {
            return Ok(Fulfillable::default());
        };
        all.complete(self, &id, &MORE_PARCELS).await?;
        let mut found = Fulfillable { is_cut_short: all.page_info.has_next_page, ..Fulfillable::default() };
        for mut node in all.nodes.into_iter().filter(|node| !has_ended(&node.status)) {
            node.line_items.complete(self, &node.id, &MORE_LINES).await?;
            found.is_cut_short |= node.line_items.page_info.has_next_page;
            let (obstacle, parcel) = (node.obstacle(), Parcel::from(node));
            found.items += parcel.lines.iter().map(|line| i64::from(line.remaining)).sum::<i64>();
            match obstacle {
                Some(obstacle) => found.withheld.push((parcel, obstacle)),
                None => found.parcels.extend((!parcel.lines.is_empty()).then_some(parcel)),
            }
        }
        Ok(found)
    }
}

/// Such a fulfillment order ships nothing more, whatever its lines say is left.
pub(crate) fn has_ended(status: &str) -> bool {
    ["CLOSED", "CANCELLED"].contains(&status)
}
