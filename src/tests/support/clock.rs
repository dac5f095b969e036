use std::time::Duration;

use jiff::Timestamp;
use parking_lot::Mutex;

use crate::clock::Clock;

/// Stands still until a test moves it, or the app waits on it.
pub(crate) struct TestClock {
    now: Mutex<Timestamp>,
    waits: Mutex<Vec<Duration>>,
}

impl TestClock {
    pub(super) fn new() -> Self {
        Self { now: Mutex::new("2026-11-02T09:00:00Z".parse().unwrap()), waits: Mutex::default() }
    }

    pub fn advance(&self, duration: Duration) {
        *self.now.lock() += duration;
    }

    /// What the app has waited since this was last called.
    pub fn take_waits(&self) -> Vec<Duration> {
        std::mem::take(&mut self.waits.lock())
    }
}

#[async_trait::async_trait]
impl Clock for TestClock {
    fn now(&self) -> Timestamp {
        *self.now.lock()
    }

    async fn sleep(&self, duration: Duration) {
        self.advance(duration);
        self.waits.lock().push(duration);
        tokio::task::yield_now().await;
    }
}
