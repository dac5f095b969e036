//! `/settings/sso` and its callback.

use std::time::Duration;

use axum::{http::request::Parts, response::Response};
use maud::html;

use super::{
    forms::page,
    sign_in::{enter, wanted_page},
};
use crate::{
    base::Refusal,
    http::{
        Site,
        limits::ClientAddress,
        pages::{cookies, parameter, redirect},
    },
    staff::{Callback, SSO_LIFETIME},
};

/// Sealed and in hex, a longer one would not fit in a cookie.
const LONGEST_NEXT: usize = 1024;

pub(super) async fn begin(site: Site, request: Parts) -> Response {
    let next = parameter(&request, "next").filter(|next| next.len() <= LONGEST_NEXT).unwrap_or_default();
    match site
        .app
        .staff()
        .begin_sso(wanted_page(&next).unwrap_or_default(), parameter(&request, "again").is_some())
        .await
    {
        Ok((provider, attempt)) => with_attempt(&site, redirect(&provider), &attempt, SSO_LIFETIME),
        Err(refusal) => refuse(&site, refusal),
    }
}

pub(super) async fn callback(site: Site, client: ClientAddress, request: Parts) -> Response {
    let attempt = cookies::read(&site.app.settings, &request.headers, cookies::SSO).unwrap_or_default();
    let [state, code, error, issuer] =
        ["state", "code", "error", "iss"].map(|name| parameter(&request, name));
    let back = Callback { state, code, error, issuer };
    match site.app.staff().finish_sso(&attempt, back, &client.0.to_string()).await {
        Ok((admission, next)) => with_attempt(&site, enter(&site, &admission, &next), "", Duration::ZERO),
        Err(refusal) => refuse(&site, refusal),
    }
}

fn with_attempt(site: &Site, mut response: Response, attempt: &str, lifetime: Duration) -> Response {
    cookies::set(&site.app.settings, response.headers_mut(), cookies::SSO, attempt, lifetime);
    response
}

fn refuse(site: &Site, refusal: Refusal) -> Response {
    let is_turned_away = matches!(refusal, Refusal::Forbidden(_));
    let buttons = html! {
        .actions {
            a.button.primary href="/settings/sign-in" { "Back to sign-in" }
            @if is_turned_away { a.button href="/settings/sso?again=1" { "Use another account" } }
        }
    };
    page(site, "Single sign-on did not work", buttons, Some(refusal.into()))
}
