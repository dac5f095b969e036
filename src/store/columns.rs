//! Our types in the three kinds of column that both databases share: integer, text and bytes.

use jiff::Timestamp;
use sqlx::{Any, ColumnIndex, Decode, Encode, Row, Type, any::AnyRow, error::BoxDynError};

use super::{Stored, deliveries::DeliveryState};
use crate::model::{
    Area, Event, Reason, Scopes, ShopDomain, SignInMethod, Status, TokenKind,
    events::{AttemptOutcome, EndpointId},
    order::OrderState,
    subscription::Subscription,
};

pub(super) trait Parameter {
    type Raw<'a>: Encode<'a, Any> + Type<Any>
    where
        Self: 'a;
    fn to_column(&self) -> Self::Raw<'_>;
}

pub(super) trait Field<'r>: Sized {
    type Raw: Decode<'r, Any> + Type<Any>;
    fn from_column(raw: Self::Raw) -> Result<Self, BoxDynError>;
}

/// For each of our types: the column's type, the way there, and the way back.
macro_rules! columns {
    ($($($ours:ty),+ => $raw:ty: $there:expr, $back:expr;)+) => {$($(
        impl Parameter for $ours {
            type Raw<'a> = $raw;
            fn to_column<'a>(&'a self) -> $raw {
                ($there as fn(&'a Self) -> $raw)(self)
            }
        }

        impl<'a> Field<'a> for $ours {
            type Raw = $raw;
            fn from_column(raw: $raw) -> Result<Self, BoxDynError> {
                ($back as fn($raw) -> Result<Self, BoxDynError>)(raw)
            }
        }
    )+)+};
}

columns! {
    i64, i32 => Self: |number| *number, Ok;
    u32 => i64: |count| (*count).into(), |count| Ok(count.try_into().unwrap_or(u32::MAX));
    bool => i64: |flag| (*flag).into(), |flag| Ok(flag == 1);
    Timestamp => i64: |time| time.as_millisecond(), |time| Ok(Timestamp::from_millisecond(time)?);
    String => &'a str: String::as_str, |text| Ok(text.to_owned());
    Vec<u8> => &'a [u8]: Vec::as_slice, |bytes| Ok(bytes.to_vec());
    ShopDomain => &'a str: ShopDomain::as_str, |text| Ok(text.parse()?);
    Scopes => String: ToString::to_string, |text| Ok(Scopes::parse(&text));
    Subscription => String: |held| serde_json::json!(held).to_string(), |json| Ok(serde_json::from_str(&json)?);
    EndpointId => String: ToString::to_string, |text| Ok(text.parse()?);
    Vec<String> => String: |words| words.join(" "), |text| Ok(text.split_whitespace().map(str::to_owned).collect());
    Vec<ShopDomain> => String:
        |shops| Vec::from_iter(shops.iter().map(ShopDomain::as_str)).join(" "),
        |text| Ok(text.split_whitespace().map(ShopDomain::parse).collect::<Result<_, _>>()?);
    Area, AttemptOutcome, DeliveryState, Event, OrderState, Reason, SignInMethod, Status, TokenKind => &'a str:
        Self::as_ref, |name| Ok(name.parse()?);
}

impl Parameter for str {
    type Raw<'a> = &'a str;
    fn to_column(&self) -> &str {
        self
    }
}

impl<T: Parameter + ?Sized> Parameter for &T {
    type Raw<'a>
        = T::Raw<'a>
    where
        Self: 'a;
    fn to_column(&self) -> T::Raw<'_> {
        T::to_column(self)
    }
}

impl<T: Parameter> Parameter for Option<T> {
    type Raw<'a>
        = Option<T::Raw<'a>>
    where
        T: 'a;
    fn to_column(&self) -> Self::Raw<'_> {
        self.as_ref().map(T::to_column)
    }
}

impl<'r, T: Field<'r>> Field<'r> for Option<T> {
    type Raw = Option<T::Raw>;
    fn from_column(raw: Self::Raw) -> Result<Self, BoxDynError> {
        raw.map(T::from_column).transpose()
    }
}

pub(super) fn get<'r, T: Field<'r>>(row: &'r AnyRow, at: impl ColumnIndex<AnyRow> + Copy) -> Stored<T> {
    let unreadable = |source| sqlx::Error::ColumnDecode { index: format!("{at:?}"), source };
    Ok(T::from_column(row.try_get(at)?).map_err(unreadable)?)
}

pub(super) fn scalar<T: for<'r> Field<'r>>(row: &AnyRow) -> Stored<T> {
    get(row, 0)
}

pub(super) fn pair<A: for<'r> Field<'r>, B: for<'r> Field<'r>>(row: &AnyRow) -> Stored<(A, B)> {
    Ok((get(row, 0)?, get(row, 1)?))
}

/// Reads a struct from the columns that have its fields' names. Fields after a `;` are given as usual.
macro_rules! fields {
    ($row:ident, $name:ident { $($field:ident),+ $(; $($rest:tt)+)? }) => {
        Ok($name { $($field: $crate::store::columns::get($row, stringify!($field))?,)+ $($($rest)+)? })
    };
}
pub(super) use fields;
