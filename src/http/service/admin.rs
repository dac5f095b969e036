//! Calls to a shop's Admin API. Nothing of a request reaches Shopify but what is parsed here.

use axum::{
    body::{Body, Bytes},
    extract::RawQuery,
    http::{HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::{
    Parameters,
    passed_on::{GraphqlResponse, RestBody, RestQuery, any_object_or_null},
};
use crate::{
    base::Served,
    gateway::Gateway,
    http::{
        Site,
        limits::{Sender, body},
        problem::{ApiProblem, Reply},
    },
    model::{ShopDomain, json},
    shopify::{admin::RestReply, target::with_query},
};

pub(super) const LARGEST_BODY: usize = 2 * 1024 * 1024;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct GraphqlRequest<'a> {
    #[schema(example = "{ shop { name } }")]
    query: String,
    #[serde(borrow)]
    #[schema(schema_with = any_object_or_null, required = false)]
    variables: Option<&'a RawValue>,
    operation_name: Option<String>,
}

pub(super) fn parse<'a, T: Deserialize<'a>>(body: &'a [u8], shape: &str) -> Reply<T> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    json::parse(body).map_err(|fault| {
        ApiProblem::bad_request(match fault.is_data().then(|| faulty_field::<T>(body)).flatten() {
            Some(field) => {
                format!("the body's `{field}` is wrong: {fault}. /openapi.json gives each field's type")
            }
            None => format!("the body must be {shape}: {fault}"),
        })
    })
}

fn faulty_field<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Option<String> {
    let fault =
        serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_slice(body)).err()?;
    fault.path().iter().next().map(|_| crate::model::text::one_line(&fault.path().to_string(), 100))
}

/// Send GraphQL to a shop
#[utoipa::path(
    post, path = "/v1/shops/{shop}/graphql", tag = "Admin API", request_body = GraphqlRequest,
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name")),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "Shopify's `data`, `errors` and `extensions`", body = GraphqlResponse),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn graphql(
    site: Site,
    gateway: Gateway,
    Parameters(shop, _): Parameters<String>,
    body: Body,
) -> Reply<Response> {
    let body = body::read(&site, Sender::Keys(gateway.key.tenant.clone()), body, LARGEST_BODY).await?;
    let request: GraphqlRequest<'_> = parse(&body.bytes, "JSON with a `query`")?;
    let reply =
        gateway.graphql(&shop, &request.query, request.operation_name.as_deref(), request.variables).await;
    Ok(relay(&site, &gateway, reply.map(|reply| json_response(reply.original))))
}

/// Read a REST resource of a shop
#[utoipa::path(
    get, path = "/v1/shops/{shop}/rest/{path}", tag = "Admin API",
    params(
        ("shop" = String, Path, description = "Its myshopify.com domain, or just its name"),
        ("path" = String, Path, description = "Below `/admin/api/{version}/`, such as `orders.json`"),
        ("query" = inline(Option<RestQuery>), Query, style = Form, explode, description = "Shopify's own parameters, such as `status`"),
    ),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "Shopify's reply, with any next page in `Link`", body = RestBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn rest_read(
    site: Site,
    gateway: Gateway,
    Parameters((shop, path), _): Parameters<(String, String)>,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let reply = gateway.rest(&shop, "GET", &with_parameters(&path, query), None).await;
    Ok(relay(&site, &gateway, reply.map(|reply| rest_response(&site, &shop, reply))))
}

/// Change a REST resource of a shop
#[utoipa::path(
    method(post, put, delete), path = "/v1/shops/{shop}/rest/{path}", tag = "Admin API", request_body = Option<RestBody>,
    params(
        ("shop" = String, Path, description = "Its myshopify.com domain, or just its name"),
        ("path" = String, Path, description = "Below `/admin/api/{version}/`, such as `orders.json`"),
        ("query" = inline(Option<RestQuery>), Query, style = Form, explode, description = "Shopify's own parameters, such as `status`"),
    ),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = "2XX", description = "Shopify's reply", body = RestBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn rest_write(
    site: Site,
    gateway: Gateway,
    method: Method,
    Parameters((shop, path), _): Parameters<(String, String)>,
    RawQuery(query): RawQuery,
    body: Body,
) -> Reply<Response> {
    let body = body::read(&site, Sender::Keys(gateway.key.tenant.clone()), body, LARGEST_BODY).await?;
    let json = (!body.bytes.is_empty()).then(|| parse(&body.bytes, "JSON")).transpose()?;
    let reply = gateway.rest(&shop, method.as_str(), &with_parameters(&path, query), json).await;
    Ok(relay(&site, &gateway, reply.map(|reply| rest_response(&site, &shop, reply))))
}

/// Some generated clients send `query[status]` for `status`, which Shopify would ignore.
fn with_parameters(path: &str, query: Option<String>) -> String {
    let query = query.unwrap_or_default();
    let pairs = form_urlencoded::parse(query.as_bytes()).map(|(name, value)| {
        let inner = name.strip_prefix("query[").and_then(|rest| rest.strip_suffix(']'));
        (inner.unwrap_or(&name).to_owned(), value)
    });
    with_query(path, pairs)
}

fn rest_response(site: &Site, shop: &str, reply: RestReply) -> Response {
    let mut response = json_response(reply.original);
    *response.status_mut() = StatusCode::from_u16(reply.status).unwrap_or(StatusCode::OK);
    let Ok(shop) = ShopDomain::from_input(shop) else { return response };
    let through_us = |path: String| format!("{}/v1/shops/{shop}/rest/{path}", site.app.settings.app_url);
    let pages = [(reply.previous_page, "previous"), (reply.next_page, "next")];
    let links = pages.map(|(page, relation)| Some(format!("<{}>; rel=\"{relation}\"", through_us(page?))));
    let links = links.into_iter().flatten().reduce(|previous, next| format!("{previous}, {next}"));
    for (name, value) in [(header::LINK, links), (header::LOCATION, reply.location.map(through_us))] {
        response
            .headers_mut()
            .extend(value.and_then(|value| Some((name, HeaderValue::try_from(value).ok()?))));
    }
    response
}

fn json_response(body: Bytes) -> Response {
    let json = (!body.is_empty()).then_some([(header::CONTENT_TYPE, "application/json")]);
    (json, Body::from(body)).into_response()
}

/// Adds Shopify's headers, to a refusal too, since that is where a changed version shows.
fn relay(site: &Site, gateway: &Gateway, outcome: Served<Response>) -> Response {
    let asked_for = HeaderValue::try_from(&site.app.settings.api_version).ok().filter(|_| outcome.is_ok());
    let mut response = outcome.map_err(ApiProblem::from).into_response();
    let headers = response.headers_mut();
    let mut heard = std::mem::take(&mut *gateway.heard.lock());
    // Our own `Retry-After` stands.
    heard.retain(|(name, _)| !headers.contains_key(*name));
    for (name, value) in heard {
        headers.append(name, value);
    }
    if let Some(version) = asked_for {
        headers.entry("x-shopify-api-version").or_insert(version);
    }
    response
}
