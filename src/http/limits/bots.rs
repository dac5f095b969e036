use axum::{
    extract::Request,
    http::{HeaderMap, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

const CRAWLERS: [&str; 8] =
    ["bot", "crawl", "spider", "slurp", "facebookexternalhit", "preview", "archiver", "scraper"];
const SHOPIFYS_APPS: [&str; 2] = ["shopify mobile/", "shopify pos"];
/// A make of phone.
const NOT_A_BOT: [&str; 1] = ["cubot"];

fn agent_names(headers: &HeaderMap, marks: &[&str]) -> bool {
    let agent = headers.get(header::USER_AGENT).map(|agent| String::from_utf8_lossy(agent.as_bytes()));
    let agent = agent.unwrap_or_default().to_ascii_lowercase();
    marks.iter().any(|mark| agent.contains(mark))
}

pub(crate) fn is_shopifys_app(headers: &HeaderMap) -> bool {
    agent_names(headers, &SHOPIFYS_APPS)
}

/// Crawlers follow links into the app, and would only be bounced about.
pub(crate) async fn refuse(request: Request, next: Next) -> Response {
    let headers = request.headers();
    if agent_names(headers, &CRAWLERS) && !agent_names(headers, &NOT_A_BOT) && !is_shopifys_app(headers) {
        return StatusCode::GONE.into_response();
    }
    next.run(request).await
}
