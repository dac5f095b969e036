//! What follows from each attempt, for its event and for its endpoint.

use std::time::Duration;

use jiff::Timestamp;

use crate::{
    base::{Base, Occasion},
    clock::{DAY, HOUR, MINUTE, SECOND, retry_delay},
    model::events::{AttemptOutcome, EndpointId, EventId},
    outbound::Exchange,
    store::{
        Stored, Tx,
        endpoints::{Attempt, Endpoint, Queued},
        sealed::ENDPOINT_REPLY,
    },
};

/// With [`retry_delay`], the last comes 31 to 42 hours after the first.
const MOST_TRIES: u32 = 22;
const DISABLE_AFTER: Duration = HOUR.saturating_mul(36);
/// After so many failures in a row it rests between rounds, so that a dead endpoint costs next to nothing.
const SEEMS_DOWN_AFTER: u32 = 32;
const SHORTEST_REST: Duration = SECOND.saturating_mul(5);
const LONGEST_REST: Duration = MINUTE;
const LONGEST_ASKED_WAIT: Duration = HOUR.saturating_mul(4);

pub(super) struct Sent {
    pub queued: Queued,
    pub event: EventId,
    pub kind: String,
    pub at: Timestamp,
    pub exchange: Exchange,
}

pub(super) fn seems_down(endpoint: &Endpoint) -> bool {
    endpoint.health.failures >= SEEMS_DOWN_AFTER
}

/// Whether the reply is about the whole endpoint, and not about one event.
pub(super) fn asks_to_stop(exchange: &Exchange) -> bool {
    matches!((&exchange.status, exchange.retry_after), (Ok(410 | 429), _) | (Ok(503), Some(_)))
}

/// Numbers it as the endpoint's next.
pub(super) fn attempt(
    base: &Base,
    endpoint: &mut Endpoint,
    (event, kind, at): (EventId, String, Timestamp),
    (exchange, outcome): (Exchange, AttemptOutcome),
) -> Attempt {
    endpoint.last_attempt += 1;
    base.metrics.attempted(exchange.is_success());
    let reply = Some(exchange.reply).filter(|reply| !reply.is_empty());
    let seal =
        |reply: String| base.vault.seal_for(&endpoint.id.to_string(), ENDPOINT_REPLY, reply.as_bytes()).ok();
    Attempt {
        number: endpoint.last_attempt,
        event,
        kind,
        at,
        outcome,
        status: exchange.status.as_ref().ok().map(|status| i64::from(*status)),
        took_ms: exchange.took.as_millis() as i64,
        error: exchange.status.err(),
        reply: reply.and_then(seal),
    }
}

/// One transaction for the whole round. `settled` starts as the events that need no sending after all.
pub(super) async fn round(
    base: &Base,
    id: EndpointId,
    sent: Vec<Sent>,
    behind: &[i64],
    mut settled: Vec<i64>,
) -> Stored<()> {
    let (mut tx, now) = (base.store.begin().await?, base.now());
    let Some(mut endpoint) = tx.lock_endpoint(id).await? else { return Ok(()) };
    let (mut attempts, mut verdict) = (Vec::new(), None);
    for Sent { queued, event, kind, at, exchange } in sent {
        verdict = note_health(&mut endpoint, &exchange, now).or(verdict);
        // While nothing at all gets through, the event is not to blame. It waits until the endpoint is mended.
        let others_arrive = endpoint.health.succeeded_at.is_some_and(|at| at + DAY > now);
        let outcome = match queued.tries + 1 {
            _ if exchange.is_success() => AttemptOutcome::Delivered,
            MOST_TRIES.. if others_arrive && !asks_to_stop(&exchange) => AttemptOutcome::GivenUp,
            _ => AttemptOutcome::Failed,
        };
        if outcome == AttemptOutcome::Failed {
            let wait = retry_delay(queued.tries + 1).max(asked_wait(&exchange));
            tx.postpone_event(id, queued.seq, now + wait).await?;
        } else {
            settled.push(queued.seq);
        }
        attempts.push(attempt(base, &mut endpoint, (event, kind, at), (exchange, outcome)));
    }
    tx.park_events(id, behind).await?;
    tx.settle_events(id, &settled).await?;
    tx.add_attempts(&endpoint, &attempts).await?;
    if attempts.iter().any(|attempt| attempt.outcome == AttemptOutcome::GivenUp) {
        tracing::warn!(tenant = endpoint.tenant, endpoint = %id, "an event was given up");
        base.start_jobs(&mut tx, None, Occasion::EventGivenUp(id)).await?;
    }
    if let Some(why) = verdict {
        disable(base, &mut tx, &mut endpoint, why).await?;
    }
    tx.save_endpoint(&endpoint).await?;
    tx.commit().await
}

fn asked_wait(exchange: &Exchange) -> Duration {
    exchange.retry_after.unwrap_or_default().min(LONGEST_ASKED_WAIT)
}

/// Gives the reason to disable the endpoint, if there is one.
fn note_health(endpoint: &mut Endpoint, exchange: &Exchange, now: Timestamp) -> Option<&'static str> {
    let health = &mut endpoint.health;
    if exchange.is_success() {
        (health.failures, health.failing_since, health.succeeded_at) = (0, None, Some(now));
        return None;
    }
    health.failures = health.failures.saturating_add(1);
    let failing_for = now.duration_since(*health.failing_since.get_or_insert(now)).unsigned_abs();
    let rest = match exchange.retry_after {
        Some(_) if asks_to_stop(exchange) => asked_wait(exchange),
        _ if asks_to_stop(exchange) || health.failures >= SEEMS_DOWN_AFTER => {
            (failing_for / 10).clamp(SHORTEST_REST, LONGEST_REST)
        }
        _ => Duration::ZERO,
    };
    if !rest.is_zero() {
        health.rest_until = health.rest_until.max(now + rest);
    }
    match exchange.status {
        Ok(410) => Some("it answered 410 Gone"),
        _ => (failing_for >= DISABLE_AFTER).then_some("it has failed for 36 hours"),
    }
}

async fn disable(base: &Base, tx: &mut Tx, endpoint: &mut Endpoint, why: &str) -> Stored<()> {
    if !endpoint.is_enabled() {
        return Ok(());
    }
    endpoint.disabled_why = Some(why.to_owned());
    base.log_for_tenant(tx, &endpoint.tenant, format!("disabled {}, because {why}", endpoint.name())).await?;
    base.start_jobs(tx, None, Occasion::EndpointDisabled(endpoint.id)).await
}

pub(super) async fn disable_alone(base: &Base, id: EndpointId, why: &str) -> Stored<()> {
    let mut tx = base.store.begin().await?;
    let Some(mut endpoint) = tx.lock_endpoint(id).await? else { return Ok(()) };
    disable(base, &mut tx, &mut endpoint, why).await?;
    tx.save_endpoint(&endpoint).await?;
    tx.commit().await
}
