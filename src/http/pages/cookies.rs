//! The three cookies that there are. None is ever set or read inside the admin's iframe.

use std::time::Duration;

use axum::http::{HeaderMap, HeaderValue, header};
use cookie::{Cookie, SameSite};

use crate::{
    config::Settings,
    connections::{Consent, STATE_LIFETIME},
};

pub(crate) const SESSION: &str = "shopmoor-session";
/// A single sign-on that is under way.
pub(crate) const SSO: &str = "shopmoor-sso";

/// One for each grant, so that two tabs do not overwrite each other's.
pub(crate) fn for_state(state: &str) -> String {
    format!(
        "shopmoor-oauth-{}",
        state.get(..16).filter(|start| hex::decode(start).is_ok()).unwrap_or_default()
    )
}

fn is_https(settings: &Settings) -> bool {
    settings.app_url.starts_with("https:")
}

/// With this prefix, no sibling domain can plant the cookie.
fn full_name(settings: &Settings, name: &str) -> String {
    if is_https(settings) { format!("__Host-{name}") } else { name.to_owned() }
}

pub(crate) fn read(settings: &Settings, headers: &HeaderMap, name: &str) -> Option<String> {
    let name = full_name(settings, name);
    let lines = headers.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    let mut cookies = lines.flat_map(Cookie::split_parse).flatten();
    cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().to_owned())
}

/// A lifetime of zero removes the cookie.
pub(crate) fn set(settings: &Settings, headers: &mut HeaderMap, name: &str, value: &str, lifetime: Duration) {
    let cookie = Cookie::build((full_name(settings, name), value))
        .path("/")
        .http_only(true)
        .secure(is_https(settings))
        .same_site(SameSite::Lax)
        .max_age(lifetime.try_into().unwrap_or_default());
    if let Ok(mut line) = HeaderValue::try_from(cookie.to_string()) {
        line.set_sensitive(true);
        headers.append(header::SET_COOKIE, line);
    }
}

pub(crate) fn bind_to_browser(settings: &Settings, headers: &mut HeaderMap, consent: &Consent) {
    set(settings, headers, &for_state(consent.state.expose()), consent.browser.expose(), STATE_LIFETIME);
}
