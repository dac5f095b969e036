//! The document around a Leptos page.

use leptos::{either::Either, nonce::use_nonce, prelude::*};

use super::{merchant::MerchantApp, staff::StaffApp};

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
}

impl Shell {
    pub(crate) fn view(self) -> impl IntoView {
        let Self { options, assets, bridge } = self;
        let (folder, name, embedded) = (&options.site_pkg_dir, &*options.output_name, bridge.is_some());
        let style = format!("{assets}/{folder}/{name}.css");
        // cargo-leptos builds only the module that holds every page.
        let module = if embedded && cfg!(feature = "bundle") { "merchant" } else { name };
        let package = format!("{assets}/{folder}/{module}");
        // Leptos's own script expects another file name unless cargo-leptos compiled it.
        let start = format!(
            "import load, {{ hydrate }} from '{package}.js'; await load({{ module_or_path: '{package}.wasm' }}); hydrate();"
        );
        let bridge = bridge.map(|BridgeTags { client_id, shop, script }| {
            view! {
                <meta name="shopify-api-key" content=client_id />
                <meta name="shopify-shop" content=shop />
                <script src=script></script>
            }
        });
        view! {
            <!DOCTYPE html>
            <html lang="en">
                <head>
                    <meta charset="utf-8" />
                    <meta name="viewport" content="width=device-width, initial-scale=1" />
                    {bridge}
                    <title>"Shopmoor"</title>
                    <link rel="icon" href=format!("{assets}/favicon.svg") />
                    <link rel="stylesheet" href=style />
                    <script type="module" nonce=use_nonce()>{start}</script>
                    <AutoReload options />
                </head>
                <body>{if embedded { Either::Left(MerchantApp()) } else { Either::Right(StaffApp()) }}</body>
            </html>
        }
    }
}
