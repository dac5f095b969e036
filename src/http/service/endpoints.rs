//! The addresses to which a tenant's events are pushed.

use axum::{Json, body::Body, http::StatusCode};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{Nothing, Parameters, bad_cursor, page, read_json};
use crate::{
    base::Refusal,
    clock::read_time,
    endpoints::{AttemptBody, Change, EndpointBody, EndpointWithSecret, Endpoints, Replay},
    gateway::Gateway,
    http::{
        Site,
        problem::{ApiProblem, Reply},
    },
    store::endpoints::Endpoint,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewEndpoint {
    #[schema(example = "https://example.com/shopmoor")]
    url: String,
    /// Such as `order.created` or `order.*`. Absent or empty for all.
    types: Option<Vec<String>>,
    /// Absent or empty for all of the tenant's, now and later.
    shops: Option<Vec<String>>,
}

/// What is absent stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EndpointChange {
    url: Option<String>,
    types: Option<Vec<String>>,
    shops: Option<Vec<String>>,
    /// True also sends at once whatever waits for a retry.
    enabled: Option<bool>,
}

/// One of the two.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReplayRequest {
    #[schema(format = DateTime)]
    since: Option<String>,
    /// An event's id.
    event: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct EndpointsPage {
    endpoints: Vec<EndpointBody>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct AttemptsPage {
    attempts: Vec<AttemptBody>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Replayed {
    /// How many events now wait to be sent again.
    queued: u64,
}

fn to_read(gateway: &Gateway) -> Reply<Endpoints<'_>> {
    let (base, tenant) = gateway.whole_tenant()?;
    Ok(Endpoints { base, tenant })
}

fn to_change(gateway: &Gateway) -> Reply<Endpoints<'_>> {
    let endpoints = to_read(gateway)?;
    Ok(gateway.require_write().map(|()| endpoints)?)
}

/// Here what is not found is an endpoint or an event, and no shop.
fn problem(refusal: Refusal) -> ApiProblem {
    match refusal {
        Refusal::NotFound(why) => ApiProblem::new(StatusCode::NOT_FOUND, "not_found", why),
        other => other.into(),
    }
}

async fn find<'a>(endpoints: Endpoints<'a>, id: &str) -> Reply<(Endpoints<'a>, Endpoint)> {
    Ok((endpoints, endpoints.find(id).await.map_err(problem)?))
}

/// List the tenant's endpoints, oldest first
#[utoipa::path(
    get, path = "/v1/endpoints", tag = "Endpoints", operation_id = "listEndpoints",
    params(Paging),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = EndpointsPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list(
    gateway: Gateway,
    Parameters((), paging): Parameters<(), Paging>,
) -> Reply<Json<EndpointsPage>> {
    let all = to_read(&gateway)?.describe_all().await?;
    let after = |cursor: String| all.iter().position(|endpoint| endpoint.id == cursor).ok_or_else(bad_cursor);
    let skipped = paging.cursor.map(after).transpose()?.map_or(0, |index| index + 1);
    let fetch = async |limit| Reply::Ok(all.into_iter().skip(skipped).take(limit as usize).collect());
    let (endpoints, next_cursor) =
        page(paging.limit, fetch, |endpoint: &EndpointBody| endpoint.id.clone()).await?;
    Ok(Json(EndpointsPage { endpoints, next_cursor }))
}

/// Add an endpoint, which gets the events from now on
#[utoipa::path(
    post, path = "/v1/endpoints", tag = "Endpoints", operation_id = "createEndpoint",
    request_body = NewEndpoint,
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 201, description = "The endpoint, with its secret", body = EndpointWithSecret),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn create(
    site: Site,
    gateway: Gateway,
    _: Parameters<(), Nothing>,
    body: Body,
) -> Reply<(StatusCode, Json<EndpointWithSecret>)> {
    let endpoints = to_change(&gateway)?;
    let NewEndpoint { url, types, shops } = read_json(&site, &gateway, body, "JSON with a `url`").await?;
    let (endpoint, secret) =
        endpoints.create(&url, &types.unwrap_or_default(), &shops.unwrap_or_default()).await?;
    Ok((StatusCode::CREATED, Json(endpoints.describe(endpoint).await?.with_secret(&secret))))
}

/// Show one endpoint
#[utoipa::path(
    get, path = "/v1/endpoints/{id}", tag = "Endpoints", operation_id = "getEndpoint", params(("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The endpoint", body = EndpointBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn show(
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
) -> Reply<Json<EndpointBody>> {
    let (endpoints, endpoint) = find(to_read(&gateway)?, &id).await?;
    Ok(Json(endpoints.describe(endpoint).await?))
}

/// Change, enable or disable an endpoint
#[utoipa::path(
    patch, path = "/v1/endpoints/{id}", tag = "Endpoints", operation_id = "updateEndpoint", params(("id" = String, Path)),
    request_body = EndpointChange,
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The endpoint", body = EndpointBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn change(
    site: Site,
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
    body: Body,
) -> Reply<Json<EndpointBody>> {
    let (endpoints, endpoint) = find(to_change(&gateway)?, &id).await?;
    let shape = "JSON with `url`, `types`, `shops` or `enabled`";
    let EndpointChange { url, types, shops, enabled } = read_json(&site, &gateway, body, shape).await?;
    let changed =
        endpoints.change(endpoint.id, Change { url, types, shops, enabled }).await.map_err(problem)?;
    Ok(Json(endpoints.describe(changed).await?))
}

/// Delete an endpoint, with its backlog
#[utoipa::path(
    delete, path = "/v1/endpoints/{id}", tag = "Endpoints", operation_id = "deleteEndpoint", params(("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 204, description = "It is gone"),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn delete(
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
) -> Reply<StatusCode> {
    let (endpoints, endpoint) = find(to_change(&gateway)?, &id).await?;
    endpoints.delete(endpoint.id).await.map_err(problem)?;
    Ok(StatusCode::NO_CONTENT)
}

/// Send an endpoint a test event, and wait for its reply
#[utoipa::path(
    post, path = "/v1/endpoints/{id}/test", tag = "Endpoints", operation_id = "testEndpoint", params(("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The attempt, whether or not it succeeded", body = AttemptBody),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn test(
    site: Site,
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
) -> Reply<Json<AttemptBody>> {
    let (endpoints, endpoint) = find(to_change(&gateway)?, &id).await?;
    let _seat = site.limits.seats.take(endpoints.tenant)?;
    Ok(Json(endpoints.test(&endpoint).await.map_err(problem)?))
}

/// Send an endpoint one event again, or all since a time
#[utoipa::path(
    post, path = "/v1/endpoints/{id}/replay", tag = "Endpoints", operation_id = "replayEvents", params(("id" = String, Path)),
    request_body = ReplayRequest,
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "They are queued", body = Replayed),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn replay(
    site: Site,
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
    body: Body,
) -> Reply<Json<Replayed>> {
    let (endpoints, endpoint) = find(to_change(&gateway)?, &id).await?;
    let shape = "JSON with either `since` or `event`";
    let replay = match read_json(&site, &gateway, body, shape).await? {
        ReplayRequest { since: Some(since), event: None } => Replay::Since(
            read_time(&since).map_err(|fault| ApiProblem::bad_request(format!("since {fault}")))?,
        ),
        ReplayRequest { since: None, event: Some(id) } => {
            Replay::Event(id.parse().map_err(ApiProblem::bad_request)?)
        }
        _ => return Err(ApiProblem::bad_request(format!("the body must be {shape}"))),
    };
    Ok(Json(Replayed { queued: endpoints.replay(&endpoint, replay).await.map_err(problem)? }))
}

/// Give an endpoint a new secret. The old one signs too, for a day
#[utoipa::path(
    post, path = "/v1/endpoints/{id}/rotate-secret", tag = "Endpoints", operation_id = "rotateEndpointSecret", params(("id" = String, Path)),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The endpoint, with its new secret", body = EndpointWithSecret),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn rotate_secret(
    gateway: Gateway,
    Parameters(id, _): Parameters<String, Nothing>,
) -> Reply<Json<EndpointWithSecret>> {
    let (endpoints, endpoint) = find(to_change(&gateway)?, &id).await?;
    let (id, endpoint) = (endpoint.id, endpoints.describe(endpoint).await?);
    Ok(Json(endpoint.with_secret(&endpoints.rotate_secret(id).await.map_err(problem)?)))
}

/// List the attempts to deliver to an endpoint, newest first
#[utoipa::path(
    get, path = "/v1/endpoints/{id}/attempts", tag = "Endpoints", operation_id = "listAttempts",
    params(("id" = String, Path), Paging),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page", body = AttemptsPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn attempts(
    gateway: Gateway,
    Parameters(id, paging): Parameters<String, Paging>,
) -> Reply<Json<AttemptsPage>> {
    let (endpoints, endpoint) = find(to_read(&gateway)?, &id).await?;
    let number = |cursor: String| {
        cursor.strip_prefix('a').and_then(|digits| digits.parse().ok()).ok_or_else(bad_cursor)
    };
    let before = paging.cursor.map(number).transpose()?;
    let fetch = |limit| endpoints.attempts(&endpoint, before, limit);
    let (attempts, next_cursor) = page(paging.limit, fetch, |attempt| format!("a{}", attempt.number)).await?;
    Ok(Json(AttemptsPage { attempts, next_cursor }))
}
