//! The pages inside the Shopify admin.

mod home;

use leptos::{ev::Custom, prelude::*};

use super::{
    client::{RECONNECTED, RECONNECTING},
    components::{Tone, banner},
};
pub(super) use home::home;

/// What every page shares: the menu that App Bridge copies into the admin, and word of a reconnection.
#[component]
pub(super) fn Frame() -> impl IntoView {
    let reconnecting = RwSignal::new(false);
    Effect::new(move || {
        for (event, waiting) in [(RECONNECTING, true), (RECONNECTED, false)] {
            window_event_listener(Custom::<web_sys::Event>::new(event), move |_| reconnecting.set(waiting));
        }
    });
    let notice = || banner(Tone::Info, "Reconnecting to Shopify. This can take up to a minute.", ());
    view! {
        <s-app-nav>
            <a href="/" rel="home">"Home"</a>
        </s-app-nav>
        <aside class="floating" aria-label="Connection notices">{move || reconnecting.get().then(notice)}</aside>
    }
}
