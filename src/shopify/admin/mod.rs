//! The Admin API client: one shop's GraphQL and REST, with renewal, pacing and retries.

mod complaint;
pub(crate) mod document;
pub(crate) mod download;
mod error;
mod graphql;
mod pacer;
mod rest;
pub(crate) mod rest_path;
mod send;

use std::sync::Arc;

use jiff::Timestamp;
use secrecy::SecretString;
use tokio::time::Instant;

use super::{Shopify, reply::Heard};
use crate::model::{Reason, ShopDomain};
pub(super) use complaint::is_about_protected_data;
pub use error::{AdminError, TokenError};
pub use graphql::{GraphqlPages, GraphqlReply};
pub(super) use pacer::Pacer;
pub(crate) use rest::NO_REST;
pub use rest::{RestPages, RestReply};

/// A client for one shop. It looks the token up for each request, so it can be kept for ever.
#[derive(Clone)]
pub struct Admin {
    shopify: Arc<Shopify>,
    shop: ShopDomain,
    tokens: Arc<dyn TokenSource>,
    heard: Option<Heard>,
    is_background: bool,
    most_failures: u32,
}

impl Admin {
    pub(crate) fn new(shopify: Arc<Shopify>, shop: ShopDomain, tokens: impl TokenSource + 'static) -> Self {
        Self {
            shopify,
            shop,
            tokens: Arc::new(tokens),
            heard: None,
            is_background: false,
            most_failures: send::MOST_FAILURES,
        }
    }

    pub(crate) fn noting_headers_in(self, heard: &Heard) -> Self {
        Self { heard: Some(heard.clone()), ..self }
    }

    /// Keeps to half of the shop's rate limit.
    pub(crate) fn in_background(self) -> Self {
        Self { is_background: true, ..self }
    }

    /// Gives up sooner, for a caller that can ask for less instead.
    pub(crate) fn impatient(&self) -> Self {
        Self { most_failures: 2, ..self.clone() }
    }

    pub(super) fn shop(&self) -> &ShopDomain {
        &self.shop
    }
}

/// An access token on loan for one request.
pub(crate) struct Loan {
    pub token: SecretString,
    /// Set if a refusal from then on says nothing about the shop.
    pub expires_at: Option<Timestamp>,
    /// Which of the shop's tokens this is, so that news of an old one cannot harm its successor.
    pub version: i64,
    /// Whether a success is worth recording: the shop is not active, or was not validated lately.
    pub report_success: bool,
}

/// What a reply showed of a token.
#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Works,
    Paused(Reason),
    /// Refused again, straight after a renewal.
    Dead,
}

#[async_trait::async_trait]
pub(crate) trait TokenSource: Send + Sync {
    async fn lend(&self) -> Result<Loan, TokenError>;

    /// Another token, in place of one that Shopify answered with 401.
    async fn replace(&self, refused: &Loan) -> Result<Loan, TokenError>;

    async fn report(&self, loan: &Loan, verdict: Verdict);
}

/// Gives up on `call` at the deadline.
pub(crate) async fn by<T>(
    deadline: Instant,
    call: impl Future<Output = Result<T, AdminError>>,
) -> Result<T, AdminError> {
    let slow = |_| TokenError::Unreachable("it is slow to answer".to_owned());
    tokio::time::timeout_at(deadline, call).await.map_err(slow)?
}
