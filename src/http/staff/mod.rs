//! The settings' pages and server functions, for a signed-in member.

mod export;
mod forms;
mod second_factor;
mod sign_in;
mod sso;

use axum::{
    Router,
    extract::{FromRequestParts, Request},
    http::{HeaderMap, Method, Uri, header, request::Parts},
    response::{IntoResponse, Response},
    routing::{any, get, post},
};

use super::{
    Site,
    limits::Sender,
    pages::{Framing, cookies, redirect, server_functions},
};
use crate::{
    shopify::target::with_query,
    staff::Standing,
    ui::{
        caller::{StaffCall, signed_out},
        error::{Answer, Kind, Problem},
    },
};

pub(super) fn routes(site: &Site) -> Router<Site> {
    let forms = Router::new()
        .route("/settings/sign-in", get(sign_in::show_sign_in).post(sign_in::sign_in))
        .route("/settings/sign-in/code", get(sign_in::show_code).post(sign_in::give_code))
        .route("/settings/sso", get(sso::begin))
        .route("/settings/sso/callback", get(sso::callback))
        .route("/settings/join", get(sign_in::show_join).post(sign_in::join));
    site.open_to_anyone(forms)
        .route(second_factor::PATH, get(second_factor::show).post(second_factor::change))
        .route("/settings", get(first_page))
        .route("/settings/", get(first_page))
        .route("/settings/{*page}", get(page))
        .route("/settings/shops/{shop}/exports/{id}", get(export::download))
        .route("/settings/sign-out", post(sign_in::sign_out))
        .route("/api/staff/{*function}", any(call))
}

/// For a page: whoever is not signed in is sent to do so, and then back.
impl FromRequestParts<Site> for StaffCall {
    type Rejection = Response;

    async fn from_request_parts(request: &mut Parts, site: &Site) -> Result<Self, Response> {
        match site.app.staff().standing(&ticket(site, &request.headers)).await {
            Ok(Standing::SignedIn(session)) => Ok(StaffCall::new(&site.app, session)),
            Ok(Standing::MustEnrol(_)) => Err(redirect(second_factor::PATH)),
            Ok(Standing::SignedOut) => {
                let next = request.uri.path_and_query().map(|path| ("next", path.as_str()));
                Err(redirect(&with_query("/settings/sign-in", next.filter(|(_, path)| *path != "/settings"))))
            }
            Err(error) => Err(site.problem_page(
                &Framing::Never,
                "The settings could not be opened",
                &error.into(),
                None,
            )),
        }
    }
}

/// Empty if the browser has none.
fn ticket(site: &Site, headers: &HeaderMap) -> String {
    cookies::read(&site.app.settings, headers, cookies::SESSION).unwrap_or_default()
}

/// The cookie's `SameSite` does not stop a sibling domain, so the browser's own word is asked for too.
fn require_same_origin(site: &Site, headers: &HeaderMap) -> Answer<()> {
    let same_origin = match (headers.get("sec-fetch-site"), headers.get(header::ORIGIN)) {
        (Some(relation), _) => relation == "same-origin",
        (None, Some(origin)) => *origin == site.app.settings.app_url,
        // No browser leaves both off a POST.
        (None, None) => true,
    };
    let refusal = || {
        Problem::new(
            Kind::Forbidden,
            "This request came from another site, so it was refused. Open the settings and try there.",
        )
    };
    same_origin.then_some(()).ok_or_else(refusal)
}

/// A search or a page number here is an earlier release's address for the list of shops.
async fn first_page(site: Site, call: StaffCall, uri: Uri) -> Response {
    match uri.query().filter(|query| !query.is_empty()) {
        Some(query) => redirect(&format!("/settings/shops?{query}")),
        None => page(site, call, uri).await,
    }
}

async fn page(site: Site, call: StaffCall, uri: Uri) -> Response {
    site.app_page(&Framing::Never, call, &uri).await
}

async fn call(site: Site, request: Request) -> Answer<Response> {
    let Standing::SignedIn(session) = site.app.staff().standing(&ticket(&site, request.headers())).await?
    else {
        return Err(signed_out());
    };
    let call = StaffCall::new(&site.app, session);
    require_same_origin(&site, request.headers())?;
    if request.method() != Method::POST {
        return Ok(axum::http::StatusCode::METHOD_NOT_ALLOWED.into_response());
    }
    let mut response =
        server_functions::run(&site, Sender::Member(call.member.id), call.clone(), request).await;
    if let Some(consent) = call.consent.get() {
        cookies::bind_to_browser(&site.app.settings, response.headers_mut(), consent);
    }
    Ok(response)
}
