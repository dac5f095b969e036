//! `/shopify/proxy/…`: a storefront's customer asks about their own orders. Shopify runs the answer as Liquid.

use axum::{
    http::{StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use maud::{Markup, html};

use crate::{
    http::{Site, pages::parameter},
    mirror::MOST_FOR_A_CUSTOMER,
    model::{
        ShopDomain, Status,
        order::{OrderState, parse_id},
    },
    shopify::{admin::TokenError, signature::SignedQuery},
    store::{Stored, shops::Shop},
};

/// Show a storefront customer their orders, through Shopify's app proxy
#[utoipa::path(
    get, path = "/shopify/proxy/{path}", tag = "Shopify",
    params(
        ("path" = String, Path, description = "`orders`, or `orders/` and an id"),
        ("shop" = String, Query),
        ("logged_in_customer_id" = String, Query, description = "Empty for a guest"),
        ("locale" = Option<String>, Query, description = "The language, such as `de`. Without it, `Accept-Language` chooses"),
        ("timestamp" = i64, Query),
        ("signature" = String, Query),
    ),
    responses(
        (status = 200, description = "Liquid"),
        (status = 401, description = "The signature is wrong or stale, or a parameter is repeated"),
        (status = 404, description = "The customer has no such order"),
    ),
)]
pub(crate) async fn show(site: Site, request: Parts) -> Response {
    let site = site.for_merchant(&request);
    verify_and_answer(&site, &request).await.unwrap_or_else(|error| {
        tracing::error!(%error, "a proxy request could not be answered");
        let body = html! { p { (site.say("proxy-unavailable")) } };
        as_liquid(&site, (StatusCode::SERVICE_UNAVAILABLE, body))
    })
}

async fn verify_and_answer(site: &Site, request: &Parts) -> Result<Response, TokenError> {
    // A signed query has one `shop` at most, so this is the one that is verified.
    let shop = match parameter(request, "shop").and_then(|shop| ShopDomain::parse(&shop).ok()) {
        Some(shop) => site.app.store.shop(&shop).await?,
        None => None,
    };
    let app = site.app.app(shop.as_ref().and_then(|shop| shop.app.as_deref())).await?;
    let query = request.uri.query().unwrap_or_default();
    Ok(match SignedQuery::from_proxy(query, &app.credentials, site.app.now()) {
        Ok(query) => as_liquid(site, answer(site, shop, &query, request.uri.path()).await?),
        Err(fault) => {
            (StatusCode::UNAUTHORIZED, format!("This request was refused: {fault}.")).into_response()
        }
    })
}

fn as_liquid(site: &Site, (status, body): (StatusCode, Markup)) -> Response {
    // Our own markup has no brace, so none of anyone's text can open a Liquid tag.
    let page = html! { section.page-width lang=(site.locale()) { h1 { (site.say("proxy-title")) } (body) } };
    let liquid = page.into_string().replace('{', "&#123;").replace('}', "&#125;");
    (status, [(header::CONTENT_TYPE, "application/liquid; charset=utf-8")], liquid).into_response()
}

async fn answer(
    site: &Site,
    shop: Option<Shop>,
    query: &SignedQuery,
    path: &str,
) -> Stored<(StatusCode, Markup)> {
    // Someone else's order is as unknown as one that does not exist.
    let not_found = Ok((StatusCode::NOT_FOUND, html! { p { (site.say("proxy-no-such-order")) } }));
    let id = match path.trim_start_matches("/shopify/proxy").trim_matches('/') {
        "" | "orders" => None,
        other => match other.strip_prefix("orders/").and_then(|id| parse_id("Order", id)) {
            Some(id) => Some(id),
            None => return not_found,
        },
    };
    // Shopify sends bare digits, and no other spelling has been checked for a second reading.
    let customer = query.get("logged_in_customer_id").filter(|id| id.bytes().all(|b| b.is_ascii_digit()));
    let Some(customer) = customer.and_then(|id| parse_id("Customer", id)) else {
        return Ok((StatusCode::OK, html! { p { a href="/account/login" { (site.say("proxy-sign-in")) } } }));
    };
    let Some(shop) = shop.filter(|shop| shop.status != Status::Revoked) else {
        return not_found;
    };
    let (orders, zone) = (site.app.orders().of_customer(&shop.domain, customer, id).await?, shop.zone());
    if orders.is_empty() {
        return if id.is_some() {
            not_found
        } else {
            Ok((StatusCode::OK, html! { p { (site.say("proxy-no-orders")) } }))
        };
    }
    let locale = site.locale();
    let table = html! {
        table {
            thead { tr { @for id in ["ui-order", "ui-placed", "ui-status"] { th scope="col" { (locale.label(id)) } } } }
            tbody {
                @for order in &orders {
                    tr {
                        td { (order.name) }
                        td { (locale.moment(order.placed_at(), &zone)) }
                        td { (locale.progress(if order.state == OrderState::Cancelled { "cancelled" } else { &order.fulfilment }).0) }
                    }
                }
            }
        }
        @if orders.len() as i64 == MOST_FOR_A_CUSTOMER { p { (locale.count("proxy-latest", MOST_FOR_A_CUSTOMER, &[])) } }
    };
    Ok((StatusCode::OK, table))
}
