//! The mirror's tables. Every write here is made under the shop's lock.

mod documents;
mod doubts;
mod orders;
mod prompts;
mod syncs;
mod untold;

use std::sync::Arc;

use jiff::Timestamp;

use super::{Store, Stored, Tx};
use crate::model::ShopDomain;
pub(crate) use documents::{Documents, EntryRow};
pub(crate) use orders::OrderShelf;
pub(crate) use prompts::{Prompt, Said};
pub(crate) use syncs::SyncTotals;
pub(crate) use untold::Baseline;

/// One shop's copy of one resource.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub shop: &'a ShopDomain,
    pub resource: &'static str,
}

/// The `seen_at` of a deletion that nothing undoes.
pub(crate) const FOR_GOOD: Timestamp = Timestamp::UNIX_EPOCH;

/// An object as it is stored.
pub(crate) struct Kept<T> {
    pub id: i64,
    /// None once it is deleted.
    pub record: Option<T>,
    /// When Shopify gave this version out.
    pub seen_at: Timestamp,
    pub changed_at: Timestamp,
}

/// A place in a listing: a time, an id, and a part of that object.
pub(crate) type Position = (i64, i64, i64);

/// Which part of a listing to read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Selection<'a> {
    /// An order's state, or anything else's SKU. Empty for all.
    pub only: &'a str,
    /// With this, the listing runs from the earliest change to the latest.
    pub changed_since: Option<Timestamp>,
    pub after: Option<Position>,
    pub limit: i64,
}

impl Selection<'_> {
    /// Where a listing by change goes on.
    fn after_change(&self, since: Timestamp) -> Position {
        self.after.unwrap_or_default().max((since.as_millisecond(), 0, 0))
    }
}

/// Where a resource's records are stored.
pub(crate) trait Shelf<T> {
    /// Whether its listings rely on [`Tx::replace_entries`].
    const HAS_ENTRIES: bool;
    /// Selects the `id` and `created_at` of each object of the shop `$1` and the resource `$2` that is not deleted.
    const LIVE: &'static str;

    fn load(tx: &mut Tx, place: Place<'_>, ids: &[i64]) -> impl Future<Output = Stored<Vec<Kept<T>>>> + Send;

    /// No id may come twice.
    fn save(tx: &mut Tx, place: Place<'_>, objects: &[Kept<T>]) -> impl Future<Output = Stored<()>> + Send;

    fn find(store: &Store, place: Place<'_>, id: i64) -> impl Future<Output = Stored<Option<T>>> + Send;

    fn list(
        store: &Store,
        place: Place<'_>,
        selection: Selection<'_>,
    ) -> impl Future<Output = Stored<Vec<(Position, Arc<T>)>>> + Send;

    /// The length of the whole listing.
    fn count(store: &Store, place: Place<'_>) -> impl Future<Output = Stored<i64>> + Send;
}

/// A query for one JSON array of what `lookup` finds for each id in `$3`. As a subquery for each id, it uses
/// the primary key even before PostgreSQL has statistics of a new shop.
fn each_id(tx: &Tx, lookup: &str) -> sqlx::AssertSqlSafe<String> {
    let given = tx.backend.given("$3", "wanted BIGINT");
    sqlx::AssertSqlSafe(format!(
        "SELECT '[' || COALESCE(string_agg(({lookup}), ','), '') || ']' FROM {given}"
    ))
}

fn time(millisecond: i64) -> Timestamp {
    Timestamp::from_millisecond(millisecond).unwrap_or_default()
}
