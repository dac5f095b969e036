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
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    BadInput,
    /// The ID token is missing, invalid or spent.
    NeedsNewIdToken,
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
        Self { kind, message: message.into() }
    }
}

impl FromServerFnError for Problem {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(error: ServerFnErrorErr) -> Self {
        match error {
            // The parser's message could quote a password.
            ServerFnErrorErr::Args(_) | ServerFnErrorErr::MissingArg(_) => Self::new(
                Kind::BadInput,
                "The request's arguments could not be read. Reload the page and try again.",
            ),
            _ => Self::new(
                Kind::Unavailable,
                "The server's answer could not be read. Reload the page and try again.",
            ),
        }
    }
}

#[cfg(feature = "ssr")]
mod server {
    use axum::http::StatusCode;

    use super::{Kind, Problem};
    use crate::{
        connections::AuthError,
        shopify::admin::{AdminError, TokenError},
        store::StoreError,
    };

    impl Kind {
        pub(crate) fn status(self) -> StatusCode {
            match self {
                Self::BadInput => StatusCode::BAD_REQUEST,
                Self::NeedsNewIdToken => StatusCode::UNAUTHORIZED,
                Self::Forbidden => StatusCode::FORBIDDEN,
                Self::NotFound => StatusCode::NOT_FOUND,
                Self::Conflict => StatusCode::CONFLICT,
                Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
                Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            }
        }
    }

    impl Problem {
        /// An error's message, which starts in lower case for the command line, as a sentence.
        pub(crate) fn of(kind: Kind, error: &impl std::fmt::Display) -> Self {
            let mut message = error.to_string();
            let starts_with_domain = message.split(' ').next().is_some_and(|word| word.contains('.'));
            if let Some(first) = message.get_mut(..1).filter(|_| !starts_with_domain) {
                first.make_ascii_uppercase();
            }
            Self::new(kind, format!("{}.", message.trim_end_matches('.')))
        }
    }

    impl From<StoreError> for Problem {
        fn from(error: StoreError) -> Self {
            TokenError::from(error).into()
        }
    }

    impl From<TokenError> for Problem {
        fn from(error: TokenError) -> Self {
            match error {
                TokenError::NeedsNewIdToken => Self::of(Kind::NeedsNewIdToken, &error),
                TokenError::Unreachable(_) => Self::of(Kind::Unavailable, &error),
                TokenError::NotConnected(_) | TokenError::NeedsReauthorization(_) | TokenError::Paused(_) => {
                    Self::of(Kind::Conflict, &error)
                }
                // The details are the operator's business.
                TokenError::Settings(_) => {
                    tracing::error!(%error, "the settings are at fault");
                    Self::new(
                        Kind::Internal,
                        "This app's server has a fault in its settings, which its log names. Tell whoever runs it.",
                    )
                }
                TokenError::Storage(_) => {
                    tracing::error!(%error, "the database failed");
                    Self::new(Kind::Unavailable, "This app's database is not answering. Try again shortly.")
                }
            }
        }
    }

    impl From<AdminError> for Problem {
        fn from(error: AdminError) -> Self {
            match error {
                AdminError::Token(error) => error.into(),
                AdminError::BadRequest(_) => Self::of(Kind::BadInput, &error),
                AdminError::Refused { .. } => Self::of(Kind::Forbidden, &error),
                _ => Self::of(Kind::Unavailable, &error),
            }
        }
    }

    impl From<AuthError> for Problem {
        fn from(error: AuthError) -> Self {
            match error {
                AuthError::Token(error) => error.into(),
                _ if error.needs_new_id_token() => Self::of(Kind::NeedsNewIdToken, &error),
                AuthError::ExchangeFailed { status: Some(402 | 423), .. } => Self::new(
                    Kind::Conflict,
                    "Shopify has frozen or locked this shop. Open the app again once that is settled.",
                ),
                AuthError::ExchangeFailed { status: Some(status @ 400..=499), .. }
                    if ![404, 408, 429].contains(&status) =>
                {
                    let cure = "check that the app is installed, and that its client id and secret are right";
                    Self::of(Kind::Forbidden, &format!("{error}: {cure}"))
                }
                _ => Self::of(Kind::Unavailable, &error),
            }
        }
    }
}
