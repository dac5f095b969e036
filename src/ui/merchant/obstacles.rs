//! Why a waiting order's items have no form, in a merchant's words.

use jiff::tz::TimeZone;

use crate::{
    language::Locale,
    shopify::operations::fulfilment::{Fulfillable, Obstacle, Parcel},
};

pub(super) fn of(left: &Fulfillable, unshipped: i64, zone: &TimeZone, locale: Locale) -> Vec<String> {
    let sentence = |(Parcel { location, .. }, obstacle): &(Parcel, Obstacle)| {
        let at = ("location", location.as_str());
        match obstacle {
            Obstacle::OnHold(reasons) if reasons.is_empty() => locale.say_with("obstacle-hold", &[at]),
            Obstacle::OnHold(reasons) => {
                locale.say_with("obstacle-hold-because", &[at, ("reasons", &reasons.join("; "))])
            }
            Obstacle::Scheduled(Some(time)) => {
                locale.say_with("obstacle-scheduled-for", &[at, ("when", &locale.moment(*time, zone))])
            }
            Obstacle::Scheduled(None) => locale.say_with("obstacle-scheduled", &[at]),
            Obstacle::Incomplete => locale.say_with("obstacle-incomplete", &[at]),
            Obstacle::FulfilmentService => locale.say_with("obstacle-service", &[at]),
            Obstacle::Unexplained => locale.say_with("obstacle-unexplained", &[at]),
        }
    };
    // Shopify leaves out, without a word, the locations that the app has no scope for.
    let some_are_hidden = !left.is_cut_short && left.items < unshipped;
    left.withheld.iter().map(sentence).chain(some_are_hidden.then(|| locale.say("obstacle-hidden"))).collect()
}
