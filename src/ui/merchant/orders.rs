//! `/orders`: the shop's orders, newest first.

use leptos::{prelude::*, server_fn::codec::Json};

#[cfg(feature = "ssr")]
use crate::ui::caller::{self, MerchantCall};
use crate::{
    model::Page,
    ui::{
        client::BridgeClient,
        components::{Listing, all, anchor, load, loaded, nothing, page_header, panel},
        error::Problem,
        labels::label,
        order_rows::{Summary, order_search, order_table},
    },
};

#[server(endpoint = "orders", input = Json, client = BridgeClient)]
async fn list_orders(listing: Listing) -> Result<Page<Summary>, Problem> {
    let MerchantCall { app, merchant, locale, .. } = caller::merchant()?;
    let page = app
        .orders()
        .search(merchant.shop(), &listing.text, listing.status.parse().ok(), listing.page)
        .await?;
    let zone = merchant.record.zone();
    Ok(page.map(|order| Summary::of(&order, &zone, locale)))
}

pub(super) fn orders() -> AnyView {
    let listing = Listing::in_address();
    let rows = loaded(load(move || list_orders(listing.get())), move |page| {
        let link = |order: &Summary| anchor("", &["/orders/", &order.id].concat(), &order.name);
        order_table(page, &listing.get_untracked(), "/orders", link)
    });
    all![
        page_header(label("ui-orders"), nothing()),
        panel(all![order_search(listing, "/orders".to_owned()), rows])
    ]
}
