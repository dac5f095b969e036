//! Webhooks: verify, commit, answer, and only then work.

mod accept;
mod handle;
mod review;
mod subscriptions;
mod topics;

use std::time::Duration;

use crate::{connections::Connections, store::Store};
pub(crate) use accept::{Delivery, Rejection};

/// How long a payload that could not be handled, or an export, is kept.
const KEEP_PAYLOADS: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// How long the record of a handled delivery is kept. Shopify repeats one for four hours.
const KEEP_RECORDS: Duration = Duration::from_secs(7 * 24 * 60 * 60);

#[derive(Clone, Copy)]
pub(crate) struct Webhooks<'a> {
    connections: &'a Connections,
}

impl<'a> Webhooks<'a> {
    pub(crate) fn new(connections: &'a Connections) -> Self {
        Self { connections }
    }

    fn store(&self) -> &Store {
        self.connections.store()
    }
}
