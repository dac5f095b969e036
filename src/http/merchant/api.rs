//! Merchants' server functions. The caller is verified before any argument is read.

use axum::{
    Json,
    extract::Request,
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::{
    http::{
        Site,
        limits::Sender,
        pages::{bearer, server_functions},
    },
    shopify::target::AppPath,
    ui::{
        caller::{MerchantCall, no_id_token},
        error::{Answer, Kind, Problem, REAUTHORIZE_HEADER},
    },
};

/// `GET /api/connection`. No page of ours calls it, so it does without Leptos.
pub(super) async fn connection(site: Site, request: Request) -> Response {
    let ((request, _), connections) = (request.into_parts(), &site.app.connections);
    let answer = async {
        let merchant =
            connections.authenticate_reader(bearer(&request.headers).ok_or_else(no_id_token)?, None).await?;
        Answer::Ok(Json(connections.describe(&merchant.record)))
    };
    let response =
        answer.await.map_err(|problem| site.clone().for_merchant(&request).explain(problem)).into_response();
    if is_foreign(&site, &request.headers) { allow_extensions(response) } else { response }
}

fn is_foreign(site: &Site, headers: &HeaderMap) -> bool {
    headers.get(header::ORIGIN).is_some_and(|origin| *origin != site.app.settings.app_url)
}

pub(super) async fn call(site: Site, request: Request) -> Response {
    let foreign = is_foreign(&site, request.headers());
    if request.method() == Method::OPTIONS {
        let preflight =
            [(header::ACCESS_CONTROL_MAX_AGE, "7200"), (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST")];
        return allow_extensions((StatusCode::NO_CONTENT, preflight).into_response());
    }
    let (request, body) = request.into_parts();
    let site = site.for_merchant(&request);
    let answer = answer(&site, Request::from_parts(request, body)).await;
    let response = answer.map_err(|problem| site.explain(problem)).into_response();
    if foreign { allow_extensions(response) } else { response }
}

async fn answer(site: &Site, request: Request) -> Answer<Response> {
    let connections = &site.app.connections;
    let mut merchant =
        connections.authenticate(bearer(request.headers()).ok_or_else(no_id_token)?, None).await?;
    // The connection's own functions are how a merchant sees and mends missing scopes.
    let needs_scopes = !request.uri().path().starts_with("/api/connection");
    if needs_scopes && connections.must_ask_for_scopes(&mut merchant, false).await? {
        let authorize = site
            .app
            .urls_of(&merchant.record)
            .authorize(merchant.shop(), &calling_page(site, request.headers()));
        let problem = Problem::new(Kind::NeedsConnection, "The shop has not granted every required scope.");
        let problem = site.explain(problem.told_as("error-needs-access"));
        return Ok((StatusCode::UNAUTHORIZED, [(REAUTHORIZE_HEADER, authorize)], problem).into_response());
    }
    let sender = Sender::Merchant(merchant.shop().clone());
    Ok(server_functions::run(
        site,
        sender,
        MerchantCall::new(&site.app, merchant, site.locale()).await?,
        request,
    )
    .await)
}

fn calling_page(site: &Site, headers: &HeaderMap) -> AppPath {
    let referrer = headers.get(header::REFERER).and_then(|referrer| referrer.to_str().ok());
    referrer.and_then(|url| AppPath::parse(url.strip_prefix(&site.app.settings.app_url)?)).unwrap_or_default()
}

/// Admin extensions call from Shopify's origins. Any origin is safe here, since no cookie counts.
fn allow_extensions(mut response: Response) -> Response {
    let exposed = "X-Shopify-API-Request-Failure-Reauthorize-Url, X-Shopify-Retry-Invalid-Session-Request";
    response.headers_mut().extend([
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*")),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Authorization, Content-Type")),
        (header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(exposed)),
    ]);
    response
}
