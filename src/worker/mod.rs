//! Takes jobs from the store and runs them. Any number of replicas can do so at once.

mod settle;

use std::time::Duration;

use futures_util::future::join_all;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use crate::{
    base::{Actor, Base, Occasion},
    connections::Connections,
    feature::{Feature, Job, Lane},
    store::{
        Stored,
        jobs::{Claimed, Kinds},
        within,
    },
};

const LEASE: Duration = Duration::from_secs(20);
const RENEW_EVERY: Duration = Duration::from_secs(5);
/// How soon a timer, or a job that another process added, is noticed.
const POLL_EVERY: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Worker {
    base: Base,
    connections: Connections,
    features: &'static [Feature],
    stop: CancellationToken,
}

impl Worker {
    pub(crate) async fn new(
        base: &Base,
        connections: &Connections,
        features: &'static [Feature],
        stop: CancellationToken,
    ) -> Stored<Self> {
        base.announce_alone(None, Occasion::WorkerStarted).await?;
        Ok(Self {
            base: base.acting_as(Actor::Worker),
            connections: connections.acting_as(Actor::Worker),
            features,
            stop,
        })
    }

    fn jobs(&self) -> impl Iterator<Item = &'static Job> + use<> {
        self.features.iter().flat_map(|feature| feature.jobs)
    }

    fn job(&self, kind: &str) -> Option<&'static Job> {
        self.jobs().find(|job| job.name == kind)
    }

    /// Runs until stopped, then hands back the jobs that it held.
    pub(crate) async fn run(self) {
        join_all(Lane::ALL.map(|lane| self.run_lane(lane))).await;
    }

    async fn run_lane(&self, lane: Lane) {
        let mut running = JoinSet::new();
        let is_elsewhere = |kind: String| self.job(&kind).map_or(Lane::Chores, |job| job.lane) != lane;
        while !self.stop.is_cancelled() {
            let mut added = self.base.store.added_jobs();
            while running.try_join_next().is_some() {}
            if let Err(error) = self.start_due(lane, &mut running).await {
                tracing::error!(%error, ?lane, "jobs could not be fetched");
            }
            tokio::select! {
                () = self.stop.cancelled() => {}
                () = async { while added.recv().await.is_ok_and(is_elsewhere) {} } => {}
                Some(_) = running.join_next() => {}
                () = tokio::time::sleep(POLL_EVERY) => {}
            }
        }
        while running.join_next().await.is_some() {}
    }

    /// Starts as many of the lane's due jobs as it has free slots.
    pub(crate) async fn start_due(&self, lane: Lane, running: &mut JoinSet<()>) -> Stored<()> {
        let (now, free) = (self.base.now(), lane.slots().saturating_sub(running.len()));
        let names = |ours| self.jobs().filter(|job| (job.lane == lane) == ours).map(|job| job.name).collect();
        let kinds = if lane == Lane::Chores { Kinds::AllBut(names(false)) } else { Kinds::Only(names(true)) };
        let owner = hex::encode(rand::random::<[u8; 16]>());
        for job in within(LEASE, self.base.store.claim_jobs(&kinds, &owner, now, now + LEASE, free)).await? {
            let span = tracing::error_span!(
                "job",
                kind = job.kind,
                shop = job.shop.as_ref().map(|shop| shop.as_str())
            );
            running.spawn(self.clone().attend(job).instrument(span));
        }
        Ok(())
    }

    /// Jobs are safe to cut off anywhere: a grant goes on in its own task, and the rest can be repeated.
    async fn attend(self, job: Claimed) {
        let settled = tokio::select! {
            settlement = settle::run(&self, &job) => Some(settlement),
            () = self.keep_lease(&job) => return,
            () = self.stop.cancelled() => None,
        };
        let saved = match settled {
            Some(settlement) => within(LEASE, self.base.store.settle_job(&job, &settlement)).await,
            None => within(LEASE, self.base.store.release_job(&job)).await,
        };
        if let Err(error) = saved {
            tracing::error!(%error, "a job could not be settled, and will run again");
        }
    }

    /// Resolves only if another worker has taken the job.
    async fn keep_lease(&self, job: &Claimed) {
        loop {
            tokio::time::sleep(RENEW_EVERY).await;
            if let Ok(false) = self.base.store.extend_job(job, self.base.now() + LEASE).await {
                return;
            }
        }
    }
}
