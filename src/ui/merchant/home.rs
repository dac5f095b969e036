use leptos::{prelude::*, server_fn::codec::GetUrl};
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use crate::ui::caller::{self, MerchantCall};
use crate::{
    model::{Connection, ShopDetails},
    ui::{
        bridge,
        client::BridgeClient,
        components::{Task, card, facts, loaded, page_header, scope_list, status_badge},
        error::Problem,
    },
};

#[derive(Clone, Serialize, Deserialize)]
pub struct Home {
    connection: Connection,
    details: Option<ShopDetails>,
}

#[server(endpoint = "home", input = GetUrl, client = BridgeClient)]
async fn load_home() -> Result<Home, Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    Ok(Home { connection: app.connections.describe(&merchant.record), details: merchant.record.details })
}

#[server(endpoint = "connection", input = GetUrl, client = BridgeClient)]
async fn read_connection() -> Result<Connection, Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    Ok(app.connections.describe(&merchant.record))
}

#[server(endpoint = "shop", input = GetUrl, client = BridgeClient)]
async fn fetch_shop() -> Result<ShopDetails, Problem> {
    let MerchantCall { app, merchant } = caller::merchant()?;
    Ok(app.connections.live_details(&merchant).await?)
}

pub(crate) fn home() -> AnyView {
    let home = Resource::new(|| (), |()| load_home());
    loaded(home, |Home { connection, details }| {
        let header = page_header("Home", ());
        let cards = view! { <div class="columns">{connection_card(&connection)} {shop_card(details)}</div> };
        (header, cards).into_any()
    })
}

fn connection_card(connection: &Connection) -> AnyView {
    let rows = vec![
        ("Shop", connection.shop.to_string().into_any()),
        ("Status", status_badge(connection.status, connection.reason)),
        ("Access", scope_list(&connection.scopes)),
    ];
    card("Connection", facts(rows))
}

fn shop_card(stored: Option<ShopDetails>) -> AnyView {
    let (details, task) = (RwSignal::new(stored), Task::new());
    let refresh = move |announce: bool| {
        task.run(fetch_shop(), move |live| {
            details.set(Some(live));
            if announce {
                bridge::toast("Shop details refreshed");
            }
        });
    };
    // Straight after an install, the set-up may not have saved them yet.
    Effect::new(move || {
        if details.with_untracked(Option::is_none) {
            refresh(false);
        }
    });
    let rows = move || {
        let ShopDetails { name, email, currency, timezone, plan } = details.get().unwrap_or_default();
        let rows = [
            ("Name", name),
            ("Email", email),
            ("Currency", currency),
            ("Time zone", timezone),
            ("Plan", plan),
        ];
        facts(
            rows.map(|(name, value)| {
                (name, if value.is_empty() { "–".into_any() } else { value.into_any() })
            })
            .into(),
        )
    };
    let actions =
        view! { <div class="actions">{task.button("Refresh details", move || refresh(true))}</div> };
    card("Shop details", (rows, task.problem(), actions))
}
