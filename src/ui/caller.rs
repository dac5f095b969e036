//! The first step of every server function. `http` verifies the caller before a page is rendered
//! or a function's arguments are read, and puts them here.

use leptos::prelude::use_context;

use super::error::{Answer, Kind, Problem};
use crate::{app::App, connections::Merchant};

#[derive(Clone)]
pub(crate) struct MerchantCall {
    pub app: App,
    pub merchant: Merchant,
}

pub(super) fn merchant() -> Answer<MerchantCall> {
    use_context().ok_or_else(no_id_token)
}

pub(crate) fn no_id_token() -> Problem {
    Problem::new(
        Kind::NeedsNewIdToken,
        "This request needs an ID token. Open the app from the Shopify admin.",
    )
}
