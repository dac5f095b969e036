use axum::Json;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{
    Parameters, bad_cursor, page,
    problem::{ApiProblem, Reply},
};
use crate::{
    gateway::Gateway,
    model::order::{Order, OrderState},
};

#[derive(Serialize, ToSchema)]
#[schema(as = Order)]
pub(crate) struct OrderBody {
    /// Shopify's id, as text because it can pass 2^53.
    id: String,
    #[schema(example = "#1001")]
    name: String,
    /// `waiting`, `fulfilled`, `cancelled` or `closed`.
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
    /// Only those that are `waiting`, `fulfilled`, `cancelled` or `closed`.
    #[param(value_type = Option<String>)]
    state: Option<OrderState>,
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
) -> Reply<Json<OrdersPage>> {
    let before = filter.cursor.map(|cursor| read_cursor(&cursor).ok_or_else(bad_cursor)).transpose()?;
    let fetch = |limit| gateway.orders(&shop, filter.state, before, limit);
    let (orders, next_cursor) = page(filter.limit, fetch, cursor_of).await?;
    Ok(Json(OrdersPage { orders: orders.into_iter().map(OrderBody::from).collect(), next_cursor }))
}
