//! Why a waiting order's items have no form, in a merchant's words.

use jiff::tz::TimeZone;

use crate::{
    clock::in_zone,
    shopify::operations::fulfilment::{Fulfillable, Obstacle, Parcel},
};

/// Shopify leaves out, without a word, the locations that the app has no scope for.
const HIDDEN: &str = "Shopify does not let this app ship some of the items. They may be at a third party's \
                      location, such as a fulfilment service: see the order in the Shopify admin.";

pub(super) fn of(left: &Fulfillable, unshipped: i64, zone: &TimeZone) -> Vec<String> {
    let sentence = |(Parcel { location, .. }, obstacle): &(Parcel, Obstacle)| {
        let release = "Release the hold in the Shopify admin to fulfil them.";
        let state = match obstacle {
            Obstacle::OnHold(reasons) if reasons.is_empty() => format!("are on hold. {release}"),
            Obstacle::OnHold(reasons) => format!("are on hold ({}). {release}", reasons.join("; ")),
            Obstacle::Scheduled(Some(time)) => {
                format!("are scheduled, and can be fulfilled from {}.", in_zone(*time, zone))
            }
            Obstacle::Scheduled(None) => "are scheduled, and cannot be fulfilled yet.".to_owned(),
            Obstacle::Incomplete => {
                "could not be shipped as requested. See the order in the Shopify admin.".to_owned()
            }
            Obstacle::FulfilmentService => {
                "are shipped by a third party's fulfilment service. Manage them in the Shopify admin."
                    .to_owned()
            }
            Obstacle::Unexplained => {
                "cannot be fulfilled from this app. See the order in the Shopify admin.".to_owned()
            }
        };
        format!("The items at {location} {state}")
    };
    let some_are_hidden = !left.is_cut_short && left.items < unshipped;
    left.withheld.iter().map(sentence).chain(some_are_hidden.then(|| HIDDEN.to_owned())).collect()
}
