//! `/settings/events`: a tenant's events, newest first.

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::hooks::use_navigate;
use serde::{Deserialize, Serialize};

use super::{Scope, address, in_query, section_header, tenant_switch};
#[cfg(feature = "ssr")]
use crate::endpoints::Fate;
use crate::ui::staff::live::live;
use crate::ui::{
    client::StaffClient,
    components::{Tone, badge, field, form, link, loaded, panel, set_field, table, text, two_lines},
    error::Problem,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Choice {
    tenant: String,
    kind: String,
    shop: String,
    before: Option<i64>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct EventsPage {
    scope: Scope,
    events: Vec<EventRow>,
    older: Option<i64>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct EventRow {
    id: String,
    kind: String,
    shop: String,
    about: String,
    delivery: (Tone, String),
    when: String,
}

#[cfg(feature = "ssr")]
pub(super) fn in_words(fate: Option<Fate>) -> (Tone, String) {
    let (tone, words) = match fate {
        Some(Fate::Delivered(_)) => (Tone::Success, "Delivered"),
        Some(Fate::Waiting) => (Tone::Info, "Sending"),
        Some(Fate::Delayed(Some(_))) => (Tone::Warning, "Retrying"),
        Some(Fate::Delayed(None)) => (Tone::Warning, "Held"),
        Some(Fate::GivenUp) => (Tone::Critical, "Given up"),
        None => (Tone::Neutral, "Not sent"),
    };
    (tone, words.to_owned())
}

#[server(endpoint = "staff/events", input = Json, client = StaffClient)]
async fn load_events(choice: Choice) -> Result<EventsPage, Problem> {
    use crate::{
        events::{Feed, read_filter},
        store::events::Head,
    };

    let call = crate::ui::caller::staff()?;
    let scope = Scope::of(&call, &choice.tenant).await?;
    let filter = read_filter(&call.app, &super::listed(choice.kind), &super::listed(choice.shop))?;
    let (heads, older) =
        Feed { base: &call.app, tenant: &scope.tenant, filter: &filter }.latest(choice.before, 25).await?;
    let fates = call.app.endpoints(&scope.tenant).fates(&heads).await?;
    let row = |(head, fates): (Head, Vec<Fate>)| EventRow {
        id: head.id.to_string(),
        kind: head.kind,
        shop: head.shop.into(),
        about: head.order_id.map(|id| format!("Order {id}")).unwrap_or_default(),
        delivery: match fates.into_iter().max() {
            None if head.read_at.is_some() => (Tone::Success, "Read from the feed".to_owned()),
            None => (Tone::Neutral, "No endpoint".to_owned()),
            worst => in_words(worst),
        },
        when: crate::clock::exactly_in_utc(head.at),
    };
    Ok(EventsPage { events: heads.into_iter().zip(fates).map(row).collect(), scope, older })
}

pub(crate) fn events() -> AnyView {
    const PATH: &str = "/settings/events";
    let [tenant, kind, shop, before] = ["tenant", "type", "shop", "before"].map(in_query);
    let choice = move || Choice {
        tenant: tenant.get(),
        kind: kind.get(),
        shop: shop.get(),
        before: before.get().parse().ok(),
    };
    let (page, status) = live(choice, load_events);
    let list = loaded(page, move |EventsPage { scope, events, older }| {
        let Choice { tenant, kind, shop, before } = untrack(choice);
        let empty = match (kind.is_empty() && shop.is_empty(), older) {
            (true, _) => "No events yet. They appear here as orders, products and stock change.",
            (false, Some(_)) => "None of these events matches. Older ones may.",
            (false, None) => "No event matches. Try another type or shop.",
        };
        let rows = events.into_iter().map(|event| row(&tenant, event)).collect();
        let kept = [("tenant", tenant.as_str()), ("type", &kind), ("shop", &shop)];
        let rows = table(&["Event", "Shop", "Delivery", "When"], rows, empty);
        (tenant_switch(PATH, scope), rows, pager(PATH, &kept, before.is_some(), older)).into_any()
    });
    // Back and Forward change the address under the form.
    let fill = move |(kind, shop): &(String, String), _: Option<&_>, _| {
        set_field("[name=type]", kind);
        set_field("[name=shop]", shop);
    };
    Effect::watch(move || (kind.get(), shop.get()), fill, false);
    let fields = (
        field("Type, such as order.*", "type", "search", kind.get_untracked(), false),
        field("Shop", "shop", "search", shop.get_untracked(), false),
        view! { <button class="button">"Filter"</button> },
    );
    let navigate = use_navigate();
    let filter = form("inline even", fields, move |fields| {
        let pairs = [
            ("tenant", &*tenant.get_untracked()),
            ("type", &fields.text("type")),
            ("shop", &fields.text("shop")),
        ];
        navigate(&address(PATH, &pairs), Default::default());
    });
    (section_header("Events", status), panel((filter, list))).into_any()
}

fn row(tenant: &str, event: EventRow) -> Vec<AnyView> {
    let href = address(&format!("/settings/events/{}", event.id), &[("tenant", tenant)]);
    vec![
        two_lines(link(href, event.kind), event.id),
        two_lines(text(event.shop), event.about),
        badge(event.delivery.0, event.delivery.1),
        text(event.when),
    ]
}

/// A listing that grows at its top has no page numbers.
pub(super) fn pager(path: &str, kept: &[(&str, &str)], is_paged: bool, older: Option<i64>) -> AnyView {
    let button = |label: &'static str, before: String| {
        view! { <a class="button" href=address(path, &[kept, &[("before", &before)]].concat())>{label}</a> }
    };
    let newest = is_paged.then(|| button("Newest", String::new()));
    let pages = || view! { <nav class="actions end" aria-label="Pages">{newest} {older.map(|older| button("Older", older.to_string()))}</nav> };
    (is_paged || older.is_some()).then(pages).into_any()
}
