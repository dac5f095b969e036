//! `/settings`: how the shops are, what needs a person, and the last 24 hours.

use std::time::Duration;

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::live::live_every;
use crate::ui::{
    client::StaffClient,
    components::{Badge, Tone, anchor, block, card, link, loaded, note, page_header, paragraph, table, text},
    error::Problem,
};
#[cfg(feature = "ssr")]
use crate::{
    app::App,
    clock::relative,
    language::Locale,
    staff::{Concern, Hour},
};

const EVERY: Duration = Duration::from_secs(5);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct OverviewPage {
    /// Each state's filter in the list of shops, its name and its count.
    shops: Vec<(String, Badge, i64)>,
    concerns: Vec<ConcernRow>,
    has_more: bool,
    charts: Vec<Chart>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct ConcernRow {
    subject: String,
    href: String,
    what: Badge,
    advice: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Chart {
    title: String,
    figure: String,
    meaning: String,
    is_bad: bool,
    /// Each hour's start and value.
    hours: Vec<(String, i64)>,
}

#[cfg(feature = "ssr")]
impl ConcernRow {
    fn of(app: &App, concern: Concern) -> Self {
        let ago = |time| relative(time, app.now());
        let about = |shop: &crate::model::ShopDomain, tab, tone, what: &str, advice| Self {
            subject: shop.to_string(),
            href: super::shop_frame::path_of(shop.as_str(), tab),
            what: Badge(tone, what.to_owned()),
            advice,
        };
        match concern {
            Concern::Connection(shop) => {
                let connection = app.connections.describe(&shop);
                let Badge(tone, what) = super::status::status_of(&connection);
                about(&shop.domain, "", tone, &what, super::shops::advice(&connection).unwrap_or_default())
            }
            Concern::Endpoint(endpoint) => {
                let (what, advice) = match (&endpoint.disabled_why, endpoint.health.failing_since) {
                    (Some(why), _) => (
                        Badge(Tone::Critical, "Disabled".to_owned()),
                        format!(
                            "Events are not reaching it, because {why}. Mend the receiver, then enable it."
                        ),
                    ),
                    (None, since) => (
                        Badge(Tone::Warning, "Failing".to_owned()),
                        format!(
                            "The failures began {}. Its page has the replies.",
                            ago(since.unwrap_or(app.now()))
                        ),
                    ),
                };
                let subject = crate::model::text::capitalised(&endpoint.name());
                Self { subject, href: format!("/settings/endpoints/{}", endpoint.id), what, advice }
            }
            Concern::Behind(shop, since) => {
                let advice = format!(
                    "Its orders were last checked against Shopify {}. Its page says why.",
                    ago(since)
                );
                about(&shop, "", Tone::Warning, "Sync is behind", advice)
            }
            Concern::FailedWork(shop, count) => {
                let advice =
                    format!("Webhooks or jobs that were given up: {count}. Mend the cause, then retry them.");
                about(&shop, "/activity", Tone::Critical, "Failed work", advice)
            }
            Concern::DataRequests(shop, count) => {
                let advice = format!(
                    "Customers' exports to download: {count}. Give each to the merchant within 30 days."
                );
                about(&shop, "/activity", Tone::Info, "Data request", advice)
            }
        }
    }
}

#[cfg(feature = "ssr")]
fn charts(hours: &[Hour]) -> Vec<Chart> {
    let chart = |title: &str, meaning: &str, value: fn(&Hour) -> i64| Chart {
        title: title.to_owned(),
        figure: Locale::default().number(hours.iter().map(value).sum()),
        meaning: meaning.to_owned(),
        is_bad: false,
        hours: hours.iter().map(|hour| (hour.start.strftime("%H:%M").to_string(), value(hour))).collect(),
    };
    let worst = hours.iter().map(|hour| hour.lag_minutes).max().unwrap_or(0);
    let lag = "The longest that a shop's orders went unchecked. Up to an hour is usual: webhooks bring the news between.";
    vec![
        chart("Events", "Changes that your systems were told of, or can read.", |hour| hour.events),
        Chart {
            is_bad: true,
            ..chart("Failures", "Tries to deliver an event that failed.", |hour| hour.failures)
        },
        Chart { figure: format!("{worst} min"), ..chart("Sync lag", lag, |hour| hour.lag_minutes) },
    ]
}

#[server(endpoint = "staff/overview", input = Json, client = StaffClient)]
async fn load_overview() -> Result<OverviewPage, Problem> {
    let call = crate::ui::caller::staff()?;
    let crate::staff::Overview { shops, concerns, has_more, hours } =
        call.app.staff().overview(call.reach(), crate::endpoints::TURNED_OFF).await?;
    let states = [
        ("healthy", Tone::Success, "Connected", shops.healthy),
        ("invalid", Tone::Critical, "Needs reauthorizing", shops.invalid),
        ("missing-scopes", Tone::Warning, "Missing scopes", shops.lacking_scopes),
        ("paused", Tone::Warning, "Paused", shops.paused),
        ("revoked", Tone::Neutral, "Disconnected", shops.revoked),
    ];
    let state = |(filter, tone, name, count): (&str, _, &str, _)| {
        (filter.to_owned(), Badge(tone, name.to_owned()), count)
    };
    Ok(OverviewPage {
        shops: states.map(state).into(),
        concerns: concerns.into_iter().map(|concern| ConcernRow::of(&call.app, concern)).collect(),
        has_more,
        charts: charts(&hours),
    })
}

pub(super) fn overview() -> AnyView {
    let (page, status) = live_every(EVERY, || (), |()| load_overview());
    let body = loaded(page, |OverviewPage { shops, concerns, has_more, charts }| {
        let row = |row: ConcernRow| vec![link(row.href, row.subject), row.what.view(), text(row.advice)];
        let concerns = table(
            &["Where", "What", "What to do"],
            concerns.into_iter().map(row).collect(),
            "Nothing needs a person just now.",
        );
        let more =
            has_more.then(|| note("There are more of these. They appear here as the first are dealt with."));
        (
            shops_card(shops),
            card("Needs a person", (concerns, more)),
            view! { <h2 class="section">"The last 24 hours, in UTC"</h2> },
            block("columns", charts.into_iter().map(chart_card).collect_view().into_any()),
        )
            .into_any()
    });
    (page_header("Overview", status), body).into_any()
}

fn shops_card(states: Vec<(String, Badge, i64)>) -> AnyView {
    if states.iter().all(|(.., count)| *count == 0) {
        let first =
            (text("No shops yet. "), anchor("", "/settings/connect", "Connect a shop"), text(" to begin."));
        return card("Shops by health", paragraph("empty", first.into_any()));
    }
    let state = |(filter, Badge(tone, name), count): (String, Badge, i64)| {
        // A warning's colour beside a zero would alarm for nothing.
        let name = Badge(if count == 0 { Tone::Neutral } else { tone }, name).view();
        view! { <a href=format!("/settings/shops?status={filter}")><span class="figure">{count}</span>" "{name}</a> }
    };
    card("Shops by health", block("census", states.into_iter().map(state).collect_view().into_any()))
}

fn chart_card(Chart { title, figure, meaning, is_bad, hours }: Chart) -> AnyView {
    let tallest = hours.iter().map(|(_, value)| *value).max().unwrap_or(0).max(1);
    let bar = |(name, value): (String, i64)| {
        let spoken = format!("{name} UTC: {value}");
        // Anything at all gets a sliver.
        let height = format!("height: {}px", if value == 0 { 0 } else { (value * 110 / tallest).max(2) });
        view! {
            <li title=spoken.clone()>
                <span class="visually-hidden">{spoken.clone()}</span>
                <i class=if is_bad { "failed" } else { "delivered" } style=height></i>
                <small aria-hidden="true">{name}</small>
            </li>
        }
    };
    let bars = view! { <ol class="hours">{hours.into_iter().map(bar).collect_view()}</ol> };
    card(title, (paragraph("figure", text(figure)), bars, note(meaning)))
}
