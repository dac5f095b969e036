use crate::{config::Settings, model::ShopDomain};

const ADMIN: &str = "https://admin.shopify.com";
const CDN: &str = "https://cdn.shopify.com";

/// Shopify's addresses. Nothing else in the app knows whether Shopify is real.
#[derive(Clone)]
pub(crate) struct Urls {
    stand_in: Option<String>,
    client_id: String,
}

impl Urls {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { stand_in: settings.shopify_url.clone(), client_id: settings.credentials.client_id.clone() }
    }

    /// Where one of Shopify's `https://` addresses is reached.
    pub(crate) fn locate(&self, url: &str) -> String {
        match (&self.stand_in, url.strip_prefix("https://")) {
            (Some(origin), Some(rest)) => format!("{origin}/{rest}"),
            _ => url.to_owned(),
        }
    }

    pub(crate) fn app_bridge(&self) -> String {
        self.locate(&format!("{CDN}/shopifycloud/app-bridge.js"))
    }

    /// A page of this app inside the shop's admin. `path` starts with a slash.
    pub(crate) fn app_in_admin(&self, shop: &ShopDomain, path: &str) -> String {
        let path = if path == "/" { "" } else { path };
        self.locate(&format!("{ADMIN}/store/{}/apps/{}{path}", shop.name(), self.client_id))
    }

    /// The sources of Shopify's scripts, for `script-src`.
    pub(crate) fn script_sources(&self) -> String {
        self.with_stand_in(CDN.to_owned())
    }

    /// Who may frame a page for this shop, for `frame-ancestors`.
    pub(crate) fn frame_ancestors(&self, shop: Option<&ShopDomain>) -> String {
        self.with_stand_in(match shop {
            Some(shop) => format!("https://{shop} {ADMIN}"),
            None => ADMIN.to_owned(),
        })
    }

    fn with_stand_in(&self, sources: String) -> String {
        match &self.stand_in {
            Some(origin) => format!("{sources} {origin}"),
            None => sources,
        }
    }
}
