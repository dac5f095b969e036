use std::io::{IsTerminal, stderr};

use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

use crate::config::LogSettings;

pub(super) fn start(settings: LogSettings, default: Level) {
    let level = settings.level.unwrap_or(default);
    // Below warnings, libraries log addresses, headers and SQL, which can hold secrets.
    let filter = Targets::new().with_target("shopmoor", level).with_default(level.min(Level::WARN));
    let lines = fmt::layer().with_writer(stderr).with_target(false);
    let lines = if settings.json {
        lines.json().flatten_event(true).boxed()
    } else {
        lines.with_ansi(stderr().is_terminal()).boxed()
    };
    tracing_subscriber::registry().with(filter).with(lines).try_init().ok();
}
