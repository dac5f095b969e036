//! What a request for a page says about itself. None of it is trusted until a token is verified.

use axum::http::{HeaderMap, header, request::Parts};

use super::{Framing, reader::locale_in_address};
use crate::{
    http::{Site, limits::bots::is_shopifys_app},
    language::Locale,
    model::ShopDomain,
    shopify::{
        host,
        id_token::Unverified,
        target::{AppPath, with_query},
        urls::Urls,
    },
};

pub(crate) struct PageLoad {
    pub shop: Option<ShopDomain>,
    /// The client id of the further app that it is for. Only [`PageLoad::find_app`] sets it.
    pub app: Option<String>,
    /// In the admin's iframe, or in Shopify's mobile app, which needs no frame.
    pub in_frame: bool,
    /// Whether the browser said that this is a whole tab.
    pub in_tab: bool,
    pub id_token: Option<String>,
    pub locale: Option<Locale>,
    /// How often this load has been to the bounce page.
    pub bounces: u8,
    /// The page, with its own query and without Shopify's.
    pub path: AppPath,
}

impl PageLoad {
    pub(crate) fn read(request: &Parts) -> Self {
        let parameter = |name| parameter(request, name);
        let destination = request.headers.get("sec-fetch-dest");
        let shop = match parameter("shop") {
            Some(shop) => ShopDomain::parse(&shop).ok(),
            None => parameter("host").as_deref().and_then(host::shop_of),
        };
        Self {
            shop,
            app: None,
            // A frame that is reloaded may have lost `embedded`, and is then known by the browser's word.
            in_frame: parameter("embedded").as_deref() == Some("1")
                || destination.is_some_and(|to| to == "iframe")
                || is_shopifys_app(&request.headers),
            in_tab: destination.is_some_and(|to| to == "document"),
            id_token: parameter("id_token"),
            locale: locale_in_address(request),
            bounces: parameter("bounces").and_then(|count| count.parse().ok()).unwrap_or(0),
            path: request
                .uri
                .path_and_query()
                .and_then(|path| AppPath::parse(path.as_str()))
                .unwrap_or_default(),
        }
    }

    /// For a load with no good token: the app that its token or its address names, or else its shop's.
    /// A client id is no secret, so this needs no proof. Where the database fails, the default is left.
    pub(crate) async fn find_app(mut self, site: &Site, request: &Parts) -> Self {
        let token = self.id_token.as_deref().and_then(|token| Unverified::read(token).ok());
        let audience = token.and_then(|token| token.audience().map(str::to_owned));
        for named in audience.into_iter().chain(parameter(request, "client_id")) {
            if let Ok(Some(app)) = site.app.find_app(&named).await {
                return Self { app: app.further_id().map(str::to_owned), ..self };
            }
        }
        if let Some(shop) = &self.shop {
            self.app = site.app.store.shop(shop).await.ok().flatten().and_then(|row| row.app);
        }
        self
    }

    pub(crate) fn urls(&self, site: &Site) -> Urls {
        site.app.urls.of_app(self.app.as_deref())
    }

    pub(crate) fn in_admin(&self) -> Framing {
        Framing::Admin { shop: self.shop.clone(), app: self.app.clone() }
    }

    pub(crate) fn framing(&self) -> Framing {
        if self.in_frame { self.in_admin() } else { Framing::Never }
    }

    /// The same page in the frame, less the token.
    pub(crate) fn again(&self) -> String {
        self.keep_known(&self.path.embedded(self.shop.as_ref()))
    }

    /// Keeps a further app and the admin's language known on the way through pages that have no token.
    pub(crate) fn keep_known(&self, address: &str) -> String {
        let app = self.app.clone().map(|client_id| ("client_id", client_id));
        with_query(address, app.into_iter().chain(self.locale.map(|locale| ("locale", locale.to_string()))))
    }
}

/// The shop of the page of ours that led here, for an address that has lost its own.
pub(crate) fn referring_shop(request: &Parts, app_url: &str) -> Option<ShopDomain> {
    let referrer = request.headers.get(header::REFERER)?.to_str().ok()?;
    let (_, query) = referrer.strip_prefix(app_url)?.strip_prefix('/')?.split_once('?')?;
    let (_, shop) = form_urlencoded::parse(query.as_bytes()).find(|(name, _)| name == "shop")?;
    ShopDomain::parse(&shop).ok()
}

/// The first value of a query parameter, unless it is empty.
pub(crate) fn parameter(request: &Parts, name: &str) -> Option<String> {
    let mut pairs = form_urlencoded::parse(request.uri.query()?.as_bytes());
    pairs.find(|(key, _)| key == name).map(|(_, value)| value.into_owned()).filter(|value| !value.is_empty())
}

pub(crate) fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}
