//! Shopify's protocol: ID tokens, signatures, grants and the Admin API.

pub(crate) mod admin;
pub(crate) mod grant;
pub(crate) mod host;
pub(crate) mod id_token;
pub(crate) mod operations;
pub(crate) mod payloads;
mod reply;
pub(crate) mod signature;
pub(crate) mod target;
pub(crate) mod urls;

use std::{sync::Arc, time::Duration};

use crate::{
    clock::Clock,
    config::{Credentials, Settings},
};
use admin::Pacer;
use urls::Urls;

/// What every call to Shopify needs, shared by all shops.
pub(crate) struct Shopify {
    pub urls: Urls,
    pub http: reqwest::Client,
    clock: Arc<dyn Clock>,
    credentials: Credentials,
    api_version: String,
    pacer: Pacer,
}

impl Shopify {
    pub(crate) fn new(
        settings: &Settings,
        http: reqwest::ClientBuilder,
        clock: Arc<dyn Clock>,
    ) -> reqwest::Result<Self> {
        // A redirect would carry a token or the client secret to a host that we never checked.
        let mut http = http
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(Duration::from_secs(5))
            .user_agent(concat!("Shopmoor/", env!("CARGO_PKG_VERSION")));
        if settings.shopify_url.is_some() {
            http = http.no_proxy();
        }
        Ok(Self {
            urls: Urls::new(settings),
            http: http.build()?,
            clock,
            credentials: settings.credentials.clone(),
            api_version: settings.api_version.clone(),
            pacer: Pacer::default(),
        })
    }
}
