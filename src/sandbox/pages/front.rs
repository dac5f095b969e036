//! The front page: pick a shop.

use axum::response::Response;
use maud::{Markup, html};

use super::{app_path, install_path, layout};
use crate::sandbox::{
    shared::SharedState,
    state::{APP_NAME, App, Shop},
};

const MAX_LISTED: usize = 200;

pub(crate) async fn show(shared: SharedState) -> Response {
    let world = shared.world();
    let mut shops: Vec<_> = world.shops.values().collect();
    shops.sort_by_key(|shop| shop.serial);
    let body = html! {
        (layout::top_bar(None))
        main.narrow {
            h1 { "Pick a shop" }
            p.subdued { "Install " (APP_NAME) " on a make-believe shop, and see it in that shop's admin." }
            @if shops.is_empty() {
                p.card { "There are no shops yet. Create one with " code { "PUT /_control/shops/{shop}" } "." }
            } @else {
                ul.card.shops {
                    @for shop in shops.iter().take(MAX_LISTED) { (row(shop, &world.app)) }
                }
            }
            @if shops.len() > MAX_LISTED {
                p.subdued { "These are the first " (MAX_LISTED) " of " (shops.len()) " shops." }
            }
            @if !shared.links.is_empty() {
                h2 { "Elsewhere" }
                ul.card.links {
                    @for (label, url) in &shared.links { li { a href=(url) { (label) } } }
                }
            }
        }
    };
    layout::document("Shops", html! {}, body)
}

fn row(shop: &Shop, app: &App) -> Markup {
    let heading = format!("shop-{}", shop.serial);
    html! {
        li {
            (layout::avatar(&shop.name))
            div {
                h2 id=(heading) { (shop.name) }
                p.subdued {
                    (shop.domain()) " · " (shop.currency.code()) " · " (shop.orders.len())
                    @if shop.orders.len() == 1 { " order" } @else { " orders" }
                }
            }
            @if shop.installed {
                a.button href=(app_path(shop, app)) aria-describedby=(heading) { "Open" }
            } @else {
                a.button.primary href=(install_path(shop, app)) aria-describedby=(heading) { "Install" }
            }
        }
    }
}
