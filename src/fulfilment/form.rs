//! Fulfilling, at most once for each form that a merchant was shown.
//!
//! A form names what was left to ship when it was drawn. That state is claimed in the database and
//! then compared with Shopify's before anything is sent, and any fulfilment ends it. The claim is
//! given up once the outcome is known, since cancelling a fulfilment brings the same state back.

use tracing::Instrument;

use super::dispatch::{Attempt, Consignment, Dispatch, IN_DOUBT, Pick, check, new_mark};
use crate::{
    base::{Base, Refusal, Served, Setback},
    connections::{Connections, Merchant},
    model::{order::parse_id, text::optional_line},
    shopify::{
        admin::AdminError,
        operations::{fulfilment::Parcel, orders::Tracking, shipments::NewTracking},
    },
    vault::ticket::digest,
};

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
    let order = parse_id("Order", &form.order).ok_or(Setback::NoSuchOrder)?;
    form.quantities.retain(|(_, quantity)| *quantity > 0);
    // To Shopify, an empty list means everything.
    if form.quantities.is_empty() {
        return Err(Setback::NothingChosen.into());
    }
    let dispatch = Dispatch {
        base: base.clone(),
        admin: connections.admin_for(merchant),
        shop: merchant.shop().clone(),
        order,
        tracking: tidy(&form.tracking),
        notify_customer: form.notify_customer,
    };
    // In a task of its own, so that a closed tab does not leave the claim held.
    let task = tokio::spawn(async move { claim_and_send(&dispatch, &form).await }.in_current_span());
    task.await.unwrap_or_else(|_| Err(Setback::Unconfirmed.into()))
}

async fn claim_and_send(dispatch: &Dispatch, form: &Fulfilment) -> Served<()> {
    let (claim, holder) = (digest(&format!("{} {}", dispatch.shop, form.remaining)), new_mark());
    let now = dispatch.base.now();
    if !dispatch.base.store.claim_fulfilment(&claim, &holder, now, now + IN_DOUBT).await? {
        return Err(Setback::Unconfirmed.into());
    }
    let outcome = match dispatch.in_turn(send(dispatch, form)).await {
        // Shopify may yet carry it out, so the claim stays whatever is seen now.
        Ok(Some(Err(Refusal::Failed(AdminError::OutcomeUnknown { .. })))) => {
            let has_changed = matches!(check(unchanged(dispatch, form)).await, Ok(None));
            return has_changed.then_some(()).ok_or(Setback::Unconfirmed.into());
        }
        Ok(Some(certain)) => certain,
        Ok(None) => Err(Setback::OrderBusy.into()),
        Err(error) => Err(error.into()),
    };
    dispatch.release(&claim, &holder).await;
    outcome
}

async fn send(dispatch: &Dispatch, form: &Fulfilment) -> Served<()> {
    let parcel = check(unchanged(dispatch, form)).await?.ok_or(Setback::OrderChanged)?;
    let consignment = consignment_of(parcel, form);
    let attempt = Attempt::new(&check(dispatch.fulfilments()).await?, dispatch.base.now());
    match dispatch.send(&consignment).await {
        Ok(_) => Ok(()),
        Err(AdminError::Refused { status: 200, message, .. }) => {
            Err(Setback::FulfilmentRefused(message).into())
        }
        Err(unknown @ AdminError::OutcomeUnknown { .. }) => {
            // Only to claim it, so that a service which lost its own reply does not take this one.
            check(async { dispatch.find(&consignment, &attempt, &dispatch.fulfilments().await?).await })
                .await
                .ok();
            Err(unknown.into())
        }
        Err(certain) => Err(certain.into()),
    }
}

/// A line that the parcel lacks is left for Shopify to refuse.
fn consignment_of(parcel: Parcel, form: &Fulfilment) -> Consignment {
    let pick = |(id, quantity): &(String, u32)| {
        let line = parcel.lines.iter().find(|line| line.id == *id);
        let order_line = line.map(|line| line.order_line.clone()).unwrap_or_default();
        Pick { parcel_line: id.clone(), order_line, quantity: *quantity }
    };
    let picks = form.quantities.iter().map(pick).collect();
    Consignment { mark: new_mark(), parcel: parcel.id, location: parcel.location, picks }
}

async fn unchanged(dispatch: &Dispatch, form: &Fulfilment) -> Result<Option<Parcel>, AdminError> {
    let parcels = dispatch.admin.fulfillable(dispatch.order).await?.parcels;
    Ok(parcels.into_iter().find(|parcel| remaining_of(parcel) == form.remaining))
}

/// None if every field is blank.
fn tidy(Tracking { company, number, url }: &Tracking) -> Option<NewTracking> {
    let filled = |text: &Option<String>| optional_line(text.as_deref(), 4096);
    let numbers = Vec::from_iter(filled(number));
    Some(NewTracking { company: filled(company), numbers, url: filled(url) })
        .filter(|tracking| *tracking != NewTracking::default())
}
