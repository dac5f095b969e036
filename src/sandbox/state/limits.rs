//! The leaky buckets of the GraphQL and REST APIs.

use jiff::Timestamp;

pub(crate) const GRAPHQL_POINTS: f64 = 2000.0;
pub(crate) const REST_CALLS: f64 = 40.0;
const GRAPHQL_RESTORE_RATE: f64 = 100.0;
const REST_RESTORE_RATE: f64 = 2.0;

pub(crate) struct Limits {
    pub graphql: Bucket,
    pub rest: Bucket,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            graphql: Bucket::full(GRAPHQL_POINTS, GRAPHQL_RESTORE_RATE),
            rest: Bucket::full(REST_CALLS, REST_RESTORE_RATE),
        }
    }
}

pub(crate) struct Bucket {
    size: f64,
    available: f64,
    usual_rate: f64,
    /// A rate that a test has set, and the second at which it ends.
    special_rate: Option<(f64, i64)>,
    refilled_at: Timestamp,
}

impl Bucket {
    fn full(size: f64, usual_rate: f64) -> Self {
        Self { size, available: size, usual_rate, special_rate: None, refilled_at: Timestamp::UNIX_EPOCH }
    }

    pub fn available(&self) -> f64 {
        self.available
    }

    pub fn restore_rate(&self) -> f64 {
        match self.special_rate {
            Some((rate, until)) if self.refilled_at.as_second() < until => rate,
            _ => self.usual_rate,
        }
    }

    /// Takes `amount` if the bucket holds that much.
    pub fn take(&mut self, amount: f64, now: Timestamp) -> bool {
        self.refill(now);
        let enough = self.available >= amount;
        if enough {
            self.available -= amount;
        }
        enough
    }

    pub fn give_back(&mut self, amount: f64) {
        self.available = (self.available + amount).clamp(0.0, self.size);
    }

    pub fn set_available(&mut self, amount: f64, now: Timestamp) {
        self.refilled_at = now;
        self.available = amount.clamp(0.0, self.size);
    }

    pub fn set_restore_rate(&mut self, rate: f64, until: i64, now: Timestamp) {
        self.refill(now);
        self.special_rate = Some((rate.max(0.0), until));
    }

    fn refill(&mut self, now: Timestamp) {
        let elapsed = now.duration_since(self.refilled_at).as_secs_f64().max(0.0);
        self.refilled_at = now;
        self.give_back(elapsed * self.restore_rate());
    }
}
