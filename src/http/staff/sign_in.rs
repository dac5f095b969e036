//! Signing in, out and up. These are plain forms, so that every server function has a verified caller.

use std::time::Duration;

use axum::{
    Form,
    http::{HeaderMap, StatusCode, request::Parts},
    response::{IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use serde::Deserialize;

use super::require_same_origin;
use crate::{
    http::{
        Site,
        limits::ClientAddress,
        pages::{Framing, PlainPage, cookies, parameter},
    },
    shopify::target::AppPath,
    staff::{Joining, LinkPurpose, SESSION_LIFETIME},
    ui::error::{Answer, Problem},
    vault::ticket::Ticket,
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Fields {
    email: String,
    password: String,
    business: String,
    token: String,
    next: String,
}

pub(super) async fn show_sign_in(site: Site, request: Parts) -> Response {
    sign_in_page(
        &site,
        &Fields { next: parameter(&request, "next").unwrap_or_default(), ..Fields::default() },
        None,
    )
}

pub(super) async fn sign_in(
    site: Site,
    client: ClientAddress,
    headers: HeaderMap,
    Form(form): Form<Fields>,
) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        Ok(site
            .app
            .staff()
            .sign_in(&form.email, form.password.as_str().into(), &client.0.to_string())
            .await?)
    };
    enter(&site, attempt.await, &form.next)
        .unwrap_or_else(|problem| sign_in_page(&site, &form, Some(problem)))
}

pub(super) async fn show_join(site: Site, request: Parts) -> Response {
    join_page(
        &site,
        &Fields { token: parameter(&request, "token").unwrap_or_default(), ..Fields::default() },
        None,
    )
    .await
}

pub(super) async fn join(site: Site, headers: HeaderMap, Form(form): Form<Fields>) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        let joining =
            Joining { business: &form.business, email: &form.email, password: form.password.as_str().into() };
        Ok(site.app.staff().join(&form.token, joining).await?)
    };
    match enter(&site, attempt.await, "") {
        Ok(response) => response,
        Err(problem) => join_page(&site, &form, Some(problem)).await,
    }
}

pub(super) async fn sign_out(site: Site, headers: HeaderMap) -> Response {
    let attempt = async {
        require_same_origin(&site, &headers)?;
        let session = cookies::read(&site.app.settings, &headers, cookies::SESSION).unwrap_or_default();
        site.app.staff().sign_out(&session).await?;
        Ok(with_session(&site, "/settings/sign-in", "", Duration::ZERO))
    };
    attempt.await.unwrap_or_else(|problem| {
        site.problem_page(&Framing::Never, "You are still signed in", &problem, None)
    })
}

fn enter(site: &Site, session: Answer<Ticket>, next: &str) -> Answer<Response> {
    let next = Some(next).filter(|next| next.starts_with("/settings") && AppPath::parse(next).is_some());
    Ok(with_session(site, next.unwrap_or("/settings"), session?.expose(), SESSION_LIFETIME))
}

fn with_session(site: &Site, to: &str, session: &str, lifetime: Duration) -> Response {
    let mut response = Redirect::to(to).into_response();
    cookies::set(&site.app.settings, response.headers_mut(), cookies::SESSION, session, lifetime);
    response
}

fn sign_in_page(site: &Site, form: &Fields, problem: Option<Problem>) -> Response {
    let fields = html! {
        input type="hidden" name="next" value=(form.next);
        (email_field(&form.email, false))
        label.field { "Password" input type="password" name="password" autocomplete="current-password" required; }
    };
    form_page(site, "Sign in to Shopmoor", ("/settings/sign-in", "Sign in"), fields, problem)
}

async fn join_page(site: &Site, form: &Fields, problem: Option<Problem>) -> Response {
    let (title, who) = match site.app.staff().link_purpose(&form.token).await {
        Ok(LinkPurpose::FirstAdministrator) => (
            "Set up Shopmoor",
            html! {
                p { "You will be its first administrator." }
                label.field { "Business name" input name="business" value=(form.business) maxlength="80" autocomplete="organization" required; }
                (email_field(&form.email, false))
            },
        ),
        Ok(LinkPurpose::Password(member)) => (
            "Choose a password",
            html! { p { "This is for your account at " (member.tenant_name) "." } (email_field(&member.email, true)) },
        ),
        Err(refusal) => {
            return site.problem_page(
                &Framing::Never,
                "This link does not work",
                &refusal.into(),
                Some(("Sign in", "/settings/sign-in")),
            );
        }
    };
    let fields = html! {
        input type="hidden" name="token" value=(form.token);
        (who)
        label.field {
            "Password, of 12 characters or more"
            input type="password" name="password" minlength="12" maxlength="256" autocomplete="new-password" required;
        }
    };
    form_page(site, title, ("/settings/join", "Save and sign in"), fields, problem)
}

fn email_field(value: &str, fixed: bool) -> Markup {
    html! { label.field { "Email" input type="email" name="email" value=(value) autocomplete="username" readonly[fixed] required; } }
}

fn form_page(
    site: &Site,
    title: &str,
    (action, button): (&str, &str),
    fields: Markup,
    problem: Option<Problem>,
) -> Response {
    let body = html! {
        @if let Some(problem) = &problem { .banner data-tone="critical" role="alert" { p { (problem.message) } } }
        form.stack method="post" action=(action) { (fields) button.button.primary { (button) } }
    };
    let status = problem.map_or(StatusCode::OK, |problem| problem.kind.status());
    site.plain_page(PlainPage { status, framing: &Framing::Never, title, body, script: None })
}
