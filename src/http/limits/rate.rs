//! Rate limits, kept by each replica. A verified merchant or a well-signed webhook never meets one.

use std::{hash::Hash, net::IpAddr, num::NonZeroU32, sync::Arc, time::Duration};

use axum::{
    body::Body,
    extract::Request,
    http::{StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use governor::{
    Quota, RateLimiter, clock::Clock as _, middleware::NoOpMiddleware, state::keyed::HashMapStateStore,
};
use jiff::Timestamp;
use parking_lot::Mutex;

use super::{ClientAddress, Sender, body, seats::Seats};
use crate::{
    base::Base,
    clock::Clock,
    http::{
        Site,
        pages::{PageLoad, server_functions::LARGEST_BODY},
        problem::ApiProblem,
    },
    ui::error::{Kind, Problem, REAUTHORIZE_HEADER, RETRY_HEADER},
};

const UNVERIFIED_PER_SECOND: u32 = 10;
const UNVERIFIED_BURST: u32 = 300;
/// How many seconds' worth of requests an API key may send at once.
const KEY_BURST_SECONDS: u32 = 4;
const MOST_TRACKED: usize = 100_000;
const SWEEP_EVERY: Duration = Duration::from_secs(10);

/// Counts only steps forward, since setting the machine's clock back would shut everyone out for as long.
struct OurClock {
    source: Arc<dyn Clock>,
    last_and_elapsed: Mutex<(Timestamp, Duration)>,
}

impl OurClock {
    fn new(source: Arc<dyn Clock>) -> Self {
        Self { last_and_elapsed: Mutex::new((source.now(), Duration::ZERO)), source }
    }
}

impl governor::clock::Clock for OurClock {
    type Instant = Duration;

    fn now(&self) -> Duration {
        let (last, elapsed) = &mut *self.last_and_elapsed.lock();
        let now = self.source.now();
        if now > *last {
            *elapsed += now.duration_since(*last).unsigned_abs();
        }
        *last = now;
        *elapsed
    }
}

pub(crate) struct Limit<K: Hash + Eq + Clone> {
    buckets: RateLimiter<K, HashMapStateStore<K>, OurClock, NoOpMiddleware<Duration>>,
    swept_at: Mutex<Duration>,
}

impl<K: Hash + Eq + Clone> Limit<K> {
    fn new(base: &Base, per_second: u32, burst: u32) -> Self {
        let positive = |count| NonZeroU32::new(count).unwrap_or(NonZeroU32::MIN);
        let quota = Quota::per_second(positive(per_second)).allow_burst(positive(burst));
        Self {
            buckets: RateLimiter::hashmap_with_clock(quota, OurClock::new(base.clock.clone())),
            swept_at: Mutex::default(),
        }
    }

    /// Counts a request, or says how many seconds to wait.
    pub(crate) fn admit(&self, key: &K) -> Result<(), u64> {
        let now = self.buckets.clock().now();
        if let Some(mut swept_at) =
            self.swept_at.try_lock().filter(|swept_at| **swept_at + SWEEP_EVERY <= now)
        {
            *swept_at = now;
            self.buckets.retain_recent();
        }
        if self.buckets.len() >= MOST_TRACKED {
            return Err(SWEEP_EVERY.as_secs());
        }
        self.buckets
            .check_key(key)
            .map_err(|refused| refused.wait_time_from(now).as_millis().div_ceil(1000).max(1) as u64)
    }
}

pub(crate) struct Limits {
    unverified: Limit<IpAddr>,
    pub keys: Limit<i64>,
    pub seats: Seats,
}

impl Limits {
    pub(crate) fn new(base: &Base) -> Self {
        let rate = base.settings.api_rate;
        Self {
            unverified: Limit::new(base, UNVERIFIED_PER_SECOND, UNVERIFIED_BURST),
            keys: Limit::new(base, rate, rate.saturating_mul(KEY_BURST_SECONDS)),
            seats: Seats::default(),
        }
    }

    /// Counts a request that failed verification. Counting afterwards is what keeps a stranger at
    /// the same address from shutting out those who can prove themselves.
    pub(crate) fn after_refusal(&self, client: ClientAddress, refusal: Response) -> Response {
        // Only a verified merchant is sent to grant scopes.
        // A page says why it is refused, and has App Bridge, which JSON in a frame would lack.
        if [REAUTHORIZE_HEADER, header::CONTENT_SECURITY_POLICY.as_str()]
            .iter()
            .any(|name| refusal.headers().contains_key(*name))
        {
            return refusal;
        }
        let Err(seconds) = self.unverified.admit(&client.0) else {
            return refusal;
        };
        let mut response = too_many(seconds).into_response();
        // A merchant whose token has merely expired must still be told to fetch another, in an extension too.
        for (name, value) in refusal.headers() {
            if name == RETRY_HEADER || name.as_str().starts_with("access-control-") {
                response.headers_mut().insert(name, value.clone());
            }
        }
        response
    }
}

fn too_many(seconds: u64) -> ApiProblem {
    let detail = format!("this address has sent too many unverified requests: wait {seconds} s");
    ApiProblem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail).retry_after(seconds)
}

pub(crate) async fn guard_open_route(site: Site, request: Request, next: Next) -> Response {
    let (request, form) = request.into_parts();
    if let Err(seconds) =
        site.limits.unverified.admit(&ClientAddress::of(&site, &request.headers, &request.extensions).0)
    {
        let (site, framing) = (site.for_whoever_sent(&request), PageLoad::read(&request).framing());
        let text = format!("This address has sent too many requests. Wait {seconds} s and try again.");
        let page =
            site.problem_page(&framing, &site.say("page-too-many"), &Problem::new(Kind::TooMany, text), None);
        return ([(header::RETRY_AFTER, seconds)], page).into_response();
    }
    match body::read(&site, Sender::Stranger, form, LARGEST_BODY).await {
        Ok(form) => next.run(Request::from_parts(request, Body::from(form.bytes.clone()))).await,
        Err(fault) => fault.into_response(),
    }
}
