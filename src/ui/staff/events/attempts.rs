//! Attempts to deliver, as rows of a table.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::ui::components::{Tone, badge, note, text, two_lines};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct AttemptRow {
    /// Empty for a test, which is not in the log.
    pub event: String,
    pub kind: String,
    tone: Tone,
    result: String,
    /// The receiver's own words, or why there are none.
    reply: String,
    when: String,
    took: String,
}

impl AttemptRow {
    #[cfg(feature = "ssr")]
    pub(super) fn of(attempt: crate::endpoints::AttemptBody) -> Self {
        use crate::{endpoints::TEST_TYPE, model::events::AttemptOutcome};

        const LONGEST_SHOWN: usize = 200;
        let status = attempt.status.map_or_else(|| "No reply".to_owned(), |status| status.to_string());
        let (tone, result) = match attempt.outcome {
            AttemptOutcome::Delivered => (Tone::Success, status),
            AttemptOutcome::Failed => (Tone::Critical, status),
            AttemptOutcome::GivenUp => (Tone::Critical, format!("{status}, given up")),
        };
        let reply = attempt.error.unwrap_or(attempt.reply);
        let is_cut = reply.chars().count() > LONGEST_SHOWN;
        Self {
            event: if attempt.kind == TEST_TYPE { String::new() } else { attempt.event },
            kind: attempt.kind,
            tone,
            result,
            reply: reply.chars().take(LONGEST_SHOWN).chain(is_cut.then_some('…')).collect(),
            when: crate::clock::exactly_in_utc(attempt.at),
            took: format!("{} ms", attempt.duration_ms),
        }
    }

    /// Under the headings Result, Reply and Sent.
    pub(super) fn cells(self) -> [AnyView; 3] {
        let reply = if self.reply.is_empty() {
            note("Empty")
        } else {
            view! { <code class="reply">{self.reply}</code> }.into_any()
        };
        [badge(self.tone, self.result), reply, two_lines(text(self.when), self.took)]
    }
}
