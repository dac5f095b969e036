//! Whether the business that a shop is linked to has an order, in a merchant's words.

use crate::{
    endpoints::{Fate, Receipt},
    model::text::capitalised,
    store::Stored,
    ui::{
        caller::MerchantCall,
        components::{Badge, Tone},
    },
};

/// A badge and a sentence. None where no system of a business takes events at all.
pub(super) async fn of(
    MerchantCall { app, merchant, locale, .. }: &MerchantCall,
    order: i64,
) -> Stored<Option<(Badge, String)>> {
    let shop = &merchant.record;
    let endpoints = app.endpoints(&shop.tenant);
    let Receipt { latest, first_received_at } = endpoints.receipt(&shop.domain, order).await?;
    let is_pushed = endpoints.all().await?.iter().any(|endpoint| endpoint.takes_orders_of(&shop.domain));
    if latest.is_none() && !is_pushed {
        return Ok(None);
    }
    let business =
        app.staff().business_of(shop).await?.unwrap_or_else(|| capitalised(&locale.say("unnamed-business")));
    let about = |id| locale.say_with(id, &[("business", &business)]);
    let received = first_received_at.map(|at| {
        locale.say_with(
            "receipt-received-text",
            &[("business", &business), ("when", &locale.moment(at, &shop.zone()))],
        )
    });
    let (tone, state, sentence) = match (latest, received) {
        (Some(Fate::Delivered(_)), received) => {
            (Tone::Success, "receipt-received", received.unwrap_or_default())
        }
        (Some(Fate::Waiting), Some(received)) => {
            (Tone::Success, "receipt-received", locale.join(&received, &about("receipt-change-coming")))
        }
        (Some(Fate::Delayed(_) | Fate::GivenUp), Some(received)) => {
            (Tone::Warning, "receipt-partly", locale.join(&received, &about("receipt-partly-text")))
        }
        (Some(Fate::Delayed(_)), None) => (Tone::Warning, "receipt-delayed", about("receipt-delayed-text")),
        (Some(Fate::GivenUp), None) => (Tone::Critical, "receipt-refused", about("receipt-refused-text")),
        (latest, _) if latest.is_some() || app.orders().is_untold(&shop.domain, order).await? => {
            (Tone::Info, "receipt-sending", about("receipt-sending-text"))
        }
        _ => (Tone::Neutral, "receipt-unknown", about("receipt-unknown-text")),
    };
    Ok(Some((Badge(tone, locale.say(state)), sentence)))
}
