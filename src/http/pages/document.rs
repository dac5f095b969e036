//! Every HTML response: who may frame it, and which scripts it may run.

use axum::{
    http::{HeaderValue, StatusCode, Uri, header},
    response::{Html, IntoResponse, Response},
};
use leptos::{nonce::Nonce, prelude::provide_context};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{assets, render};
use crate::{
    http::Site,
    model::ShopDomain,
    ui::{
        error::Problem,
        shell::{BridgeTags, FrontEnd, Shell},
    },
};

pub(crate) enum Framing {
    /// By the admin, and by the shop if it is known. `app` is the client id for App Bridge, unless that is the default's.
    Admin {
        shop: Option<ShopDomain>,
        app: Option<String>,
    },
    Never,
}

/// A page with no WASM, for the moments before or outside the app.
pub(crate) struct PlainPage<'a> {
    pub status: StatusCode,
    pub framing: &'a Framing,
    pub title: &'a str,
    pub body: Markup,
    /// Our own source text. It reads whatever it needs of the request from attributes.
    pub script: Option<&'static str>,
}

/// A link's text and address.
pub(crate) type Action<'a> = Option<(&'a str, &'a str)>;

impl Site {
    /// Renders the Leptos app whole, with its data, for the caller in `context`.
    pub(crate) async fn app_page(
        &self,
        framing: &Framing,
        context: impl Send + Sync + 'static,
        uri: &Uri,
    ) -> Response {
        let nonce = Nonce::new();
        let shell = Shell {
            options: (*self.leptos).clone(),
            assets: assets::prefix(),
            bridge: self.bridge_tags(framing),
            locale: self.locale(),
        };
        let (page_nonce, reader) = (nonce.clone(), self.reader);
        let provide = move || {
            provide_context(page_nonce);
            provide_context(context);
            reader.into_iter().for_each(provide_context);
        };
        self.secure(render::whole(uri, provide, || shell.view()).await, framing, &nonce)
    }

    /// Starts the download of the merchant's front end. Unlike a preload, it goes on when the page is left.
    pub(crate) fn prefetch(&self) -> Markup {
        let FrontEnd { script, module, labels } =
            FrontEnd::of(&self.leptos, &assets::prefix(), true, self.locale());
        html! { @for href in [module, script, labels] { link rel="prefetch" crossorigin href=(href); } }
    }

    pub(crate) fn plain_page(&self, page: PlainPage<'_>) -> Response {
        let main = html! { main.page.narrow { .card { h1 { (page.title) } (page.body) } } };
        self.bare_page(PlainPage { body: main, ..page })
    }

    /// For a page that has its own layout and heading.
    pub(crate) fn bare_page(&self, page: PlainPage<'_>) -> Response {
        let (nonce, assets) = (Nonce::new(), assets::prefix());
        let bridge = self.bridge_tags(page.framing);
        let markup = html! {
            (DOCTYPE)
            html lang=(self.locale()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    @if let Some(bridge) = bridge {
                        meta name="shopify-api-key" content=(bridge.client_id);
                        @if let Some(shop) = bridge.shop { meta name="shopify-shop" content=(shop); }
                        script src=(bridge.script) {}
                    }
                    title { (page.title) }
                    link rel="icon" href={ (assets) "/favicon.svg" };
                    link rel="stylesheet" href={ (assets) "/" (self.leptos.site_pkg_dir) "/" (self.leptos.output_name) ".css" };
                    @if self.reader.is_none() { link rel="stylesheet" href={ (assets) "/staff.css" }; }
                }
                body {
                    (page.body)
                    @if let Some(source) = page.script { script type="module" nonce=(&*nonce) { (PreEscaped(source)) } }
                }
            }
        };
        self.secure((page.status, Html(markup.into_string())).into_response(), page.framing, &nonce)
    }

    pub(crate) fn message_page(
        &self,
        status: StatusCode,
        framing: &Framing,
        title: &str,
        text: &str,
        action: Action<'_>,
    ) -> Response {
        let body = html! { p { (text) } (button(action)) };
        self.plain_page(PlainPage { status, framing, title, body, script: None })
    }

    pub(crate) fn problem_page(
        &self,
        framing: &Framing,
        title: &str,
        problem: &Problem,
        action: Action<'_>,
    ) -> Response {
        let body = html! { (self.problem_text(problem)) (button(action)) };
        self.plain_page(PlainPage { status: problem.kind.status(), framing, title, body, script: None })
    }

    /// A merchant can pass the cause on to whoever runs the app.
    pub(crate) fn problem_text(&self, problem: &Problem) -> Markup {
        let Problem { message, detail, .. } = self.explain(problem.clone());
        html! {
            p { (message) }
            @if let Some(detail) = detail {
                details.subdued { summary { (self.say("page-detail")) } p lang="en" { (detail) } }
            }
        }
    }

    fn bridge_tags(&self, framing: &Framing) -> Option<BridgeTags> {
        let Framing::Admin { shop, app } = framing else {
            return None;
        };
        let shop = shop.as_ref().map(ShopDomain::to_string);
        Some(BridgeTags {
            client_id: app.as_ref().unwrap_or(&self.app.settings.credentials.client_id).clone(),
            shop,
            script: self.app.urls.app_bridge(),
        })
    }

    fn secure(&self, mut response: Response, framing: &Framing, nonce: &str) -> Response {
        let urls = &self.app.urls;
        let scripts = format!("script-src 'self' 'nonce-{nonce}' 'wasm-unsafe-eval'");
        let policy = match framing {
            // Nothing else is restricted here, since App Bridge's needs are not documented.
            Framing::Admin { shop, .. } => {
                format!(
                    "frame-ancestors {}; {scripts} {}",
                    urls.frame_ancestors(shop.as_ref()),
                    urls.script_sources()
                )
            }
            Framing::Never => format!("frame-ancestors 'none'; {scripts}"),
        };
        let Ok(policy) = HeaderValue::try_from(policy + "; object-src 'none'; base-uri 'self'") else {
            return StatusCode::INTERNAL_SERVER_ERROR.into_response();
        };
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_SECURITY_POLICY, policy);
        // A page's address can hold an ID token or an invitation.
        headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("strict-origin-when-cross-origin"));
        response
    }
}

fn button(action: Action<'_>) -> Markup {
    html! { @if let Some((label, href)) = action { .actions { a.button.primary href=(href) { (label) } } } }
}

/// 302, as Shopify's own libraries send.
pub(crate) fn redirect(to: &str) -> Response {
    (StatusCode::FOUND, [(header::LOCATION, to)]).into_response()
}
