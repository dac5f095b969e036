//! The settings, in a tab of their own.

mod activity;
mod api_keys;
mod app;
mod apps;
mod audit;
mod connect;
mod console;
mod copy;
mod events;
mod live;
mod overview;
mod rules;
mod shop;
mod shop_data;
mod shop_frame;
mod shops;
mod status;
mod team;
mod tenants;

use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    hooks::use_location,
    path,
};

use super::{
    client::StaffClient,
    components::{Hydrated, load, loaded, not_found},
    error::Problem,
};
use crate::model::Member;

#[component]
pub(super) fn StaffApp() -> impl IntoView {
    Hydrated::provide();
    connect::AppStore::provide();
    view! {
        <Router>
            <TopBar />
            <main class="page wide">
                <FlatRoutes fallback=not_found>
                    <Route path=path!("/settings") view=overview::overview />
                    <Route path=path!("/settings/shops") view=shops::shops />
                    <Route path=path!("/settings/connect") view=connect::connect />
                    <Route path=path!("/settings/shops/:shop") view=shop::shop />
                    <Route path=path!("/settings/shops/:shop/orders") view=shop_data::orders />
                    <Route path=path!("/settings/shops/:shop/products") view=shop_data::products />
                    <Route path=path!("/settings/shops/:shop/stock") view=shop_data::stock />
                    <Route path=path!("/settings/shops/:shop/console") view=console::console />
                    <Route path=path!("/settings/shops/:shop/activity") view=activity::activity />
                    <Route path=path!("/settings/events") view=events::list::events />
                    <Route path=path!("/settings/events/:id") view=events::event::event />
                    <Route path=path!("/settings/endpoints") view=events::endpoints::endpoints />
                    <Route path=path!("/settings/endpoints/:id") view=events::endpoint::endpoint />
                    <Route path=path!("/settings/topics") view=events::topics::topics />
                    <Route path=path!("/settings/team") view=team::team />
                    <Route path=path!("/settings/api-keys") view=api_keys::api_keys />
                    <Route path=path!("/settings/tenants") view=tenants::tenants />
                    <Route path=path!("/settings/apps") view=apps::apps />
                    <Route path=path!("/settings/apps/:id") view=app::app />
                    <Route path=path!("/settings/audit") view=audit::audit />
                </FlatRoutes>
            </main>
        </Router>
    }
}

#[server(endpoint = "staff/me", input = Json, client = StaffClient)]
async fn signed_in_member() -> Result<Member, Problem> {
    Ok(super::caller::staff()?.member)
}

#[component]
fn TopBar() -> impl IntoView {
    let path = use_location().pathname;
    let tab = move |(href, label): (&'static str, &'static str)| {
        let is_current = move |path: &String| {
            let within: &[&str] = match href {
                "/settings/shops" => &["/settings/shops", "/settings/connect"],
                "/settings/events" => &["/settings/events", "/settings/endpoints", "/settings/topics"],
                "/settings/apps" => &["/settings/apps"],
                _ => &[],
            };
            path == href || within.iter().any(|start| path.starts_with(start))
        };
        view! { <a href=href aria-current=move || path.with(is_current).then_some("page")>{label}</a> }
    };
    let bar = loaded(load(signed_in_member), move |member| {
        let mut tabs = vec![
            ("/settings", "Overview"),
            ("/settings/shops", "Shops"),
            ("/settings/events", "Events"),
            ("/settings/team", "Team"),
            ("/settings/api-keys", "API keys"),
        ];
        if member.is_admin {
            tabs.extend([
                ("/settings/tenants", "Tenants"),
                ("/settings/apps", "Apps"),
                ("/settings/audit", "Audit log"),
            ]);
        }
        view! {
            <nav aria-label="Settings">{tabs.into_iter().map(tab).collect_view()}</nav>
            <form method="post" action="/settings/sign-out">
                <span>{format!("{} · {}", member.email, member.tenant_name)}</span>
                <a href="/settings/second-factor" rel="external">"Second factor"</a>
                <button class="button">"Sign out"</button>
            </form>
        }
        .into_any()
    });
    view! { <header class="top-bar"><strong>"Shopmoor"</strong> {bar}</header> }
}

/// Leaves the app, as for Shopify's consent screen.
fn go_to(url: String) {
    window().location().assign(&url).ok();
}
