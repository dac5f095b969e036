//! `/connection`: the merchant's own view of their shop's connection.

use futures_util::{FutureExt, future::LocalBoxFuture};
use leptos::{prelude::*, server_fn::codec::Json};
use leptos_router::hooks::use_query_map;
use serde::{Deserialize, Serialize};

use super::invitation::invitation;
#[cfg(feature = "ssr")]
use crate::ui::caller::{self, MerchantCall};
use crate::ui::{
    bridge,
    client::BridgeClient,
    components::{
        Badge, Data, Look, Task, Tone, actions, all, badge, banner, card, confirmation, facts, list, load,
        loaded, note, nothing, page_header, paragraph, table, text,
    },
    error::{Answer, Problem},
    labels::label,
};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Standing {
    shop: String,
    status: Badge,
    meaning: String,
    /// The business that the shop is linked to, if any.
    tenant: Option<String>,
}

#[cfg(feature = "ssr")]
impl Standing {
    pub(super) async fn of(MerchantCall { app, merchant, locale, .. }: &MerchantCall) -> Answer<Self> {
        let (status, meaning) = super::status::of(&app.connections.describe(&merchant.record), *locale);
        let tenant = app.staff().business_of(&merchant.record).await?;
        Ok(Self { shop: merchant.shop().to_string(), status, meaning, tenant })
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct ConnectionPage {
    standing: Standing,
    is_connected: bool,
    /// What each scope lets the app do, leaving out those that are listed as optional.
    granted: Vec<String>,
    missing: Vec<String>,
    /// Each scope's name and words, and whether it is granted.
    optional: Vec<(String, String, bool)>,
    reauthorize_url: String,
}

#[server(endpoint = "connection/page", input = Json, client = BridgeClient)]
async fn load_connection() -> Result<ConnectionPage, Problem> {
    let call = caller::any_merchant()?;
    let (app, shop, locale) = (&call.app, &call.merchant.record, call.locale);
    let here = crate::shopify::target::AppPath::parse("/connection").unwrap_or_default();
    let optional = app.optional_scopes(shop.required_scopes(&app.settings.scopes));
    let choice = |scope: &str| (scope.to_owned(), locale.scope(scope), shop.scopes.allows(scope));
    Ok(ConnectionPage {
        standing: Standing::of(&call).await?,
        is_connected: shop.status != crate::model::Status::Revoked,
        granted: locale
            .scopes(&shop.scopes.iter().filter(|held| optional.iter().all(|own| own != *held)).collect()),
        missing: locale.scopes(&app.connections.describe(shop).missing_scopes),
        optional: optional.iter().map(choice).collect(),
        reauthorize_url: app.urls_of(shop).authorize(&shop.domain, &here),
    })
}

/// Asks Shopify what is granted, rather than believing the browser.
#[server(endpoint = "connection/check", input = Json, client = BridgeClient)]
async fn check_connection() -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::any_merchant()?;
    Ok(app.connections.validate_for(&merchant).await.map(drop)?)
}

#[server(endpoint = "connection/disconnect", input = Json, client = BridgeClient)]
async fn disconnect_own_shop() -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::any_merchant()?;
    Ok(app.connections.disconnect(merchant.shop(), false).await.map(drop)?)
}

#[server(endpoint = "connection/connect", input = Json, client = BridgeClient)]
async fn connect_own_shop() -> Result<(), Problem> {
    let MerchantCall { app, merchant, .. } = caller::any_merchant()?;
    Ok(app.connections.reconnect(&merchant).await?)
}

/// The page's buttons. Even a failed call can change the shop's status, so each reloads it.
#[derive(Clone, Copy)]
struct Controls {
    page: Data<ConnectionPage>,
    task: Task,
}

impl Controls {
    /// The call gives false if there is nothing to announce.
    fn run(self, call: LocalBoxFuture<'static, Answer<bool>>, toast: &'static str) {
        self.task.run(call.inspect(move |_| self.page.refetch()), move |is_done| {
            if is_done {
                bridge::toast(label(toast));
            }
        });
    }

    fn send(self, call: impl Future<Output = Answer<()>> + 'static, toast: &'static str) {
        self.run(call.map(|answer| answer.map(|()| true)).boxed_local(), toast);
    }
}

pub(super) fn connection() -> AnyView {
    let controls = Controls { page: load(load_connection), task: Task::new() };
    let token = use_query_map().with_untracked(|query| query.get("invitation"));
    let invited = token.map(|token| invitation(token, move || controls.page.refetch()));
    let body = loaded(controls.page, move |page| {
        all![status_card(&page, controls), page.is_connected.then(|| access_card(page, controls))]
    });
    all![page_header(label("ui-connection"), nothing()), invited, controls.task.outcome(), body]
}

pub(super) fn standing_facts(Standing { shop, status, tenant, .. }: Standing) -> AnyView {
    facts(vec![
        (label("ui-shop"), text(shop)),
        (label("ui-status"), status.view()),
        (label("ui-linked-to"), tenant.map_or_else(|| note(label("ui-not-linked")), text)),
    ])
}

pub(super) fn access_list(phrases: Vec<String>) -> AnyView {
    if phrases.is_empty() {
        note(label("ui-none"))
    } else {
        list("access", phrases.into_iter().map(text).collect())
    }
}

fn leave_button(task: Task, id: &'static str, url: String) -> AnyView {
    task.button(label(id), move || bridge::leave_for(&url))
}

fn status_card(page: &ConnectionPage, controls: Controls) -> AnyView {
    let task = controls.task;
    let buttons = if page.is_connected {
        all![
            task.button(label("ui-check-now"), move || controls
                .send(check_connection(), "ui-connection-works")),
            leave_button(task, "ui-reauthorize", page.reauthorize_url.clone()),
            confirmation(
                task,
                (label("ui-disconnect"), label("ui-disconnect-question").to_owned()),
                note(label("ui-disconnect-consequence")),
                move |_| controls.send(disconnect_own_shop(), "ui-disconnected"),
            ),
        ]
    } else {
        task.styled_button(Look::Primary, label("ui-connect"), move || {
            controls.send(connect_own_shop(), "ui-connected")
        })
    };
    let meaning = paragraph("", text(&page.standing.meaning));
    card(label("ui-status"), all![meaning, standing_facts(page.standing.clone()), actions(buttons)])
}

fn access_card(page: ConnectionPage, controls: Controls) -> AnyView {
    let task = controls.task;
    let missing = (!page.missing.is_empty()).then(|| {
        let grant = leave_button(task, "ui-grant-access", page.reauthorize_url);
        all![
            banner(Tone::Warning, label("ui-access-needed"), grant),
            facts(vec![(label("ui-missing"), access_list(page.missing))]),
        ]
    });
    let row = |(scope, words, is_granted): (String, String, bool)| {
        let (tone, state, verb, toast) = match is_granted {
            true => (Tone::Success, "ui-granted", "ui-revoke", "ui-access-revoked"),
            false => (Tone::Neutral, "ui-not-granted", "ui-grant", "ui-access-granted"),
        };
        let press = move || controls.run(change_scope(scope.clone(), is_granted).boxed_local(), toast);
        vec![text(words), badge(tone, label(state)), task.button(label(verb), press)]
    };
    let optional = (!page.optional.is_empty()).then(|| {
        let headings = ["ui-optional-access", "ui-state", "ui-action"].map(label);
        table(&headings, page.optional.into_iter().map(row).collect(), "")
    });
    card(
        label("ui-access"),
        all![missing, facts(vec![(label("ui-granted"), access_list(page.granted))]), optional],
    )
}

/// Whether the merchant agreed.
async fn change_scope(scope: String, revoke: bool) -> Answer<bool> {
    let agreed = bridge::change_scope(&scope, revoke).await?;
    if agreed {
        check_connection().await?;
    }
    Ok(agreed)
}
