//! A connection's status, in a merchant's words.

use crate::{
    language::Locale,
    model::{Connection, Reason, Status},
    ui::components::{Badge, Tone},
};

/// With what it means, and what it asks of them.
pub(super) fn of(connection: &Connection, locale: Locale) -> (Badge, String) {
    let (tone, name, meaning) = match (connection.status, connection.reason) {
        (Status::Active, _) if !connection.missing_scopes.is_empty() => {
            (Tone::Warning, "status-lacking", "status-lacking-text")
        }
        (Status::Active, _) => (Tone::Success, "status-connected", "status-connected-text"),
        (Status::Paused, Some(Reason::Frozen)) => (Tone::Warning, "status-paused", "status-frozen-text"),
        (Status::Paused, _) => (Tone::Warning, "status-paused", "status-locked-text"),
        (Status::Invalid, _) => (Tone::Critical, "status-invalid", "status-invalid-text"),
        (Status::Revoked, _) => (Tone::Neutral, "status-disconnected", "status-disconnected-text"),
    };
    (Badge(tone, locale.say(name)), locale.say(meaning))
}
