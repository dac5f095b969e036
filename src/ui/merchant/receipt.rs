//! Whether the business that a shop is linked to has an order, in a merchant's words.

use crate::{
    app::App,
    clock::in_zone,
    endpoints::{Fate, Receipt},
    store::{Stored, shops::Shop},
    ui::components::Tone,
};

/// A badge and a sentence. None where no system of a business takes events at all.
pub(super) async fn of(app: &App, shop: &Shop, order: i64) -> Stored<Option<(Tone, String, String)>> {
    let endpoints = app.endpoints(&shop.tenant);
    let Receipt { latest, first_received_at } = endpoints.receipt(&shop.domain, order).await?;
    let is_pushed = endpoints.all().await?.iter().any(|endpoint| {
        ["order.created", "order.updated"].iter().any(|kind| endpoint.filter.passes(kind, &shop.domain))
    });
    if latest.is_none() && !is_pushed {
        return Ok(None);
    }
    let business = app.staff().business_of(shop).await?.unwrap_or_else(|| "The connected system".to_owned());
    let received = first_received_at
        .map(|at| format!("{business} received this order on {}.", in_zone(at, &shop.zone())));
    let (tone, state, sentence) = match (latest, received) {
        (Some(Fate::Delivered(_)), received) => (Tone::Success, "Received", received.unwrap_or_default()),
        (Some(Fate::Waiting), Some(received)) => {
            (Tone::Success, "Received", format!("{received} Its latest change is on the way."))
        }
        (Some(Fate::Delayed(_) | Fate::GivenUp), Some(received)) => (
            Tone::Warning,
            "Partly received",
            format!("{received} Its latest state has not reached all of their systems."),
        ),
        (Some(Fate::Delayed(_)), None) => (
            Tone::Warning,
            "Delayed",
            format!("{business} does not have this order yet. It is kept for them, and sent again."),
        ),
        (Some(Fate::GivenUp), None) => (
            Tone::Critical,
            "Not received",
            format!("{business} did not accept this order. Ask them to have it sent again."),
        ),
        (latest, _) if latest.is_some() || app.orders().is_untold(&shop.domain, order).await? => {
            (Tone::Info, "Sending", "This order is on its way.".to_owned())
        }
        _ => (
            Tone::Neutral,
            "No record",
            format!("{business} has not been sent this order in the last 30 days."),
        ),
    };
    Ok(Some((tone, state.to_owned(), sentence)))
}
