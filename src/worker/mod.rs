//! Takes jobs from the store and runs them. Any number of replicas can do so at once.

mod jobs;

use std::time::Duration;

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use crate::{
    app::App,
    connections::Actor,
    store::{
        Store, Stored,
        jobs::{Job, JobKind},
        within,
    },
};

/// A shop has at most one job of each kind, so a slow shop can fill only a few of these.
const SLOTS: usize = 32;
const LEASE: Duration = Duration::from_secs(20);
const RENEW_EVERY: Duration = Duration::from_secs(5);
/// How soon a timer, or a job that another process added, is noticed.
const POLL_EVERY: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Worker {
    app: App,
    stop: CancellationToken,
}

impl Worker {
    pub(crate) async fn new(app: &App, stop: CancellationToken) -> Stored<Self> {
        let worker = Self { app: app.acting_as(Actor::Worker), stop };
        let mut tx = worker.store().begin().await?;
        tx.enqueue(JobKind::Prune, None, "", app.connections.now()).await?;
        tx.commit().await?;
        Ok(worker)
    }

    fn store(&self) -> &Store {
        self.app.connections.store()
    }

    /// Runs until stopped, then hands back the jobs that it held.
    pub(crate) async fn run(self) {
        let mut running = JoinSet::new();
        while !self.stop.is_cancelled() {
            while running.try_join_next().is_some() {}
            if let Err(error) = self.start_due(&mut running).await {
                tracing::error!(%error, "jobs could not be fetched");
            }
            tokio::select! {
                () = self.stop.cancelled() => {}
                () = self.store().job_added() => {}
                Some(_) = running.join_next() => {}
                () = tokio::time::sleep(POLL_EVERY) => {}
            }
        }
        while running.join_next().await.is_some() {}
    }

    /// Starts as many due jobs as there are free slots.
    pub(crate) async fn start_due(&self, running: &mut JoinSet<()>) -> Stored<()> {
        let (now, free) = (self.app.connections.now(), SLOTS.saturating_sub(running.len()));
        let owner = hex::encode(rand::random::<[u8; 16]>());
        for job in within(LEASE, self.store().claim_jobs(&owner, now, now + LEASE, free)).await? {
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
    async fn attend(self, job: Job) {
        let settled = tokio::select! {
            settlement = jobs::run(&self.app, &job) => Some(settlement),
            () = self.keep_lease(&job) => return,
            () = self.stop.cancelled() => None,
        };
        let saved = match settled {
            Some(settlement) => within(LEASE, self.store().settle_job(&job, &settlement)).await,
            None => within(LEASE, self.store().release_job(&job)).await,
        };
        if let Err(error) = saved {
            tracing::error!(%error, "a job could not be settled, and will run again");
        }
    }

    /// Resolves only if another worker has taken the job.
    async fn keep_lease(&self, job: &Job) {
        loop {
            tokio::time::sleep(RENEW_EVERY).await;
            if let Ok(false) = self.store().extend_job(job, self.app.connections.now() + LEASE).await {
                return;
            }
        }
    }
}
