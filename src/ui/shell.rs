//! The document around a Leptos page.

use leptos::{either::Either, nonce::use_nonce, prelude::*};

use super::{merchant::MerchantApp, staff::StaffApp};
use crate::language::Locale;

/// What App Bridge needs to start.
#[derive(Clone)]
pub(crate) struct BridgeTags {
    pub client_id: String,
    pub shop: Option<String>,
    pub script: String,
}

#[derive(Clone)]
pub(crate) struct Shell {
    pub options: LeptosOptions,
    /// What every static file's path starts with.
    pub assets: String,
    /// Present for a merchant's page, and absent for the settings.
    pub bridge: Option<BridgeTags>,
    pub locale: Locale,
}

/// The addresses of what hydration needs.
pub(crate) struct FrontEnd {
    pub script: String,
    pub module: String,
    pub labels: String,
}

impl FrontEnd {
    pub(crate) fn of(options: &LeptosOptions, assets: &str, is_merchants: bool, locale: Locale) -> Self {
        // cargo-leptos builds only the module that holds every page.
        let name = if is_merchants && cfg!(feature = "bundle") { "merchant" } else { &options.output_name };
        let package = format!("{assets}/{}/{name}", options.site_pkg_dir);
        Self {
            script: format!("{package}.js"),
            module: format!("{package}.wasm"),
            labels: format!("/labels/{}/{}", locale.labels().digest, locale.language()),
        }
    }
}

impl Shell {
    pub(crate) fn view(self) -> impl IntoView {
        let Self { options, assets, bridge, locale } = self;
        let (folder, name, embedded) = (&options.site_pkg_dir, &*options.output_name, bridge.is_some());
        let style = format!("{assets}/{folder}/{name}.css");
        let FrontEnd { script, module, labels } = FrontEnd::of(&options, &assets, embedded, locale);
        // Leptos's own script expects another file name unless cargo-leptos compiled it. And it uses
        // `fetch`, which App Bridge replaces with one that first waits for an ID token.
        let start = format!(
            "import load, {{ hydrate }} from '{script}'; \
             const get = (url, responseType) => new Promise((done, onerror) => {{ \
                 const request = Object.assign(new XMLHttpRequest(), {{ onerror, onload: () => done(request.response) }}); \
                 request.open('GET', url); request.responseType = responseType; request.send(); }}); \
             const labels = get('{labels}', 'text'); \
             await load({{ module_or_path: await get('{module}', 'arraybuffer') }}); hydrate(await labels);"
        );
        // Before App Bridge, which blocks whatever follows it.
        let preload =
            |href| view! { <link rel="preload" r#as="fetch" crossorigin="" fetchpriority="low" href=href /> };
        let bridge = bridge.map(|BridgeTags { client_id, shop, script }| {
            view! {
                <meta name="shopify-api-key" content=client_id />
                <meta name="shopify-shop" content=shop />
                <script src=script></script>
            }
        });
        view! {
            <!DOCTYPE html>
            <html lang=locale.to_string()>
                <head>
                    <meta charset="utf-8" />
                    <meta name="viewport" content="width=device-width, initial-scale=1" />
                    {[module, labels].map(preload)}
                    {bridge}
                    <title>"Shopmoor"</title>
                    <link rel="icon" href=format!("{assets}/favicon.svg") />
                    <link rel="stylesheet" href=style />
                    {(!embedded).then(|| view! { <link rel="stylesheet" href=format!("{assets}/staff.css") /> })}
                    <script type="module" nonce=use_nonce()>{start}</script>
                    <AutoReload options />
                </head>
                <body>{if embedded { Either::Left(MerchantApp()) } else { Either::Right(StaffApp()) }}</body>
            </html>
        }
    }
}
