//! One bounded HTTP exchange with Shopify.

use std::time::Duration;

use reqwest::{RequestBuilder, header::HeaderMap};

use crate::model::text::one_line;

pub(super) struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum NoReply {
    /// The request never left, so it is safe to send again.
    #[error("no connection could be made")]
    NotSent,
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
            tracing::debug!(error = ?error.without_url(), "could not connect to Shopify");
            Self::NotSent
        } else if error.is_timeout() {
            Self::TimedOut
        } else {
            Self::Lost
        }
    }
}

impl Reply {
    pub(super) async fn to(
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
        Ok(Self { status: response.status().as_u16(), headers: std::mem::take(response.headers_mut()), body })
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub(super) fn request_id(&self) -> Option<String> {
        self.header("x-request-id").map(|id| one_line(id, 100))
    }

    /// Shopify writes `Retry-After` as a decimal number of seconds.
    pub(super) fn retry_after(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.header("retry-after")?.trim().parse().ok()?).ok()
    }
}
