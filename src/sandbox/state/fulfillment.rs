//! Fulfillment orders, one for each location of an order, and the fulfillments made from them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    handling::{Handling, Obstacle, RequestStatus},
    orders::{Line, Order},
    products::LOCATION_NAMES,
};

// Offsets from the order's id.
const FULFILLMENT_ORDER_IDS: u64 = 260;
const FULFILLMENT_LINE_IDS: u64 = 270;
const FULFILLMENT_IDS: u64 = 530;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Tracking {
    pub company: Option<String>,
    pub number: Option<String>,
    pub url: Option<String>,
    /// Those of any further parcels.
    #[serde(default)]
    pub more_numbers: Vec<String>,
}

impl Tracking {
    pub fn numbers(&self) -> Vec<&String> {
        self.number.iter().chain(&self.more_numbers).collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Fulfillment {
    pub id: u64,
    pub created_at: i64,
    pub tracking: Option<Tracking>,
    /// The index of a line, and how many of it.
    pub quantities: Vec<(u16, u32)>,
    #[serde(default)]
    pub cancelled: bool,
    /// When it was last cancelled or given other tracking.
    pub changed_at: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Unfulfilled,
    PartiallyFulfilled,
    Fulfilled,
}

impl Progress {
    fn of(lines: impl Iterator<Item = Line>) -> Self {
        let (ordered, left) =
            lines.fold((0, 0), |sum, line| (sum.0 + line.shippable, sum.1 + line.unfulfilled));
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

#[derive(Clone, Copy, PartialEq, Eq, async_graphql::Enum)]
#[graphql(name = "FulfillmentOrderStatus")]
pub(crate) enum Stage {
    Open,
    InProgress,
    OnHold,
    Scheduled,
    Incomplete,
    Closed,
}

#[derive(Clone)]
pub(crate) struct FulfillmentOrder {
    pub id: u64,
    pub location: u16,
    pub progress: Progress,
    pub closed: bool,
    pub handling: Handling,
}

impl FulfillmentOrder {
    pub fn location_name(&self) -> String {
        match LOCATION_NAMES[..2].get(usize::from(self.location)) {
            _ if self.handling.is_assigned => "Print works".into(),
            _ if self.handling.request.is_some() => LOCATION_NAMES[2].into(),
            Some(name) => (*name).into(),
            None => format!("Depot {}", self.location + 1),
        }
    }

    /// A scheduled one opens by itself when its time comes.
    pub fn stage(&self, now: i64) -> Stage {
        match self.handling.obstacle {
            _ if self.closed => Stage::Closed,
            Some(Obstacle::Hold { .. }) => Stage::OnHold,
            Some(Obstacle::Scheduled { until }) if now < until => Stage::Scheduled,
            Some(Obstacle::Incomplete) => Stage::Incomplete,
            _ if self.handling.request.is_some_and(RequestStatus::is_under_way) => Stage::InProgress,
            _ if self.progress == Progress::Unfulfilled => Stage::Open,
            _ => Stage::InProgress,
        }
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

    /// Only GraphQL has a word for this. A webhook's status is null, as for an order that waits.
    pub fn has_nothing_to_ship(&self) -> bool {
        self.lines().all(|line| line.shippable == 0) && self.fulfilled_quantities().is_empty()
    }

    /// By the index of the line.
    pub fn fulfilled_quantities(&self) -> BTreeMap<u16, u32> {
        let mut totals = BTreeMap::new();
        let standing = self.fulfillments.iter().filter(|fulfillment| !fulfillment.cancelled);
        for (index, quantity) in standing.flat_map(|fulfillment| &fulfillment.quantities) {
            *totals.entry(*index).or_default() += quantity;
        }
        totals
    }

    pub fn location_count(&self) -> u16 {
        self.locations.unwrap_or(1 + u16::from(self.two_locations)).min(self.line_count).max(1)
    }

    pub fn lines_at(&self, location: u16) -> impl Iterator<Item = Line> {
        self.lines().filter(move |line| line.location == location)
    }

    pub fn fulfillment_orders(&self) -> impl Iterator<Item = FulfillmentOrder> {
        (0..self.location_count()).map(|location| {
            let progress = Progress::of(self.lines_at(location));
            FulfillmentOrder {
                id: self.id + FULFILLMENT_ORDER_IDS + u64::from(location),
                location,
                progress,
                closed: progress == Progress::Fulfilled || self.cancelled_at.is_some(),
                handling: self.handling.get(&location).cloned().unwrap_or_default(),
            }
        })
    }

    pub fn fulfillment_orders_of(&self, fulfillment: &Fulfillment) -> Vec<FulfillmentOrder> {
        let locations = self.location_count();
        let is_from = |part: &FulfillmentOrder| {
            fulfillment.quantities.iter().any(|(index, _)| index % locations == part.location)
        };
        self.fulfillment_orders().filter(is_from).collect()
    }

    pub fn fulfil(
        &mut self,
        quantities: Vec<(u16, u32)>,
        tracking: Option<Tracking>,
        now: i64,
    ) -> Fulfillment {
        let id = self.id + FULFILLMENT_IDS + self.fulfillments.len() as u64;
        let fulfillment =
            Fulfillment { id, created_at: now, tracking, quantities, cancelled: false, changed_at: None };
        self.fulfillments.push(fulfillment.clone());
        if self.progress() == Progress::Fulfilled {
            self.closed_at = Some(now);
        }
        self.touch(now);
        fulfillment
    }

    /// Makes the lines of that fulfillment, or else of the newest, fulfillable again.
    pub fn cancel_fulfillment(&mut self, id: Option<u64>, now: i64) -> Option<u64> {
        let mut standing = self.fulfillments.iter_mut().filter(|each| !each.cancelled);
        let fulfillment = standing.rfind(|each| id.is_none_or(|id| id == each.id))?;
        (fulfillment.cancelled, fulfillment.changed_at) = (true, Some(now));
        let id = fulfillment.id;
        self.closed_at = self.cancelled_at;
        self.touch(now);
        Some(id)
    }
}
