//! Our types in the three kinds of column that both databases share: integer, text and bytes.

use std::{fmt::Display, str::FromStr};

use jiff::Timestamp;
use sqlx::{Row, any::AnyRow};

use super::Stored;

pub(super) fn millis(time: Timestamp) -> i64 {
    time.as_millisecond()
}

/// A pattern for `LIKE … ESCAPE '!'` in which none of `text` is a wildcard.
pub(super) fn containing(text: &str) -> String {
    format!("%{}%", text.replace('!', "!!").replace('%', "!%").replace('_', "!_"))
}

pub(super) trait Columns {
    fn optional_time(&self, column: &str) -> Stored<Option<Timestamp>>;

    fn optional<T: FromStr<Err: Display>>(&self, column: &str) -> Stored<Option<T>>;

    fn time(&self, column: &str) -> Stored<Timestamp> {
        self.optional_time(column)?.ok_or_else(|| unreadable(column, "it is null").into())
    }

    fn parsed<T: FromStr<Err: Display>>(&self, column: &str) -> Stored<T> {
        self.optional(column)?.ok_or_else(|| unreadable(column, "it is null").into())
    }
}

impl Columns for AnyRow {
    fn optional_time(&self, column: &str) -> Stored<Option<Timestamp>> {
        let time = self.try_get::<Option<i64>, _>(column)?.map(Timestamp::from_millisecond);
        Ok(time.transpose().map_err(|fault| unreadable(column, fault))?)
    }

    fn optional<T: FromStr<Err: Display>>(&self, column: &str) -> Stored<Option<T>> {
        let value = self.try_get::<Option<&str>, _>(column)?.map(str::parse);
        Ok(value.transpose().map_err(|fault| unreadable(column, fault))?)
    }
}

fn unreadable(column: &str, fault: impl Display) -> sqlx::Error {
    sqlx::Error::ColumnDecode { index: column.to_owned(), source: fault.to_string().into() }
}
