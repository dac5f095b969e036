//! What a shop has been charged for usage, and its cap.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{Look, Task, Tone, all, banner, card, facts, field, form, note, nothing, progress, text},
    error::Problem,
    labels::label,
};
#[cfg(feature = "ssr")]
use crate::{
    billing::Standing,
    language::Locale,
    model::money::Money,
    ui::caller::{self, MerchantCall},
};

const NEARLY_ALL: u32 = 90;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct UsageSummary {
    terms: String,
    cap: String,
    /// With its percentage of the cap. Only Shopify knows it.
    used: Option<(String, u32)>,
}

#[cfg(feature = "ssr")]
impl UsageSummary {
    pub(super) fn of(standing: &Standing, locale: Locale) -> Option<Self> {
        let line = standing.subscription.as_ref()?.usage.as_ref()?;
        let percent = |used: &Money| {
            u32::try_from(used.units()?.checked_mul(100)?.checked_div(line.cap.units()?)?).ok()
        };
        Some(Self {
            terms: line.terms.clone(),
            cap: locale.say_with("price-monthly", &[("amount", &locale.money(&line.cap))]),
            used: standing.balance.as_ref().map(|used| (locale.money(used), percent(used).unwrap_or(0))),
        })
    }
}

/// Gives the address at which the merchant approves.
#[server(endpoint = "plan/raise-cap", input = Json, client = BridgeClient)]
async fn raise_cap(cap: String) -> Result<String, Problem> {
    let MerchantCall { app, merchant, locale, .. } = caller::merchant_choosing_a_plan()?;
    Ok(app.billing().raise_cap(&merchant, &locale.read_amount(&cap).unwrap_or_default()).await?)
}

pub(super) fn usage_card(UsageSummary { terms, cap, used }: UsageSummary, can_raise: bool) -> AnyView {
    let task = Task::new();
    let meter = used.as_ref().map(|&(_, percent)| {
        all![
            (percent >= NEARLY_ALL).then(|| banner(Tone::Warning, label("ui-near-cap"), nothing())),
            progress(label("ui-cap-share"), percent),
        ]
    });
    let rows = vec![
        (label("ui-used"), used.map_or_else(|| note(label("ui-used-unknown")), |(used, _)| text(used))),
        (label("ui-cap"), text(cap)),
        (label("ui-terms"), text(terms)),
    ];
    let raise = can_raise.then(|| {
        let fields = all![
            field(label("ui-new-cap"), "cap", "text", String::new(), true),
            task.submit(Look::Plain, label("ui-raise-cap")),
        ];
        form("inline", fields, move |fields| {
            task.run(raise_cap(fields.text("cap")), |url| bridge::leave_for(&url))
        })
    });
    card(label("ui-usage"), all![meter, facts(rows), raise, task.outcome()])
}
