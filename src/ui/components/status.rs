use leptos::prelude::*;

use super::{Tone, badge};
use crate::model::{Reason, Scopes, Status};

pub(crate) fn status_badge(status: Status, reason: Option<Reason>) -> AnyView {
    match (status, reason) {
        (Status::Active, _) => badge(Tone::Success, "Connected"),
        (Status::Paused, _) => badge(Tone::Warning, "Paused"),
        (Status::Invalid, _) => badge(Tone::Critical, "Needs reauthorizing"),
        (Status::Revoked, Some(Reason::Uninstalled)) => badge(Tone::Neutral, "Uninstalled"),
        (Status::Revoked, _) => badge(Tone::Neutral, "Disconnected"),
    }
}

pub(crate) fn scope_list(scopes: &Scopes) -> AnyView {
    if scopes.is_empty() {
        return view! { <span class="subdued">"None"</span> }.into_any();
    }
    let items = scopes.iter().map(|scope| view! { <li><code>{scope.to_owned()}</code></li> });
    view! { <ul class="chips">{items.collect_view()}</ul> }.into_any()
}
