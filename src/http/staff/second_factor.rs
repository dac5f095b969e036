//! `/settings/second-factor`: a member's own. It is a plain page, since one who must set it up can call no function.

use std::fmt::Write;

use axum::{
    Form,
    http::HeaderMap,
    response::{IntoResponse, Redirect, Response},
};
use maud::{Markup, html};
use qrcodegen::{QrCode, QrCodeEcc};
use serde::Deserialize;

use super::{
    forms::{code_field, form, page},
    require_same_origin, ticket,
};
use crate::{
    base::Actor,
    http::{
        Site,
        limits::ClientAddress,
        pages::{Framing, redirect},
    },
    model::Member,
    staff::{Enrolment, Standing},
    ui::error::{Answer, Problem},
};

pub(super) const PATH: &str = "/settings/second-factor";

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Fields {
    /// `renew`, `remove`, or else it sets one up.
    action: String,
    offer: String,
    code: String,
}

/// A member who is signed in, or would be but for this.
struct Visit {
    site: Site,
    ticket: String,
    member: Member,
    must_enrol: bool,
}

pub(super) async fn show(site: Site, headers: HeaderMap) -> Response {
    Visit::answer(site, &headers, async |visit| visit.page("", None).await).await
}

pub(super) async fn change(
    site: Site,
    client: ClientAddress,
    headers: HeaderMap,
    Form(sent): Form<Fields>,
) -> Response {
    Visit::answer(site, &headers, async |visit| {
        require_same_origin(&visit.site, &headers)?;
        match visit.change(&sent, &client.0.to_string()).await {
            Err(problem) => visit.page(&sent.offer, Some(problem)).await,
            done => done,
        }
    })
    .await
}

impl Visit {
    async fn answer(
        site: Site,
        headers: &HeaderMap,
        work: impl AsyncFnOnce(Self) -> Answer<Response>,
    ) -> Response {
        let ticket = ticket(&site, headers);
        let answer = async {
            let (member, must_enrol) = match site.app.staff().standing(&ticket).await? {
                Standing::SignedOut => {
                    return Ok(redirect("/settings/sign-in?next=%2Fsettings%2Fsecond-factor"));
                }
                Standing::MustEnrol(session) => (session.member, true),
                Standing::SignedIn(session) => (session.member, false),
            };
            work(Self { site: site.clone(), ticket, member, must_enrol }).await
        };
        answer
            .await
            .unwrap_or_else(|problem| site.problem_page(&Framing::Never, "Second factor", &problem, None))
    }

    async fn change(&self, Fields { action, offer, code }: &Fields, client: &str) -> Answer<Response> {
        let (app, member) = (self.site.app.acting_as(Actor::Staff(self.member.email.clone())), &self.member);
        let codes = match action.as_str() {
            "renew" => app.staff().renew_recovery_codes(member, code, client).await?,
            "remove" => {
                app.staff().remove_second_factor(member, code, client).await?;
                return Ok(Redirect::to(PATH).into_response());
            }
            _ => app.staff().enrol(member, &self.ticket, offer, code).await?,
        };
        let body = html! {
            p {
                "Your second factor is on. Keep these codes somewhere safe, apart from your phone. Each lets you in "
                "once without the app. They cannot be shown again."
            }
            ul.codes { @for code in codes { li { code { (code) } } } }
            .stack { a.button.primary href="/settings" { "I have saved them" } }
        };
        Ok(page(&self.site, "Save your recovery codes", body, None))
    }

    async fn page(&self, offer: &str, problem: Option<Problem>) -> Answer<Response> {
        let app = &self.site.app;
        let (title, body) = if self.member.has_second_factor {
            ("Second factor", controls(app.store.count_recovery_codes(self.member.id).await?))
        } else {
            ("Set up a second factor", set_up(&app.staff().enrolment(&self.member, &self.ticket, offer)?))
        };
        let body = html! {
            @if self.must_enrol { p { "An administrator requires a second factor. Set one up to go on." } }
            (body)
            @if self.must_enrol {
                form.stack method="post" action="/settings/sign-out" { button.button { "Sign out" } }
            } @else {
                p { a href="/settings" { "Back to the settings" } }
            }
        };
        Ok(page(&self.site, title, body, problem))
    }
}

fn set_up(Enrolment { key, uri, offer }: &Enrolment) -> Markup {
    let fields = html! {
        p { "Scan this with an authenticator app, then type the six digits that it shows." }
        (qr_code(uri))
        label.field { "Key, if you cannot scan" input.key readonly value=(key); }
        input type="hidden" name="offer" value=(offer);
        (code_field(false))
    };
    form((PATH, "Turn on"), fields)
}

fn controls(codes_left: i64) -> Markup {
    html! {
        p { "It is on, so signing in asks for a code from your authenticator app. Recovery codes left: " (codes_left) "." }
        form.stack method="post" action=(PATH) {
            p.subdued { "Either change needs a code. To move to another phone, turn it off and set it up again." }
            (code_field(false))
            .actions {
                button.button name="action" value="renew" { "Make new recovery codes" }
                button.button.critical name="action" value="remove" { "Turn off" }
            }
        }
    }
}

fn qr_code(text: &str) -> Markup {
    /// The blank border that scanners need.
    const QUIET: i32 = 4;
    let Ok(code) = QrCode::encode_text(text, QrCodeEcc::Medium) else { return html! {} };
    let (size, mut path) = (code.size(), String::new());
    for (x, y) in (0..size * size).map(|at| (at % size, at / size)).filter(|&(x, y)| code.get_module(x, y)) {
        write!(path, "M{} {}h1v1h-1z", x + QUIET, y + QUIET).ok();
    }
    let side = size + 2 * QUIET;
    html! {
        svg.qr role="img" aria-label="QR code" viewBox={ "0 0 " (side) " " (side) } shape-rendering="crispEdges" {
            rect width=(side) height=(side) fill="#fff" {}
            path d=(path) {}
        }
    }
}
