//! Shopmoor's own copy of a shop. None of these routes calls Shopify.

use std::collections::BTreeMap;

use axum::{Json, extract::RawQuery, http::StatusCode};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{Nothing, Parameters, bad_cursor, page, refuse_filters};
use crate::{
    clock::read_time,
    gateway::Gateway,
    http::{
        Site,
        problem::{ApiProblem, Reply},
    },
    mirror::{
        Coverage, Resource, State,
        resources::{
            inventory::{InventoryLevel, Stock},
            orders::{ShownOrder, states},
            products::Product,
        },
    },
    model::{
        ShopDomain,
        order::{Order, OrderState, parse_id},
        text::one_line,
    },
    store::mirror::{Position, Selection},
};

/// Those of Shopify's REST API, and their likely spellings.
const OTHERS_FILTERS: [&str; 16] = [
    "State",
    "Updated_since",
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
    "ids",
    "name",
    "sku",
    "attribution_app_id",
];

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct OrderFilter {
    /// Only the orders in this state.
    #[param(schema_with = states, required = false)]
    state: Option<String>,
    /// Only those that changed at or after this time, at Shopify or in the copy. The earliest change then comes first.
    #[param(format = DateTime)]
    updated_since: Option<String>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Filter {
    /// Only those with exactly this SKU.
    sku: Option<String>,
    /// Only those that changed at or after this time, at Shopify or in the copy. The earliest change then comes first.
    #[param(format = DateTime)]
    updated_since: Option<String>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct OrdersPage {
    orders: Vec<ShownOrder>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ProductsPage {
    products: Vec<Product>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct InventoryPage {
    inventory_levels: Vec<InventoryLevel>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

/// Starts each cursor, so that one from another listing is refused. The plain listing of orders was released with none.
fn mark_of<R: Resource>(is_by_change: bool) -> String {
    let resource = if R::ABOUT.name == Order::ABOUT.name { "" } else { R::ABOUT.name };
    format!("{}{resource}", if is_by_change { "u" } else { "" })
}

fn cursor_of((time, id, part): Position, mark: &str) -> String {
    if part == 0 { format!("{mark}{time}_{id}") } else { format!("{mark}{time}_{id}_{part}") }
}

fn read_cursor(cursor: &str, mark: &str) -> Reply<Position> {
    let cursor = cursor.strip_prefix(mark).ok_or_else(bad_cursor)?;
    let numbers: Result<Vec<i64>, _> = cursor.splitn(3, '_').map(str::parse).collect();
    match numbers.as_deref() {
        Ok(&[time, id]) if Timestamp::from_millisecond(time).is_ok() => Ok((time, id, 0)),
        Ok(&[time, id, part]) => Ok((time, id, part)),
        _ => Err(bad_cursor()),
    }
}

/// Released, so the orders of a shop without the scope stay an empty list.
async fn copied_shop<R: Resource>(site: &Site, gateway: &Gateway, typed: &str) -> Reply<ShopDomain> {
    let shop = gateway.connected_shop(typed).await?;
    if R::ABOUT.name != Order::ABOUT.name && !site.app.mirror().has_copy(R::ABOUT, &shop).await? {
        return Err(ApiProblem::new(
            StatusCode::FORBIDDEN,
            "missing_scope",
            R::ABOUT.lacks_scope(&shop.domain),
        ));
    }
    Ok(shop.domain)
}

/// The filter's `sku` stands for whatever the resource is narrowed by.
async fn list<R: Resource>(
    site: &Site,
    gateway: &Gateway,
    shop: &str,
    filter: Filter,
) -> Reply<(Vec<R::Shown>, Option<String>)> {
    let only = filter.sku.as_deref().map(|sku| one_line(sku, 255));
    if only.as_ref().is_some_and(String::is_empty) {
        return Err(ApiProblem::bad_request("sku is blank: give one, or leave the parameter out"));
    }
    let changed_since = filter.updated_since.as_deref().map(read_time).transpose();
    let changed_since =
        changed_since.map_err(|fault| ApiProblem::bad_request(format!("updated_since {fault}")))?;
    let mark = mark_of::<R>(changed_since.is_some());
    let after = filter.cursor.as_deref().map(|cursor| read_cursor(cursor, &mark)).transpose()?;
    let (shop, only) = (copied_shop::<R>(site, gateway, shop).await?, only.unwrap_or_default());
    let fetch =
        |limit| site.app.mirror().list::<R>(&shop, Selection { only: &only, changed_since, after, limit });
    let (items, next_cursor) = page(filter.limit, fetch, |(position, _)| cursor_of(*position, &mark)).await?;
    Ok((items.into_iter().map(|(_, shown)| shown).collect(), next_cursor))
}

async fn show<R: Resource>(
    site: &Site,
    gateway: &Gateway,
    (shop, id): (String, String),
) -> Reply<Json<R::Shown>> {
    let shop = copied_shop::<R>(site, gateway, &shop).await?;
    let (found, advice) = match parse_id(R::ABOUT.kind, &id) {
        Some(id) => (site.app.mirror().find::<R>(&shop, id).await?, "it may have been deleted"),
        None => (None, "give the `id` from the listing, which is all digits"),
    };
    found.map(Json).ok_or_else(|| {
        let detail = format!("there is no such id among the {} of {shop}: {advice}", R::ABOUT.name);
        ApiProblem::new(StatusCode::NOT_FOUND, "not_found", detail)
    })
}

/// List a shop's orders from Shopmoor's own copy, newest first
#[utoipa::path(
    get, path = "/v1/shops/{shop}/orders", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), OrderFilter),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = OrdersPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list_orders(
    site: Site,
    gateway: Gateway,
    Parameters(shop, OrderFilter { state, updated_since, cursor, limit }): Parameters<String, OrderFilter>,
    RawQuery(query): RawQuery,
) -> Reply<Json<OrdersPage>> {
    let ours = format!(
        "state ({}), updated_since, limit and cursor. For Shopify's filters, call its own API",
        OrderState::NAMES.join(", ")
    );
    refuse_filters(query, &OTHERS_FILTERS, &ours)?;
    let state = state.map(|state| state.parse::<OrderState>()).transpose();
    let state = state.map_err(|fault| ApiProblem::bad_request(format!("state is unknown: {fault}")))?;
    let filter = Filter { sku: state.map(|state| state.to_string()), updated_since, cursor, limit };
    let (orders, next_cursor) = list::<Order>(&site, &gateway, &shop, filter).await?;
    Ok(Json(OrdersPage { orders, next_cursor }))
}

/// Get one order from Shopmoor's own copy
#[utoipa::path(
    get, path = "/v1/shops/{shop}/orders/{id}", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), ("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The order", body = ShownOrder),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn show_order(
    site: Site,
    gateway: Gateway,
    Parameters(path, Nothing {}): Parameters<(String, String), Nothing>,
) -> Reply<Json<ShownOrder>> {
    show::<Order>(&site, &gateway, path).await
}

/// List a shop's products from Shopmoor's own copy, by id
#[utoipa::path(
    get, path = "/v1/shops/{shop}/products", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), Filter),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = ProductsPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list_products(
    site: Site,
    gateway: Gateway,
    Parameters(shop, filter): Parameters<String, Filter>,
) -> Reply<Json<ProductsPage>> {
    let (products, next_cursor) = list::<Product>(&site, &gateway, &shop, filter).await?;
    Ok(Json(ProductsPage { products, next_cursor }))
}

/// Get one product from Shopmoor's own copy
#[utoipa::path(
    get, path = "/v1/shops/{shop}/products/{id}", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), ("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The product", body = Product),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn show_product(
    site: Site,
    gateway: Gateway,
    Parameters(path, Nothing {}): Parameters<(String, String), Nothing>,
) -> Reply<Json<Product>> {
    show::<Product>(&site, &gateway, path).await
}

/// List a shop's inventory levels from Shopmoor's own copy, by item and location
#[utoipa::path(
    get, path = "/v1/shops/{shop}/inventory", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name"), Filter),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = InventoryPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list_inventory(
    site: Site,
    gateway: Gateway,
    Parameters(shop, filter): Parameters<String, Filter>,
) -> Reply<Json<InventoryPage>> {
    let (inventory_levels, next_cursor) = list::<Stock>(&site, &gateway, &shop, filter).await?;
    Ok(Json(InventoryPage { inventory_levels, next_cursor }))
}

/// Say what the copy of each resource covers, and when it was last checked
#[utoipa::path(
    get, path = "/v1/shops/{shop}/sync", tag = "Shops",
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name")),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "Under the names `orders`, `products` and `inventory`", body = BTreeMap<String, Coverage>),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn show_sync(
    site: Site,
    gateway: Gateway,
    Parameters(shop, Nothing {}): Parameters<String, Nothing>,
) -> Reply<Json<BTreeMap<&'static str, Coverage>>> {
    let mut all = site.app.mirror().coverage(&gateway.connected_shop(&shop).await?).await?;
    // The details of a fault in the database or the settings are the operator's business.
    let is_ours = |error: &String| !error.starts_with("Shopify");
    for coverage in all.iter_mut().filter(|coverage| coverage.state == State::Failing) {
        if coverage.error.as_ref().is_some_and(is_ours) {
            coverage.error =
                Some("this server has a fault, which its log names: tell whoever runs it".to_owned());
        }
    }
    Ok(Json(all.into_iter().map(|coverage| (coverage.resource, coverage)).collect()))
}
