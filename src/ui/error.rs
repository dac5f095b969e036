//! What a server function can answer instead of its result.

use leptos::server_fn::{
    codec::JsonEncoding,
    error::{FromServerFnError, ServerFnErrorErr},
};
use serde::{Deserialize, Serialize};

pub(crate) const RETRY_HEADER: &str = "x-shopify-retry-invalid-session-request";
pub(crate) const REAUTHORIZE_HEADER: &str = "x-shopify-api-request-failure-reauthorize-url";

pub(crate) type Answer<T> = Result<T, Problem>;

/// A refusal, in words that a person can act on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    #[serde(rename = "error")]
    pub kind: Kind,
    pub message: String,
    /// The cause in English, for whoever runs the app. It is set when `message` is put into a merchant's words.
    #[cfg(feature = "ssr")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// What to tell a merchant, where the kind does not say enough.
    #[cfg(feature = "ssr")]
    #[serde(skip)]
    pub(super) phrase: Option<super::refusals::Phrase>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    BadInput,
    /// The ID token is missing, invalid or spent.
    NeedsNewIdToken,
    SignedOut,
    /// The shop is disconnected or lacks a scope, which its merchant can mend.
    NeedsConnection,
    /// The shop is locked until its merchant subscribes.
    NeedsPlan,
    TooMany,
    Forbidden,
    NotFound,
    /// The shop's connection is not in a state for this.
    Conflict,
    Internal,
    /// Shopify, the database or the network failed for now.
    Unavailable,
}

impl Problem {
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            #[cfg(feature = "ssr")]
            detail: None,
            #[cfg(feature = "ssr")]
            phrase: None,
        }
    }
}

impl FromServerFnError for Problem {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(error: ServerFnErrorErr) -> Self {
        // The parser's message could quote a password, so none is repeated.
        if cfg!(feature = "ssr") && !matches!(error, ServerFnErrorErr::Serialization(_)) {
            Self::new(
                Kind::BadInput,
                "The request's arguments could not be read. Reload the page and try again.",
            )
        } else {
            Self::new(Kind::Unavailable, super::labels::label("ui-unreadable"))
        }
    }
}
