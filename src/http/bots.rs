use axum::{
    extract::Request,
    http::{StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

const CRAWLERS: [&str; 8] =
    ["bot", "crawl", "spider", "slurp", "facebookexternalhit", "preview", "archiver", "scraper"];
/// Shopify's own apps, and a make of phone.
const PEOPLE: [&str; 3] = ["shopify mobile/", "shopify pos/", "cubot"];

/// Crawlers follow links into the app, and would only be bounced about.
pub(super) async fn refuse(request: Request, next: Next) -> Response {
    let agent = request.headers().get(header::USER_AGENT).and_then(|agent| agent.to_str().ok());
    let agent = agent.unwrap_or_default().to_ascii_lowercase();
    let names_any = |marks: &[&str]| marks.iter().any(|mark| agent.contains(mark));
    if names_any(&CRAWLERS) && !names_any(&PEOPLE) {
        return StatusCode::GONE.into_response();
    }
    next.run(request).await
}
