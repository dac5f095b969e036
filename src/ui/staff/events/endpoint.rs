//! `/settings/endpoints/{id}`: one endpoint, its attempts, and what can be done about it.

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::hooks::{use_navigate, use_params_map};
use serde::{Deserialize, Serialize};

use super::{
    address,
    attempts::AttemptRow,
    code,
    endpoints::{Summary, endpoint_fields, secret_card},
    in_query, listed,
};
use crate::ui::staff::live::live;
use crate::ui::{
    client::StaffClient,
    components::{
        Data, Look, Task, Tone, actions, badge, banner, card, columns, confirmation, facts, form, link,
        loaded_page, note, page_header, select, table, text, two_lines,
    },
    error::{Answer, Problem},
};
#[cfg(feature = "ssr")]
use crate::{
    endpoints::{Change, Replay, find_any, unknown},
    store::endpoints::Endpoint,
    ui::caller::{self, StaffCall},
};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct EndpointPage {
    summary: Summary,
    tenant: String,
    added: String,
    attempts: Vec<AttemptRow>,
    /// Where the older attempts begin, if there are any.
    older: Option<i64>,
}

/// Another tenant's is as unknown as one that does not exist.
#[cfg(feature = "ssr")]
pub(super) async fn reached(id: &str) -> Answer<(StaffCall, Endpoint)> {
    let call = caller::staff()?;
    let endpoint = find_any(&call.app, id).await?;
    if call.reach().covers(&endpoint.tenant) { Ok((call, endpoint)) } else { Err(unknown(id).into()) }
}

#[server(endpoint = "staff/endpoint", input = Json, client = StaffClient)]
async fn load_endpoint(id: String, before: Option<i64>) -> Result<EndpointPage, Problem> {
    const SHOWN: usize = 25;
    let (StaffCall { app, .. }, endpoint) = reached(&id).await?;
    let mut attempts = app.endpoints(&endpoint.tenant).attempts(&endpoint, before, SHOWN as i64 + 1).await?;
    let older = attempts.get(SHOWN).map(|left_over| left_over.number + 1);
    attempts.truncate(SHOWN);
    Ok(EndpointPage {
        tenant: endpoint.tenant.clone(),
        added: crate::clock::in_utc(endpoint.created_at),
        summary: Summary::of(&app, endpoint).await?,
        attempts: attempts.into_iter().map(AttemptRow::of).collect(),
        older,
    })
}

#[server(endpoint = "staff/change-endpoint", input = Json, client = StaffClient)]
async fn change_endpoint(
    id: String,
    url: String,
    types: Vec<String>,
    shops: Vec<String>,
) -> Result<String, Problem> {
    let (call, endpoint) = reached(&id).await?;
    let change = Change { url: Some(url), types: Some(types), shops: Some(shops), enabled: None };
    call.app.endpoints(&endpoint.tenant).change(endpoint.id, change).await?;
    Ok("Saved. The types and shops apply to events from now on.".to_owned())
}

#[server(endpoint = "staff/enable-endpoint", input = Json, client = StaffClient)]
async fn enable_endpoint(id: String, enabled: bool) -> Result<String, Problem> {
    let (call, endpoint) = reached(&id).await?;
    let change = Change { enabled: Some(enabled), ..Change::default() };
    call.app.endpoints(&endpoint.tenant).change(endpoint.id, change).await?;
    Ok(if enabled { "Its backlog is being sent." } else { "Nothing more is sent to it." }.to_owned())
}

#[server(endpoint = "staff/test-endpoint", input = Json, client = StaffClient)]
async fn test_endpoint(id: String) -> Result<(bool, String), Problem> {
    let (call, endpoint) = reached(&id).await?;
    let attempt = call.app.endpoints(&endpoint.tenant).test(&endpoint).await?;
    let verdict = if attempt.is_delivered() { "was delivered" } else { "failed" };
    Ok((attempt.is_delivered(), format!("The test event {verdict}: {:.200}", attempt.answer())))
}

#[server(endpoint = "staff/replay-events", input = Json, client = StaffClient)]
async fn replay_events(id: String, hours: u16) -> Result<String, Problem> {
    let (call, endpoint) = reached(&id).await?;
    let since = Replay::Since(call.app.now() - crate::clock::HOUR * hours.into());
    Ok(match call.app.endpoints(&endpoint.tenant).replay(&endpoint, since).await? {
        0 => "There were no events for it in that time.".to_owned(),
        1 => "One event is queued to be sent again.".to_owned(),
        queued => format!("{queued} events are queued to be sent again."),
    })
}

#[server(endpoint = "staff/rotate-endpoint-secret", input = Json, client = StaffClient)]
async fn rotate_secret(id: String) -> Result<String, Problem> {
    let (call, endpoint) = reached(&id).await?;
    let secret = call.app.endpoints(&endpoint.tenant).rotate_secret(endpoint.id).await?;
    Ok(secrecy::ExposeSecret::expose_secret(&secret).to_owned())
}

#[server(endpoint = "staff/delete-endpoint", input = Json, client = StaffClient)]
async fn delete_endpoint(id: String) -> Result<String, Problem> {
    let (call, endpoint) = reached(&id).await?;
    call.app.endpoints(&endpoint.tenant).delete(endpoint.id).await?;
    Ok(endpoint.tenant)
}

#[derive(Clone, Copy)]
struct Controls {
    id: Memo<String>,
    page: Data<EndpointPage>,
    fresh_secret: RwSignal<Option<String>>,
}

impl Controls {
    fn run<Call: Future<Output = Answer<String>> + 'static>(
        self,
        task: Task,
        call: impl FnOnce(String) -> Call,
    ) {
        task.run(call(self.id.get_untracked()), move |message| {
            task.say(message);
            self.page.refetch();
        });
    }
}

pub(crate) fn endpoint() -> AnyView {
    let (parameters, before) = (use_params_map(), in_query("before"));
    let id = Memo::new(move |_| parameters.with(|parameters| parameters.get("id")).unwrap_or_default());
    let (page, status) =
        live(move || (id.get(), before.get().parse().ok()), |(id, before)| load_endpoint(id, before));
    let controls = Controls { id, page, fresh_secret: RwSignal::new(None) };
    let [task, saving, replaying] = [(); 3].map(|()| Task::new());
    let body = loaded_page(Some("Endpoint"), page, move |page| {
        let Summary { tone, health, detail, hours, is_enabled, .. } = page.summary.clone();
        let trouble = match tone {
            _ if !is_enabled => Some("Its events are kept for 30 days, and enabling it sends them in order."),
            Tone::Warning => Some("Each event is tried again, at longer and longer intervals."),
            _ => None,
        };
        (
            page_header(
                page.summary.url.clone(),
                (badge(tone, health), buttons(&page.summary, controls, task)),
            ),
            trouble.map(|advice| banner(tone, format!("{detail} {advice}"), ())),
            task.outcome(),
            move || controls.fresh_secret.get().map(secret_card),
            tiles(&page.summary),
            card("Deliveries by hour", hours.chart()),
            attempts_card(&page, !before.get_untracked().is_empty()),
            columns((
                settings_card(&page.summary, controls, saving),
                details_card(&page, controls, replaying),
            )),
        )
            .into_any()
    });
    (view! { <div class="above"><a class="back" href="/settings/endpoints">"All endpoints"</a>{status}</div> }, body).into_any()
}

fn buttons(endpoint: &Summary, controls: Controls, task: Task) -> AnyView {
    let (id, navigate) = (move || controls.id.get_untracked(), use_navigate());
    let test = move || {
        task.run(test_endpoint(id()), move |(was_delivered, message)| {
            if was_delivered {
                task.say(message)
            } else {
                task.warn(message)
            }
            controls.page.refetch();
        });
    };
    let enable = move |enabled| move || controls.run(task, |id| enable_endpoint(id, enabled));
    let rotate =
        move |_| task.run(rotate_secret(id()), move |secret| controls.fresh_secret.set(Some(secret)));
    let delete = move |_| {
        let navigate = navigate.clone();
        task.run(delete_endpoint(id()), move |tenant| {
            navigate(&address("/settings/endpoints", &[("tenant", &tenant)]), Default::default());
        });
    };
    let overlap =
        note("The present secret signs too for a day, so the receiver can switch without missing an event.");
    let loss = note("Its backlog and its log of attempts go with it. The events themselves stay.");
    actions((
        (!endpoint.is_enabled).then(|| task.styled_button(Look::Primary, "Enable", enable(true))),
        (endpoint.is_enabled && endpoint.tone == Tone::Warning)
            .then(|| task.button("Retry now", enable(true))),
        task.button("Send test event", test),
        endpoint.is_enabled.then(|| task.button("Disable", enable(false))),
        confirmation(task, ("Rotate secret", "Give this endpoint a new secret?".to_owned()), overlap, rotate),
        confirmation(task, ("Delete", "Delete this endpoint?".to_owned()), loss, delete),
    ))
}

fn tiles(endpoint: &Summary) -> AnyView {
    let (delivered, failed) = endpoint.hours.totals();
    let tile = |title, figure: i64, below: &str| {
        card(title, (view! { <p class="figure">{figure.to_string()}</p> }, note(below)))
    };
    let waiting = if endpoint.backlog == 0 { "Nothing is waiting." } else { &endpoint.oldest };
    view! {
        <div class="columns tiles">
            {tile("Delivered", delivered, "In the last 24 hours.")}
            {tile("Failed attempts", failed, "In the last 24 hours.")}
            {tile("Backlog", endpoint.backlog, waiting)}
        </div>
    }
    .into_any()
}

fn attempts_card(page: &EndpointPage, is_paged: bool) -> AnyView {
    let row = |attempt: &AttemptRow| {
        let href = address(&format!("/settings/events/{}", attempt.event), &[("tenant", &page.tenant)]);
        let kind = if attempt.event.is_empty() {
            text(attempt.kind.clone())
        } else {
            link(href, attempt.kind.clone())
        };
        [two_lines(kind, attempt.event.clone())].into_iter().chain(attempt.clone().cells()).collect()
    };
    let rows = table(
        &["Event", "Result", "Reply", "Sent"],
        page.attempts.iter().map(row).collect(),
        "No attempts yet.",
    );
    let path = format!("/settings/endpoints/{}", page.summary.id);
    card("Attempts", (rows, super::list::pager(&path, &[], is_paged, page.older)))
}

fn settings_card(endpoint: &Summary, controls: Controls, task: Task) -> AnyView {
    let fields = endpoint_fields(&endpoint.url, &endpoint.types, &endpoint.shops);
    let save =
        form("stack", (fields, task.outcome(), actions(task.submit(Look::Plain, "Save"))), move |fields| {
            let (types, shops) = (listed(fields.text("types")), listed(fields.text("shops")));
            controls.run(task, |id| change_endpoint(id, fields.text("url"), types, shops));
        });
    card("Settings", save)
}

fn details_card(page: &EndpointPage, controls: Controls, task: Task) -> AnyView {
    let spans = [
        ("1", "The last hour"),
        ("24", "The last day"),
        ("168", "The last week"),
        ("720", "The last 30 days"),
    ];
    let spans = spans.map(|(hours, name)| (hours.to_owned(), name.to_owned())).into();
    let fields = (select("Send events again from", "hours", spans, "1"), task.submit(Look::Plain, "Replay"));
    let replay = form("inline", fields, move |fields| {
        controls.run(task, |id| replay_events(id, fields.text("hours").parse().unwrap_or(1)));
    });
    let rows = vec![
        ("Id", code(page.summary.id.clone())),
        ("Tenant", text(page.tenant.clone())),
        ("Added", text(page.added.clone())),
    ];
    card("Details", (facts(rows), replay, task.outcome()))
}
