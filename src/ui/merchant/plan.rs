//! `/plan`: the trial and the subscription.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use super::offers::price_in_words;
use super::{
    offers::{Offer, offers, subscribe_button},
    usage::{UsageSummary, usage_card},
};
use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{
        Badge, Data, Look, Task, Tone, actions, all, any_anchor, banner, card, confirmation, facts, load,
        loaded, note, nothing, page_header, panel, paragraph, text,
    },
    error::Problem,
    labels::label,
};
#[cfg(feature = "ssr")]
use crate::{
    billing::Standing,
    config::{Plan, Pricing},
    store::shops::Shop,
    ui::caller::{self, MerchantCall},
};

/// Where a shop stands, in a badge and a sentence.
#[cfg(feature = "ssr")]
pub(super) fn summary(
    MerchantCall { app, merchant, locale, .. }: &MerchantCall,
    standing: &Standing,
) -> (Badge, String) {
    let date = |time| locale.date(time, &merchant.record.zone());
    let (days, trial_end) = (app.billing().days_until(standing.trial.ends_at), date(standing.trial.ends_at));
    let (tone, status, sentence) = match (&standing.subscription, &app.settings.pricing) {
        (Some(subscription), _) => {
            let holds = locale.say_with("plan-subscribed-text", &[("plan", &subscription.name)]);
            let charge = match subscription.period_ends_at {
                _ if subscription.is_test => Some(locale.say("plan-is-test")),
                end => end.map(|end| locale.say_with("plan-next-charge", &[("date", &date(end))])),
            };
            (
                Tone::Success,
                "plan-subscribed",
                charge.map(|charge| locale.join(&holds, &charge)).unwrap_or(holds),
            )
        }
        // Whether Shopify reports a hosted plan here is unconfirmed, so its absence proves nothing.
        (None, Some(Pricing::Hosted { .. })) => (Tone::Info, "plan-hosted", locale.say("plan-hosted-text")),
        (None, _) if days > 0 => {
            (Tone::Info, "plan-trial", locale.count("plan-trial-text", days.into(), &[("date", &trial_end)]))
        }
        (None, _) => (
            Tone::Warning,
            "plan-trial-ended",
            locale.say_with("plan-trial-ended-text", &[("date", &trial_end)]),
        ),
    };
    (Badge(tone, locale.say(status)), sentence)
}

#[derive(Clone, Serialize, Deserialize)]
struct PlanPage {
    summary: (Badge, String),
    is_subscribed: bool,
    is_locked: bool,
    /// Whether ending the subscription would lock the shop at once.
    needs_plan: bool,
    /// The name and price of the shop's plan, or else of the only one.
    offer: Option<(String, String)>,
    /// Empty where there is nothing to compare.
    plans: Vec<Offer>,
    usage: Option<UsageSummary>,
    pricing_page: Option<String>,
    /// Why Shopify could not confirm any of this.
    warning: Option<String>,
}

/// None when billing is off. Coming back from Shopify's approval is just another load, which asks Shopify.
#[server(endpoint = "plan", input = Json, client = BridgeClient)]
async fn load_plan() -> Result<Option<PlanPage>, Problem> {
    let call = caller::merchant_choosing_a_plan()?;
    let MerchantCall { app, merchant, is_locked, locale } = call.clone();
    let (billing, shop) = (app.billing(), &merchant.record);
    let Some(pricing) = &app.settings.pricing else { return Ok(None) };
    let (standing, warning) = match billing.live_standing(&merchant).await.map_err(Problem::from) {
        Ok(standing) => (standing, None),
        Err(stale) if stale.kind == crate::ui::error::Kind::NeedsNewIdToken => return Err(stale),
        Err(problem) => (
            billing.standing(shop).await?,
            Some(locale.join(&locale.say("plan-last-known"), &problem.message)),
        ),
    };
    if !billing.is_on_for(&Shop { cannot_be_charged: standing.cannot_be_charged, ..shop.clone() }) {
        return Ok(None);
    }
    let (only, plans) = match pricing.plans() {
        [only @ Plan { usage: None, .. }] => (Some(only), &[][..]),
        plans => (None, plans),
    };
    let held = standing.subscription.as_ref().and_then(|held| Some((&held.name, held.price.as_ref()?)));
    let held = held.map(|(name, (price, interval))| (name, price, *interval));
    let offer = held.or(only.map(|plan| (&plan.name, &plan.price, plan.interval)));
    // The settings have the default app's handle alone.
    let app_handle = match pricing {
        Pricing::Hosted { handle } if shop.app.is_none() => Some(handle),
        Pricing::Hosted { .. } => standing.app_handle.as_ref(),
        Pricing::Plans { .. } => None,
    };
    Ok(Some(PlanPage {
        summary: summary(&call, &standing),
        is_subscribed: standing.subscription.is_some(),
        is_locked: is_locked && standing.subscription.is_none(),
        needs_plan: app.settings.requires_plan && standing.trial.ends_at <= app.now(),
        offer: offer.map(|(name, price, interval)| (name.clone(), price_in_words(price, interval, locale))),
        plans: plans.iter().map(|plan| Offer::of(billing, plan, &standing, locale)).collect(),
        usage: UsageSummary::of(&standing, locale),
        pricing_page: app_handle
            .map(|handle| app.urls.in_admin(&shop.domain, &format!("charges/{handle}/pricing_plans"))),
        warning,
    }))
}

#[server(endpoint = "plan/cancel", input = Json, client = BridgeClient)]
async fn cancel_plan() -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::merchant_choosing_a_plan()?;
    Ok(app.billing().cancel(&merchant).await?)
}

pub(super) fn plan() -> AnyView {
    let (page, task) = (load(load_plan), Task::new());
    let body = loaded(page, move |shown| {
        let Some(shown) = shown else { return panel(note(label("ui-no-charge"))) };
        let can_change = shown.warning.is_none() && shown.pricing_page.is_none();
        let button = can_change.then(|| button(&shown, page, task));
        let (status, sentence) = shown.summary;
        let mut rows = vec![(label("ui-status"), status.view())];
        if let Some((name, price)) = shown.offer {
            rows.push((label("ui-plan"), text(name)));
            rows.push((label("ui-price"), text(price)));
        }
        let pricing_page = shown
            .pricing_page
            .map(|url| any_anchor("button primary", url, (Some("_top"), None), label("ui-see-plans")));
        all![
            shown.warning.map(|warning| banner(Tone::Warning, warning, nothing())),
            shown.is_locked.then(|| banner(Tone::Warning, label("ui-locked"), nothing())),
            card(
                label("ui-subscription"),
                all![paragraph("", text(sentence)), facts(rows), actions(all![button, pricing_page])],
            ),
            shown.usage.map(|usage| usage_card(usage, can_change)),
            offers(shown.plans, can_change.then_some(task)),
        ]
    });
    all![page_header(label("ui-plan"), nothing()), task.outcome(), body]
}

fn button(shown: &PlanPage, page: Data<Option<PlanPage>>, task: Task) -> AnyView {
    match (&shown.offer, shown.is_subscribed) {
        (None, false) => nothing(),
        (Some(_), false) => subscribe_button(task, Look::Primary, "ui-subscribe", None),
        (_, true) => {
            let consequence = all![
                note(label("ui-end-consequence")),
                shown.needs_plan.then(|| note(label("ui-end-locks")))
            ];
            let question = (label("ui-end-subscription"), label("ui-end-question").to_owned());
            confirmation(task, question, consequence, move |_| {
                task.run(cancel_plan(), move |()| {
                    bridge::toast(label("ui-subscription-ended"));
                    page.refetch();
                });
            })
        }
    }
}
