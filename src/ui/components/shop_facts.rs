use leptos::prelude::*;

use super::{facts, text};
use crate::{model::ShopDetails, ui::labels::label};

/// The same rows whether or not they are known yet, so that their arrival moves nothing.
pub(crate) fn shop_facts(details: Option<ShopDetails>) -> AnyView {
    let ShopDetails { name, email, currency, timezone, plan } = details.unwrap_or_default();
    let row = |id, value: String| (label(id), text(if value.is_empty() { "–" } else { &value }));
    facts(vec![
        row("ui-name", name),
        row("ui-email", email),
        row("ui-currency", currency),
        row("ui-time-zone", timezone),
        row("ui-shopify-plan", plan),
    ])
}
