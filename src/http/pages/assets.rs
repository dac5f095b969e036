//! The front end's files: inside the binary, or under cargo-leptos in its site folder.

use axum::{
    extract::Path,
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use leptos::config::{LeptosOptions, get_config_from_str};

use crate::{http::Site, language::Locale};

const FOR_EVER: &str = "public, max-age=31536000, immutable";

struct Asset {
    path: &'static str,
    plain: &'static [u8],
    brotli: Option<&'static [u8]>,
}

mod built {
    use super::Asset;

    include!(concat!(env!("OUT_DIR"), "/assets.rs"));
}

/// `Leptos.toml`, under any `LEPTOS_` variables that cargo-leptos sets.
pub(crate) fn leptos_options() -> anyhow::Result<LeptosOptions> {
    Ok(get_config_from_str(include_str!("../../../Leptos.toml"))?)
}

/// What a file's path starts with. It changes with every build, so files can be cached for ever.
pub(crate) fn prefix() -> String {
    if cfg!(feature = "bundle") { format!("/assets/{}", built::BUILD_ID) } else { String::new() }
}

pub(crate) async fn bundled(Path((build, path)): Path<(String, String)>, request: HeaderMap) -> Response {
    let Some(file) = built::FILES.iter().find(|file| file.path == path && build == built::BUILD_ID) else {
        return (StatusCode::NOT_FOUND, "This file is from another version of the app. Reload the page.")
            .into_response();
    };
    let accepted =
        request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let packed = file.brotli.filter(|_| accepted.split(',').any(|coding| coding.trim() == "br"));
    let headers = [
        (header::CONTENT_TYPE, content_type(&path)),
        (header::CACHE_CONTROL, FOR_EVER),
        (header::VARY, "accept-encoding"),
    ];
    let mut response = (headers, packed.unwrap_or(file.plain)).into_response();
    if packed.is_some() {
        response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static("br"));
    }
    response
}

/// A page from another version of the app gets these all the same, since most will suit it.
pub(crate) async fn labels(Path((asked, language)): Path<(String, String)>) -> Response {
    let Some((file, digest)) = Locale::parse(&language).map(Locale::labels) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    ([(header::CACHE_CONTROL, if asked == digest { FOR_EVER } else { "no-store" })], file).into_response()
}

pub(crate) async fn unbundled(site: &Site, path: &str) -> Option<Response> {
    if cfg!(feature = "bundle") || path.contains("..") || path.contains('\\') {
        return None;
    }
    let content = tokio::fs::read(format!("{}{path}", site.leptos.site_root)).await.ok()?;
    Some(
        ([(header::CONTENT_TYPE, content_type(path)), (header::CACHE_CONTROL, "no-cache")], content)
            .into_response(),
    )
}

fn content_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    }
}
