//! Fulfilling, at most once for each form that a merchant was shown.
//!
//! A form names what was left to ship when it was drawn. That state is claimed in the database and
//! then compared with Shopify's before anything is sent, and any fulfilment ends it. The claim is
//! given up once the outcome is known, since cancelling a fulfilment brings the same state back.

use std::time::Duration;

use tokio::time::Instant;
use tracing::Instrument;

use crate::{
    base::{Base, Refusal, Served, no_such_order},
    connections::{Connections, Merchant},
    model::{order::parse_id, text::one_line},
    shopify::{
        admin::{Admin, AdminError, by},
        operations::{fulfilment::Parcel, orders::Tracking},
    },
    vault::ticket::digest,
};

/// Longer than a call can take with every wait, so a request that Shopify still holds has ended by then.
const CLAIM: Duration = Duration::from_secs(10 * 60);

/// So that nearly all of the claim is left for the call.
const LONGEST_CHECK: Duration = Duration::from_secs(30);

/// A sent form.
pub(crate) struct Fulfilment {
    pub order: String,
    /// What [`remaining_of`] gave for the parcel.
    pub remaining: String,
    /// By the id of a parcel's line.
    pub quantities: Vec<(String, u32)>,
    pub tracking: Tracking,
    pub notify_customer: bool,
}

/// Names a parcel and what it has left.
pub(crate) fn remaining_of(parcel: &Parcel) -> String {
    let lines = parcel.lines.iter().map(|line| format!(" {} {}", line.id, line.remaining));
    digest(&lines.fold(parcel.id.clone(), |all, line| all + &line))
}

pub(crate) async fn fulfil(
    base: &Base,
    connections: &Connections,
    merchant: &Merchant,
    mut form: Fulfilment,
) -> Served<()> {
    let order = parse_id("Order", &form.order).ok_or_else(no_such_order)?;
    form.quantities.retain(|(_, quantity)| *quantity > 0);
    // To Shopify, an empty list means everything.
    if form.quantities.is_empty() {
        return Err(Refusal::BadInput("nothing was chosen: give at least one item a quantity".to_owned()));
    }
    let (base, admin) = (base.clone(), connections.admin_for(merchant));
    let claim = digest(&format!("{} {}", merchant.shop(), form.remaining));
    // In a task of its own, so that a closed tab does not leave the claim held.
    let claim_and_send = tokio::spawn(
        async move {
            let (store, now) = (&base.store, base.now());
            if !store.claim_fulfilment(&claim, now, now + CLAIM).await? {
                return Err(still_unknown());
            }
            let outcome = match send(&admin, order, &form).await {
                // Shopify may yet carry it out, so the claim stays whatever is seen now.
                Err(Refusal::Failed(AdminError::OutcomeUnknown { .. })) => {
                    let has_changed = matches!(unchanged(&admin, order, &form.remaining).await, Ok(None));
                    return has_changed.then_some(()).ok_or_else(still_unknown);
                }
                certain => certain,
            };
            if let Err(error) = store.release_fulfilment(&claim).await {
                tracing::warn!(%error, "a fulfilment's claim is left to expire");
            }
            outcome
        }
        .in_current_span(),
    );
    claim_and_send.await.unwrap_or_else(|_| Err(still_unknown()))
}

async fn send(admin: &Admin, order: i64, form: &Fulfilment) -> Served<()> {
    let parcel = by(Instant::now() + LONGEST_CHECK, unchanged(admin, order, &form.remaining)).await?.ok_or_else(|| {
        let why =
            "these items have been fulfilled or changed meanwhile, so nothing was sent: check what is left";
        Refusal::Conflict(why.to_owned())
    })?;
    match admin
        .fulfil(&parcel.id, &form.quantities, tidy(&form.tracking).as_ref(), form.notify_customer)
        .await
    {
        Err(AdminError::Refused { status: 200, message, .. }) => {
            Err(Refusal::BadInput(format!("Shopify refused: {message}")))
        }
        other => Ok(other?),
    }
}

async fn unchanged(admin: &Admin, order: i64, remaining: &str) -> Result<Option<Parcel>, AdminError> {
    Ok(admin.fulfillable(order).await?.parcels.into_iter().find(|parcel| remaining_of(parcel) == remaining))
}

fn still_unknown() -> Refusal {
    let why = "these items were sent to Shopify, which has not confirmed them: \
               reload shortly, and if they are still unfulfilled after ten minutes, send them again";
    Refusal::Conflict(why.to_owned())
}

/// None if every field is blank.
fn tidy(Tracking { company, number, url }: &Tracking) -> Option<Tracking> {
    let filled =
        |text: &Option<String>| Some(one_line(text.as_deref()?, 4096)).filter(|text| !text.is_empty());
    let tracking = Tracking { company: filled(company), number: filled(number), url: filled(url) };
    (tracking.company.is_some() || tracking.number.is_some() || tracking.url.is_some()).then_some(tracking)
}
