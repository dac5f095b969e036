//! One bounded HTTP exchange, with Shopify or a provider of single sign-on.

use std::{error::Error, sync::Arc, time::Duration};

use bytes::Bytes;
use parking_lot::Mutex;
use reqwest::{
    RequestBuilder,
    header::{HeaderMap, HeaderValue},
};

use crate::model::text::one_line;

/// The body of the 403 that Shopify gives an address outside the list is unconfirmed.
pub(crate) const ALLOWLIST: &str =
    "check that this server's outgoing address is in the app's IP allowlist, in Shopify's Dev Dashboard";
/// What a caller of ours needs of Shopify's headers.
const PASSED_ON: [&str; 5] = [
    "x-shopify-api-version",
    "x-shopify-api-version-warning",
    "x-shopify-api-deprecated-reason",
    "x-shopify-shop-api-call-limit",
    "retry-after",
];

/// The headers of a client's latest reply that are worth passing on, whether or not it was a success.
pub(crate) type Heard = Arc<Mutex<Vec<(&'static str, HeaderValue)>>>;

pub(crate) struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Bytes,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoReply {
    /// The request never left, so it is safe to send again.
    #[error("no connection could be made: {0}")]
    NotSent(String),
    #[error("no reply came in time")]
    TimedOut,
    #[error("the connection was lost before the reply")]
    Lost,
    #[error("the reply was larger than {0} bytes")]
    TooLarge(usize),
}

impl From<reqwest::Error> for NoReply {
    fn from(error: reqwest::Error) -> Self {
        if error.is_connect() || error.is_builder() {
            Self::NotSent(root_cause(error))
        } else if error.is_timeout() {
            Self::TimedOut
        } else {
            Self::Lost
        }
    }
}

/// What lies beneath a failed request, without its address, which can be a secret.
pub(crate) fn root_cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn Error), |error| (*error).source());
    let cause = one_line(&causes.last().map(ToString::to_string).unwrap_or_default(), 200);
    if cause.contains("certificate") {
        format!("{cause}; check this machine's CA certificates and clock, and any proxy that inspects TLS")
    } else {
        cause
    }
}

/// Shopify writes `Retry-After` as a decimal number of seconds, and Slack as a whole one.
pub(crate) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    Duration::try_from_secs_f64(headers.get("retry-after")?.to_str().ok()?.trim().parse().ok()?).ok()
}

impl Reply {
    pub(crate) async fn to(
        request: RequestBuilder,
        timeout: Duration,
        largest: usize,
    ) -> Result<Self, NoReply> {
        let mut response = request.header("accept", "application/json").timeout(timeout).send().await?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await? {
            if body.len() + chunk.len() > largest {
                return Err(NoReply::TooLarge(largest));
            }
            body.extend_from_slice(&chunk);
        }
        Ok(Self {
            status: response.status().as_u16(),
            headers: std::mem::take(response.headers_mut()),
            body: body.into(),
        })
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub(super) fn request_id(&self) -> Option<String> {
        self.header("x-request-id").map(|id| one_line(id, 100))
    }

    pub(super) fn retry_after(&self) -> Option<Duration> {
        retry_after(&self.headers)
    }

    pub(super) fn headers_to_pass_on(&self) -> Vec<(&'static str, HeaderValue)> {
        let values = |name| self.headers.get_all(name).iter().map(move |value| (name, value.clone()));
        let request_id = self.headers.get("x-request-id").map(|id| ("x-shopify-request-id", id.clone()));
        PASSED_ON.into_iter().flat_map(values).chain(request_id).collect()
    }
}
