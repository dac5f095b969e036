//! Where a merchant lands from an invitation. Accepting it takes a press inside their admin.

use axum::{
    http::{StatusCode, request::Parts},
    response::Response,
};
use maud::html;

use crate::{
    http::{
        Site,
        pages::{Framing, PlainPage, parameter, redirect},
    },
    model::Reason,
    shopify::target::with_query,
    ui::error::Answer,
};

pub(super) async fn show(site: Site, request: Parts) -> Response {
    let site = site.for_merchant(&request);
    let page = page(&site, &parameter(&request, "token").unwrap_or_default()).await;
    page.unwrap_or_else(|problem| {
        site.problem_page(&Framing::Never, &site.say("page-bad-invitation"), &problem, None)
    })
}

async fn page(site: &Site, token: &str) -> Answer<Response> {
    let (shop, inviter) = site.app.staff().invitation(token).await?;
    let row = site.app.store.shop(&shop).await?;
    let app = row.as_ref().and_then(|row| row.app.as_deref());
    let urls = site.app.urls.of_app(app);
    let review = urls.app_in_admin(&shop, &with_query("/connection", [("invitation", token)]));
    if row.as_ref().is_some_and(|row| row.reason != Some(Reason::Uninstalled)) {
        return Ok(redirect(&review));
    }
    // Shopify ends an install on the app's home page, so the invitation cannot travel through it.
    let install = if site.app.settings.legacy_install && app.is_none() {
        urls.authorize(&shop, &Default::default())
    } else {
        urls.install(&shop)
    };
    let body = html! {
        p { (site.locale().say_with("page-invitation-text", &[("business", &inviter.tenant_name), ("shop", shop.as_str())])) }
        .actions {
            a.button href=(install) target="_blank" rel="noopener" { (site.say("page-install")) }
            a.button.primary href=(review) { (site.say("page-review")) }
        }
    };
    Ok(site.plain_page(PlainPage {
        status: StatusCode::OK,
        framing: &Framing::Never,
        title: &site.say("page-invitation"),
        body,
        script: None,
    }))
}
