//! Calls to a shop's Admin API. Nothing of a request reaches Shopify but what is parsed here.

use axum::{
    Json,
    body::Body,
    extract::{RawQuery, State},
    http::{HeaderName, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use utoipa::ToSchema;

use super::{
    Parameters,
    problem::{ApiProblem, Reply},
};
use crate::{
    gateway::Gateway,
    http::{Site, body},
    model::ShopDomain,
    shopify::admin::RestReply,
};

const LARGEST_BODY: usize = 2 * 1024 * 1024;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct GraphqlRequest {
    #[schema(example = "{ shop { name } }")]
    query: String,
    #[serde(default)]
    #[schema(value_type = Option<Object>)]
    variables: Value,
    operation_name: Option<String>,
}

fn parse<T: DeserializeOwned>(body: &[u8], shape: &str) -> Reply<T> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    serde_json::from_slice(body)
        .map_err(|fault| ApiProblem::bad_request(format!("the body must be {shape}: {fault}")))
}

/// Send GraphQL to a shop
#[utoipa::path(
    post, path = "/v1/shops/{shop}/graphql", tag = "Admin API", request_body = GraphqlRequest,
    params(("shop" = String, Path, description = "Its myshopify.com domain, or just its name")),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "Shopify's `data`, `errors` and `extensions`", body = Object),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn graphql(
    State(site): State<Site>,
    gateway: Gateway,
    Parameters(shop, _): Parameters<String>,
    body: Body,
) -> Reply<Response> {
    let request: GraphqlRequest = parse(&body::read(body, LARGEST_BODY).await?, "JSON with a `query`")?;
    let reply =
        gateway.graphql(&shop, &request.query, request.operation_name.as_deref(), request.variables).await?;
    Ok(relay(&site, Json(&reply), reply.request_id.as_deref()))
}

/// Read a REST resource of a shop
#[utoipa::path(
    get, path = "/v1/shops/{shop}/rest/{path}", tag = "Admin API",
    params(
        ("shop" = String, Path, description = "Its myshopify.com domain, or just its name"),
        ("path" = String, Path, description = "Below `/admin/api/{version}/`, such as `orders.json`"),
    ),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "Shopify's reply, with any next page in `Link`", body = Object),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn rest_read(
    State(site): State<Site>,
    gateway: Gateway,
    Parameters((shop, path), _): Parameters<(String, String)>,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let reply = gateway.rest(&shop, "GET", &format!("{path}?{}", query.unwrap_or_default()), None).await?;
    Ok(relay_rest(&site, &shop, reply))
}

/// Change a REST resource of a shop
#[utoipa::path(
    method(post, put, delete), path = "/v1/shops/{shop}/rest/{path}", tag = "Admin API", request_body = Option<Object>,
    params(
        ("shop" = String, Path, description = "Its myshopify.com domain, or just its name"),
        ("path" = String, Path, description = "Below `/admin/api/{version}/`, such as `orders.json`"),
    ),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = "2XX", description = "Shopify's reply", body = Object),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn rest_write(
    State(site): State<Site>,
    gateway: Gateway,
    method: Method,
    Parameters((shop, path), _): Parameters<(String, String)>,
    RawQuery(query): RawQuery,
    body: Body,
) -> Reply<Response> {
    let body = body::read(body, LARGEST_BODY).await?;
    let body: Option<Value> = (!body.is_empty()).then(|| parse(&body, "JSON")).transpose()?;
    let path = format!("{path}?{}", query.unwrap_or_default());
    Ok(relay_rest(&site, &shop, gateway.rest(&shop, method.as_str(), &path, body.as_ref()).await?))
}

fn relay_rest(site: &Site, shop: &str, reply: RestReply) -> Response {
    let status = StatusCode::from_u16(reply.status).unwrap_or(StatusCode::OK);
    let body = if reply.body.is_null() { ().into_response() } else { Json(reply.body).into_response() };
    let mut response = relay(site, (status, body), reply.request_id.as_deref());
    let link = reply.next_page.zip(ShopDomain::from_input(shop).ok()).map(|(next, shop)| {
        format!("<{}/v1/shops/{shop}/rest/{next}>; rel=\"next\"", site.app.settings().app_url)
    });
    response
        .headers_mut()
        .extend(link.and_then(|link| Some((header::LINK, HeaderValue::try_from(link).ok()?))));
    response
}

fn relay(site: &Site, reply: impl IntoResponse, request_id: Option<&str>) -> Response {
    let mut response = reply.into_response();
    let facts = [
        ("x-shopify-api-version", Some(site.app.settings().api_version.as_str())),
        ("x-shopify-request-id", request_id),
    ];
    let header =
        |(name, value): (_, Option<&str>)| Some((HeaderName::from_static(name), value?.try_into().ok()?));
    response.headers_mut().extend(facts.into_iter().filter_map::<(HeaderName, HeaderValue), _>(header));
    response
}
