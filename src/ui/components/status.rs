use leptos::prelude::*;

use super::{Tone, badge, facts, note, text};
use crate::model::{Connection, Reason, Scopes, ShopDetails, Status};

pub(crate) fn status_badge(connection: &Connection) -> AnyView {
    match (connection.status, connection.reason) {
        (Status::Active, _) if !connection.missing_scopes.is_empty() => {
            badge(Tone::Warning, "Missing scopes")
        }
        (Status::Active, _) => badge(Tone::Success, "Connected"),
        (Status::Paused, _) => badge(Tone::Warning, "Paused"),
        (Status::Invalid, _) => badge(Tone::Critical, "Needs reauthorizing"),
        (Status::Revoked, Some(Reason::Uninstalled)) => badge(Tone::Neutral, "Uninstalled"),
        (Status::Revoked, _) => badge(Tone::Neutral, "Disconnected"),
    }
}

pub(crate) fn scope_list(scopes: &Scopes) -> AnyView {
    if scopes.is_empty() {
        return note("None");
    }
    // Shopify also reports the read scope that each write scope implies, which only lengthens a list.
    let others = |scope| scopes.iter().filter(|other| *other != scope).collect::<Scopes>();
    let items = scopes
        .iter()
        .filter(|scope| !others(*scope).allows(scope))
        .map(|scope| view! { <li>{scope.to_owned()}</li> });
    view! { <ul class="chips">{items.collect_view()}</ul> }.into_any()
}

/// The same rows whether or not they are known yet, so that their arrival moves nothing.
pub(crate) fn shop_facts(details: Option<ShopDetails>) -> AnyView {
    let ShopDetails { name, email, currency, timezone, plan } = details.unwrap_or_default();
    let rows =
        [("Name", name), ("Email", email), ("Currency", currency), ("Time zone", timezone), ("Plan", plan)];
    facts(
        rows.map(|(name, value)| (name, text(if value.is_empty() { "–".to_owned() } else { value }))).into(),
    )
}
