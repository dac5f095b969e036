//! Getting a new ID token for a page load. These pages hold no data.

use axum::{
    http::{StatusCode, request::Parts},
    response::Response,
};
use maud::html;
use sha2::{Digest, Sha256};

use crate::{
    http::{
        Site,
        pages::{PageLoad, PlainPage, exit_frame::not_allowed, parameter, redirect},
    },
    shopify::{
        host::host_of,
        target::{AppPath, with_query},
    },
    ui::error::Problem,
};

const MOST_BOUNCES: u8 = 3;

/// A page load that must be made again with a new ID token.
pub(super) struct Bounce {
    pub load: PageLoad,
    /// The fingerprint of a token that App Bridge may hand back, and that is no use.
    pub refused: Option<String>,
}

/// Lets the page recognise a token without holding it.
pub(super) fn fingerprint(id_token: &str) -> String {
    hex::encode(&Sha256::digest(id_token)[..8])
}

pub(super) async fn show(site: Site, request: Parts) -> Response {
    let site = site.for_merchant(&request);
    let load = PageLoad::read(&request).find_app(&site, &request).await;
    let Some(to) = parameter(&request, "to").map_or(Some(AppPath::default()), |to| AppPath::parse(&to))
    else {
        return site.problem_page(&load.in_admin(), &site.say("page-not-allowed"), &not_allowed(), None);
    };
    let refused =
        parameter(&request, "refused").filter(|print| print.len() == 16 && hex::decode(print).is_ok());
    Bounce { load: PageLoad { path: to, ..load }, refused }.page(&site, StatusCode::OK, None)
}

impl Bounce {
    pub(super) fn redirect(self, site: &Site, why: &Problem) -> Response {
        let Some(shop) = self.load.shop.as_ref().filter(|_| self.load.bounces < MOST_BOUNCES) else {
            return self.page(site, StatusCode::OK, Some(why).filter(|_| self.load.bounces > 0));
        };
        let mut pairs =
            vec![("shop", shop.to_string()), ("host", host_of(shop)), ("embedded", "1".to_owned())];
        pairs.extend([("to", self.load.path.to_string()), ("bounces", self.load.bounces.to_string())]);
        pairs.extend(self.refused.map(|print| ("refused", print)));
        redirect(&self.load.keep_known(&with_query("/bounce", pairs)))
    }

    pub(super) fn page(&self, site: &Site, status: StatusCode, why: Option<&Problem>) -> Response {
        let (framing, again) = (&self.load.in_admin(), self.load.again());
        let why = html! { @if let Some(why) = why { (site.problem_text(why)) } };
        let retry = html! { a.button.primary href=(again) { (site.say("ui-try-again")) } };
        if self.load.bounces >= MOST_BOUNCES {
            let status = if status.is_success() { StatusCode::UNAUTHORIZED } else { status };
            let body = html! { p { (site.say("page-gave-up")) } (why) .actions { (retry) } };
            return site.plain_page(PlainPage {
                status,
                framing,
                title: &site.say("page-not-opened"),
                body,
                script: None,
            });
        }
        let target = with_query(&again, [("bounces", (self.load.bounces + 1).to_string())]);
        let (title, wait) = match self.refused {
            Some(_) => (&site.say("page-reconnecting"), site.say("page-reconnecting-text")),
            None => (&site.say("page-opening"), site.say("page-moment")),
        };
        let body = html! {
            (site.prefetch())
            (why)
            p #bounce .subdued role="status" data-target=(target) data-refused=[&self.refused]
                data-stuck=(site.say("page-stuck")) { (wait) }
            #stuck .actions hidden { (retry) }
        };
        site.plain_page(PlainPage { status, framing, title, body, script: Some(include_str!("bounce.js")) })
    }
}
