//! The control actions by which a merchant or a fulfillment service handles an order at Shopify.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Id, Rejection, orders::find};
use crate::sandbox::state::{
    DAY, Shop,
    fulfillment::Tracking,
    handling::{Handling, HoldReason, Obstacle, RequestStatus},
};

const MAX_TEXT_BYTES: usize = 255;
const MAX_TRACKING_NUMBERS: usize = 50;

#[derive(Default, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Status {
    #[default]
    Open,
    OnHold,
    Scheduled,
    Incomplete,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HandlingChange {
    id: Id,
    #[serde(default)]
    location: u16,
    #[serde(default)]
    status: Status,
    #[serde(default)]
    reason: HoldReason,
    notes: Option<String>,
    fulfill_at: Option<Timestamp>,
    #[serde(default)]
    third_party: bool,
    #[serde(default)]
    assigned: bool,
    #[serde(default)]
    unexplained: bool,
    #[serde(default)]
    pick_up: bool,
    request_status: Option<RequestStatus>,
    pub webhook: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Shipment {
    id: Id,
    lines: Option<usize>,
    #[serde(default)]
    tracking_numbers: Vec<String>,
    pub webhook: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Cancellation {
    id: Id,
    fulfillment_id: Option<Id>,
    pub webhook: Option<bool>,
}

/// Replaces whatever was set for that location before.
pub(super) fn set_handling(shop: &mut Shop, change: HandlingChange, now: i64) -> Result<Value, Rejection> {
    if change.notes.as_ref().is_some_and(|notes| notes.len() > MAX_TEXT_BYTES) {
        return Err(format!("notes have at most {MAX_TEXT_BYTES} bytes").into());
    }
    let order = find(shop, change.id)?;
    let part = order.fulfillment_orders().find(|part| part.location == change.location);
    let part = part.ok_or_else(|| format!("the order has no location {}", change.location))?;
    let obstacle = match change.status {
        Status::Open => None,
        Status::OnHold => Some(Obstacle::Hold { reason: change.reason, notes: change.notes }),
        Status::Scheduled => {
            Some(Obstacle::Scheduled { until: change.fulfill_at.map_or(now + 7 * DAY, Timestamp::as_second) })
        }
        Status::Incomplete => Some(Obstacle::Incomplete),
    };
    let at_first = if change.assigned { RequestStatus::Accepted } else { RequestStatus::Unsubmitted };
    let request = change.request_status.or((change.third_party || change.assigned).then_some(at_first));
    // A hold has been seen to leave the order's `updatedAt` alone.
    let is_silent =
        [&obstacle, &part.handling.obstacle].iter().any(|each| matches!(each, Some(Obstacle::Hold { .. })));
    let (is_assigned, is_unexplained, is_pickup) = (change.assigned, change.unexplained, change.pick_up);
    order
        .handling
        .insert(change.location, Handling { obstacle, request, is_assigned, is_unexplained, is_pickup });
    if !is_silent {
        order.touch(now);
        shop.announce_order("orders/updated", change.id.0);
    }
    Ok(json!({ "fulfillment_order_id": part.id.to_string() }))
}

/// Makes a fulfillment for each line, so that one call can give an order very many.
pub(super) fn ship(shop: &mut Shop, shipment: &Shipment, now: i64) -> Result<Value, Rejection> {
    let numbers = &shipment.tracking_numbers;
    if numbers.len() > MAX_TRACKING_NUMBERS || numbers.iter().any(|number| number.len() > MAX_TEXT_BYTES) {
        return Err(
            format!("at most {MAX_TRACKING_NUMBERS} tracking numbers of {MAX_TEXT_BYTES} bytes").into()
        );
    }
    let tracking = numbers.split_first().map(|(first, rest)| Tracking {
        company: Some("Parcel Post".into()),
        number: Some(first.clone()),
        url: None,
        more_numbers: rest.to_vec(),
    });
    let order = find(shop, shipment.id)?;
    let left = order.lines().filter(|line| line.unfulfilled > 0 && order.cancelled_at.is_none());
    let lines: Vec<_> = left.take(shipment.lines.unwrap_or(usize::MAX)).collect();
    if lines.is_empty() {
        return Err("the order has nothing to fulfil".into());
    }
    let ids = lines
        .iter()
        .map(|line| order.fulfil(vec![(line.index, line.unfulfilled)], tracking.clone(), now).id.to_string());
    let reply = json!({ "fulfillment_ids": ids.collect::<Value>() });
    shop.announce_fulfillment(shipment.id.0);
    Ok(reply)
}

pub(super) fn cancel(shop: &mut Shop, choice: &Cancellation, now: i64) -> Result<Value, Rejection> {
    let cancelled = find(shop, choice.id)?.cancel_fulfillment(choice.fulfillment_id.map(|id| id.0), now);
    let cancelled = cancelled.ok_or("the order has no such fulfillment to cancel")?;
    shop.announce_order("orders/updated", choice.id.0);
    Ok(json!({ "fulfillment_id": cancelled.to_string() }))
}
