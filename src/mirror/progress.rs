//! How far one shop's resource has been read. It is stored as JSON, so a field that is added must be optional.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    model::Scopes,
    store::{Store, Stored, Tx, mirror::Place},
};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Progress {
    /// The connection and scopes of the latest full check. When they change, another is due.
    pub basis: String,
    /// Whatever changed at Shopify before this is in the copy.
    pub caught_up_at: Option<Timestamp>,
    pub last_check: Option<Check>,
    pub sweep: Option<Sweep>,
    #[serde(skip)]
    pub version: i64,
}

impl Progress {
    /// What cannot be read costs a backfill, and nothing else.
    pub(super) async fn load(store: &Store, place: Place<'_>) -> Stored<Self> {
        Ok(Self::of(store.sync(place).await?))
    }

    pub(super) fn of(stored: Option<(String, i64)>) -> Self {
        let (json, version) = stored.unwrap_or_default();
        Self { version, ..serde_json::from_str(&json).unwrap_or_default() }
    }

    /// Saves it as the next version, or else rolls back all that `tx` holds.
    pub(super) async fn commit(
        &mut self,
        mut tx: Tx,
        place: Place<'_>,
        behind_since: Option<Timestamp>,
    ) -> anyhow::Result<()> {
        self.version += 1;
        let repairs = self.last_check.as_ref().map_or(0, |check| check.sweep.repairs.total());
        if !tx
            .advance_sync(place, (&serde_json::to_string(self)?, self.version), behind_since, repairs)
            .await?
        {
            return Err(Overtaken.into());
        }
        Ok(tx.commit().await?)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("another process is syncing this shop")]
pub(super) struct Overtaken;

/// A full check that has finished.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Check {
    pub finished_at: Timestamp,
    pub sweep: Sweep,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    /// The first full reading.
    Backfill,
    /// A full reading with a new scope, which shows more than the last.
    Refill,
    Check,
    /// Only what has changed since the last.
    Pass,
}

/// One reading of a resource, from its start to its end.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub kind: Kind,
    pub started_at: Timestamp,
    /// The optional scopes that it began with.
    pub(super) scopes: Scopes,
    /// Shopify's count, and how many of those are in.
    pub expected: Option<i64>,
    pub read: i64,
    pub repairs: Repairs,
    /// How many objects Shopify would not serve.
    pub unreadable: i64,
    pub used_bulk: bool,
    /// Why it gave up on a bulk run.
    pub note: Option<String>,
    pub(super) phase: Phase,
    /// The lowest id that a full check has come to.
    pub(super) reached: Option<i64>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Phase {
    Paging(Walk),
    /// Saved before the run is asked for, so that it can be found if the answer is lost.
    Starting {
        name: String,
        sight: Scopes,
        since: Timestamp,
    },
    Running {
        id: String,
        sight: Scopes,
        since: Timestamp,
    },
    /// Everything has been read, and what was missing or doubtful is being asked for by id.
    Confirming,
}

/// One paged query. Another takes over from `reached` when its cursor ends.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Walk {
    pub below: Option<i64>,
    pub cursor: Option<String>,
    pub served: usize,
}

impl Phase {
    pub(super) fn paging_from(below: Option<i64>) -> Self {
        Self::Paging(Walk { below, ..Walk::default() })
    }
}

/// How many objects were missing from the copy, differed in it, or should not have been in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct Repairs {
    pub added: i64,
    pub changed: i64,
    pub deleted: i64,
}

impl Repairs {
    pub(crate) fn total(self) -> i64 {
        self.added + self.changed + self.deleted
    }
}

impl std::fmt::Display for Repairs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let counts = [(self.added, "added"), (self.changed, "changed"), (self.deleted, "deleted")];
        let some: Vec<_> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, verb)| format!("{count} {verb}"))
            .collect();
        f.write_str(&if some.is_empty() { "nothing to repair".to_owned() } else { some.join(", ") })
    }
}
