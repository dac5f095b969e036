//! Renders a Leptos view whole, into one buffer. leptos_axum's handlers would stream it in chunks and
//! pass each through leptos_meta, which no page here needs.

use axum::{
    http::Uri,
    response::{Html, IntoResponse, Response},
};
use futures_util::StreamExt;
use leptos::{
    prelude::*,
    reactive::{computed::ScopedFuture, owner::Sandboxed},
};
use leptos_axum::ResponseOptions;
use leptos_integration_utils::{BoxedFnOnce, PinnedFuture, PinnedStream, build_response};
use leptos_router::location::RequestUrl;

/// `provide` gives the view its context. The page may set the status through [`ResponseOptions`].
pub(crate) async fn whole<V: IntoView + 'static>(
    uri: &Uri,
    provide: impl FnOnce() + Send + 'static,
    view: impl FnOnce() -> V + Send + 'static,
) -> Response {
    let path = uri.path_and_query().map_or("/", |path| path.as_str());
    let (url, options) = (RequestUrl::new(&format!("http://app.invalid{path}")), ResponseOptions::default());
    let page_options = options.clone();
    let context = move || {
        provide_context(url);
        provide_context(page_options);
        provide();
    };
    let (owner, chunks) = build_response(view, context, markup_then_data, false);
    // Leptos leaves the owner on this thread, where another request would find it, and with it this one's
    // caller and language. It is current only while this page is being polled.
    owner.clone().unset();
    let drawing = owner.with(|| ScopedFuture::new(async { chunks.await.collect::<String>().await }));
    let html = Sandboxed::new(async move {
        let html = drawing.await;
        owner.unset_with_forced_cleanup();
        html
    });
    let html = html.await;
    let status = options.0.read().ok().and_then(|parts| parts.status);
    (status.unwrap_or_default(), Html(html)).into_response()
}

fn markup_then_data<V: IntoView + 'static>(
    view: V,
    data: BoxedFnOnce<PinnedStream<String>>,
    _out_of_order: bool,
) -> PinnedFuture<PinnedStream<String>> {
    Box::pin(async move {
        // Only a page that has been drawn has asked for all of its data.
        let data = futures_util::stream::once(async { data() }).flatten();
        view.to_html_stream_in_order().chain(data).boxed()
    })
}
