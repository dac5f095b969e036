//! `/healthz`, `/readyz` and `/metrics`.

use std::time::Duration;

use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use secrecy::ExposeSecret;
use subtle::ConstantTimeEq;

use super::{Site, pages::bearer};
use crate::{
    app::App,
    metrics::Reading,
    mirror::RESOURCES,
    model::Status,
    store::{Stored, health::Backlog, mirror::SyncTotals},
    vault::ticket::digest,
};

const PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn routes() -> Router<Site> {
    Router::new()
        .route("/healthz", get(health))
        .route("/readyz", get(readiness))
        .route("/metrics", get(metrics))
}

/// Whether the process is alive
#[utoipa::path(get, path = "/healthz", tag = "Operating", responses((status = 200, description = "It is")))]
pub(crate) async fn health() -> &'static str {
    "ok\n"
}

/// Whether the database answers
#[utoipa::path(get, path = "/readyz", tag = "Operating", responses(
    (status = 200, description = "It does"),
    (status = 503, description = "It does not"),
))]
pub(crate) async fn readiness(site: Site) -> (StatusCode, &'static str) {
    match tokio::time::timeout(PATIENCE, site.app.store.ping()).await {
        Ok(Ok(())) => (StatusCode::OK, "ok\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "the database is not answering\n"),
    }
}

/// Prometheus metrics
#[utoipa::path(get, path = "/metrics", tag = "Operating", security(("metrics_token" = [])), responses(
    (status = 200, description = "Prometheus's text format, or OpenMetrics if `Accept` names it"),
    (status = 401, description = "The token is missing or wrong"),
    (status = 404, description = "SHOPMOOR_METRICS_TOKEN is not set"),
))]
pub(crate) async fn metrics(site: Site, headers: HeaderMap) -> Response {
    let Some(token) = &site.app.settings.metrics_token else {
        return (StatusCode::NOT_FOUND, "Metrics are off: set SHOPMOOR_METRICS_TOKEN.\n").into_response();
    };
    let (given, wanted) = (digest(bearer(&headers).unwrap_or_default()), digest(token.expose_secret()));
    if !bool::from(given.as_bytes().ct_eq(wanted.as_bytes())) {
        let advice = "Send SHOPMOOR_METRICS_TOKEN as a Bearer token.\n";
        return (StatusCode::UNAUTHORIZED, [(header::WWW_AUTHENTICATE, "Bearer")], advice).into_response();
    }
    // The process's own figures matter most while the database is down.
    let stored =
        tokio::time::timeout(PATIENCE * 2, stored_readings(&site.app)).await.ok().and_then(Result::ok);
    let up = vec![("database", i64::from(stored.is_some()))];
    let mut readings = stored.unwrap_or_default();
    readings.push(Reading { name: "up", help: "Whether it answered this scrape", label: "part", values: up });
    let accepted = headers.get(header::ACCEPT).and_then(|accepted| accepted.to_str().ok());
    let open_metrics = accepted.is_some_and(|accepted| accepted.contains("application/openmetrics-text"));
    let format = if open_metrics {
        "application/openmetrics-text; version=1.0.0"
    } else {
        "text/plain; version=0.0.4"
    };
    match site.app.metrics.encode(readings, open_metrics) {
        Ok(text) => ([(header::CONTENT_TYPE, format!("{format}; charset=utf-8"))], text).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn stored_readings(app: &App) -> Stored<Vec<Reading>> {
    let (store, now) = (&app.store, app.now());
    let (shops, jobs, deliveries) =
        (store.shops_by_status().await?, store.job_backlog(now).await?, store.delivery_backlog(now).await?);
    let in_status = |status: &'static Status| {
        (
            status.as_ref(),
            shops.iter().find(|(name, _)| name == status.as_ref()).map_or(0, |(_, count)| *count),
        )
    };
    let depth = |backlog: &Backlog| {
        vec![("due", backlog.due), ("retrying", backlog.retrying), ("failed", backlog.failed)]
    };
    let age = |backlog: &Backlog| backlog.oldest.map_or(0, |since| now.duration_since(since).as_secs());
    let (syncs, oldest_prompt) = (store.sync_totals().await?, store.oldest_prompt().await?);
    let seconds_since = |time| now.duration_since(time).as_secs().max(0);
    let by_resource = |figure: &dyn Fn(&SyncTotals) -> i64| {
        let names = RESOURCES.iter().map(|resource| resource.about.name);
        names.map(|name| (name, syncs.iter().find(|sync| sync.resource == name).map_or(0, figure))).collect()
    };
    let statuses: &'static [Status] = &[Status::Active, Status::Paused, Status::Invalid, Status::Revoked];
    let mut readings = vec![
        Reading {
            name: "shops",
            help: "Shops",
            label: "status",
            values: statuses.iter().map(in_status).collect(),
        },
        Reading { name: "jobs", help: "Jobs", label: "state", values: depth(&jobs) },
        Reading {
            name: "deliveries",
            help: "Unhandled webhooks",
            label: "state",
            values: depth(&deliveries),
        },
        Reading {
            name: "queue_age_seconds",
            help: "How long the oldest due item has waited",
            label: "queue",
            values: vec![
                ("jobs", age(&jobs)),
                ("deliveries", age(&deliveries)),
                ("fetches", oldest_prompt.map_or(0, seconds_since)),
            ],
        },
        Reading {
            name: "sync_lag_seconds",
            help: "How long ago the last finished pass or check began, in the shop that is furthest behind",
            label: "resource",
            values: by_resource(&|sync| seconds_since(sync.behind_since)),
        },
        Reading {
            name: "sync_repairs",
            help: "Objects that the shops' last full checks had to repair",
            label: "resource",
            values: by_resource(&|sync| sync.repairs),
        },
    ];
    readings.extend(endpoint_readings(app).await?);
    Ok(readings)
}

/// A backlog at a working endpoint is this server's fault, or one event's. At the others it is the receiver's.
async fn endpoint_readings(app: &App) -> Stored<[Reading; 3]> {
    let (mut endpoints, mut waiting, mut ages) = ([0; 3], [0; 3], [0; 3]);
    for endpoint in app.store.all_endpoints().await? {
        let state = if endpoint.is_enabled() { usize::from(endpoint.health.failures > 0) } else { 2 };
        let backlog = app.store.backlog(endpoint.id).await?;
        endpoints[state] += 1;
        waiting[state] += backlog.count;
        ages[state] =
            ages[state].max(backlog.oldest.map_or(0, |since| app.now().duration_since(since).as_secs()));
    }
    let reading = |name, help, figures: [i64; 3]| Reading {
        name,
        help,
        label: "state",
        values: ["working", "failing", "disabled"].into_iter().zip(figures).collect(),
    };
    Ok([
        reading("endpoints", "Endpoints", endpoints),
        reading("event_backlog", "Events that wait for endpoints in this state", waiting),
        reading("event_backlog_age_seconds", "How long the oldest of those has waited", ages),
    ])
}
