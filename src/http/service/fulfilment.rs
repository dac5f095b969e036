//! Fulfilling an order, live at Shopify.

use axum::Router;
use utoipa::OpenApi;

use crate::http::Site;

#[derive(OpenApi)]
pub(crate) struct Described;

pub(super) fn routes() -> Router<Site> {
    Router::new()
}
