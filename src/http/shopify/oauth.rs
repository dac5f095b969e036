//! The code grant's two routes.

use std::time::Duration;

use axum::{
    http::{StatusCode, request::Parts},
    response::Response,
};

use crate::{
    http::{
        Site,
        pages::{Framing, PageLoad, cookies, exit_frame, parameter, redirect},
    },
    model::{Reason, ShopDomain},
    shopify::{
        signature::SignedQuery,
        target::{AppPath, with_query},
    },
    store::oauth_states::OauthState,
    ui::error::{Answer, Kind, Problem},
};

/// Begin the code grant
///
/// Anyone can follow a link here, so it chooses no tenant and revives no disconnected shop.
#[utoipa::path(
    get, path = "/shopify/oauth/authorize", tag = "Shopify",
    params(
        ("shop" = String, Query),
        ("to" = Option<String>, Query, description = "The app's page to end on"),
        ("client_id" = Option<String>, Query, description = "Which of the server's apps asks. By default, the shop's own"),
        ("embedded" = Option<String>, Query, description = "`1` inside the admin's iframe"),
    ),
    responses(
        (status = 200, description = "The shop is disconnected, and the page offers Connect"),
        (status = 302, description = "To Shopify's consent screen, or out of the iframe first"),
        (status = 400, description = "The shop or the page is not allowed"),
    ),
)]
pub(crate) async fn authorize(site: Site, request: Parts) -> Response {
    let site = site.for_whoever_sent(&request);
    let shop = ShopDomain::from_input(&parameter(&request, "shop").unwrap_or_default()).ok();
    let load = PageLoad::read(&request);
    let load = PageLoad { shop: shop.or(load.shop), ..load }.find_app(&site, &request).await;
    let framing = load.framing();
    begin(&site, &request, &load).await.unwrap_or_else(|problem| {
        site.problem_page(&framing, &site.say("page-not-connected"), &problem, None)
    })
}

async fn begin(site: &Site, request: &Parts, load: &PageLoad) -> Answer<Response> {
    let (connections, urls) = (&site.app.connections, load.urls(site));
    let shop = ShopDomain::from_input(&parameter(request, "shop").unwrap_or_default());
    let shop = shop.map_err(|invalid| Problem::of(Kind::BadInput, &invalid))?;
    let to = parameter(request, "to").map_or(Some(AppPath::default()), |to| AppPath::parse(&to));
    let to = to.ok_or_else(exit_frame::not_allowed)?;
    if load.in_frame {
        return Ok(exit_frame::redirect_through(&shop, load, &urls.authorize(&shop, &to)));
    }
    if site.app.store.shop(&shop).await?.is_some_and(|row| row.reason == Some(Reason::Disconnected)) {
        let text = site.locale().say_with("page-disconnected-text", &[("shop", shop.as_str())]);
        let page = urls.app_in_admin(&shop, "/connection");
        return Ok(site.message_page(
            StatusCode::OK,
            &Framing::Never,
            &site.say("page-disconnected"),
            &text,
            Some((&site.say("page-connect"), &page)),
        ));
    }
    let state = OauthState { staff_id: None, tenant: None, return_to: to.to_string(), app: load.app.clone() };
    let consent = connections.begin_code_grant(&shop, &state).await?;
    let mut response = redirect(&consent.url);
    cookies::bind_to_browser(&site.app.settings, response.headers_mut(), &consent);
    Ok(response)
}

/// Finish the code grant, in the browser that began it
#[utoipa::path(
    get, path = "/shopify/oauth/callback", tag = "Shopify",
    params(
        ("shop" = String, Query),
        ("code" = String, Query),
        ("state" = String, Query),
        ("timestamp" = i64, Query),
        ("hmac" = String, Query),
    ),
    responses(
        (status = 302, description = "The shop is connected"),
        (status = "default", description = "A page that says why it is not, and offers a restart"),
    ),
)]
pub(crate) async fn callback(site: Site, request: Parts) -> Response {
    let shop = parameter(&request, "shop").and_then(|shop| ShopDomain::parse(&shop).ok());
    let (site, mut begun) = (site.for_whoever_sent(&request), None);
    let mut response = match finish(&site, &request, &mut begun).await {
        Ok(destination) => redirect(&destination),
        Err(problem) => {
            let restart = restart(&site, &request, shop.as_ref(), begun.as_ref());
            site.problem_page(
                &Framing::Never,
                &site.say("page-not-connected"),
                &problem,
                Some((&site.say("page-start-again"), &restart)),
            )
        }
    };
    if begun.is_some() {
        let name = cookies::for_state(&parameter(&request, "state").unwrap_or_default());
        cookies::set(&site.app.settings, response.headers_mut(), &name, "", Duration::ZERO);
    }
    response
}

/// Gives the address to end on. `begun` is filled once the state is spent.
async fn finish(site: &Site, request: &Parts, begun: &mut Option<OauthState>) -> Answer<String> {
    let (connections, settings) = (&site.app.connections, &site.app.settings);
    // Whether Shopify signs a refusal is unconfirmed, and saying so needs no proof.
    let declined = parameter(request, "error").map(|_| {
        Problem::new(Kind::Forbidden, "The request was declined at Shopify, so nothing has changed.")
            .told_as("error-declined")
    });
    let refuse = |why: String| {
        declined.clone().unwrap_or_else(|| Problem::new(Kind::BadInput, why).told_as("error-approval"))
    };
    let state = &parameter(request, "state").unwrap_or_default();
    let browser = cookies::read(settings, &request.headers, &cookies::for_state(state)).unwrap_or_default();
    // Only the app that began the grant can end it. With no such grant, the shop's app gives the reason.
    let (begun_for, app) = match connections.parties_to_state(state, &browser).await? {
        Some((shop, app)) => (Some(shop), app),
        None => (None, PageLoad::read(request).find_app(site, request).await.app),
    };
    let app = site.app.app(app.as_deref()).await?;
    let query =
        SignedQuery::from_admin(request.uri.query().unwrap_or_default(), &app.credentials, site.app.now());
    let query = query.map_err(|fault| refuse(format!("Shopify's answer was refused, because {fault}.")))?;
    let shop = ShopDomain::parse(query.get("shop").unwrap_or_default());
    let shop = shop.map_err(|_| refuse("Shopify's answer names no shop.".to_owned()))?;

    if let Some(other) = begun_for.filter(|other| other != shop.as_str()) {
        return Err(refuse(format!(
            "This approval was begun for {other}, but Shopify answered for {shop}. \
         If that is the same shop's permanent name, start again, which uses it."
        )));
    }
    let stale =
        "This approval was used already, took more than five minutes, or was begun in another browser.";
    let state = begun.insert(
        connections.spend_state(&shop, state, &browser).await?.ok_or_else(|| refuse(stale.to_owned()))?,
    );
    let code = query.get("code").filter(|_| declined.is_none());
    let code = code.ok_or_else(|| refuse("Shopify's answer holds no code.".to_owned()))?;

    site.app.staff().finish_code_grant(connections, &shop, state, code.into()).await?;
    Ok(match state.staff_id {
        Some(_) => state.return_to.clone(),
        None => site.app.urls.of_app(app.further_id()).app_in_admin(&shop, &state.return_to),
    })
}

fn restart(site: &Site, request: &Parts, shop: Option<&ShopDomain>, begun: Option<&OauthState>) -> String {
    let has_session = cookies::read(&site.app.settings, &request.headers, cookies::SESSION).is_some();
    match (shop, begun) {
        (Some(shop), Some(OauthState { staff_id: Some(_), tenant: None, .. })) => {
            format!("/settings/shops/{shop}")
        }
        _ if begun.map_or(has_session, |begun| begun.staff_id.is_some()) => {
            with_query("/settings/connect", shop.map(|shop| ("shop", shop.as_str())))
        }
        (Some(shop), _) => {
            let to = begun.and_then(|begun| AppPath::parse(&begun.return_to));
            site.app
                .urls
                .of_app(begun.and_then(|begun| begun.app.as_deref()))
                .authorize(shop, &to.unwrap_or_default())
        }
        (None, _) => "/".to_owned(),
    }
}
