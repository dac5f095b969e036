//! The services, and the one list of features.

mod builder;

use std::ops::Deref;

use tokio_util::sync::CancellationToken;

use crate::{
    base::{Actor, Base, Occasion, Start},
    billing::{self, Billing},
    config::Settings,
    connections::Connections,
    endpoints::{self, Endpoints},
    events::FIXED_TYPES,
    feature::Feature,
    mirror::{self, Mirror, Orders},
    notices, privacy,
    relay::{self, Relay},
    store::Stored,
    upkeep,
    webhooks::{self, Webhooks},
    worker::Worker,
};
pub use builder::{ConnectionsBuilder, OpenError};

/// Everything that has webhook topics or jobs.
pub(crate) const FEATURES: &[Feature] = &[
    upkeep::FEATURE,
    billing::FEATURE,
    mirror::FEATURE,
    privacy::FEATURE,
    endpoints::FEATURE,
    relay::FEATURE,
    notices::FEATURE,
    Feature { topics: &[], jobs: webhooks::JOBS },
];

fn jobs_for(occasion: Occasion, settings: &Settings) -> Vec<(&'static str, Start)> {
    let jobs = FEATURES.iter().flat_map(|feature| feature.jobs);
    jobs.filter_map(|job| Some((job.name, (job.starts)(occasion, settings)?))).collect()
}

fn event_types() -> Vec<String> {
    let mirrored = mirror::RESOURCES.iter().flat_map(|resource| resource.about.event_types());
    mirrored.chain(FIXED_TYPES.map(str::to_owned)).collect()
}

#[derive(Clone)]
pub(crate) struct App {
    pub base: Base,
    pub connections: Connections,
}

impl Deref for App {
    type Target = Base;

    fn deref(&self) -> &Base {
        &self.base
    }
}

impl App {
    /// The same services, with their changes put down to `actor`.
    pub(crate) fn acting_as(&self, actor: Actor) -> Self {
        Self { base: self.base.acting_as(actor.clone()), connections: self.connections.acting_as(actor) }
    }

    pub(crate) fn mirror(&self) -> Mirror<'_> {
        Mirror { base: &self.base, connections: &self.connections }
    }

    pub(crate) fn orders(&self) -> Orders<'_> {
        Orders { base: &self.base, connections: &self.connections }
    }

    pub(crate) fn endpoints<'a>(&'a self, tenant: &'a str) -> Endpoints<'a> {
        Endpoints { base: &self.base, tenant }
    }

    pub(crate) fn relay<'a>(&'a self, tenant: &'a str) -> Relay<'a> {
        Relay { base: &self.base, tenant }
    }

    pub(crate) fn billing(&self) -> Billing<'_> {
        Billing { base: &self.base, connections: &self.connections }
    }

    #[cfg(feature = "ssr")]
    pub(crate) fn staff(&self) -> crate::staff::Staff<'_> {
        crate::staff::Staff { base: &self.base }
    }

    pub(crate) fn webhooks(&self) -> Webhooks<'_> {
        Webhooks { base: &self.base, connections: &self.connections, features: FEATURES }
    }

    pub(crate) async fn worker(&self, stop: CancellationToken) -> Stored<Worker> {
        Worker::new(&self.base, &self.connections, FEATURES, stop).await
    }
}
