//! Reading a request's body, within a size and a time.

use std::time::Duration;

use axum::{
    body::{Body, Bytes, HttpBody, to_bytes},
    http::StatusCode,
};

const TIMEOUT: Duration = Duration::from_secs(15);

#[derive(Debug, thiserror::Error)]
pub(super) enum BodyFault {
    #[error("the body is larger than the limit of {} kB: send less at a time", .0 / 1024)]
    TooLarge(usize),
    #[error("the body took more than 15 seconds to arrive: send it again")]
    TooSlow,
}

impl BodyFault {
    pub(super) fn status(&self) -> StatusCode {
        match self {
            Self::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooSlow => StatusCode::REQUEST_TIMEOUT,
        }
    }
}

/// Refuses a body that declares itself too large, before any of it is read.
pub(super) fn check_length(body: &Body, largest: usize) -> Result<(), BodyFault> {
    if body.size_hint().lower() > largest as u64 { Err(BodyFault::TooLarge(largest)) } else { Ok(()) }
}

pub(super) async fn read(body: Body, largest: usize) -> Result<Bytes, BodyFault> {
    check_length(&body, largest)?;
    let read =
        tokio::time::timeout(TIMEOUT, to_bytes(body, largest)).await.map_err(|_| BodyFault::TooSlow)?;
    // The only other failure is a connection that has gone, and nobody is left to hear of that.
    read.map_err(|_| BodyFault::TooLarge(largest))
}
