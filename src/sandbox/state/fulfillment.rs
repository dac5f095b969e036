//! Fulfillment orders, one for each location of an order, and the fulfillments made from them.

use serde::{Deserialize, Serialize};

use super::orders::{Line, Order};

const LOCATIONS: [&str; 2] = ["Main warehouse", "High Street shop"];
// Offsets from the order's id.
const FULFILLMENT_ORDER_IDS: u64 = 260;
const FULFILLMENT_LINE_IDS: u64 = 270;
const FULFILLMENT_IDS: u64 = 530;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Tracking {
    pub company: Option<String>,
    pub number: Option<String>,
    pub url: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Fulfillment {
    pub id: u64,
    pub created_at: i64,
    pub tracking: Option<Tracking>,
    /// The index of a line, and how many of it.
    pub quantities: Vec<(u8, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq, async_graphql::Enum)]
#[graphql(name = "OrderDisplayFulfillmentStatus")]
pub(crate) enum Progress {
    Unfulfilled,
    PartiallyFulfilled,
    Fulfilled,
}

impl Progress {
    fn of(lines: impl Iterator<Item = Line>) -> Self {
        let (ordered, left) =
            lines.fold((0, 0), |sum, line| (sum.0 + line.quantity, sum.1 + line.unfulfilled));
        Self::of_quantities(ordered, left)
    }

    pub fn of_quantities(ordered: u32, left: u32) -> Self {
        match left {
            0 => Self::Fulfilled,
            _ if left == ordered => Self::Unfulfilled,
            _ => Self::PartiallyFulfilled,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FulfillmentOrder {
    pub id: u64,
    pub location: u8,
    pub progress: Progress,
    pub closed: bool,
}

impl FulfillmentOrder {
    pub fn location_name(&self) -> &'static str {
        LOCATIONS[usize::from(self.location) % LOCATIONS.len()]
    }
}

impl Line {
    /// The id of this line within its fulfillment order.
    pub fn fulfillment_line_id(&self) -> u64 {
        self.id + FULFILLMENT_LINE_IDS
    }
}

impl Order {
    pub fn progress(&self) -> Progress {
        Progress::of(self.lines())
    }

    pub fn fulfilled_quantity(&self, line: u8) -> u32 {
        let quantities = self.fulfillments.iter().flat_map(|fulfillment| &fulfillment.quantities);
        quantities.filter(|(index, _)| *index == line).map(|(_, quantity)| quantity).sum()
    }

    pub fn lines_at(&self, location: u8) -> impl Iterator<Item = Line> {
        self.lines().filter(move |line| line.location == location)
    }

    pub fn fulfillment_orders(&self) -> impl Iterator<Item = FulfillmentOrder> {
        let locations = if self.two_locations { self.line_count.min(2) } else { 1 };
        (0..locations).map(|location| {
            let progress = Progress::of(self.lines_at(location));
            FulfillmentOrder {
                id: self.id + FULFILLMENT_ORDER_IDS + u64::from(location),
                location,
                progress,
                closed: progress == Progress::Fulfilled || self.cancelled_at.is_some(),
            }
        })
    }

    pub fn fulfil(
        &mut self,
        quantities: Vec<(u8, u32)>,
        tracking: Option<Tracking>,
        now: i64,
    ) -> Fulfillment {
        let id = self.id + FULFILLMENT_IDS + self.fulfillments.len() as u64;
        let fulfillment = Fulfillment { id, created_at: now, tracking, quantities };
        self.fulfillments.push(fulfillment.clone());
        if self.progress() == Progress::Fulfilled {
            self.closed_at = Some(now);
        }
        self.touch(now);
        fulfillment
    }
}
