//! Running one job, and deciding what becomes of it.

use std::time::Duration;

use anyhow::Context;

use super::Worker;
use crate::{
    base::Occasion,
    clock::{HOUR, MOST_ATTEMPTS, RetryAfter, jitter, retry_delay},
    feature::Run,
    model::text::one_line,
    shopify::admin::{AdminError, TokenError},
    store::jobs::{Claimed, Settlement},
};

const LONGEST_RUN: Duration = Duration::from_secs(10 * 60);

pub(super) async fn run(worker: &Worker, job: &Claimed) -> Settlement {
    let Worker { base, connections, features, .. } = worker;
    let run = Run { base, connections, features, shop: job.shop.as_ref(), payload: &job.payload };
    let kind = worker.job(&job.kind);
    let endless = kind.is_some_and(|kind| kind.is_timer);
    let outcome = match kind {
        _ if job.attempts > MOST_ATTEMPTS && !endless => {
            Err(anyhow::anyhow!("it was cut off on every attempt"))
        }
        Some(kind) => {
            tokio::time::timeout(LONGEST_RUN, (kind.run)(run)).await.context("it ran too long").flatten()
        }
        None => Err(anyhow::anyhow!("this version of Shopmoor does not know the job")),
    };
    let now = base.now();
    let failure = match outcome {
        Ok(next) => return next.map_or(Settlement::Done, |at| Settlement::Again { at }),
        Err(failure) => failure,
    };
    match token_error(&failure) {
        Some(TokenError::NotConnected(_)) => return Settlement::Done,
        // Nothing is wrong with the job: it waits for the shop.
        Some(TokenError::Paused(_) | TokenError::NeedsReauthorization(_)) => {
            return Settlement::Again { at: now + jitter(HOUR * 12) };
        }
        _ => {}
    }
    let error = one_line(&format!("{failure:#}"), 500);
    if job.attempts >= MOST_ATTEMPTS && !endless {
        tracing::error!(error, attempts = job.attempts, "a job failed for the last time");
        // A job that tells of failures would tell of its own for ever.
        let tells = kind.and_then(|kind| (kind.starts)(Occasion::WorkFailed, &base.settings)).is_some();
        if !tells
            && let Some(shop) = &job.shop
            && let Err(error) = base.announce_alone(Some(shop), Occasion::WorkFailed).await
        {
            tracing::error!(%error, "the failure could not be announced");
        }
        return Settlement::Dead { at: now, error };
    }
    tracing::warn!(error, attempts = job.attempts, "a job failed");
    let asked = failure.downcast_ref().map_or(Duration::ZERO, |RetryAfter(wait)| *wait);
    Settlement::Retry { at: now + retry_delay(job.attempts).max(asked), error }
}

fn token_error(failure: &anyhow::Error) -> Option<&TokenError> {
    match failure.downcast_ref() {
        Some(AdminError::Token(error)) => Some(error),
        _ => failure.downcast_ref(),
    }
}
