//! An order as a row of a list, for its merchant or for staff.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    components::{Badge, Listing, Tone, all, badge, block, table_with_numbers, text},
    labels::label,
};
use crate::model::Page;
#[cfg(feature = "ssr")]
use crate::{
    language::Locale,
    model::order::{Order, OrderState},
};

/// In the reader's words, and the time zone of its shop.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Summary {
    pub id: String,
    pub name: String,
    pub placed: String,
    pub total: String,
    pub payment: String,
    progress: Badge,
    is_test: bool,
}

/// How far the order is, as a status for [`Locale::progress`].
#[cfg(feature = "ssr")]
pub(super) fn progress_of(order: &Order) -> (Tone, &str) {
    match order.state {
        OrderState::Waiting => (Tone::Warning, &order.fulfilment),
        OrderState::Fulfilled => (Tone::Success, "fulfilled"),
        OrderState::Cancelled => (Tone::Neutral, "cancelled"),
        OrderState::Closed => (Tone::Neutral, "closed"),
    }
}

impl Summary {
    #[cfg(feature = "ssr")]
    pub(super) fn of(order: &Order, zone: &jiff::tz::TimeZone, locale: Locale) -> Self {
        let (tone, progress) = progress_of(order);
        Self {
            id: order.id.to_string(),
            name: order.name.clone(),
            placed: locale.moment(order.placed_at(), zone),
            total: locale.money(order.current_total.as_ref().unwrap_or(&order.total)),
            payment: locale.payment(&order.payment).0,
            progress: Badge(tone, locale.progress(progress).0),
            is_test: order.is_test == Some(true),
        }
    }

    pub(super) fn badge(&self) -> AnyView {
        let progress = self.progress.clone().view();
        if self.is_test {
            block("badges", all![progress, badge(Tone::Info, label("ui-test-order"))])
        } else {
            progress
        }
    }
}

pub(super) fn order_search(listing: Memo<Listing>, path: String) -> AnyView {
    let states = [
        ("", label("ui-all")),
        ("waiting", label("ui-waiting")),
        ("fulfilled", label("ui-fulfilled")),
        ("cancelled", label("ui-cancelled")),
        ("closed", label("ui-closed")),
    ];
    Listing::search_form(listing, path, label("ui-search-orders"), &states)
}

/// `name` draws the first cell.
pub(super) fn order_table(
    page: Page<Summary>,
    listing: &Listing,
    path: &str,
    name: fn(&Summary) -> AnyView,
) -> AnyView {
    let row = |order: Summary| {
        let (name, progress) = (name(&order), order.badge());
        vec![name, text(order.placed), text(order.total), text(order.payment), progress]
    };
    let headings = ["ui-order", "ui-placed", "ui-total", "ui-payment", "ui-fulfilment"].map(label);
    let empty = label(if listing.is_filtered() { "ui-no-order-matches" } else { "ui-no-orders" });
    all![
        table_with_numbers(&headings, &[2], page.items.into_iter().map(row).collect(), empty),
        listing.pager(path, page.number, page.has_more),
    ]
}
