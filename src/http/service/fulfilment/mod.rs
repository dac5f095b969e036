//! Fulfilling an order, live at Shopify.

mod create;
mod list;
mod tracking;

use axum::{
    Router,
    http::StatusCode,
    routing::{get, post, put},
};
use utoipa::OpenApi;

use crate::{
    fulfilment::{AuditLog, Failure, LIST_OF_SCOPES},
    gateway::Gateway,
    http::{
        Site,
        problem::{ApiProblem, Reply},
    },
    model::order::parse_id,
    store::{Stored, shops::Shop},
};

const LARGEST_BODY: usize = 512 * 1024;

#[derive(OpenApi)]
#[openapi(paths(list::list, create::create, tracking::update))]
pub(crate) struct Described;

pub(super) fn routes() -> Router<Site> {
    Router::new()
        .route("/v1/shops/{shop}/orders/{id}/fulfillment-orders", get(list::list))
        .route("/v1/shops/{shop}/orders/{id}/fulfillments", post(create::create))
        .route("/v1/shops/{shop}/orders/{id}/fulfillments/{fulfillment_id}/tracking", put(tracking::update))
}

/// A key's changes to one shop.
struct Changes {
    gateway: Gateway,
    shop: Shop,
}

#[async_trait::async_trait]
impl AuditLog for Changes {
    async fn note(&self, change: &str) -> Stored<()> {
        self.gateway.note_change(&self.shop, change).await
    }
}

fn order_id(text: &str) -> Reply<i64> {
    Ok(parse_id("Order", text).ok_or(Failure::NoSuchOrder)?)
}

impl From<Failure> for ApiProblem {
    fn from(failure: Failure) -> Self {
        let later = |code, seconds| Self::new(StatusCode::CONFLICT, code, &failure).retry_after(seconds);
        let unprocessable = |code| Self::new(StatusCode::UNPROCESSABLE_ENTITY, code, &failure);
        match &failure {
            Failure::NoSuchOrder | Failure::NoSuchFulfilment => {
                Self::new(StatusCode::NOT_FOUND, "not_found", &failure)
            }
            Failure::UnderWay => later("in_progress", 1),
            Failure::OrderBusy => later("order_busy", 1),
            Failure::Unconfirmed => later("unconfirmed", 5),
            Failure::KeyReused => unprocessable("idempotency_key_reused"),
            Failure::Impossible { code, .. } => unprocessable(code),
            Failure::Failed(error) if error.denies_protected_data() => {
                Self::new(StatusCode::FORBIDDEN, "protected_data", error)
            }
            Failure::Failed(error) if error.denies_access() => {
                let detail = format!("the app needs the scope read_orders, and {LIST_OF_SCOPES}. {error}");
                Self::new(StatusCode::FORBIDDEN, "missing_scope", detail)
            }
            Failure::Failed(error) => error.clone().into(),
        }
    }
}
