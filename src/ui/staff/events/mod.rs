//! The pages about what leaves Shopmoor: events, the endpoints that get them, and relayed topics.

mod attempts;
mod chart;
pub(super) mod endpoint;
pub(super) mod endpoints;
pub(super) mod event;
pub(super) mod list;
pub(super) mod topics;

use leptos::prelude::*;
use leptos_router::hooks::{use_navigate, use_query_map};
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use crate::ui::{caller::StaffCall, error::Answer};
use crate::{model::Tenant, ui::components::page_header};

/// The tenant that a page is about. An administrator can look at any.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Scope {
    tenant: String,
    /// Empty for a member.
    tenants: Vec<Tenant>,
}

#[cfg(feature = "ssr")]
impl Scope {
    async fn of(call: &StaffCall, asked: &str) -> Answer<Self> {
        let tenant = tenant_of(call, asked).await?;
        let mut tenants =
            if call.member.is_admin { call.app.staff().tenants(call.reach()).await? } else { Vec::new() };
        // The list leaves out a tenant that merely holds one shop.
        if call.member.is_admin && !tenants.iter().any(|each| each.id == tenant) {
            tenants.push(Tenant { id: tenant.clone(), name: tenant.clone(), shops: 1, staff: 0 });
        }
        Ok(Self { tenant, tenants })
    }
}

/// The tenant that is asked for if it is in reach, or the member's own if none is.
#[cfg(feature = "ssr")]
async fn tenant_of(call: &StaffCall, asked: &str) -> Answer<String> {
    let tenant = if asked.is_empty() { &call.member.tenant } else { asked };
    call.app.staff().tenant_name(call.reach(), tenant).await?;
    Ok(tenant.to_owned())
}

pub(super) fn in_query(name: &'static str) -> Memo<String> {
    let query = use_query_map();
    Memo::new(move |_| query.with(|query| query.get(name)).unwrap_or_default())
}

/// Without the pairs that are empty.
pub(super) fn address(path: &str, pairs: &[(&str, &str)]) -> String {
    let set = pairs.iter().filter(|(_, value)| !value.is_empty());
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(set).finish();
    if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
}

/// The heading and the tabs of the three pages that list things.
fn section_header(title: &'static str, status: AnyView) -> AnyView {
    let tenant = in_query("tenant");
    let tab = move |(path, label): (&'static str, &'static str)| {
        let href = move || address(path, &[("tenant", &tenant.get())]);
        view! { <a href=href aria-current=(label == title).then_some("page")>{label}</a> }
    };
    let tabs = [
        ("/settings/events", "Events"),
        ("/settings/endpoints", "Endpoints"),
        ("/settings/topics", "Relayed topics"),
    ];
    let tabs = view! { <nav class="tabs" aria-label="Events and endpoints">{tabs.map(tab)}</nav> };
    (page_header(title, status), tabs).into_any()
}

fn tenant_switch(path: &'static str, Scope { tenant, tenants }: Scope) -> AnyView {
    let navigate = use_navigate();
    let switch =
        move |event| navigate(&address(path, &[("tenant", &event_target_value(&event))]), Default::default());
    let choice = || view! { <div class="switch" on:change=switch>{super::tenants::tenant_choice("Tenant", &tenants, &tenant)}</div> };
    (tenants.len() > 1).then(choice).into_any()
}

/// What a field holds, as a list. Blank is empty.
fn listed(text: String) -> Vec<String> {
    text.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

fn code(text: String) -> AnyView {
    view! { <code>{text}</code> }.into_any()
}
