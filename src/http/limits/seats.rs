//! Requests that stay open while they wait for something, of which each tenant may have only so many.

use std::collections::HashMap;

use axum::http::StatusCode;
use parking_lot::Mutex;

use crate::http::problem::{ApiProblem, Reply};

/// On each replica.
const MOST_WAITING: usize = 32;

#[derive(Default)]
pub(crate) struct Seats(Mutex<HashMap<String, usize>>);

pub(crate) struct Seat<'a>(&'a Seats, &'a str);

impl Seats {
    pub(crate) fn take<'a>(&'a self, tenant: &'a str) -> Reply<Seat<'a>> {
        let mut seats = self.0.lock();
        let taken = seats.entry(tenant.to_owned()).or_default();
        if *taken >= MOST_WAITING {
            let detail = format!(
                "this tenant already has {MOST_WAITING} requests waiting for events or tests: share one reader, or \
                 leave wait out"
            );
            return Err(
                ApiProblem::new(StatusCode::TOO_MANY_REQUESTS, "too_many_waiting", detail).retry_after(1)
            );
        }
        *taken += 1;
        Ok(Seat(self, tenant))
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.0.lock().entry(self.1.to_owned()).and_modify(|taken| *taken -= 1);
    }
}
