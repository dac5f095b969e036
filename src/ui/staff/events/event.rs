//! `/settings/events/{id}`: one event, and each attempt to deliver it.

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::hooks::use_params_map;
use serde::{Deserialize, Serialize};

use super::{address, attempts::AttemptRow, code, in_query};
use crate::ui::staff::live::live;
use crate::ui::{
    client::StaffClient,
    components::{
        Task, Tone, actions, badge, card, facts, link, loaded_page, note, page_header, panel, table, text,
    },
    error::Problem,
};
#[cfg(feature = "ssr")]
use crate::{
    base::Refusal,
    clock::{exactly_in_utc, relative},
    endpoints::{Fate, Replay},
    model::events::EventId,
};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct EventPage {
    kind: String,
    shop: String,
    when: String,
    /// Indented, and cut short if it is long.
    json: String,
    deliveries: Vec<Delivery>,
}

/// The event at one endpoint.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Delivery {
    endpoint: String,
    url: String,
    state: (Tone, String),
    next: String,
    can_resend: bool,
    attempts: Vec<AttemptRow>,
}

#[cfg(feature = "ssr")]
fn read_id(id: &str) -> Result<EventId, Refusal> {
    id.parse().map_err(|fault: &str| Refusal::NotFound(fault.to_owned()))
}

#[server(endpoint = "staff/event", input = Json, client = StaffClient)]
async fn load_event(tenant: String, id: String) -> Result<EventPage, Problem> {
    const LONGEST_SHOWN: usize = 40_000;
    let call = crate::ui::caller::staff()?;
    let (tenant, now) = (&super::tenant_of(&call, &tenant).await?, call.app.now());
    let found = crate::events::Feed { base: &call.app, tenant, filter: &Default::default() }
        .find(read_id(&id)?)
        .await?;
    let gone = "there is no such event: one is erased after 30 days, or when its customer or its shop asks";
    let (head, json) = found.ok_or_else(|| Refusal::NotFound(gone.to_owned()))?;
    let (endpoints, mut deliveries) = (call.app.endpoints(tenant), Vec::new());
    for endpoint in endpoints.all().await? {
        let fate = endpoints.fates_at(&endpoint, std::slice::from_ref(&head)).await?.pop().flatten();
        let can_resend = endpoint.filter.passes(&head.kind, &head.shop);
        if fate.is_none() && !can_resend {
            continue;
        }
        deliveries.push(Delivery {
            attempts: endpoints
                .attempts_for(&endpoint, &head)
                .await?
                .into_iter()
                .take(50)
                .map(AttemptRow::of)
                .collect(),
            next: match fate {
                Some(Fate::Delayed(Some(at))) => {
                    format!("The next try is {}.", relative(at.max(now + crate::clock::SECOND), now))
                }
                Some(Fate::Delayed(None)) => "It is sent when the endpoint is enabled.".to_owned(),
                Some(Fate::Waiting) => {
                    "It is sent once any earlier event about the same thing has arrived.".to_owned()
                }
                None => "The endpoint did not take this event when it happened.".to_owned(),
                Some(Fate::Delivered(_) | Fate::GivenUp) => String::new(),
            },
            endpoint: endpoint.id.to_string(),
            url: endpoint.url,
            state: super::list::in_words(fate),
            can_resend,
        });
    }
    let json = crate::model::json::indented(&String::from_utf8_lossy(&json), LONGEST_SHOWN);
    Ok(EventPage { kind: head.kind, shop: head.shop.into(), when: exactly_in_utc(head.at), json, deliveries })
}

#[server(endpoint = "staff/resend-event", input = Json, client = StaffClient)]
async fn resend_event(endpoint: String, id: String) -> Result<(), Problem> {
    let (call, endpoint) = super::endpoint::reached(&endpoint).await?;
    call.app.endpoints(&endpoint.tenant).replay(&endpoint, Replay::Event(read_id(&id)?)).await?;
    Ok(())
}

pub(crate) fn event() -> AnyView {
    let (parameters, tenant, task) = (use_params_map(), in_query("tenant"), Task::new());
    let id = Memo::new(move |_| parameters.with(|parameters| parameters.get("id")).unwrap_or_default());
    let (page, status) = live(move || (tenant.get(), id.get()), |(tenant, id)| load_event(tenant, id));
    let resend = move |endpoint: String| {
        // The delivery's own badge then says that it waits, for as long as it does.
        task.run(resend_event(endpoint, id.get_untracked()), move |()| page.refetch());
    };
    let body = loaded_page(Some("Event"), page, move |EventPage { kind, shop, when, json, deliveries }| {
        let shop = link(format!("/settings/shops/{shop}"), shop);
        let none = || note("No endpoint takes this event. A service can still read it from /v1/events.");
        let deliveries = (
            deliveries.is_empty().then(none),
            deliveries.into_iter().map(|each| delivery(each, task, resend)).collect_view(),
        );
        (
            page_header(kind, ()),
            task.outcome(),
            panel(facts(vec![("Id", code(id.get_untracked())), ("Shop", shop), ("When", text(when))])),
            card("Deliveries", deliveries),
            card("Body", view! { <pre class="json" tabindex="0">{json}</pre> }),
        )
            .into_any()
    });
    let back = address("/settings/events", &[("tenant", &tenant.get_untracked())]);
    (view! { <div class="above"><a class="back" href=back>"All events"</a>{status}</div> }, body).into_any()
}

fn delivery(delivery: Delivery, task: Task, resend: impl Fn(String) + Send + 'static) -> AnyView {
    let Delivery { endpoint, url, state, next, can_resend, attempts } = delivery;
    let rows: Vec<_> = attempts.into_iter().map(|attempt| attempt.cells().into()).collect();
    let name = link(format!("/settings/endpoints/{endpoint}"), url);
    view! {
        <div class="stack delivery">
            <div class="page-header">
                <h3>{name}</h3>
                {badge(state.0, state.1)}
                {actions(can_resend.then(|| task.button("Resend", move || resend(endpoint.clone()))))}
            </div>
            {(!next.is_empty()).then(|| note(next))}
            {(!rows.is_empty()).then(|| table(&["Result", "Reply", "Sent"], rows, ""))}
        </div>
    }
    .into_any()
}
