//! What is to be shipped, and where to.

use axum::Json;
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::order_id;
use crate::{
    fulfilment::{Warning, live},
    gateway::Gateway,
    http::{
        problem::{ApiProblem, Reply},
        service::{Nothing, Parameters},
    },
    shopify::operations::{bare_id, fulfilment_orders as shopify},
};

#[derive(Serialize, ToSchema)]
pub(crate) struct FulfillmentOrders {
    fulfillment_orders: Vec<FulfillmentOrder>,
    /// Empty when the reply is whole.
    warnings: Vec<Warning>,
}

/// The part of an order that one location is to ship.
#[derive(Serialize, ToSchema)]
struct FulfillmentOrder {
    id: String,
    /// Shopify's own, in lower case, such as `open`, `in_progress`, `on_hold` or `closed`. Expect values that are new.
    status: String,
    /// How far a fulfilment service has taken it on. Always `unsubmitted` at the merchant's own locations.
    request_status: String,
    /// Whether Shopify lets this app fulfil it now.
    can_fulfill: bool,
    /// When a scheduled one opens.
    #[schema(required, value_type = Option<String>, format = DateTime)]
    fulfill_at: Option<Timestamp>,
    holds: Vec<FulfillmentHold>,
    location: FulfillmentLocation,
    /// Shopify's own, in lower case, such as `shipping`, `local` or `pick_up`. The customer collects a `pick_up`.
    #[schema(required)]
    delivery_method: Option<String>,
    /// Null if there is nowhere to send it, or if a warning says that Shopify withholds it.
    #[schema(required)]
    destination: Option<Destination>,
    line_items: Vec<FulfillmentOrderLine>,
}

#[derive(Serialize, ToSchema)]
struct FulfillmentHold {
    /// Shopify's own, in lower case, such as `awaiting_payment`.
    reason: String,
    #[schema(required)]
    notes: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct FulfillmentLocation {
    pub name: String,
}

#[derive(Serialize, ToSchema)]
struct Destination {
    #[schema(required)]
    first_name: Option<String>,
    #[schema(required)]
    last_name: Option<String>,
    #[schema(required)]
    company: Option<String>,
    #[schema(required)]
    address1: Option<String>,
    #[schema(required)]
    address2: Option<String>,
    #[schema(required)]
    city: Option<String>,
    #[schema(required)]
    province: Option<String>,
    #[schema(required)]
    zip: Option<String>,
    #[schema(required, example = "US")]
    country_code: Option<String>,
    #[schema(required)]
    phone: Option<String>,
    #[schema(required)]
    email: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct FulfillmentOrderLine {
    /// The id of the order's line, which is what creating a fulfilment takes.
    id: String,
    #[schema(required)]
    sku: Option<String>,
    title: String,
    #[schema(required)]
    variant_title: Option<String>,
    /// What the customer or the storefront added to the line, such as an engraving.
    custom_attributes: Vec<CustomAttribute>,
    total_quantity: i64,
    remaining_quantity: i64,
}

#[derive(Serialize, ToSchema)]
struct CustomAttribute {
    key: String,
    #[schema(required)]
    value: Option<String>,
}

impl From<shopify::FulfilmentOrder> for FulfillmentOrder {
    fn from(node: shopify::FulfilmentOrder) -> Self {
        let hold = |hold: shopify::Hold| FulfillmentHold {
            reason: hold.reason.to_lowercase(),
            notes: hold.reason_notes,
        };
        Self {
            id: bare_id(&node.id).to_owned(),
            status: node.status.to_lowercase(),
            request_status: node.request_status.to_lowercase(),
            can_fulfill: node.supported_actions.allow_fulfilling(),
            fulfill_at: node.fulfill_at,
            holds: node.fulfillment_holds.into_iter().map(hold).collect(),
            location: FulfillmentLocation { name: node.assigned_location.name },
            delivery_method: node.delivery_method.map(|method| method.method_type.to_lowercase()),
            destination: node.destination.map(Destination::from),
            line_items: node.line_items.nodes.into_iter().map(FulfillmentOrderLine::from).collect(),
        }
    }
}

impl From<shopify::Destination> for Destination {
    fn from(node: shopify::Destination) -> Self {
        Self {
            first_name: node.first_name,
            last_name: node.last_name,
            company: node.company,
            address1: node.address1,
            address2: node.address2,
            city: node.city,
            province: node.province,
            zip: node.zip,
            country_code: node.country_code,
            phone: node.phone,
            email: node.email,
        }
    }
}

impl From<shopify::Line> for FulfillmentOrderLine {
    fn from(shopify::Line { total_quantity, remaining_quantity, line_item }: shopify::Line) -> Self {
        let attribute = |shopify::Attribute { key, value }| CustomAttribute { key, value };
        Self {
            id: bare_id(&line_item.id).to_owned(),
            sku: line_item.sku.filter(|sku| !sku.is_empty()),
            title: line_item.title,
            variant_title: line_item.variant_title,
            custom_attributes: line_item.custom_attributes.into_iter().map(attribute).collect(),
            total_quantity,
            remaining_quantity,
        }
    }
}

/// List what each location is to ship of an order, with the address, live from Shopify
#[utoipa::path(
    get, path = "/v1/shops/{shop}/orders/{id}/fulfillment-orders", tag = "Fulfilment",
    operation_id = "listFulfillmentOrders",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), ("id" = String, Path, description = "The order's id")),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "All of them, unless a warning says otherwise", body = FulfillmentOrders),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(super) async fn list(
    gateway: Gateway,
    Parameters((shop, order), Nothing {}): Parameters<(String, String), Nothing>,
) -> Reply<Json<FulfillmentOrders>> {
    let admin = gateway.admin(&gateway.connected_shop(&shop).await?);
    let (all, warnings) = live::fulfilment_orders(&admin, order_id(&order)?).await?;
    let fulfillment_orders = all.into_iter().map(FulfillmentOrder::from).collect();
    Ok(Json(FulfillmentOrders { fulfillment_orders, warnings }))
}
