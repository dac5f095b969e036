//! `POST /shopify/webhooks`, for every topic.

use axum::{
    extract::Request,
    http::StatusCode,
    response::{IntoResponse, Response},
};

use crate::{
    http::{
        Site,
        limits::{Sender, body},
    },
    shopify::signature::BodySignature,
    webhooks::{Delivery, Rejection},
};

const LARGEST_BODY: usize = 10 * 1024 * 1024;

/// Receive a webhook of any topic
#[utoipa::path(
    post, path = "/shopify/webhooks", tag = "Shopify", request_body = Object,
    params(
        ("X-Shopify-Hmac-Sha256" = String, Header, description = "The base64 HMAC-SHA256 of the raw body"),
        ("X-Shopify-Shop-Domain" = String, Header),
        ("X-Shopify-Topic" = String, Header),
        ("X-Shopify-Webhook-Id" = String, Header, description = "A repeat has no second effect"),
        ("X-Shopify-Triggered-At" = Option<String>, Header),
    ),
    responses(
        (status = 200, description = "It is on disk, or needs no keeping"),
        (status = 400, description = "A header is missing, or the body is not JSON"),
        (status = 401, description = "The signature is missing or wrong"),
        (status = 413, description = "The body is larger than 10 MB"),
        (status = 429, description = "This address has sent too many with a wrong signature"),
        (status = 503, description = "It could not be stored, and must be sent again"),
    ),
)]
pub(crate) async fn receive(site: Site, request: Request) -> Response {
    let (request, body) = request.into_parts();
    let header = |name: &str| request.headers.get(name).and_then(|value| value.to_str().ok());

    if let Err(fault) = body::check_length(&body, LARGEST_BODY) {
        return fault.into_response();
    }
    let Some(signature) = header("x-shopify-hmac-sha256").and_then(BodySignature::parse) else {
        return Rejection::Signature.into_response();
    };
    let body = match body::read(&site, Sender::Webhook, body, LARGEST_BODY).await {
        Ok(body) => body,
        Err(fault) => return fault.into_response(),
    };
    let delivery = Delivery {
        signature: &signature,
        shop: header("x-shopify-shop-domain"),
        topic: header("x-shopify-topic"),
        webhook_id: header("x-shopify-webhook-id"),
        triggered_at: header("x-shopify-triggered-at"),
        body: &body.bytes,
    };
    let webhooks = site.app.webhooks();
    match body.verified_by(webhooks.verify(delivery)).await {
        Ok(Ok(signed)) => webhooks.accept(signed).await.into_response(),
        Ok(Err(rejection)) => rejection.into_response(),
        Err(fault) => fault.into_response(),
    }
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
