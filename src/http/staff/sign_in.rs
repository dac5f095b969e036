//! Signing in, out and up. These are plain forms, so that every server function has a verified caller.

use std::time::Duration;

use axum::{
    Form,
    http::{HeaderMap, request::Parts},
    response::{IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    forms::{code_field, form, page},
    require_same_origin, ticket,
};
use crate::{
    http::{
        Site,
        limits::ClientAddress,
        pages::{Framing, cookies, parameter},
    },
    shopify::target::{AppPath, with_query},
    staff::{Admission, Joining, LinkPurpose, SESSION_LIFETIME},
    ui::error::{Answer, Problem},
};

const SIGN_IN: &str = "/settings/sign-in";
const CODE: &str = "/settings/sign-in/code";

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Fields {
    email: String,
    password: String,
    business: String,
    token: String,
    code: String,
    next: String,
}

impl Fields {
    fn in_query(request: &Parts) -> Self {
        let [next, token] = ["next", "token"].map(|name| parameter(request, name).unwrap_or_default());
        Self { next, token, ..Self::default() }
    }
}

pub(super) async fn show_sign_in(site: Site, request: Parts) -> Response {
    sign_in_page(&site, &Fields::in_query(&request), None).await
}

pub(super) async fn sign_in(
    site: Site,
    client: ClientAddress,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        let (password, client) = (form.password.as_str().into(), client.0.to_string());
        Answer::Ok(site.app.staff().sign_in(&form.email, password, &client).await?)
    };
    match attempt.await {
        Ok(admission) => enter(&site, &admission, &form.next),
        Err(problem) => sign_in_page(&site, &form, Some(problem)).await,
    }
}

pub(super) async fn show_code(site: Site, request: Parts) -> Response {
    code_page(&site, &request.headers, &Fields::in_query(&request), None).await
}

pub(super) async fn give_code(
    site: Site,
    client: ClientAddress,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        let (halfway, client) = (ticket(&site, &headers), client.0.to_string());
        Answer::Ok(site.app.staff().finish_sign_in(&halfway, &form.code, &client).await?)
    };
    match attempt.await {
        Ok(admission) => enter(&site, &admission, &form.next),
        Err(problem) => code_page(&site, &headers, &form, Some(problem)).await,
    }
}

pub(super) async fn show_join(site: Site, request: Parts) -> Response {
    join_page(&site, &Fields::in_query(&request), None).await
}

pub(super) async fn join(
    site: Site,
    client: ClientAddress,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        let joining =
            Joining { business: &form.business, email: &form.email, password: form.password.as_str().into() };
        Answer::Ok(site.app.staff().join(&form.token, joining, &client.0.to_string()).await?)
    };
    match attempt.await {
        Ok(admission) => enter(&site, &admission, ""),
        Err(problem) => join_page(&site, &form, Some(problem)).await,
    }
}

pub(super) async fn sign_out(site: Site, headers: HeaderMap) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        site.app.staff().sign_out(&ticket(&site, &headers)).await?;
        Ok(with_session(&site, SIGN_IN, "", Duration::ZERO))
    };
    attempt.await.unwrap_or_else(|problem| {
        site.problem_page(&Framing::Never, "You are still signed in", &problem, None)
    })
}

/// The page of the settings that someone was on their way to, and never another address.
pub(super) fn wanted_page(next: &str) -> Option<&str> {
    Some(next).filter(|next| next.starts_with("/settings") && AppPath::parse(next).is_some())
}

pub(super) fn enter(site: &Site, Admission { ticket, needs_code }: &Admission, next: &str) -> Response {
    let next = wanted_page(next);
    let code_page = with_query(CODE, next.map(|next| ("next", next)));
    let to = if *needs_code { &code_page } else { next.unwrap_or("/settings") };
    with_session(site, to, ticket.expose(), SESSION_LIFETIME)
}

fn with_session(site: &Site, to: &str, session: &str, lifetime: Duration) -> Response {
    let mut response = Redirect::to(to).into_response();
    cookies::set(&site.app.settings, response.headers_mut(), cookies::SESSION, session, lifetime);
    response
}

async fn sign_in_page(site: &Site, sent: &Fields, problem: Option<Problem>) -> Response {
    // This chooses only what is offered. A password is checked against the rules themselves.
    let needs_sso = site.app.store.sign_in_rules().await.is_ok_and(|rules| rules.sso);
    let fields = html! {
        input type="hidden" name="next" value=(sent.next);
        (email_field(&sent.email, false))
        label.field { "Password" input type="password" name="password" autocomplete="current-password" required; }
    };
    let body = html! {
        @if !needs_sso { (form((SIGN_IN, "Sign in"), fields)) }
        (sso_button(site, &sent.next, needs_sso))
    };
    page(site, "Sign in to Shopmoor", body, problem)
}

fn sso_button(site: &Site, next: &str, is_required: bool) -> Markup {
    let start = with_query("/settings/sso", wanted_page(next).map(|next| ("next", next)));
    html! {
        @if site.app.settings.oidc.is_some() {
            .stack { a.button.primary[is_required] href=(start) { "Use single sign-on" } }
        } @else if is_required {
            p {
                "Single sign-on is required, but this server has no provider. Whoever runs it can set one, or let "
                "an administrator in with " code { "shopmoor staff reset" } "."
            }
        }
    }
}

async fn code_page(site: &Site, headers: &HeaderMap, sent: &Fields, problem: Option<Problem>) -> Response {
    if matches!(site.app.staff().is_halfway(&ticket(site, headers)).await, Ok(false)) {
        return sign_in_page(site, sent, problem).await;
    }
    let fields = html! {
        input type="hidden" name="next" value=(sent.next);
        p { "Type the six digits that your authenticator app shows for Shopmoor, or one of your recovery codes." }
        (code_field(true))
    };
    let body = html! {
        (form((CODE, "Verify"), fields))
        p.subdued { "If you have lost both, an administrator can reset your sign-in." }
    };
    page(site, "Enter your code", body, problem)
}

async fn join_page(site: &Site, sent: &Fields, problem: Option<Problem>) -> Response {
    let (title, who) = match site.app.staff().link_purpose(&sent.token).await {
        Ok(LinkPurpose::FirstAdministrator) => (
            "Set up Shopmoor",
            html! {
                p { "You will be its first administrator." }
                label.field { "Business name" input name="business" value=(sent.business) maxlength="80" autocomplete="organization" required; }
                (email_field(&sent.email, false))
            },
        ),
        Ok(LinkPurpose::Password(member)) => (
            "Choose a password",
            html! { p { "This is for your account at " (member.tenant_name) "." } (email_field(&member.email, true)) },
        ),
        Ok(LinkPurpose::Sso(member)) => {
            let body = html! {
                p { "You are invited to " (member.tenant_name) ". Sign in as " (member.email) ", with no password of your own here." }
                (sso_button(site, "", true))
            };
            return page(site, "Sign in to Shopmoor", body, problem);
        }
        Err(refusal) => {
            let action = Some(("Sign in", SIGN_IN));
            return site.problem_page(&Framing::Never, "This link does not work", &refusal.into(), action);
        }
    };
    let fields = html! {
        input type="hidden" name="token" value=(sent.token);
        (who)
        label.field {
            "Password, of 12 characters or more"
            input type="password" name="password" minlength="12" maxlength="256" autocomplete="new-password" required;
        }
    };
    page(site, title, form(("/settings/join", "Save and sign in"), fields), problem)
}

fn email_field(value: &str, fixed: bool) -> Markup {
    html! { label.field { "Email" input type="email" name="email" value=(value) autocomplete="username" readonly[fixed] required; } }
}
