//! What can keep an app from fulfilling a fulfillment order: a hold, a date, or another's location.

use async_graphql::Enum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Handling {
    pub obstacle: Option<Obstacle>,
    /// Set when the location belongs to a fulfillment service.
    pub request: Option<RequestStatus>,
    /// That service is the app's own, and not a third party's.
    #[serde(default)]
    pub is_assigned: bool,
    /// Nothing that Shopify shows says that it is a service's.
    #[serde(default)]
    pub is_unexplained: bool,
    #[serde(default)]
    pub is_pickup: bool,
}

impl Handling {
    /// The scope that shows this location, with `read`, or lets the app act at it, with `write`.
    pub fn scope(&self, access: &str) -> String {
        let kind = match self.request {
            None => "merchant_managed",
            Some(_) if self.is_assigned => "assigned",
            Some(_) => "third_party",
        };
        format!("{access}_{kind}_fulfillment_orders")
    }

    /// Since 2024-10 no scope lets an app fulfil for another's service.
    pub fn is_the_apps_to_ship(&self) -> bool {
        self.request.is_none_or(|request| self.is_assigned && request.is_under_way())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    Hold { reason: HoldReason, notes: Option<String> },
    Scheduled { until: i64 },
    Incomplete,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Enum)]
#[serde(rename_all = "snake_case")]
#[graphql(name = "FulfillmentHoldReason")]
pub(crate) enum HoldReason {
    AwaitingPayment,
    HighRiskOfFraud,
    IncorrectAddress,
    InventoryOutOfStock,
    #[default]
    Other,
}

impl HoldReason {
    pub fn label(self) -> &'static str {
        match self {
            Self::AwaitingPayment => "Awaiting payment",
            Self::HighRiskOfFraud => "High risk of fraud",
            Self::IncorrectAddress => "Incorrect address",
            Self::InventoryOutOfStock => "Inventory out of stock",
            Self::Other => "Other",
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Enum)]
#[serde(rename_all = "snake_case")]
#[graphql(name = "FulfillmentOrderRequestStatus")]
pub(crate) enum RequestStatus {
    #[default]
    Unsubmitted,
    Submitted,
    Accepted,
    Rejected,
    CancellationRequested,
    CancellationAccepted,
    CancellationRejected,
    Closed,
}

impl RequestStatus {
    /// Whether the service has taken the work on and still has it.
    pub fn is_under_way(self) -> bool {
        matches!(self, Self::Accepted | Self::CancellationRequested | Self::CancellationRejected)
    }
}
