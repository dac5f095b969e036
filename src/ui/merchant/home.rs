use leptos::{prelude::*, server_fn::codec::GetUrl};
use serde::{Deserialize, Serialize};

use super::{
    connection::{Standing, standing_facts},
    dashboard::{Figures, dashboard},
};
#[cfg(feature = "ssr")]
use crate::ui::caller::{self, MerchantCall};
use crate::{
    model::ShopDetails,
    ui::{
        bridge,
        client::BridgeClient,
        components::{
            Held, Task, actions, all, anchor, card, columns, load, loaded, nothing, page_header, reactive,
            shop_facts,
        },
        error::Problem,
        labels::label,
    },
};

#[derive(Clone, Serialize, Deserialize)]
struct Home {
    standing: Standing,
    details: Option<ShopDetails>,
    figures: Figures,
}

#[server(endpoint = "home", input = GetUrl, client = BridgeClient)]
async fn load_home() -> Result<Home, Problem> {
    let call = caller::merchant()?;
    Ok(Home {
        standing: Standing::of(&call).await?,
        details: call.merchant.record.details.clone(),
        figures: super::dashboard::load_figures().await?,
    })
}

#[server(endpoint = "shop", input = GetUrl, client = BridgeClient)]
async fn fetch_shop() -> Result<ShopDetails, Problem> {
    let MerchantCall { app, merchant, .. } = caller::merchant()?;
    Ok(app.connections.live_details(&merchant).await?)
}

pub(super) fn home() -> AnyView {
    let body = loaded(load(load_home), |Home { standing, details, figures }| {
        let review = actions(anchor("button", "/connection", label("ui-review-connection")));
        let connection = card(label("ui-connection"), all![standing_facts(standing), review]);
        all![dashboard(figures), columns(all![connection, shop_card(details)])]
    });
    all![page_header(label("ui-home"), nothing()), body]
}

fn shop_card(stored: Option<ShopDetails>) -> AnyView {
    let (details, task) = (Held::new(stored), Task::new());
    let fetch = move |task: Task, is_asked_for: bool| {
        task.run(fetch_shop(), move |live| {
            details.set(live);
            if is_asked_for {
                bridge::toast(label("ui-details-refreshed"));
            }
        });
    };
    // Every install ends on this page. After a reinstall that no webhook told us of, this call is
    // what finds the old token dead while there is still an ID token to exchange.
    if !cfg!(feature = "ssr") {
        fetch(Task::new(), false);
    }
    let button = task.button(label("ui-refresh-details"), move || fetch(task, true));
    card(
        label("ui-shop-details"),
        all![reactive(move || shop_facts(details.get())), task.outcome(), actions(button)],
    )
}
