//! Turns what a service asks for into a consignment for each location, or says why it cannot be shipped.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{
    Failure,
    dispatch::{Consignment, Pick, new_mark},
    warning::{Code, Warning},
};
use crate::shopify::operations::{
    bare_id,
    fulfilment::{Fulfillable, MOST_SENT_AT_ONCE, Obstacle, Parcel, ParcelLine},
    orders::{OrderLine, Outstanding},
};

#[derive(Serialize)]
pub(crate) struct Wanted {
    pub line: LineName,
    pub quantity: u32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) enum LineName {
    Id(i64),
    Sku(String),
}

/// How many to ship, by the id of the order's line.
type Quantities<'a> = BTreeMap<&'a str, i64>;

/// With nothing `wanted`, all that is left at the locations from which this app ships.
pub(super) fn plan(
    wanted: Option<&[Wanted]>,
    left: &Fulfillable,
    order: &Outstanding,
) -> Result<(Vec<Consignment>, Vec<Warning>), Failure> {
    if order.is_cancelled {
        return Err(Failure::impossible("order_cancelled", "this order is cancelled: do not ship it"));
    }
    if left.is_cut_short || order.is_cut_short {
        return Err(Failure::too_large());
    }
    let Some(wanted) = wanted else {
        return everything(left, order);
    };
    let mut quantities = by_order_line(wanted, left, order)?;
    // A line that is spread over several locations is taken from them in Shopify's order, and from a pickup last.
    let consignments = consign(left, |_, line| {
        let Some(still_wanted) = quantities.get_mut(line.order_line.as_str()) else {
            return 0;
        };
        let taken = u32::try_from(*still_wanted).unwrap_or(u32::MAX).min(line.remaining);
        *still_wanted -= i64::from(taken);
        taken
    });
    let Some((id, lacking)) = quantities.into_iter().find(|(_, lacking)| *lacking > 0) else {
        return Ok((consignments, Vec::new()));
    };
    let holds_it = |parcel: &Parcel| parcel.lines.iter().any(|line| line.order_line == id);
    Err(match left.withheld.iter().find(|(parcel, _)| holds_it(parcel)) {
        Some((parcel, obstacle)) => obstructed(parcel, obstacle),
        None => Failure::impossible("hidden_items", Warning::hidden(lacking).detail),
    })
}

fn everything(left: &Fulfillable, order: &Outstanding) -> Result<(Vec<Consignment>, Vec<Warning>), Failure> {
    let consignments = consign(left, |parcel, line| if parcel.is_pickup { 0 } else { line.remaining });
    let mut warnings = Vec::new();
    for (parcel, obstacle) in left.withheld.iter().filter(|(parcel, _)| !parcel.lines.is_empty()) {
        let failure = obstructed(parcel, obstacle);
        // These are not the caller's to ship. Any others are, so a 201 without them would mislead.
        let code = match obstacle {
            _ if consignments.is_empty() => return Err(failure),
            Obstacle::FulfilmentService => Code::FulfillmentService,
            Obstacle::Unexplained => Code::NotFulfillable,
            _ if parcel.is_pickup => Code::PickUp,
            _ => return Err(failure),
        };
        warnings.push(Warning { code, detail: failure.to_string() });
    }
    for Parcel { location, .. } in left.parcels.iter().filter(|parcel| parcel.is_pickup) {
        let detail = format!(
            "the items at {location} wait for the customer to collect them: once they have, name them in line_items"
        );
        if consignments.is_empty() {
            return Err(Failure::impossible("pick_up", detail));
        }
        warnings.push(Warning { code: Code::PickUp, detail });
    }
    let hidden = order.unshipped() - left.items;
    match (consignments.is_empty(), hidden > 0) {
        (true, true) => Err(Failure::impossible("hidden_items", Warning::hidden(hidden).detail)),
        (true, false) => {
            let detail =
                "nothing is left to ship of this order: it is fulfilled already, or needs no shipping";
            Err(Failure::impossible("nothing_to_ship", detail))
        }
        (false, has_hidden) => {
            warnings.extend(has_hidden.then(|| Warning::hidden(hidden)));
            Ok((consignments, warnings))
        }
    }
}

fn consign(left: &Fulfillable, mut quantity_of: impl FnMut(&Parcel, &ParcelLine) -> u32) -> Vec<Consignment> {
    let mut consignments = Vec::new();
    let (pickups, others): (Vec<_>, Vec<_>) = left.parcels.iter().partition(|parcel| parcel.is_pickup);
    for parcel in others.into_iter().chain(pickups) {
        let chosen = parcel.lines.iter().map(|line| (line, quantity_of(parcel, line)));
        let chosen: Vec<_> = chosen.filter(|(_, quantity)| *quantity > 0).collect();
        let pick = |&(line, quantity): &(&ParcelLine, u32)| Pick {
            parcel_line: line.id.clone(),
            order_line: line.order_line.clone(),
            quantity,
        };
        consignments.extend(chosen.chunks(MOST_SENT_AT_ONCE).map(|lines| Consignment {
            mark: new_mark(),
            parcel: parcel.id.clone(),
            location: parcel.location.clone(),
            picks: lines.iter().map(pick).collect(),
        }));
    }
    consignments
}

fn by_order_line<'a>(
    wanted: &[Wanted],
    left: &Fulfillable,
    order: &'a Outstanding,
) -> Result<Quantities<'a>, Failure> {
    // The order's own count has been reported too low after a refund of what had shipped.
    let mut in_parcels = Quantities::new();
    for line in left.parcels.iter().flat_map(|parcel| &parcel.lines) {
        *in_parcels.entry(&line.order_line).or_default() += i64::from(line.remaining);
    }
    // Ids sort first, so a SKU means what they leave over.
    let mut totals = BTreeMap::<&LineName, i64>::new();
    for Wanted { line, quantity } in wanted {
        *totals.entry(line).or_default() += i64::from(*quantity);
    }
    let mut quantities = Quantities::new();
    for (name, quantity) in totals {
        let (named, called): (Vec<&OrderLine>, _) = match name {
            LineName::Id(id) => {
                let id = id.to_string();
                (order.lines.iter().filter(|line| bare_id(&line.id) == id).collect(), format!("the id {id}"))
            }
            LineName::Sku(sku) => {
                let has_it = |line: &&OrderLine| line.sku.as_ref() == Some(sku);
                (order.lines.iter().filter(has_it).collect(), format!("the SKU {sku}"))
            }
        };
        if named.is_empty() {
            let detail =
                format!("this order has no line with {called}: give an `id` or `sku` from its line_items");
            return Err(Failure::impossible("unknown_line", detail));
        }
        let spare = |line: &'a OrderLine| {
            let count = |counts: &Quantities| counts.get(line.id.as_str()).copied().unwrap_or(0);
            (line.id.as_str(), line.unshipped.max(count(&in_parcels)) - count(&quantities))
        };
        let spares: Vec<_> = named.into_iter().map(spare).filter(|(_, spare)| *spare > 0).collect();
        let all = spares.iter().map(|(_, spare)| *spare).fold(0, i64::saturating_add);
        if quantity > all {
            let detail = format!(
                "{quantity} with {called} cannot be shipped, since {all} are left: \
                 see the order's fulfillment-orders, and ask for no more than remains"
            );
            return Err(Failure::impossible("quantity_too_large", detail));
        }
        // Lines that share a SKU can differ, as in an engraving, so a guess could mark the wrong one as shipped.
        if spares.len() > 1 && quantity < all {
            let detail =
                format!("several lines of this order have {called}: name the one to ship by its `id`");
            return Err(Failure::impossible("ambiguous_sku", detail));
        }
        for (id, spare) in spares {
            *quantities.entry(id).or_default() += spare.min(quantity);
        }
    }
    Ok(quantities)
}

/// Checks that the consignment can still be shipped. True if Shopify would then refuse a second copy of
/// it, for want of items.
pub(super) fn fits_only_once(consignment: &Consignment, left: &Fulfillable) -> Result<bool, Failure> {
    if let Some((parcel, obstacle)) = left.withheld.iter().find(|(parcel, _)| parcel.id == consignment.parcel)
    {
        return Err(obstructed(parcel, obstacle));
    }
    let parcel = left.parcels.iter().find(|parcel| parcel.id == consignment.parcel);
    let mut only_once = false;
    for pick in &consignment.picks {
        let line = parcel.and_then(|parcel| parcel.lines.iter().find(|line| line.id == pick.parcel_line));
        let spare = line.and_then(|line| line.remaining.checked_sub(pick.quantity)).ok_or_else(|| {
            let detail = format!(
                "the items at {} were fulfilled, moved or cancelled by someone else meanwhile: \
                 see the order's fulfillment-orders, and ask for what is left with a new key",
                consignment.location
            );
            Failure::impossible("order_changed", detail)
        })?;
        only_once |= spare < pick.quantity;
    }
    Ok(only_once)
}

fn obstructed(parcel: &Parcel, obstacle: &Obstacle) -> Failure {
    let or_leave = "or name only other items in line_items";
    let (code, state) = match obstacle {
        // The notes on a hold are left out, since they can be about the customer.
        Obstacle::OnHold(_) => ("on_hold", format!("are on hold: have the hold released, {or_leave}")),
        Obstacle::Scheduled(time) => {
            let time = time.map_or_else(|| "later".to_owned(), |time| time.to_string());
            ("scheduled", format!("are scheduled for {time}: wait until then, {or_leave}"))
        }
        Obstacle::Incomplete => (
            "not_fulfillable",
            format!("could not be shipped as requested: ask the merchant to move them, {or_leave}"),
        ),
        Obstacle::FulfilmentService => (
            "fulfillment_service",
            "are a fulfilment service's, and Shopify lets only that service's own app fulfil them. If that is \
             this app, it needs the scope write_assigned_fulfillment_orders and must accept the request first"
                .to_owned(),
        ),
        Obstacle::Unexplained => (
            "not_fulfillable",
            format!(
                "cannot be fulfilled by this app, and Shopify does not say why. They may be another app's \
                 fulfilment service's. If not, check that this app has the scope write_merchant_managed_fulfillment_orders, {or_leave}"
            ),
        ),
    };
    Failure::impossible(code, format!("the items at {} {state}", parcel.location))
}
