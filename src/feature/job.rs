use anyhow::Context;
use futures_util::future::BoxFuture;

use super::Feature;
use crate::{
    base::{Base, Occasion, Start},
    config::Settings,
    connections::Connections,
    model::ShopDomain,
};

pub(crate) struct Job {
    /// It is stored with each waiting job, so a released one never changes.
    pub name: &'static str,
    pub lane: Lane,
    /// Never given up, since its end would let a refresh token run out, or orders stop, unnoticed.
    pub is_timer: bool,
    pub starts: fn(Occasion, &Settings) -> Option<Start>,
    /// It may be cut off anywhere, and run again.
    pub run: fn(Run<'_>) -> BoxFuture<'_, Next>,
}

/// When to run again, if at all. An error is retried with back-off.
pub(crate) type Next = anyhow::Result<Option<jiff::Timestamp>>;

/// Each lane has slots of its own, so a backlog in one delays no other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lane {
    Tokens,
    Webhooks,
    /// Fetching the objects that webhooks have named.
    Fetches,
    Syncs,
    /// Events on their way to endpoints.
    Endpoints,
    /// Notices to staff.
    Outgoing,
    /// Everything else, with the jobs that only a newer version knows.
    Chores,
}

impl Lane {
    pub(crate) const ALL: [Self; 7] = [
        Self::Tokens,
        Self::Webhooks,
        Self::Fetches,
        Self::Syncs,
        Self::Endpoints,
        Self::Outgoing,
        Self::Chores,
    ];

    /// On each replica. A shop has at most one job of each kind, so a slow shop can fill only a few.
    pub(crate) fn slots(self) -> usize {
        match self {
            Self::Tokens | Self::Webhooks | Self::Fetches | Self::Syncs | Self::Chores => 32,
            // A job for each endpoint, which mostly waits. So many that dead ones leave room for the rest.
            Self::Endpoints => 1024,
            Self::Outgoing => 8,
        }
    }
}

/// What one run of a job is given.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub base: &'a Base,
    pub connections: &'a Connections,
    pub features: &'static [Feature],
    pub shop: Option<&'a ShopDomain>,
    pub payload: &'a str,
}

impl<'a> Run<'a> {
    pub(crate) fn shop(self) -> anyhow::Result<&'a ShopDomain> {
        self.shop.context("the job names no shop")
    }
}
