//! The home page's figures, which keep themselves current.

use std::time::Duration;

use leptos::{prelude::*, server_fn::codec::GetUrl, task::spawn_local};
use serde::{Deserialize, Serialize};

use super::verdict::Verdict;
#[cfg(feature = "ssr")]
use crate::ui::caller;
use crate::ui::{
    bridge,
    client::QuietBridgeClient,
    components::{
        Badge, Held, Tone, all, anchor, banner, block, card, list, note, nothing, paragraph, progress,
        reactive, text,
    },
    error::Problem,
    labels::{label, label_with},
};

const WHILE_FETCHING: Duration = Duration::from_secs(1);
const AFTERWARDS: Duration = Duration::from_secs(15);
/// A forgotten tab stops asking.
const MOST_POLLS: u32 = 600;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Figures {
    verdict: Verdict,
    waiting: String,
    /// Of the backfill, while it lasts.
    percent_fetched: Option<u32>,
    /// None while the backfill's bar shows.
    sync_state: Option<Badge>,
    sync: String,
    days: Vec<Day>,
    plan: Option<(Badge, String)>,
}

/// Its name, its orders, their number as it is written, and all that as it is spoken.
#[derive(Clone, Serialize, Deserialize)]
struct Day(String, u32, String, String);

#[server(endpoint = "figures", input = GetUrl, client = QuietBridgeClient)]
pub(super) async fn load_figures() -> Result<Figures, Problem> {
    let call = caller::merchant()?;
    let (app, shop, locale) = (&call.app, &call.merchant.record, call.locale);
    let overview = app.orders().overview(shop).await?;
    let (percent_fetched, sync) = match (overview.backfill, overview.caught_up_at) {
        _ if !shop.scopes.allows("read_orders") => (None, locale.say("sync-no-access")),
        _ if overview.sync_is_failing => (None, locale.say("sync-failed")),
        (Some((fetched, all)), _) => (
            u32::try_from(fetched * 100 / all.max(1)).ok(),
            locale.say_with(
                "sync-progress",
                &[("fetched", &locale.number(fetched)), ("all", &locale.number(all))],
            ),
        ),
        (None, None) => (Some(0), locale.say("sync-starting")),
        (None, Some(at)) => (None, locale.say_with("sync-checked", &[("when", &locale.ago(at, app.now()))])),
    };
    let sync_state = if shop.status != crate::model::Status::Active || !shop.scopes.allows("read_orders") {
        Some((Tone::Warning, "sync-stopped"))
    } else if overview.is_late {
        Some((Tone::Warning, "sync-delayed"))
    } else {
        percent_fetched.is_none().then_some((Tone::Success, "sync-current"))
    };
    let plan = match app.billing().is_on_for(shop) {
        true => Some(super::plan::summary(&call, &app.billing().standing(shop).await?)),
        false => None,
    };
    let day = |&(date, count): &(jiff::civil::Date, i64)| {
        let name = locale.day(date);
        let spoken = locale.count("orders-on-day", count, &[("day", &name)]);
        Day(name, count.try_into().unwrap_or(u32::MAX), locale.number(count), spoken)
    };
    // Before the backfill has ended, no orders here does not mean none at Shopify.
    let is_unknown = overview.caught_up_at.is_none() && overview.days.iter().all(|(_, count)| *count == 0);
    Ok(Figures {
        verdict: Verdict::of(&call, &overview).await?,
        waiting: locale.number(overview.waiting) + if overview.more_are_waiting { "+" } else { "" },
        days: if is_unknown { Vec::new() } else { overview.days.iter().map(day).collect() },
        sync_state: sync_state.map(|(tone, id)| Badge(tone, locale.say(id))),
        percent_fetched,
        sync,
        plan,
    })
}

pub(super) fn dashboard(first: Figures) -> AnyView {
    let is_fetching = first.percent_fetched.is_some();
    let (figures, fault) = (Held::new(Some(first)), Held::new(None));
    if !cfg!(feature = "ssr") {
        spawn_local(keep_current(figures, fault, is_fetching));
    }
    reactive(move || figures.get().map_or_else(nothing, |figures| draw(figures, fault.get().flatten())))
}

fn draw(
    Figures { verdict, waiting, percent_fetched, sync_state, sync, days, plan }: Figures,
    fault: Option<String>,
) -> AnyView {
    let line = |content| paragraph("", content);
    let waiting = all![
        paragraph("figure", text(waiting)),
        line(anchor("", "/orders?status=waiting", label("ui-view-waiting")))
    ];
    let state = sync_state
        .map_or_else(|| progress(label("ui-orders-fetched"), percent_fetched.unwrap_or(0)), Badge::view);
    let plan = plan.map(|(state, sentence)| {
        card(
            label("ui-plan"),
            all![line(state.view()), note(sentence), line(anchor("", "/plan", label("ui-review-plan")))],
        )
    });
    let tiles = all![
        card(label("ui-orders-waiting"), waiting),
        card(label("ui-order-sync"), all![line(state), note(sync)]),
        plan
    ];
    // A verdict that may be out of date must not reassure.
    let verdict = fault.map_or_else(|| verdict.view(), |why| banner(Tone::Warning, why, nothing()));
    all![verdict, block("columns tiles", tiles), card(label("ui-orders-by-day"), chart(days))]
}

async fn keep_current(figures: Held<Figures>, fault: Held<Option<String>>, mut is_fetching: bool) {
    for _ in 0..MOST_POLLS {
        bridge::sleep(if is_fetching { WHILE_FETCHING } else { AFTERWARDS }).await;
        if figures.is_disposed() {
            return;
        } else if document().hidden() {
            continue;
        }
        let newer = load_figures().await;
        is_fetching = newer.as_ref().is_ok_and(|newer| newer.percent_fetched.is_some());
        fault.set(newer.map(|newer| figures.set(newer)).err().map(|problem| problem.message));
    }
    fault.set(Some(label("ui-not-updating").to_owned()));
}

fn chart(days: Vec<Day>) -> AnyView {
    let tallest = u64::from(days.iter().map(|day| day.1).max().unwrap_or(0));
    if days.is_empty() {
        return paragraph("empty", text(label("ui-no-orders")));
    } else if tallest == 0 {
        return paragraph("empty", text(label_with("ui-no-recent-orders", &days.len().to_string())));
    }
    let bar = |Day(name, count, number, spoken)| {
        let height = format!("height: {}px", u64::from(count) * 96 / tallest);
        let drawn =
            all![block("count", text(number)), view! { <i style=height></i> }, block("day", text(name))];
        all![
            block("visually-hidden", text(spoken)),
            view! { <div class="bar" aria-hidden="true">{drawn}</div> }
        ]
    };
    list("chart", days.into_iter().map(bar).collect())
}
