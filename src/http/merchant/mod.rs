//! A merchant in the Shopify admin, who is known by an ID token.

mod api;
mod bounce;
mod invitation;
mod page;

use axum::{
    Router,
    routing::{any, get},
};

use super::{Site, pages::exit_frame};

pub(super) fn routes(site: &Site) -> Router<Site> {
    site.open_to_anyone(Router::new().route("/invitation", get(invitation::show)))
        .route("/", get(page::show))
        .route("/connection", get(page::show))
        .route("/orders", get(page::show))
        .route("/orders/{id}", get(page::show))
        .route("/plan", get(page::show))
        .route("/bounce", get(bounce::show))
        .route("/exitframe", get(exit_frame::show))
        .route("/api/connection", get(api::connection).fallback(api::call))
        .route("/api/{*function}", any(api::call))
}
