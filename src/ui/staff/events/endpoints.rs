//! `/settings/endpoints`: a tenant's endpoints with their health, and the form for another.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::{Scope, chart::Hours, in_query, listed, section_header, tenant_switch};
use crate::ui::{
    client::StaffClient,
    components::{
        Fields, Look, Task, Tone, actions, badge, card, field, form, link, loaded, note, panel,
        secret_to_copy, table, text, two_lines,
    },
    error::Problem,
    staff::live::live,
};
#[cfg(feature = "ssr")]
use crate::{
    app::App,
    clock::{in_utc, relative},
    endpoints::TURNED_OFF,
    model::text::capitalised,
    store::{Stored, endpoints::Endpoint},
    ui::caller,
};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Summary {
    pub id: String,
    pub url: String,
    pub types: Vec<String>,
    pub shops: Vec<String>,
    pub is_enabled: bool,
    pub tone: Tone,
    pub health: String,
    /// Why it is so.
    pub detail: String,
    pub backlog: i64,
    pub oldest: String,
    pub hours: Hours,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct EndpointsPage {
    scope: Scope,
    endpoints: Vec<Summary>,
    /// What was done, by whom and when.
    changes: Vec<[String; 3]>,
}

#[cfg(feature = "ssr")]
impl Summary {
    pub(super) async fn of(app: &App, endpoint: Endpoint) -> Stored<Self> {
        let (hours, now) = (Hours::of(app, endpoint.id).await?, app.now());
        let ago = |time: jiff::Timestamp| relative(time.min(now), now);
        let endpoint = app.endpoints(&endpoint.tenant.clone()).describe(endpoint).await?;
        let (tone, health, detail) =
            match (&endpoint.disabled_reason, endpoint.failing_since, endpoint.last_success_at) {
                (Some(why), ..) if why == TURNED_OFF => {
                    (Tone::Neutral, "Disabled", "It was turned off.".to_owned())
                }
                (Some(why), ..) => (Tone::Critical, "Disabled", format!("{}.", capitalised(why))),
                (_, Some(since), _) => {
                    (Tone::Warning, "Failing", format!("The failures began {}.", ago(since)))
                }
                (_, _, Some(last)) => (Tone::Success, "Working", format!("Last delivery {}.", ago(last))),
                _ => (Tone::Info, "Ready", "No event has been sent yet.".to_owned()),
            };
        Ok(Self {
            id: endpoint.id,
            url: endpoint.url,
            types: endpoint.types,
            shops: endpoint.shops,
            is_enabled: endpoint.enabled,
            tone,
            health: health.to_owned(),
            detail,
            backlog: endpoint.backlog,
            oldest: endpoint
                .backlog_since
                .map(|since| format!("The oldest came {}.", ago(since)))
                .unwrap_or_default(),
            hours,
        })
    }
}

#[server(endpoint = "staff/endpoints", input = Json, client = StaffClient)]
async fn load_endpoints(tenant: String) -> Result<EndpointsPage, Problem> {
    let call = caller::staff()?;
    let (scope, mut endpoints) = (Scope::of(&call, &tenant).await?, Vec::new());
    for endpoint in call.app.endpoints(&scope.tenant).all().await? {
        endpoints.push(Summary::of(&call.app, endpoint).await?);
    }
    let changes = call.app.store.tenant_history(&scope.tenant, 20).await?.into_iter();
    let changes = changes.map(|entry| [capitalised(&entry.detail), entry.actor, in_utc(entry.at)]);
    Ok(EndpointsPage { scope, endpoints, changes: changes.collect() })
}

#[server(endpoint = "staff/create-endpoint", input = Json, client = StaffClient)]
async fn create_endpoint(
    tenant: String,
    url: String,
    types: Vec<String>,
    shops: Vec<String>,
) -> Result<String, Problem> {
    let call = caller::staff()?;
    let tenant = super::tenant_of(&call, &tenant).await?;
    let (_, secret) = call.app.endpoints(&tenant).create(&url, &types, &shops).await?;
    Ok(secrecy::ExposeSecret::expose_secret(&secret).to_owned())
}

pub(crate) fn endpoints() -> AnyView {
    let tenant = in_query("tenant");
    let (page, status) = live(move || tenant.get(), load_endpoints);
    let (task, fresh) = (Task::new(), RwSignal::new(None::<String>));
    let create = move |fields: Fields| {
        let (types, shops) = (listed(fields.text("types")), listed(fields.text("shops")));
        task.run(create_endpoint(tenant.get_untracked(), fields.text("url"), types, shops), move |secret| {
            fresh.set(Some(secret));
            fields.clear_form();
            page.refetch();
        });
    };
    let body = loaded(page, move |EndpointsPage { scope, endpoints, changes }| {
        let headings = &["Endpoint", "Health", "Last 24 hours", "Backlog"];
        let empty = "No endpoints yet. Add one, and each event is posted to it as it happens.";
        let fields = (
            endpoint_fields("", &[], &[]),
            task.outcome(),
            actions(task.submit(Look::Primary, "Add endpoint")),
        );
        let changes: Vec<_> = changes.into_iter().map(|cells| cells.map(text).into()).collect();
        (
            tenant_switch("/settings/endpoints", scope),
            panel(table(headings, endpoints.into_iter().map(row).collect(), empty)),
            move || fresh.get().map(secret_card),
            card("New endpoint", form("stack", fields, create)),
            (!changes.is_empty())
                .then(|| card("Recent changes", table(&["What", "By", "When"], changes, ""))),
        )
            .into_any()
    });
    (section_header("Endpoints", status), body).into_any()
}

pub(super) fn secret_card(secret: String) -> AnyView {
    let warning =
        "Copy this secret now. It cannot be shown again. The receiver checks each event's signature with it.";
    card("Signing secret", secret_to_copy(warning, "Secret", secret))
}

pub(super) fn endpoint_fields(url: &str, types: &[String], shops: &[String]) -> AnyView {
    view! {
        {field("URL", "url", "text", url.to_owned(), true)}
        <div class="inline even">
            {field("Event types", "types", "text", types.join(", "), false)}
            {field("Shops", "shops", "text", shops.join(", "), false)}
        </div>
        {note("Separate several with commas, or leave blank for all. A type is one such as order.created, or a family such as order.*")}
    }
    .into_any()
}

fn row(endpoint: Summary) -> Vec<AnyView> {
    let types = if endpoint.types.is_empty() { "All events".to_owned() } else { endpoint.types.join(", ") };
    let shops = match endpoint.shops.as_slice() {
        [] => "all shops".to_owned(),
        [only] => only.clone(),
        several => format!("{} shops", several.len()),
    };
    let (delivered, failed) = endpoint.hours.totals();
    let url = view! { <span class="url">{link(format!("/settings/endpoints/{}", endpoint.id), endpoint.url)}</span> };
    vec![
        two_lines(url.into_any(), format!("{types} from {shops}")),
        two_lines(badge(endpoint.tone, endpoint.health), endpoint.detail),
        two_lines(endpoint.hours.sparkline(), format!("{delivered} delivered, {failed} failed")),
        two_lines(text(endpoint.backlog.to_string()), endpoint.oldest),
    ]
}
