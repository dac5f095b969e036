//! What links inside the admin's frame carry. A reload, or a click before hydration, is a new page
//! load, and App Bridge cannot start on one without the shop. Nor would its language be known.

use leptos::prelude::*;

/// A query, which is empty outside the frame.
#[derive(Clone, Default)]
pub(crate) struct Embedding(String);

impl Embedding {
    pub(crate) fn provide() {
        provide_context(Self(SharedValue::new(query).into_inner()));
    }

    pub(crate) fn current() -> Self {
        use_context().unwrap_or_default()
    }

    pub(crate) fn keep(&self, href: &str) -> String {
        let separator = if self.0.is_empty() {
            ""
        } else if href.contains('?') {
            "&"
        } else {
            "?"
        };
        [href, separator, &self.0].concat()
    }

    /// For a form that can be sent before hydration.
    pub(super) fn hidden_fields(&self) -> AnyView {
        let pairs = form_urlencoded::parse(self.0.as_bytes()).into_owned();
        super::group(
            pairs
                .map(|(name, value)| view! { <input type="hidden" name=name value=value /> }.into_any())
                .collect(),
        )
    }
}

/// Only the server knows, and tells the browser with the page.
fn query() -> String {
    #[cfg(feature = "ssr")]
    if let Ok(call) = crate::ui::caller::any_merchant() {
        let home = crate::shopify::target::AppPath::default().embedded(Some(call.merchant.shop()));
        return format!("{}&locale={}", home.trim_start_matches("/?"), call.locale);
    }
    String::new()
}
