//! The feed, and the topics that are relayed into it.

use std::time::Duration;

use axum::{
    Extension, Json,
    body::Body,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use tokio_util::sync::CancellationToken;
use utoipa::{IntoParams, ToSchema};

use super::{Nothing, Parameters, event_schemas::EventsPage, page_size, read_json};
use crate::{
    events::{Feed, FeedError, Portion},
    gateway::Gateway,
    http::{
        Site,
        problem::{ApiProblem, Reply},
    },
    relay::{Relay, Topics},
    store::events::Head,
};

const LONGEST_WAIT: u64 = 30;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Wanted {
    /// The `next_cursor` of the page before, or `now` to skip all that have come so far. Without it, the oldest.
    cursor: Option<String>,
    /// Only those of these shops, separated by commas.
    shop: Option<String>,
    /// Only these types, separated by commas. `order.*` stands for all that start so.
    r#type: Option<String>,
    /// If there is none yet, how many seconds to wait for one.
    #[param(value_type = Option<u32>, minimum = 0, maximum = 30)]
    wait: Option<String>,
    #[param(minimum = 1, maximum = 250, default = 50)]
    limit: Option<u32>,
}

impl From<FeedError> for ApiProblem {
    fn from(error: FeedError) -> Self {
        match error {
            FeedError::Overtaken => Self::new(StatusCode::GONE, "cursor_expired", error),
            FeedError::Ahead => Self::bad_request(error),
            FeedError::Failed(error) => error.into(),
        }
    }
}

async fn start(feed: Feed<'_>, cursor: &str) -> Reply<i64> {
    if cursor == "now" {
        return Ok(feed.end().await?);
    }
    let seq = cursor.strip_prefix('e').and_then(|digits| digits.parse().ok()).filter(|seq| *seq >= 0);
    seq.ok_or_else(|| ApiProblem::bad_request("cursor must be the next_cursor of an earlier page, or now"))
}

/// Read the tenant's events, oldest first
#[utoipa::path(
    get, path = "/v1/events", tag = "Events", operation_id = "listEvents",
    params(Wanted),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "One page, which may be empty", body = EventsPage),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn list(
    site: Site,
    gateway: Gateway,
    Parameters((), wanted): Parameters<(), Wanted>,
    stop: Option<Extension<CancellationToken>>,
) -> Reply<Response> {
    let wait = wanted.wait.map_or(Some(0), |wait| wait.parse().ok().filter(|wait| *wait <= LONGEST_WAIT));
    let wait = wait
        .ok_or_else(|| ApiProblem::bad_request(format!("wait must be from 0 to {LONGEST_WAIT} seconds")))?;
    let (filter, limit) =
        (gateway.filter(wanted.r#type.as_slice(), wanted.shop.as_slice())?, page_size(wanted.limit)?);
    let (tenant, limit) = (&gateway.key.tenant, i64::from(limit));
    let feed = Feed { base: &site.app, tenant, filter: &filter };
    let after = match &wanted.cursor {
        Some(cursor) => Some(start(feed, cursor).await?),
        None => None,
    };
    let mut portion = feed.read(after, limit).await?;
    if portion.events.is_empty() && wait > 0 {
        let (_seat, Extension(stop)) = (site.limits.seats.take(tenant)?, stop.unwrap_or_default());
        stop.run_until_cancelled(feed.wait(&mut portion, limit, Duration::from_secs(wait)))
            .await
            .transpose()?;
    }
    // The merchant's page of an order says whether the business has it.
    let is_unread_order = |head: &&Head| head.kind.starts_with("order.") && head.read_at.is_none();
    let heads = portion.events.iter().map(|(head, _)| head);
    let unread: Vec<_> = heads.filter(is_unread_order).map(|head| head.id.seq).collect();
    if !unread.is_empty() {
        site.app.store.mark_events_read(tenant, &unread, site.app.now()).await?;
    }
    Ok(([(header::CONTENT_TYPE, "application/json")], page_of(&portion)).into_response())
}

fn page_of(Portion { events, reached, has_more }: &Portion) -> Vec<u8> {
    let events: Vec<_> = events.iter().map(|(_, json)| json.as_slice()).collect();
    let end = format!(r#"],"has_more":{has_more},"next_cursor":"e{reached}"}}"#);
    [br#"{"events":["#, events.join(&b',').as_slice(), end.as_bytes()].concat()
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TopicsRequest {
    #[schema(example = json!(["refunds/create"]))]
    topics: Vec<String>,
}

/// List the topics of Shopify's that are relayed as events
#[utoipa::path(
    get, path = "/v1/topics", tag = "Events", operation_id = "getTopics",
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The topics, and the shops that they do not reach", body = Topics),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn topics(gateway: Gateway, _: Parameters<(), Nothing>) -> Reply<Json<Topics>> {
    let (base, tenant) = gateway.whole_tenant()?;
    Ok(Json(Relay { base, tenant }.chosen().await?))
}

/// Choose the topics to relay, in place of any others
#[utoipa::path(
    put, path = "/v1/topics", tag = "Events", operation_id = "setTopics",
    request_body = TopicsRequest,
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The topics, and the shops that they do not reach", body = Topics),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(crate) async fn set_topics(
    site: Site,
    gateway: Gateway,
    _: Parameters<(), Nothing>,
    body: Body,
) -> Reply<Json<Topics>> {
    let (base, tenant) = gateway.whole_tenant()?;
    gateway.require_write()?;
    let TopicsRequest { topics } = read_json(&site, &gateway, body, "JSON with a list of `topics`").await?;
    Ok(Json(Relay { base, tenant }.set(&topics).await?))
}
