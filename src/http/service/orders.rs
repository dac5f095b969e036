use axum::{Json, extract::RawQuery};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema, openapi::ObjectBuilder};

use super::{Parameters, bad_cursor, one_of, page, refuse_filters};
use crate::{
    gateway::Gateway,
    http::problem::{ApiProblem, Reply},
    model::order::{Order, OrderState},
};

/// Those of Shopify's REST API, and their likely spellings.
const OTHERS_FILTERS: [&str; 15] = [
    "State",
    "customer_id",
    "status",
    "financial_status",
    "fulfillment_status",
    "created_at_min",
    "created_at_max",
    "updated_at_min",
    "updated_at_max",
    "processed_at_min",
    "processed_at_max",
    "updated_since",
    "ids",
    "name",
    "attribution_app_id",
];

fn states() -> ObjectBuilder {
    one_of(OrderState::NAMES)
}

#[derive(Serialize, ToSchema)]
#[schema(as = Order)]
pub(crate) struct OrderBody {
    /// Shopify's id, as text because it can pass 2^53.
    id: String,
    #[schema(example = "#1001")]
    name: String,
    #[schema(schema_with = states)]
    state: String,
    /// Shopify's own, in lower case. Expect values that are new.
    financial_status: String,
    fulfillment_status: String,
    /// A decimal, in the shop's currency.
    #[schema(example = "19.90")]
    total: String,
    currency: String,
    #[schema(format = DateTime)]
    created_at: String,
    #[schema(format = DateTime)]
    updated_at: String,
}

impl From<Order> for OrderBody {
    fn from(order: Order) -> Self {
        Self {
            id: order.id.to_string(),
            name: order.name,
            state: order.state.to_string(),
            financial_status: order.payment,
            fulfillment_status: order.fulfilment,
            total: order.total.amount().to_owned(),
            currency: order.total.currency().to_owned(),
            created_at: order.created_at.to_string(),
            updated_at: order.updated_at.to_string(),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct OrdersPage {
    orders: Vec<OrderBody>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Filter {
    /// Only the orders in this state.
    #[param(schema_with = states, required = false)]
    state: Option<String>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

fn cursor_of(order: &Order) -> String {
    format!("{}_{}", order.created_at.as_millisecond(), order.id)
}

fn read_cursor(cursor: &str) -> Option<(Timestamp, i64)> {
    let (time, id) = cursor.split_once('_')?;
    Some((Timestamp::from_millisecond(time.parse().ok()?).ok()?, id.parse().ok()?))
}

/// List a shop's orders from Shopmoor's own copy, newest first
#[utoipa::path(
    get, path = "/v1/shops/{shop}/orders", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), Filter),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = OrdersPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list(
    gateway: Gateway,
    Parameters(shop, filter): Parameters<String, Filter>,
    RawQuery(query): RawQuery,
) -> Reply<Json<OrdersPage>> {
    let ours = format!(
        "state ({}), limit and cursor. For Shopify's filters, call its own API",
        OrderState::NAMES.join(", ")
    );
    refuse_filters(query, &OTHERS_FILTERS, &ours)?;
    let state = filter.state.map(|state| state.parse()).transpose();
    let state = state.map_err(|fault| ApiProblem::bad_request(format!("state is unknown: {fault}")))?;
    let before = filter.cursor.map(|cursor| read_cursor(&cursor).ok_or_else(bad_cursor)).transpose()?;
    let fetch = |limit| gateway.orders(&shop, state, before, limit);
    let (orders, next_cursor) = page(filter.limit, fetch, cursor_of).await?;
    Ok(Json(OrdersPage { orders: orders.into_iter().map(OrderBody::from).collect(), next_cursor }))
}
