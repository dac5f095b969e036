//! The pages inside the Shopify admin.

mod connection;
mod dashboard;
mod fulfil;
mod home;
mod invitation;
#[cfg(feature = "ssr")]
mod obstacles;
mod offers;
mod order;
mod orders;
mod plan;
#[cfg(feature = "ssr")]
mod receipt;
#[cfg(feature = "ssr")]
mod status;
mod usage;
mod verdict;

use leptos::{ev::Custom, prelude::*};
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    path,
};

use super::{
    client::{RECONNECTED, RECONNECTING},
    components::{
        Embedding, Held, Hydrated, Tone, all, anchor, any_anchor, banner, not_found, nothing, reactive,
    },
    labels::label,
};

#[component]
pub(super) fn MerchantApp() -> impl IntoView {
    Hydrated::provide();
    Embedding::provide();
    let (has_plan, is_locked) = SharedValue::new(billing).into_inner();
    let unless_locked = move |page: fn() -> AnyView| if is_locked { plan::plan } else { page };
    view! {
        <Router>
            {frame(has_plan, is_locked)}
            <main class="page">
                <FlatRoutes fallback=not_found>
                    <Route path=path!("/") view=unless_locked(home::home) />
                    <Route path=path!("/orders") view=unless_locked(orders::orders) />
                    <Route path=path!("/orders/:id") view=unless_locked(order::order) />
                    <Route path=path!("/plan") view=plan::plan />
                    <Route path=path!("/connection") view=connection::connection />
                </FlatRoutes>
            </main>
        </Router>
    }
}

/// What every page shares: the menu that App Bridge copies into the admin, and word of a reconnection.
fn frame(has_plan: bool, is_locked: bool) -> AnyView {
    let reconnecting = Held::new(None);
    if !cfg!(feature = "ssr") {
        for (event, waiting) in [(RECONNECTING, true), (RECONNECTED, false)] {
            window_event_listener(Custom::<web_sys::Event>::new(event), move |_| reconnecting.set(waiting));
        }
    }
    let notice = reactive(move || match reconnecting.get() {
        Some(true) => banner(Tone::Info, label("ui-reconnecting"), nothing()),
        _ => nothing(),
    });
    let menu = all![
        any_anchor("", Embedding::current().keep("/"), (None, Some("home")), label("ui-home")),
        (!is_locked).then(|| anchor("", "/orders", label("ui-orders"))),
        anchor("", "/connection", label("ui-connection")),
        has_plan.then(|| anchor("", "/plan", label("ui-plan"))),
    ];
    view! {
        <s-app-nav>{menu}</s-app-nav>
        <aside class="floating" aria-label=label("ui-notices")>{notice}</aside>
    }
    .into_any()
}

/// Whether there is a plan, and whether the shop is locked. Only the server knows, and tells the browser with the page.
fn billing() -> (bool, bool) {
    #[cfg(feature = "ssr")]
    if let Ok(call) = super::caller::any_merchant() {
        return (call.app.billing().is_on_for(&call.merchant.record), call.is_locked);
    }
    (false, false)
}
