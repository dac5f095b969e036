use leptos::prelude::*;

use crate::{
    model::{Connection, Reason, Scopes, Status},
    ui::components::{Badge, Tone, list, note, text},
};

pub(super) fn status_of(connection: &Connection) -> Badge {
    let (tone, name) = match (connection.status, connection.reason) {
        (Status::Active, _) if !connection.missing_scopes.is_empty() => (Tone::Warning, "Missing scopes"),
        (Status::Active, _) => (Tone::Success, "Connected"),
        (Status::Paused, _) => (Tone::Warning, "Paused"),
        (Status::Invalid, _) => (Tone::Critical, "Needs reauthorizing"),
        (Status::Revoked, Some(Reason::Uninstalled)) => (Tone::Neutral, "Uninstalled"),
        (Status::Revoked, _) => (Tone::Neutral, "Disconnected"),
    };
    Badge(tone, name.to_owned())
}

pub(super) fn status_badge(connection: &Connection) -> AnyView {
    status_of(connection).view()
}

pub(super) fn scope_list(scopes: &Scopes) -> AnyView {
    if scopes.is_empty() {
        return note("None");
    }
    let items = scopes.without_implied().map(text);
    list("chips", items.collect())
}
