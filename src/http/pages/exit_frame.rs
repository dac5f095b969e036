//! Leaving the iframe, which a redirect cannot do.

use axum::{
    http::{StatusCode, request::Parts},
    response::Response,
};
use maud::html;

use super::{PageLoad, PlainPage, parameter, redirect};
use crate::{
    http::Site,
    model::ShopDomain,
    shopify::{host::host_of, target::with_query},
    ui::error::{Kind, Problem},
};

pub(crate) fn redirect_through(shop: &ShopDomain, load: &PageLoad, to: &str) -> Response {
    let exit = with_query("/exitframe", [("shop", shop.as_str()), ("host", &host_of(shop)), ("to", to)]);
    redirect(&load.keep_known(&exit))
}

pub(crate) fn not_allowed() -> Problem {
    Problem::new(Kind::BadInput, "This link leads out of the app, so it was not followed.")
        .told_as("error-exit")
}

pub(crate) async fn show(site: Site, request: Parts) -> Response {
    let site = site.for_merchant(&request);
    let load = PageLoad::read(&request).find_app(&site, &request).await;
    let to = load
        .shop
        .as_ref()
        .zip(parameter(&request, "to"))
        .and_then(|(shop, to)| load.urls(&site).allowed_exit(shop, &to));
    let framing = &load.in_admin();
    let Some(to) = to else {
        return site.problem_page(framing, &site.say("page-not-allowed"), &not_allowed(), None);
    };
    let body = html! {
        p { (site.say("page-reauthorizing-text")) }
        .actions { a #exit .button.primary href=(to) target="_top" { (site.say("page-continue")) } }
    };
    let script = Some(include_str!("exit-frame.js"));
    site.plain_page(PlainPage {
        status: StatusCode::OK,
        framing,
        title: &site.say("page-reauthorizing"),
        body,
        script,
    })
}
