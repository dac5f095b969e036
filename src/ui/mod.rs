//! The Leptos pages, rendered on the server and hydrated in the browser.

mod bridge;
#[cfg(feature = "ssr")]
pub(crate) mod caller;
mod client;
mod components;
pub(crate) mod error;
mod labels;
mod merchant;
mod order_rows;
#[cfg(feature = "ssr")]
mod refusals;
#[cfg(feature = "ssr")]
pub(crate) mod shell;
mod staff;

#[cfg(feature = "hydrate")]
use leptos::prelude::window;

/// What Shopify and the bounce page add to a page's address to prove one load.
#[cfg(feature = "hydrate")]
const PROOF_PARAMETERS: [&str; 5] = ["id_token", "hmac", "timestamp", "session", "bounces"];

#[cfg(feature = "hydrate")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate(labels: String) {
    console_error_panic_hook::set_once();
    labels::learn(labels);
    // `build.rs` makes a second module with this set, from which the linker drops the staff's pages.
    if !cfg!(merchant_only) && window().location().pathname().is_ok_and(|path| path.starts_with("/settings"))
    {
        leptos::mount::hydrate_body(staff::StaffApp);
    } else {
        drop_proof_from_address();
        leptos::mount::hydrate_body(merchant::MerchantApp);
    }
}

/// Keeps the ID token out of the history, and lets the next reload start its bounces from zero.
#[cfg(feature = "hydrate")]
fn drop_proof_from_address() -> Option<()> {
    let url = web_sys::Url::new(&window().location().href().ok()?).ok()?;
    PROOF_PARAMETERS.iter().for_each(|name| url.search_params().delete(name));
    window().history().ok()?.replace_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(&url.href())).ok()
}
