//! What the pages about one shop share.

use leptos::prelude::*;
use leptos_router::hooks::use_params_map;

use crate::ui::components::{all, anchor, page_header};

const TABS: [(&str, &str); 6] = [
    ("", "Summary"),
    ("/orders", "Orders"),
    ("/products", "Products"),
    ("/stock", "Stock"),
    ("/console", "Console"),
    ("/activity", "Webhooks and jobs"),
];

pub(super) fn shop_in_address() -> Memo<String> {
    let parameters = use_params_map();
    Memo::new(move |_| parameters.with(|parameters| parameters.get("shop")).unwrap_or_default())
}

pub(super) fn path_of(shop: &str, tab: &str) -> String {
    let shop: String = form_urlencoded::byte_serialize(shop.as_bytes()).collect();
    format!("/settings/shops/{shop}{tab}")
}

pub(super) fn tabs(shop: &str, current: &str) -> AnyView {
    let tab = |(path, name): (&str, &'static str)| {
        view! { <a href=path_of(shop, path) aria-current=(path == current).then_some("page")>{name}</a> }
    };
    view! { <nav class="tabs" aria-label="This shop">{TABS.map(tab)}</nav> }.into_any()
}

/// The top of each page but the summary.
pub(super) fn frame(shop: Memo<String>, current: &str, beside: impl IntoView) -> AnyView {
    let shop = shop.get_untracked();
    let title = TABS.iter().find(|(path, _)| *path == current).map_or("", |(_, name)| name);
    all![anchor("back", &path_of(&shop, ""), &shop), page_header(title, beside), tabs(&shop, current)]
}
