//! Orders. Line items are worked out on demand, so that a shop can hold very many orders.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    DAY, Shop,
    catalogue::{Catalogue, Product},
    fulfillment::Fulfillment,
    handling::Handling,
    money::Currency,
    payloads,
    scopes::Scopes,
};

pub(crate) const MAX_ORDERS: usize = 1_100_000;
/// The ids of an order's lines and locations must fit in `IDS_PER_ORDER`.
pub(crate) const MAX_LINES: u16 = 900;
pub(crate) const MAX_LOCATIONS: u16 = 200;
/// Ids are odd and above 2^53, so any trip through a float changes them.
const FIRST_ORDER_ID: u64 = 820_000_000_000_000_001;
const FIRST_CUSTOMER_ID: u64 = 9_100_000_000_000_001;
/// The ids between two orders belong to the parts of the first.
const IDS_PER_ORDER: u64 = 1000;
const IDS_PER_SHOP: u64 = 1_000_000_000_000;
const SEEDED_SECONDS: i64 = 28 * DAY;
const RECENT_SECONDS: i64 = 60 * DAY;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, async_graphql::Enum)]
#[serde(rename_all = "snake_case")]
#[graphql(name = "OrderDisplayFinancialStatus")]
pub(crate) enum FinancialStatus {
    Authorized,
    Expired,
    Paid,
    PartiallyPaid,
    PartiallyRefunded,
    Pending,
    Refunded,
    Voided,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Order {
    pub id: u64,
    pub number: u64,
    pub customer_id: u64,
    pub created_at: i64,
    pub updated_at: i64,
    pub cancelled_at: Option<i64>,
    pub closed_at: Option<i64>,
    pub financial_status: FinancialStatus,
    pub catalogue: Catalogue,
    pub line_count: u16,
    /// Shifts the products and quantities of the lines.
    pub variety: u8,
    pub two_locations: bool,
    /// When set, it counts instead of `two_locations`.
    pub locations: Option<u16>,
    /// By location. One that is left out is the merchant's own, with nothing in the way.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub handling: BTreeMap<u16, Handling>,
    pub fulfillments: Vec<Fulfillment>,
    pub note: Option<String>,
    pub tags: Vec<String>,
    /// An imported order's own date.
    pub processed_at: Option<i64>,
    /// What the customer paid in, if not the shop's own.
    pub presentment_currency: Option<Currency>,
    #[serde(default)]
    pub is_test: bool,
    /// As with gift cards or tips.
    #[serde(default)]
    pub needs_no_shipping: bool,
    /// Asking GraphQL for its total fails.
    #[serde(default)]
    pub is_broken: bool,
    /// The units that edits and refunds have taken off each line, by its index.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub removed: BTreeMap<u16, u32>,
    /// How many times the app has had the customer told of a fulfillment.
    #[serde(default)]
    pub shipping_emails: u32,
}

pub(crate) struct Line {
    pub id: u64,
    pub index: u16,
    pub location: u16,
    pub product: Product,
    pub quantity: u32,
    pub current: u32,
    /// Of those that were not removed, how many need shipping at all.
    pub shippable: u32,
    pub unfulfilled: u32,
}

impl Line {
    /// The first line of every order is personalised.
    pub fn custom_attributes(&self) -> &'static [(&'static str, &'static str)] {
        if self.index == 0 { &[("Gift note", "Many happy returns")] } else { &[] }
    }
}

impl Order {
    pub fn name(&self) -> String {
        format!("#{}", self.number)
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let (fulfilled, locations) = (self.fulfilled_quantities(), self.location_count());
        (0..self.line_count).map(move |index| {
            let shifted = usize::from(index) + usize::from(self.variety);
            let quantity = [2, 1, 3, 1, 1][shifted % 5];
            let kept = quantity - self.removed.get(&index).copied().unwrap_or(0);
            let shippable = if self.needs_no_shipping { 0 } else { kept };
            Line {
                id: self.id + 1 + u64::from(index),
                index,
                location: index % locations,
                product: self.catalogue.product(shifted + (self.number % 100) as usize),
                quantity,
                current: if self.cancelled_at.is_some() { 0 } else { kept },
                shippable,
                unfulfilled: shippable.saturating_sub(fulfilled.get(&index).copied().unwrap_or(0)),
            }
        })
    }

    pub fn total(&self) -> u64 {
        self.lines().map(|line| line.product.price * u64::from(line.quantity)).sum()
    }

    pub fn current_total(&self) -> u64 {
        let kept = self.lines().map(|line| line.product.price * u64::from(line.current));
        if self.financial_status == FinancialStatus::Refunded { 0 } else { kept.sum() }
    }

    /// Leaves a line with this many units. Its `quantity` and the order's total stay as they were.
    pub fn reduce_line(&mut self, index: u16, quantity: u32, is_refund: bool, now: i64) -> Option<()> {
        let ordered = self.lines().nth(index.into())?.quantity;
        self.removed.insert(index, ordered.checked_sub(quantity)?);
        if is_refund {
            let is_whole = self.lines().all(|line| line.current == 0);
            self.financial_status =
                if is_whole { FinancialStatus::Refunded } else { FinancialStatus::PartiallyRefunded };
        }
        self.touch(now);
        Some(())
    }

    pub fn placed_at(&self) -> i64 {
        self.processed_at.unwrap_or(self.created_at)
    }

    pub fn touch(&mut self, now: i64) {
        self.updated_at = self.updated_at.max(now);
    }

    pub fn cancel(&mut self, now: i64) {
        self.cancelled_at = Some(now);
        self.closed_at = Some(now);
        self.financial_status = match self.financial_status {
            FinancialStatus::Authorized | FinancialStatus::Pending => FinancialStatus::Voided,
            _ => FinancialStatus::Refunded,
        };
        self.touch(now);
    }
}

/// The earliest creation time of an order that these scopes may read.
pub(crate) fn visible_since(scopes: &Scopes, now: i64) -> i64 {
    if scopes.allows("read_all_orders") { i64::MIN } else { now - RECENT_SECONDS }
}

/// The id of the order that a line, fulfillment order or fulfillment belongs to.
pub(crate) fn order_id_of(part_id: u64) -> u64 {
    part_id - part_id % IDS_PER_ORDER + FIRST_ORDER_ID % IDS_PER_ORDER
}

impl Shop {
    /// Adds a paid order of two lines, without telling the app.
    pub fn place_order(&mut self, created_at: i64) -> &mut Order {
        self.orders_placed += 1;
        let id = FIRST_ORDER_ID + self.serial * IDS_PER_SHOP + self.orders_placed * IDS_PER_ORDER;
        self.orders.entry(id).or_insert(Order {
            id,
            number: 1000 + self.orders_placed,
            customer_id: FIRST_CUSTOMER_ID + self.serial * 1000 + self.orders_placed % 23 * 2,
            created_at,
            updated_at: created_at,
            cancelled_at: None,
            closed_at: None,
            financial_status: FinancialStatus::Paid,
            catalogue: self.catalogue,
            line_count: 2,
            variety: 0,
            two_locations: false,
            locations: None,
            handling: BTreeMap::new(),
            fulfillments: Vec::new(),
            note: None,
            tags: Vec::new(),
            processed_at: None,
            presentment_currency: None,
            is_test: false,
            needs_no_shipping: false,
            is_broken: false,
            removed: BTreeMap::new(),
            shipping_emails: 0,
        })
    }

    /// Adds orders spread evenly over the last four weeks, or all in this second.
    pub fn seed_orders(&mut self, count: u32, lines: u16, same_second: bool, now: i64) {
        let count = i64::from(count);
        for remaining in (1..=count).rev() {
            let age = if same_second { 0 } else { SEEDED_SECONDS * remaining / (count + 1) };
            let order = self.place_order(now - age);
            order.line_count = lines;
            order.two_locations = order.number.is_multiple_of(5);
        }
    }

    pub fn orders_since(&self, created_at: i64) -> impl Iterator<Item = &Order> {
        self.orders.values().filter(move |order| order.created_at >= created_at)
    }

    pub fn announce_fulfillment(&mut self, id: u64) {
        let is_complete = self.orders.get(&id).is_some_and(|order| order.closed_at.is_some());
        self.announce_order("orders/updated", id);
        self.announce_order(if is_complete { "orders/fulfilled" } else { "orders/partially_fulfilled" }, id);
    }

    pub fn announce_order(&mut self, topic: &str, id: u64) {
        if let Some(order) = self.orders.get(&id) {
            self.announce(topic, payloads::order(self, order));
        }
    }
}
