//! Reading a request's body, within a size, a time and the budget that all bodies share.

use std::time::Duration;

use axum::{
    body::{Body, Bytes, HttpBody},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::StreamExt;

use super::budget::{Place, Sender};
use crate::http::Site;

const TIMEOUT: Duration = Duration::from_secs(15);

#[derive(Debug, thiserror::Error)]
pub(crate) enum BodyFault {
    #[error("the body is larger than the limit of {} kB: send less at a time", .0 / 1024)]
    TooLarge(usize),
    #[error("the body took more than 15 seconds to arrive: send it again")]
    TooSlow,
    #[error("the body broke off, or its chunks are malformed: send it again")]
    Broken,
    #[error("the server is holding too many bodies at once: send this one again in a moment")]
    NoRoom,
}

impl BodyFault {
    pub(crate) fn status(&self) -> StatusCode {
        match self {
            Self::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooSlow => StatusCode::REQUEST_TIMEOUT,
            Self::Broken => StatusCode::BAD_REQUEST,
            Self::NoRoom => StatusCode::SERVICE_UNAVAILABLE,
        }
    }

    pub(crate) fn retry_after(&self) -> Option<u64> {
        matches!(self, Self::NoRoom).then_some(1)
    }

    /// The refusal, with `body` to explain it.
    pub(crate) fn with(&self, body: impl IntoResponse) -> Response {
        let wait = self.retry_after().map(|seconds| [(header::RETRY_AFTER, seconds)]);
        (self.status(), wait, body).into_response()
    }
}

impl IntoResponse for BodyFault {
    fn into_response(self) -> Response {
        self.with(self.to_string())
    }
}

/// A whole body. Keep it until the request is answered, since it holds the place in the budget.
pub(crate) struct Held {
    pub bytes: Bytes,
    place: Place,
}

impl Held {
    /// For a body that is its own proof: it gives way to newer ones until `check` has passed.
    pub(crate) async fn verified_by<T, E>(
        &self,
        check: impl Future<Output = Result<T, E>>,
    ) -> Result<Result<T, E>, BodyFault> {
        let outcome = self.place.displaced.run_until_cancelled(check).await.ok_or(BodyFault::NoRoom)?;
        Ok(outcome.inspect(|_| self.place.settle()))
    }
}

/// Refuses a body that declares itself too large, before any of it is read.
pub(crate) fn check_length(body: &Body, largest: usize) -> Result<(), BodyFault> {
    if body.size_hint().lower() > largest as u64 { Err(BodyFault::TooLarge(largest)) } else { Ok(()) }
}

pub(crate) async fn read(site: &Site, sender: Sender, body: Body, largest: usize) -> Result<Held, BodyFault> {
    check_length(&body, largest)?;
    let (is_accepted, place) = (sender != Sender::Webhook, site.budget.enter(sender));
    let collect = place.displaced.run_until_cancelled(collect(&place, body, largest));
    let bytes = tokio::time::timeout(TIMEOUT, collect).await.map_err(|_| BodyFault::TooSlow)?;
    let bytes = bytes.ok_or(BodyFault::NoRoom)??.into();
    if is_accepted {
        place.settle();
    }
    Ok(Held { bytes, place })
}

/// Room is taken as bytes arrive, since declaring a length costs a sender nothing.
async fn collect(place: &Place, body: Body, largest: usize) -> Result<Vec<u8>, BodyFault> {
    let expected = body.size_hint().upper().map_or(largest, |length| largest.min(length as usize));
    let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| BodyFault::Broken)?;
        let needed = bytes.len() + chunk.len();
        if needed > largest {
            return Err(BodyFault::TooLarge(largest));
        }
        if needed > bytes.capacity() {
            let capacity = (bytes.capacity() * 2).min(expected).max(needed);
            if !place.grow(capacity - bytes.capacity()) {
                return Err(BodyFault::NoRoom);
            }
            bytes.reserve_exact(capacity - bytes.len());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}
