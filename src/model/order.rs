use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{money::Money, named_enum};

/// An order's page shows, and its webhook is read for, at most this many lines.
pub(crate) const MOST_LINES: usize = 1000;

named_enum! {
    /// What is left to do about an order.
    pub(crate) enum OrderState {
        Waiting = "waiting",
        Fulfilled = "fulfilled",
        Cancelled = "cancelled",
        /// Archived, or with nothing to ship.
        Closed = "closed",
    }
}

impl OrderState {
    pub(crate) fn of(cancelled: bool, closed: bool, fulfilment: &str) -> Self {
        match fulfilment {
            _ if cancelled => Self::Cancelled,
            "fulfilled" => Self::Fulfilled,
            "restocked" | "fulfillment_not_required" => Self::Closed,
            _ if closed => Self::Closed,
            _ => Self::Waiting,
        }
    }
}

/// An order as of one moment. Its ids pass 2^53, so they reach JSON and the browser only as text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Order {
    pub id: i64,
    pub name: String,
    pub state: OrderState,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    /// Shopify's statuses in lower case. Its lists grow, so any value is kept.
    pub payment: String,
    pub fulfilment: String,
    /// Before edits and refunds.
    pub total: Money,
    pub customer: Customer,
    /// Whether the Admin API has ever given it whole. Until then, what follows may be unknown.
    pub is_fetched: bool,
    pub processed_at: Option<Timestamp>,
    pub current_total: Option<Money>,
    pub is_test: Option<bool>,
    /// These two are also None where they were not read from the database.
    pub tags: Option<Vec<String>>,
    pub lines: Option<Vec<Line>>,
}

impl Order {
    /// The date that Shopify's admin shows, which for an imported order is long before its creation.
    pub(crate) fn placed_at(&self) -> Timestamp {
        self.processed_at.unwrap_or(self.created_at)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Customer {
    Known(i64),
    /// Shopify said that the order has none.
    Nobody,
    /// Not asked for, which takes `read_customers`.
    Unknown,
}

impl Customer {
    pub(crate) fn id(self) -> Option<i64> {
        if let Self::Known(id) = self { Some(id) } else { None }
    }
}

/// Stored as JSON, so a field that is added must be optional.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    pub id: Option<String>,
    pub title: String,
    pub variant_title: Option<String>,
    pub sku: String,
    /// With the units that were since removed or refunded.
    pub quantity: i64,
    pub current_quantity: Option<i64>,
    pub price: Option<Money>,
    pub variant_id: Option<String>,
    pub product_id: Option<String>,
}

/// A product's title, with its variant's if it has one.
pub(crate) fn line_title(product: Option<&str>, variant: Option<&str>) -> String {
    let parts: Vec<_> = [product, variant].into_iter().flatten().filter(|part| !part.is_empty()).collect();
    super::text::one_line(&parts.join(" – "), 300)
}

/// The number in `42` or `gid://shopify/{kind}/42`.
pub(crate) fn parse_id(kind: &str, text: &str) -> Option<i64> {
    let digits = match text.strip_prefix("gid://shopify/") {
        Some(rest) => rest.strip_prefix(kind)?.strip_prefix('/')?,
        None => text,
    };
    digits.parse().ok().filter(|id| *id > 0 && digits.bytes().all(|b| b.is_ascii_digit()))
}

/// `partially_fulfilled` as "Partially fulfilled".
pub(crate) fn in_words(status: &str) -> String {
    super::text::capitalised(&status.replace('_', " "))
}
