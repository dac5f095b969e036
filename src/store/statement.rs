//! One SQL statement with its parameters, and the ways to run it.

use futures_util::{FutureExt, future::BoxFuture};
use sqlx::{
    Any, Executor, SqlSafeStr,
    any::{AnyArguments, AnyRow},
    query::Query,
};

use super::{Stored, columns::Parameter};

/// `sql!(text, [a, b])` gives `$1` and `$2` their values.
macro_rules! sql {
    ($text:expr $(, [$($value:expr),+ $(,)?])? $(,)?) => {
        $crate::store::statement::Statement::new($text)$($(.bind(&$value))+)?
    };
}
pub(super) use sql;

#[cfg(test)]
thread_local! {
    /// Every text so far, so that a test can ask the database how it runs them.
    pub(crate) static MADE: std::cell::RefCell<std::collections::BTreeSet<String>> = Default::default();
}

#[must_use]
pub(super) struct Statement(Query<'static, Any, AnyArguments>);

/// A pool, or a transaction's connection.
pub(super) trait On<'e>: Executor<'e, Database = Any> + 'e {}
impl<'e, E: Executor<'e, Database = Any> + 'e> On<'e> for E {}

type Pending<'e, T> = BoxFuture<'e, Stored<T>>;
type Read<T> = fn(&AnyRow) -> Stored<T>;

impl Statement {
    pub(super) fn new(text: impl SqlSafeStr) -> Self {
        let text = text.into_sql_str();
        #[cfg(test)]
        MADE.with_borrow_mut(|made| made.insert(text.as_str().to_owned()));
        Self(sqlx::query(text))
    }

    pub(super) fn bind(self, value: &(impl Parameter + ?Sized)) -> Self {
        Self(self.0.bind(value.to_column()))
    }

    pub(super) fn run<'e>(self, on: impl On<'e>) -> Pending<'e, ()> {
        on.execute(self.0).map(|done| Ok(done.map(drop)?)).boxed()
    }

    pub(super) fn count_changes<'e>(self, on: impl On<'e>) -> Pending<'e, u64> {
        on.execute(self.0).map(|done| Ok(done?.rows_affected())).boxed()
    }

    pub(super) fn changes_a_row<'e>(self, on: impl On<'e>) -> Pending<'e, bool> {
        on.execute(self.0).map(|done| Ok(done?.rows_affected() == 1)).boxed()
    }

    pub(super) fn finds_a_row<'e>(self, on: impl On<'e>) -> Pending<'e, bool> {
        on.fetch_optional(self.0).map(|row| Ok(row?.is_some())).boxed()
    }

    pub(super) fn one<'e, T: 'e>(self, on: impl On<'e>, read: Read<T>) -> Pending<'e, T> {
        on.fetch_one(self.0).map(move |row| read(&row?)).boxed()
    }

    /// Not for a write outside a transaction: SQLite commits that only after its last row.
    pub(super) fn first<'e, T: 'e>(self, on: impl On<'e>, read: Read<T>) -> Pending<'e, Option<T>> {
        on.fetch_optional(self.0).map(move |row| row?.as_ref().map(read).transpose()).boxed()
    }

    pub(super) fn all<'e, T: 'e>(self, on: impl On<'e>, read: Read<T>) -> Pending<'e, Vec<T>> {
        on.fetch_all(self.0).map(move |rows| rows?.iter().map(read).collect()).boxed()
    }
}
