//! The pages inside the Shopify admin.

mod connection;
mod dashboard;
mod fulfil;
mod home;
mod invitation;
#[cfg(feature = "ssr")]
mod obstacles;
mod order;
mod orders;
mod plan;
#[cfg(feature = "ssr")]
mod receipt;

use leptos::{ev::Custom, prelude::*};
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    path,
};

use super::{
    client::{RECONNECTED, RECONNECTING},
    components::{Embedding, Hydrated, Tone, banner, not_found},
};

#[component]
pub(super) fn MerchantApp() -> impl IntoView {
    Hydrated::provide();
    Embedding::provide();
    view! {
        <Router>
            <Frame />
            <main class="page">
                <FlatRoutes fallback=not_found>
                    <Route path=path!("/") view=home::home />
                    <Route path=path!("/orders") view=orders::orders />
                    <Route path=path!("/orders/:id") view=order::order />
                    <Route path=path!("/plan") view=plan::plan />
                    <Route path=path!("/connection") view=connection::connection />
                </FlatRoutes>
            </main>
        </Router>
    }
}

/// What every page shares: the menu that App Bridge copies into the admin, and word of a reconnection.
#[component]
fn Frame() -> impl IntoView {
    let reconnecting = RwSignal::new(false);
    Effect::new(move || {
        for (event, waiting) in [(RECONNECTING, true), (RECONNECTED, false)] {
            window_event_listener(Custom::<web_sys::Event>::new(event), move |_| reconnecting.set(waiting));
        }
    });
    let has_plan = SharedValue::new(billing_is_on).into_inner();
    let embedding = Embedding::current();
    let notice = || banner(Tone::Info, "Reconnecting to Shopify. This can take up to a minute.", ());
    view! {
        <s-app-nav>
            <a href=embedding.keep("/") rel="home">"Home"</a>
            <a href=embedding.keep("/orders")>"Orders"</a>
            <a href=embedding.keep("/connection")>"Connection"</a>
            {has_plan.then(|| view! { <a href=embedding.keep("/plan")>"Plan"</a> })}
        </s-app-nav>
        <aside class="floating" aria-label="Connection notices">{move || reconnecting.get().then(notice)}</aside>
    }
}

/// Only the server knows, and tells the browser with the page.
fn billing_is_on() -> bool {
    #[cfg(feature = "ssr")]
    return super::caller::any_merchant().is_ok_and(|call| call.app.settings.pricing.is_some());
    #[cfg(not(feature = "ssr"))]
    false
}
