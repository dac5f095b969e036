//! `/plan`: the trial and the subscription.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{
        Look, Task, Tone, actions, badge, banner, card, confirmation, facts, load, loaded, note, page_header,
        panel, text,
    },
    error::{Answer, Problem},
};
#[cfg(feature = "ssr")]
use crate::{
    app::App,
    config::Pricing,
    store::{plans::Standing, shops::Shop},
    ui::caller::{self, MerchantCall},
};

/// Where a shop stands, in a badge and a sentence.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct PlanSummary {
    tone: Tone,
    status: String,
    pub sentence: String,
}

impl PlanSummary {
    #[cfg(feature = "ssr")]
    pub(super) fn of(app: &App, shop: &Shop, standing: &Standing) -> Self {
        let day = |time| shop.zone().to_datetime(time).strftime("%-d %b %Y").to_string();
        let (days, trial_end) = (app.billing().trial_days_left(standing), day(standing.trial_ends_at));
        let trial = match days {
            0 => format!("The trial ended on {trial_end}."),
            1 => format!("1 day is left in the trial, until {trial_end}."),
            _ => format!("{days} days are left in the trial, until {trial_end}."),
        };
        let (tone, status, sentence) = match (&standing.subscription, &app.settings.pricing) {
            (Some(subscription), _) => {
                let period =
                    subscription.period_ends_at.map(|end| format!(" The next charge is on {}.", day(end)));
                let charge = if subscription.is_test {
                    " It is a test, so nothing is charged.".to_owned()
                } else {
                    period.unwrap_or_default()
                };
                (
                    Tone::Success,
                    "Subscribed",
                    format!("This shop subscribes to {}.{charge}", subscription.name),
                )
            }
            // Whether Shopify reports a hosted plan here is unconfirmed, so its absence proves nothing.
            (None, Some(Pricing::Hosted { .. })) => (
                Tone::Info,
                "Managed by Shopify",
                "Shopify's pricing page shows this shop's plan and trial.".to_owned(),
            ),
            (None, _) if days > 0 => (Tone::Info, "Trial", trial),
            (None, _) => (Tone::Warning, "Trial ended", trial),
        };
        Self { tone, status: status.to_owned(), sentence }
    }

    pub(super) fn badge(&self) -> AnyView {
        badge(self.tone, self.status.clone())
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct PlanPage {
    summary: PlanSummary,
    is_subscribed: bool,
    /// Our own plan's name and price.
    offer: Option<(String, String)>,
    pricing_page: Option<String>,
    /// Why Shopify could not confirm any of this.
    warning: Option<String>,
}

/// None when billing is off. Coming back from Shopify's approval is just another load, which asks Shopify.
#[server(endpoint = "plan", input = Json, client = BridgeClient)]
async fn load_plan() -> Result<Option<PlanPage>, Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    let (offer, pricing_page) = match &app.settings.pricing {
        None => return Ok(None),
        Some(Pricing::Plan(plan)) => {
            (Some((plan.name.clone(), format!("{} every 30 days", plan.price))), None)
        }
        Some(Pricing::Hosted { handle }) => {
            (None, Some(app.urls.in_admin(merchant.shop(), &format!("charges/{handle}/pricing_plans"))))
        }
    };
    let (standing, warning) = match app.billing().live_standing(&merchant).await.map_err(Problem::from) {
        Ok(standing) => (standing, None),
        Err(stale) if stale.kind == crate::ui::error::Kind::NeedsNewIdToken => return Err(stale),
        Err(problem) => (app.billing().standing(&merchant.record).await?, Some(problem.message)),
    };
    Ok(Some(PlanPage {
        summary: PlanSummary::of(&app, &merchant.record, &standing),
        is_subscribed: standing.subscription.is_some(),
        offer,
        pricing_page,
        warning,
    }))
}

/// Gives the address at which the merchant approves.
#[server(endpoint = "plan/subscribe", input = Json, client = BridgeClient)]
async fn subscribe_to_plan() -> Result<String, Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    Ok(app.billing().subscribe(&merchant).await?)
}

#[server(endpoint = "plan/cancel", input = Json, client = BridgeClient)]
async fn cancel_plan() -> Result<(), Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    Ok(app.billing().cancel(&merchant).await?)
}

pub(super) fn plan() -> AnyView {
    let (page, task) = (load(load_plan), Task::new());
    let body = loaded(page, move |shown| {
        let Some(shown) = shown else {
            return panel(note("This app charges nothing, so there is no plan to choose."));
        };
        let button = shown.warning.is_none().then(|| button(&shown, page, task));
        let mut rows = vec![("Status", shown.summary.badge())];
        rows.extend(
            shown.offer.into_iter().flat_map(|(name, price)| [("Plan", text(name)), ("Price", text(price))]),
        );
        let pricing_page = shown
            .pricing_page
            .map(|url| view! { <a class="button primary" href=url target="_top">"See plans"</a> });
        (
            shown
                .warning
                .map(|warning| banner(Tone::Warning, format!("This is what was last known. {warning}"), ())),
            card(
                "Subscription",
                (view! { <p>{shown.summary.sentence}</p> }, facts(rows), actions((button, pricing_page))),
            ),
        )
            .into_any()
    });
    (page_header("Plan", ()), task.outcome(), body).into_any()
}

fn button(shown: &PlanPage, page: Resource<Answer<Option<PlanPage>>>, task: Task) -> AnyView {
    match (&shown.offer, shown.is_subscribed) {
        (None, _) => ().into_any(),
        (_, false) => task.styled_button(Look::Primary, "Subscribe", move || {
            task.run(subscribe_to_plan(), |url| bridge::leave_for(&url))
        }),
        (_, true) => {
            let consequence =
                note("Shopify stops charging for it at once. You can subscribe again at any time.");
            confirmation(
                task,
                ("End subscription", "End this subscription?".to_owned()),
                consequence,
                move |_| {
                    task.run(cancel_plan(), move |()| {
                        bridge::toast("Subscription ended");
                        page.refetch();
                    });
                },
            )
        }
    }
}
