//! The plans that a merchant can choose among.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{Look, Task, Tone, actions, all, badge, block, card, group, note, nothing, paragraph, text},
    error::Problem,
    labels::label,
};
#[cfg(feature = "ssr")]
use crate::{
    billing::{Billing, Standing, waits_for_year_end},
    config::Plan,
    language::Locale,
    model::{
        money::Money,
        subscription::{Interval, Subscription},
    },
    ui::caller::{self, MerchantCall},
};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Offer {
    handle: String,
    name: String,
    price: String,
    notes: Vec<String>,
    relation: Relation,
}

/// To the shop's own subscription.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Relation {
    First,
    Current,
    Dearer,
    Cheaper,
    /// In another currency or for another interval, so that the prices do not say which is more.
    Other,
}

#[cfg(feature = "ssr")]
pub(super) fn price_in_words(price: &Money, interval: Interval, locale: Locale) -> String {
    let id = match interval {
        _ if !price.is_positive() => "price-none",
        Interval::Monthly => "price-monthly",
        Interval::Annual => "price-annual",
    };
    locale.say_with(id, &[("amount", &locale.money(price))])
}

#[cfg(feature = "ssr")]
impl Offer {
    pub(super) fn of(billing: Billing<'_>, plan: &Plan, standing: &Standing, locale: Locale) -> Self {
        let relation = match &standing.subscription {
            None => Relation::First,
            Some(held) if held.handle.as_ref() == Some(&plan.handle) => Relation::Current,
            Some(Subscription { price: Some((paid, interval)), .. })
                if *interval == plan.interval
                    && paid.currency() == plan.price.currency()
                    && *paid != plan.price =>
            {
                if plan.price.units() > paid.units() {
                    Relation::Dearer
                } else {
                    Relation::Cheaper
                }
            }
            Some(_) => Relation::Other,
        };
        // A subscriber's own cap may be higher, and has a card of its own.
        let usage = plan.usage.as_ref().filter(|_| !matches!(relation, Relation::Current)).map(|usage| {
            locale.say_with("offer-usage", &[("terms", &usage.terms), ("amount", &locale.money(&usage.cap))])
        });
        let start = match (&standing.subscription, billing.trial_days_for(plan, standing)) {
            _ if matches!(relation, Relation::Current) => None,
            (Some(held), _) if waits_for_year_end(held, plan) => Some(locale.say("offer-after-year")),
            (_, 0) => None,
            (_, days) => Some(locale.count("offer-free-days", days.into(), &[])),
        };
        Self {
            handle: plan.handle.clone(),
            name: plan.name.clone(),
            price: price_in_words(&plan.price, plan.interval, locale),
            notes: usage.into_iter().chain(start).collect(),
            relation,
        }
    }
}

/// Gives the address at which the merchant approves.
#[server(endpoint = "plan/subscribe", input = Json, client = BridgeClient)]
async fn subscribe_to_plan(handle: Option<String>) -> Result<String, Problem> {
    let MerchantCall { app, merchant, .. } = caller::merchant_choosing_a_plan()?;
    Ok(app.billing().subscribe(&merchant, handle.as_deref()).await?)
}

/// The only plan needs no `handle`.
pub(super) fn subscribe_button(task: Task, look: Look, id: &'static str, handle: Option<String>) -> AnyView {
    task.styled_button(look, label(id), move || {
        task.run(subscribe_to_plan(handle.clone()), |url| bridge::leave_for(&url))
    })
}

/// With no `task`, nothing can be chosen.
pub(super) fn offers(offers: Vec<Offer>, task: Option<Task>) -> AnyView {
    let tile = |Offer { handle, name, price, notes, relation }| {
        let button =
            |look, id| task.map_or_else(nothing, |task| subscribe_button(task, look, id, Some(handle)));
        let choice = match relation {
            Relation::Current => badge(Tone::Success, label("ui-current-plan")),
            Relation::First => button(Look::Primary, "ui-subscribe"),
            Relation::Dearer => button(Look::Primary, "ui-upgrade"),
            Relation::Cheaper => button(Look::Plain, "ui-downgrade"),
            Relation::Other => button(Look::Plain, "ui-switch"),
        };
        card(
            name,
            all![
                paragraph("price", text(price)),
                group(notes.into_iter().map(note).collect()),
                actions(choice)
            ],
        )
    };
    if offers.is_empty() {
        nothing()
    } else {
        block("columns offers", group(offers.into_iter().map(tile).collect()))
    }
}
