//! The admin page that holds the app's iframe.

use axum::extract::{OriginalUri, Path};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    Page, admin_path, app_path, controls, find_app, find_store, install, layout, path_after, shop_parameters,
};
use crate::sandbox::{
    shared::SharedState,
    signing::{decode_query, host_parameter, random_token, signed_query},
    state::{App, OWNER_ID},
};

/// The admin sets these itself, whatever its own URL says.
const RESERVED: [&str; 9] =
    ["embedded", "hmac", "host", "id_token", "locale", "session", "shop", "signature", "timestamp"];
/// `/admin.shopify.com/store/{store}/apps/{app}`
const PREFIX_SEGMENTS: usize = 5;

#[derive(Deserialize)]
pub(crate) struct AppRoute {
    store: String,
    app: String,
}

pub(crate) async fn show(
    shared: SharedState,
    Path(route): Path<AppRoute>,
    OriginalUri(uri): OriginalUri,
) -> Page {
    let world = shared.world();
    let shop = find_store(&world, &route.store)?;
    let app = find_app(&world, shop, &route.app)?;
    let path = path_after(uri.path(), PREFIX_SEGMENTS);
    let opening = uri.query().map_or_else(|| path.to_owned(), |query| format!("{path}?{query}"));
    if let Some(prompt) = install::gate(shop, app, opening) {
        return Ok(prompt);
    }

    let id_token = app.id_token(&shop.domain(), OWNER_ID, shared.now());
    let locale = shop.staff_locale.as_deref().unwrap_or("en");
    let mut parameters = decode_query(uri.query());
    parameters.retain(|(name, _)| !RESERVED.contains(&name.as_str()));
    parameters.extend(shop_parameters(shop, shared.now()));
    parameters.extend([
        ("embedded".into(), "1".into()),
        ("id_token".into(), id_token),
        ("locale".into(), locale.into()),
        ("session".into(), random_token(&random_token(""))),
    ]);
    let path = if path.is_empty() { "/" } else { path };
    let frame_url = format!("{}{path}?{}", app.url, signed_query(app.signing_secret(), parameters));

    // The script blocks, so that it listens before the frame can speak.
    let head = html! {
        script src="/_assets/admin.js"
            data-shop=(shop.domain())
            data-host=(host_parameter(&shop.handle))
            data-client-id=(app.client_id)
            data-second-app=(app.is_second)
            data-frame-url=(frame_url)
            data-admin-path=(admin_path(shop))
            data-app-path=(app_path(shop, app)) {}
    };
    let body = html! {
        (layout::top_bar(Some(shop)))
        div.admin {
            (layout::side_bar(shop, app))
            // Named, to tell it from the main landmark inside the frame.
            main.embedded aria-label="Embedded app" {
                div #loading role="progressbar" aria-label="Loading" hidden {}
                h1.title-bar { (app.name()) }
                iframe #app-frame title=(app.name()) name="app-iframe" src=(frame_url) allow="clipboard-write" {}
                div #toasts role="status" {}
                (scope_dialog(app))
            }
            (controls::panel(shop, locale))
        }
    };
    Ok(layout::document(&format!("{} · {}", shop.name, app.name()), head, body))
}

fn scope_dialog(app: &App) -> Markup {
    html! {
        dialog #scope-dialog .card aria-labelledby="scope-title" {
            h2 #scope-title { (app.name()) " asks for more access" }
            ul #scope-list .scopes {}
            form.actions method="dialog" {
                button value="decline" { "Decline" }
                button.primary value="grant" { "Grant" }
            }
        }
    }
}
