//! `POST /shopify/webhooks`, for every topic.

use std::time::Duration;

use axum::{
    body::{HttpBody, to_bytes},
    extract::{Request, State},
    http::StatusCode,
    response::{IntoResponse, Response},
};

use super::Site;
use crate::{
    shopify::signature::BodySignature,
    webhooks::{Delivery, Rejection},
};

const LARGEST_BODY: usize = 10 * 1024 * 1024;
const BODY_TIMEOUT: Duration = Duration::from_secs(15);

pub(super) async fn receive(State(site): State<Site>, request: Request) -> Response {
    let (request, body) = request.into_parts();
    let header = |name: &str| request.headers.get(name).and_then(|value| value.to_str().ok());
    let too_large =
        || (StatusCode::PAYLOAD_TOO_LARGE, "The body is larger than the limit of 10 MB.").into_response();
    if body.size_hint().lower() > LARGEST_BODY as u64 {
        return too_large();
    }
    let Some(signature) = header("x-shopify-hmac-sha256").and_then(BodySignature::parse) else {
        return Rejection::Signature.into_response();
    };
    let body = match tokio::time::timeout(BODY_TIMEOUT, to_bytes(body, LARGEST_BODY)).await {
        Ok(Ok(body)) => body,
        Ok(Err(_)) => return too_large(),
        Err(_) => {
            return (StatusCode::REQUEST_TIMEOUT, "The body took more than 15 seconds.").into_response();
        }
    };
    let delivery = Delivery {
        signature: &signature,
        shop: header("x-shopify-shop-domain"),
        topic: header("x-shopify-topic"),
        webhook_id: header("x-shopify-webhook-id"),
        triggered_at: header("x-shopify-triggered-at"),
        body: &body,
    };
    site.app.webhooks().accept(delivery).await.into_response()
}

impl IntoResponse for Rejection {
    fn into_response(self) -> Response {
        let status = match &self {
            Self::Signature => StatusCode::UNAUTHORIZED,
            Self::Header(_) | Self::NotJson => StatusCode::BAD_REQUEST,
            Self::Unavailable(error) => {
                tracing::error!(%error, "a webhook could not be stored");
                StatusCode::SERVICE_UNAVAILABLE
            }
        };
        (status, self.to_string()).into_response()
    }
}
