//! The app proxy: a storefront address whose requests Shopify signs and passes to the app.

use axum::{
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use maud::{PreEscaped, html};

use super::{NO_SUCH_SHOP, Page, Problem, layout, path_after};
use crate::sandbox::{
    shared::{Shared, SharedState, is_loopback},
    signing::{decode_query, encode_query, proxy_signature},
    state::APP_HANDLE,
};

const MAX_REPLY_BYTES: usize = 1024 * 1024;
const NO_ANSWER: Problem = Problem(StatusCode::BAD_GATEWAY, "The app gave no usable answer.");
/// The reply is the app's markup on the sandbox's origin, so it must not run scripts.
const INERT: &str = "script-src 'none'; frame-ancestors 'none'";

pub(crate) async fn forward(shared: SharedState, uri: Uri, mut sent: HeaderMap) -> Page {
    let (shop_name, url) = signed_url(&shared, &uri)?;
    let language = sent.remove(header::ACCEPT_LANGUAGE).map(|value| (header::ACCEPT_LANGUAGE, value));
    let mut reply =
        shared.client.get(url).headers(language.into_iter().collect()).send().await.map_err(|_| NO_ANSWER)?;
    let mut body = Vec::new();
    while let Some(chunk) = reply.chunk().await.map_err(|_| NO_ANSWER)? {
        body.extend_from_slice(&chunk);
        if body.len() > MAX_REPLY_BYTES {
            return Err(NO_ANSWER);
        }
    }
    let content_type = reply.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let page = match content_type.unwrap_or("text/plain") {
        liquid if liquid.starts_with("application/liquid") => {
            in_theme(&shop_name, &String::from_utf8_lossy(&body))
        }
        other => ([(header::CONTENT_TYPE, other)], body).into_response(),
    };
    Ok((reply.status(), [(header::CONTENT_SECURITY_POLICY, INERT)], page).into_response())
}

/// The shop's name, and where to send the request.
fn signed_url(shared: &Shared, uri: &Uri) -> Result<(String, String), Problem> {
    let world = shared.world();
    let shop = uri.path().split('/').nth(1).and_then(|domain| world.shop(domain)).ok_or(NO_SUCH_SHOP)?;
    let app = world.app_of(shop);
    if !shop.installed {
        return Err(Problem(StatusCode::NOT_FOUND, "The app is not installed on this shop."));
    }
    if !app.declares_proxy {
        return Err(Problem(
            StatusCode::NOT_FOUND,
            "The app has no proxy: it does not declare write_app_proxy.",
        ));
    }
    // A shopper's own copies of Shopify's parameters stay in, as they may on a real store.
    let (customer, mut parameters): (Vec<_>, Vec<_>) =
        decode_query(uri.query()).into_iter().partition(|(name, _)| name == "as_customer");
    parameters.extend([
        ("shop".into(), shop.domain()),
        ("logged_in_customer_id".into(), customer.into_iter().next().unwrap_or_default().1),
        ("path_prefix".into(), format!("/apps/{APP_HANDLE}")),
        ("timestamp".into(), shared.now().to_string()),
    ]);
    parameters.push(("signature".into(), proxy_signature(app.signing_secret(), &parameters)));

    let base = format!("{}/shopify/proxy", app.url);
    let url = format!("{base}{}?{}", path_after(uri.path(), 3), encode_query(&parameters));
    let parse = |text| url::Url::parse(text).ok();
    let stays_inside =
        parse(&url).zip(parse(&base)).is_some_and(|(url, base)| url.path().starts_with(base.path()));
    if !stays_inside || !is_loopback(&url) {
        return Err(Problem(
            StatusCode::BAD_REQUEST,
            "The sandbox forwards only to the proxy path of an app on this machine.",
        ));
    }
    Ok((shop.name.clone(), url))
}

/// Shopify would run the Liquid; the sandbox only puts it in a page.
fn in_theme(shop_name: &str, liquid: &str) -> Response {
    let body = html! {
        (layout::top_bar(None))
        main.narrow {
            p.subdued { "The storefront of " (shop_name) }
            div.card { (PreEscaped(liquid)) }
        }
    };
    layout::document(shop_name, html! {}, body)
}
