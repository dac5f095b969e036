//! The services' errors, as a person in a browser should hear them. Staff get the cause, and a merchant gets
//! what it means for them, in their language.

use axum::http::StatusCode;
use leptos::prelude::use_context;

use super::error::{Kind, Problem};
use crate::{
    base::{Refusal, Setback},
    connections::AuthError,
    language::Locale,
    model::money::Money,
    shopify::{
        admin::{AdminError, TokenError},
        id_token::IdTokenError,
    },
    store::StoreError,
};

/// A message's id, with the value of its `$detail` if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Phrase {
    Plain(&'static str),
    Text(&'static str, Box<str>),
    Amount(&'static str, Box<Money>),
}

impl Kind {
    pub(crate) fn status(self) -> StatusCode {
        match self {
            Self::BadInput => StatusCode::BAD_REQUEST,
            Self::NeedsNewIdToken | Self::SignedOut => StatusCode::UNAUTHORIZED,
            Self::NeedsPlan => StatusCode::PAYMENT_REQUIRED,
            Self::TooMany => StatusCode::TOO_MANY_REQUESTS,
            Self::Forbidden | Self::NeedsConnection => StatusCode::FORBIDDEN,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::Conflict => StatusCode::CONFLICT,
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        }
    }

    fn phrase(self) -> &'static str {
        match self {
            Self::BadInput => "error-bad-input",
            Self::NeedsNewIdToken | Self::SignedOut => "error-sign-in",
            Self::NeedsConnection => "error-lacks-access",
            Self::NeedsPlan => "error-needs-plan",
            Self::TooMany => "error-too-many",
            Self::Forbidden => "error-forbidden",
            Self::NotFound => "error-not-found",
            Self::Conflict => "error-conflict",
            Self::Internal => "error-internal",
            Self::Unavailable => "error-unavailable",
        }
    }
}

impl Problem {
    /// An error's message, which starts in lower case for the command line, as a sentence.
    pub(crate) fn of(kind: Kind, error: &impl std::fmt::Display) -> Self {
        let mut message = error.to_string();
        let is_in_names = |c: char| c.is_uppercase() || ".@_".contains(c);
        let starts_with_name = message.split(' ').next().is_some_and(|word| word.contains(is_in_names));
        if let Some(first) = message.get_mut(..1).filter(|_| !starts_with_name) {
            first.make_ascii_uppercase();
        }
        Self::new(kind, format!("{}.", message.trim_end_matches('.')))
    }

    /// Names the message that a merchant gets for it.
    pub(crate) fn told_as(self, id: &'static str) -> Self {
        self.with_phrase(Phrase::Plain(id))
    }

    /// Inside a merchant's page or function it is translated at once, so that no `?` can let English through.
    fn with_phrase(self, phrase: Phrase) -> Self {
        Self { phrase: Some(phrase), ..self }.told_in(use_context())
    }

    fn of_kind(kind: Kind, error: &impl std::fmt::Display) -> Self {
        Self::of(kind, error).told_as(kind.phrase())
    }

    /// With no locale the reader is one of the staff, and nothing changes. Nor does it a second time.
    pub(crate) fn told_in(self, locale: Option<Locale>) -> Self {
        let Some(locale) = locale.filter(|_| self.detail.is_none()) else { return self };
        let message = match self.phrase.unwrap_or(Phrase::Plain(self.kind.phrase())) {
            Phrase::Plain(id) => locale.say(id),
            Phrase::Text(id, text) => locale.say_with(id, &[("detail", &text)]),
            Phrase::Amount(id, amount) => locale.say_with(id, &[("detail", &locale.money(&amount))]),
        };
        Self { kind: self.kind, message, detail: Some(self.message), phrase: None }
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
            TokenError::NeedsNewIdToken => Self::of_kind(Kind::NeedsNewIdToken, &error),
            TokenError::Unreachable(_) => Self::of(Kind::Unavailable, &error).told_as("error-unreachable"),
            TokenError::NotConnected(_) => Self::of(Kind::Conflict, &error).told_as("error-disconnected"),
            TokenError::NeedsReauthorization(_) => {
                Self::of(Kind::Conflict, &error).told_as("status-invalid-text")
            }
            TokenError::Paused(_) => Self::of(Kind::Conflict, &error).told_as("error-paused"),
            // The details are the operator's business.
            TokenError::Settings(_) => {
                tracing::error!(%error, "the settings are at fault");
                let fault = "this app's server has a fault in its settings, which its log names. Tell whoever runs it";
                Self::of_kind(Kind::Internal, &fault)
            }
            TokenError::Storage(_) => {
                tracing::error!(%error, "the database failed");
                Self::of_kind(Kind::Unavailable, &"this app's database is not answering. Try again shortly")
            }
        }
    }
}

impl From<AdminError> for Problem {
    fn from(error: AdminError) -> Self {
        let unavailable = |id| Self::of(Kind::Unavailable, &error).told_as(id);
        match &error {
            AdminError::Token(error) => error.clone().into(),
            AdminError::BadRequest(_) => Self::of_kind(Kind::BadInput, &error),
            AdminError::Refused { message, .. } => Self::of(Kind::Forbidden, &error)
                .with_phrase(Phrase::Text("error-shopify-refused", message.as_str().into())),
            AdminError::Throttled => unavailable("error-throttled"),
            AdminError::Unreachable { .. } => unavailable("error-unreachable"),
            AdminError::OutcomeUnknown { .. } => unavailable("error-outcome-unknown"),
        }
    }
}

impl From<Setback> for Problem {
    fn from(setback: Setback) -> Self {
        use Phrase::{Amount, Plain, Text};

        let (kind, phrase) = match setback.clone() {
            Setback::NoSuchOrder => (Kind::NotFound, Plain("error-no-such-order")),
            Setback::OrderHidden => (Kind::NotFound, Plain("error-order-hidden")),
            Setback::NothingChosen => (Kind::BadInput, Plain("error-nothing-chosen")),
            Setback::OrderBusy => (Kind::Conflict, Plain("error-order-busy")),
            Setback::OrderChanged => (Kind::Conflict, Plain("error-order-changed")),
            Setback::Unconfirmed => (Kind::Conflict, Plain("error-unconfirmed")),
            Setback::FulfilmentRefused(why) => (Kind::BadInput, Text("error-shopify-refused", why.into())),
            Setback::NotActive => (Kind::Conflict, Plain("error-not-active")),
            Setback::NoSuchPlan => (Kind::NotFound, Plain("error-no-such-plan")),
            Setback::AlreadySubscribed => (Kind::Conflict, Plain("error-subscribed")),
            Setback::NoUsage => (Kind::Conflict, Plain("error-no-usage")),
            Setback::CapTooLow(cap) => (Kind::BadInput, Amount("error-cap", cap.into())),
            Setback::ForeignApproval => (Kind::Conflict, Plain("error-foreign-approval")),
            Setback::HostedPlans => (Kind::Conflict, Plain("error-hosted-plans")),
            Setback::NoPlans => (Kind::NotFound, Plain("error-no-plans")),
            Setback::InvitationSpent => (Kind::NotFound, Plain("error-invitation-spent")),
            Setback::InvitationElsewhere(shop) => {
                (Kind::NotFound, Text("error-invitation-elsewhere", shop.as_str().into()))
            }
            Setback::Taken => (Kind::Conflict, Plain("error-taken")),
        };
        Self::of(kind, &setback).with_phrase(phrase)
    }
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::BadInput(why) => Self::of_kind(Kind::BadInput, &why),
            Refusal::NotFound(why) => Self::of_kind(Kind::NotFound, &why),
            Refusal::Forbidden(why) => Self::of_kind(Kind::Forbidden, &why),
            Refusal::Conflict(why) => Self::of_kind(Kind::Conflict, &why),
            Refusal::TooMany(why) => Self::of_kind(Kind::TooMany, &why),
            Refusal::NeedsPlan(why) => Self::of_kind(Kind::NeedsPlan, &why),
            Refusal::Setback(setback) => setback.into(),
            Refusal::Failed(error) => error.into(),
        }
    }
}

impl From<AuthError> for Problem {
    fn from(error: AuthError) -> Self {
        match error {
            AuthError::Token(error) => error.into(),
            AuthError::IdToken(IdTokenError::OtherApp) => {
                Self::of(Kind::NeedsNewIdToken, &error).told_as("error-other-app")
            }
            AuthError::IdToken(_) => Self::of_kind(Kind::NeedsNewIdToken, &error),
            _ if error.needs_new_id_token() => Self::of_kind(Kind::NeedsNewIdToken, &error),
            AuthError::ExchangeFailed { status: Some(402 | 423), .. } => {
                Self::of(Kind::Conflict, &error).told_as("error-paused")
            }
            AuthError::ExchangeFailed { status: Some(status @ 400..=499), .. }
                if ![404, 408, 429].contains(&status) =>
            {
                let cure = "check that the app is installed, and that its client id and secret are right";
                Self::of_kind(Kind::Forbidden, &format!("{error}: {cure}"))
            }
            AuthError::ExchangeFailed { .. } => {
                Self::of(Kind::Unavailable, &error).told_as("error-unreachable")
            }
            _ => Self::of_kind(Kind::Unavailable, &error),
        }
    }
}
