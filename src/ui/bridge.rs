//! App Bridge: the `shopify` object that Shopify's script puts in the iframe.

use std::time::Duration;

use futures_util::future::{Either, select};
use js_sys::{Array, Function, Object, Promise, Reflect};
use leptos::prelude::{set_timeout, window};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;

use super::{
    error::{Answer, Kind, Problem},
    labels::label,
};

const TOKEN_TIMEOUT: Duration = Duration::from_secs(10);
const LONGEST_FRAME: Duration = Duration::from_millis(100);

/// Calls `shopify.{path}(arguments)`. `None` if App Bridge is absent or throws.
fn call(path: &[&str], arguments: &[JsValue]) -> Option<JsValue> {
    let mut owner = JsValue::from(window());
    let mut member = Reflect::get(&owner, &"shopify".into()).ok()?;
    for name in path {
        owner = member;
        member = Reflect::get(&owner, &(*name).into()).ok()?;
    }
    member.dyn_ref::<Function>()?.apply(&owner, &arguments.iter().collect::<Array>()).ok()
}

async fn resolved(path: &[&str], arguments: &[JsValue]) -> Option<JsValue> {
    JsFuture::from(Promise::resolve(&call(path, arguments)?)).await.ok()
}

pub(super) async fn sleep(duration: Duration) {
    let timer = Promise::new(&mut |wake, _| set_timeout(move || drop(wake.call0(&JsValue::NULL)), duration));
    JsFuture::from(timer).await.ok();
}

/// Lets the browser draw first. A hidden frame draws nothing, so this does not wait long.
pub(super) async fn after_paint() {
    let frame = Promise::new(&mut |wake, _| drop(window().request_animation_frame(&wake)));
    select(JsFuture::from(frame), Box::pin(sleep(LONGEST_FRAME))).await;
    sleep(Duration::ZERO).await;
}

/// Often a cached token: App Bridge hands out the same one for up to a minute.
pub(super) async fn id_token() -> Answer<String> {
    let token = match select(Box::pin(resolved(&["idToken"], &[])), Box::pin(sleep(TOKEN_TIMEOUT))).await {
        Either::Left((token, _)) => token.and_then(|token| token.as_string()),
        Either::Right(_) => None,
    };
    token.ok_or_else(|| Problem::new(Kind::Unavailable, label("ui-admin-silent")))
}

/// Has the admin ask for, or take back, an optional scope. False if the merchant declined.
pub(super) async fn change_scope(scope: &str, revoke: bool) -> Answer<bool> {
    let method = if revoke { "revoke" } else { "request" };
    let answer = resolved(&["scopes", method], &[Array::of1(&scope.into()).into()]).await;
    let answer = answer.ok_or_else(|| Problem::new(Kind::Unavailable, label("ui-access-unchanged")))?;
    Ok(revoke || Reflect::get(&answer, &"result".into()).is_ok_and(|result| result == "granted-all"))
}

pub(super) fn toast(text: &str) {
    call(&["toast", "show"], &[text.into(), Object::new().into()]);
}

pub(super) fn show_loading(loading: bool) {
    call(&["loading"], &[loading.into()]);
}

/// App Bridge has the admin carry this out, since the iframe may not.
pub(super) fn leave_for(url: &str) {
    window().open_with_url_and_target(url, "_top").ok();
}
