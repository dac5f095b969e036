use jiff::Timestamp;
use sqlx::{Row, any::AnyRow};

use super::{
    Backend, Store, Stored, Tx,
    columns::{Columns, millis},
    shops::tenants_shop,
};
use crate::model::{ShopDomain, named_enum};

named_enum! {
    pub(crate) enum JobKind {
        CheckShop = "check-shop",
        SetUpShop = "set-up-shop",
        SubscribeWebhooks = "subscribe-webhooks",
        SyncOrders = "sync-orders",
        HandleDeliveries = "handle-deliveries",
        Notify = "notify",
        FinishMigration = "finish-migration",
        Prune = "prune",
    }
}

/// A job that this process holds the lease of.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub id: i64,
    /// As stored: a newer replica may have added a kind that this one does not know.
    pub kind: String,
    pub shop: Option<ShopDomain>,
    pub payload: String,
    /// This one included.
    pub attempts: u32,
    generation: i64,
    owner: String,
}

/// A job whose last run failed.
pub(crate) struct FailedJob {
    pub id: i64,
    pub kind: String,
    pub error: String,
    /// None once it has been given up.
    pub next_try: Option<Timestamp>,
}

/// What becomes of a job after a run.
pub(crate) enum Settlement {
    Done,
    Again { at: Timestamp },
    Retry { at: Timestamp, error: String },
    Dead { at: Timestamp, error: String },
}

macro_rules! claim_due {
    ($locking:literal) => {
        concat!(
            "UPDATE jobs SET lease_owner = $1, lease_expires_at = $2, attempts = attempts + 1 WHERE id IN (
                 SELECT id FROM jobs WHERE dead_at IS NULL AND run_at <= $3 AND lease_expires_at <= $3
                 ORDER BY run_at LIMIT $4 ",
            $locking,
            ")
             RETURNING id, kind, shop, payload, attempts, generation"
        )
    };
}

fn identity(kind: JobKind, shop: Option<&ShopDomain>, payload: &str) -> String {
    format!("{kind} {} {payload}", shop.map_or("", ShopDomain::as_str))
}

impl Tx {
    /// Asks for a job. If the same one is waiting it runs at the earlier time; if it is running, it runs again.
    pub(crate) async fn enqueue(
        &mut self,
        kind: JobKind,
        shop: Option<&ShopDomain>,
        payload: &str,
        at: Timestamp,
    ) -> Stored<()> {
        sqlx::query(
            "INSERT INTO jobs (identity, kind, shop, payload, run_at) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (identity) DO UPDATE SET generation = jobs.generation + 1, attempts = 0, dead_at = NULL,
                 run_at = CASE WHEN jobs.run_at < $5 THEN jobs.run_at ELSE $5 END",
        )
        .bind(identity(kind, shop, payload))
        .bind(kind.as_ref())
        .bind(shop.map(ShopDomain::as_str))
        .bind(payload)
        .bind(millis(at))
        .execute(self.connection())
        .await?;
        self.added_job = true;
        Ok(())
    }
}

impl Store {
    /// Resolves when this process has committed a new job.
    pub(crate) async fn job_added(&self) {
        self.job_added.notified().await;
    }

    pub(crate) async fn claim_jobs(
        &self,
        owner: &str,
        now: Timestamp,
        until: Timestamp,
        limit: usize,
    ) -> Stored<Vec<Job>> {
        let query = match self.backend {
            Backend::Sqlite => claim_due!(""),
            Backend::Postgres => claim_due!("FOR UPDATE SKIP LOCKED"),
        };
        let claim = sqlx::query(query).bind(owner).bind(millis(until)).bind(millis(now)).bind(limit as i64);
        let job = |row: &AnyRow| {
            Ok(Job {
                id: row.try_get("id")?,
                kind: row.try_get("kind")?,
                shop: row.optional("shop")?,
                payload: row.try_get("payload")?,
                attempts: row.try_get::<i64, _>("attempts")?.try_into().unwrap_or(u32::MAX),
                generation: row.try_get("generation")?,
                owner: owner.to_owned(),
            })
        };
        claim.fetch_all(&self.writer).await?.iter().map(job).collect()
    }

    /// False once another worker has taken the job.
    pub(crate) async fn extend_job(&self, job: &Job, until: Timestamp) -> Stored<bool> {
        let extend = sqlx::query("UPDATE jobs SET lease_expires_at = $3 WHERE id = $1 AND lease_owner = $2");
        Ok(extend
            .bind(job.id)
            .bind(&job.owner)
            .bind(millis(until))
            .execute(&self.writer)
            .await?
            .rows_affected()
            == 1)
    }

    pub(crate) async fn settle_job(&self, job: &Job, settlement: &Settlement) -> Stored<()> {
        let this_run = |sql| sqlx::query(sql).bind(job.id).bind(job.owner.as_str()).bind(job.generation);
        let reschedule = |at: Timestamp, attempts: u32, error: Option<&str>, dead_at: Option<Timestamp>| {
            this_run(
                "UPDATE jobs SET run_at = $4, attempts = $5, last_error = $6, dead_at = $7,
                     lease_owner = NULL, lease_expires_at = 0
                 WHERE id = $1 AND lease_owner = $2 AND generation = $3",
            )
            .bind(millis(at))
            .bind(i64::from(attempts))
            .bind(error)
            .bind(dead_at.map(millis))
        };
        let settle = match settlement {
            Settlement::Done => {
                this_run("DELETE FROM jobs WHERE id = $1 AND lease_owner = $2 AND generation = $3")
            }
            Settlement::Again { at } => reschedule(*at, 0, None, None),
            Settlement::Retry { at, error } => reschedule(*at, job.attempts, Some(error), None),
            Settlement::Dead { at, error } => reschedule(*at, job.attempts, Some(error), Some(*at)),
        };
        if settle.execute(&self.writer).await?.rows_affected() == 0 {
            self.release_job(job).await?;
        }
        Ok(())
    }

    /// Leaves the job due, for any worker to take at once.
    pub(crate) async fn release_job(&self, job: &Job) -> Stored<()> {
        let release = sqlx::query(
            "UPDATE jobs SET lease_owner = NULL, lease_expires_at = 0 WHERE id = $1 AND lease_owner = $2",
        );
        release.bind(job.id).bind(&job.owner).execute(&self.writer).await?;
        Ok(())
    }

    /// Asks for a job outside any larger change.
    pub(crate) async fn enqueue(&self, kind: JobKind, shop: &ShopDomain, at: Timestamp) -> Stored<()> {
        let mut tx = self.begin().await?;
        tx.enqueue(kind, Some(shop), "", at).await?;
        tx.commit().await
    }

    /// Whether the last run of this job failed.
    pub(crate) async fn job_is_failing(&self, kind: JobKind, shop: &ShopDomain) -> Stored<bool> {
        let query = sqlx::query("SELECT 1 FROM jobs WHERE identity = $1 AND last_error IS NOT NULL");
        Ok(query.bind(identity(kind, Some(shop), "")).fetch_optional(&self.reader).await?.is_some())
    }

    pub(crate) async fn failed_jobs(&self, tenant: &str, shop: &ShopDomain) -> Stored<Vec<FailedJob>> {
        let query = sqlx::query(concat!(
            "SELECT id, kind, last_error, run_at, dead_at FROM jobs WHERE ",
            tenants_shop!(),
            " AND last_error IS NOT NULL ORDER BY id LIMIT 100"
        ));
        let job = |row: &AnyRow| {
            Ok(FailedJob {
                id: row.try_get("id")?,
                kind: row.try_get("kind")?,
                error: row.try_get("last_error")?,
                next_try: row.optional_time("dead_at")?.is_none().then_some(row.time("run_at")?),
            })
        };
        query.bind(tenant).bind(shop.as_str()).fetch_all(&self.reader).await?.iter().map(job).collect()
    }

    /// False if the shop has no such failed job.
    pub(crate) async fn retry_job(
        &self,
        tenant: &str,
        shop: &ShopDomain,
        id: i64,
        now: Timestamp,
    ) -> Stored<bool> {
        let retry = sqlx::query(concat!(
            "UPDATE jobs SET run_at = $4, attempts = 0, dead_at = NULL, last_error = NULL, generation = generation + 1
             WHERE ",
            tenants_shop!(),
            " AND id = $3 AND last_error IS NOT NULL"
        ));
        let retry = retry.bind(tenant).bind(shop.as_str()).bind(id).bind(millis(now));
        let found = retry.execute(&self.writer).await?.rows_affected() == 1;
        self.job_added.notify_one();
        Ok(found)
    }

    pub(crate) async fn prune_dead_jobs(&self, before: Timestamp) -> Stored<()> {
        sqlx::query("DELETE FROM jobs WHERE dead_at < $1").bind(millis(before)).execute(&self.writer).await?;
        Ok(())
    }
}
