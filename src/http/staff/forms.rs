//! What the pages around signing in share.

use axum::{http::StatusCode, response::Response};
use maud::{Markup, html};

use crate::{
    http::{
        Site,
        pages::{Framing, PlainPage},
    },
    ui::error::Problem,
};

pub(super) fn page(site: &Site, title: &str, body: Markup, problem: Option<Problem>) -> Response {
    let body = html! {
        @if let Some(problem) = &problem { .banner data-tone="critical" role="alert" { p { (problem.message) } } }
        (body)
    };
    let status = problem.map_or(StatusCode::OK, |problem| problem.kind.status());
    site.plain_page(PlainPage { status, framing: &Framing::Never, title, body, script: None })
}

pub(super) fn form((action, button): (&str, &str), fields: Markup) -> Markup {
    html! { form.stack method="post" action=(action) { (fields) button.button.primary { (button) } } }
}

/// It takes a recovery code too, so it asks for no numeric keyboard.
pub(super) fn code_field(has_focus: bool) -> Markup {
    html! {
        label.field {
            "Code"
            input name="code" autocomplete="one-time-code" autocapitalize="none" spellcheck="false" maxlength="40" autofocus[has_focus] required;
        }
    }
}
