use std::time::Instant;

use axum::{
    extract::{MatchedPath, Request},
    http::{HeaderValue, StatusCode, header},
    middleware::Next,
    response::Response,
};
use tracing::Instrument;

use crate::http::{Site, limits::ClientAddress};

/// Gives each request an id, a line in the log and a place in the metrics. The query is left out, since tokens travel in it.
pub(crate) async fn record(site: Site, request: Request, next: Next) -> Response {
    let id = hex::encode(rand::random::<[u8; 8]>());
    // At the highest level, so that every line that is logged at all has the id.
    let span = tracing::error_span!("request", id, method = %request.method(), path = request.uri().path());
    let started = Instant::now();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let client = ClientAddress::of(&site, request.headers(), request.extensions());
    let mut response = next.run(request).instrument(span.clone()).await;
    if response.status() == StatusCode::UNAUTHORIZED {
        response = site.limits.after_refusal(client, response);
    }
    let (status, took) = (response.status().as_u16(), started.elapsed());
    site.app.metrics.answered(route.as_ref().map_or("other", MatchedPath::as_str), status, took);
    let ms = took.as_millis() as u64;
    span.in_scope(|| match status {
        500.. => tracing::warn!(status, ms, "answered"),
        400.. => tracing::info!(status, ms, "answered"),
        _ => tracing::debug!(status, ms, "answered"),
    });
    let headers = response.headers_mut();
    headers
        .extend(HeaderValue::from_str(&id).map(|id| (header::HeaderName::from_static("x-request-id"), id)));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    response
}
