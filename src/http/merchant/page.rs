//! A page load in the admin's iframe. Everything is decided here, before rendering starts.

use axum::{
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};

use super::bounce::{Bounce, fingerprint};
use crate::{
    connections::AuthError,
    http::{
        Site,
        pages::{Framing, PageLoad, bearer, exit_frame, parameter, redirect, referring_shop},
    },
    model::{Reason, ShopDomain, Status},
    shopify::{
        id_token::IdTokenError,
        signature::{SignatureError, SignedQuery},
    },
    store::shops::Shop,
    ui::{
        caller::MerchantCall,
        error::{Kind, Problem},
    },
};

pub(super) async fn show(site: Site, request: Parts) -> Response {
    let (site, load) = (site.for_merchant(&request), PageLoad::read(&request));
    let header_token = bearer(&request.headers);
    if let (None, false, Some(shop)) = (header_token, load.in_frame, load.shop.clone()) {
        return outside_the_admin(&site, &shop, &load.find_app(&site, &request).await, &request).await;
    }
    let Some(token) = header_token.or(load.id_token.as_deref()) else {
        return without_token(&site, load, &request).await;
    };
    match admit(&site, &load, token, &request).await {
        Ok(page) => page,
        Err(error) if header_token.is_some() => site.explain(error.into()).into_response(),
        Err(error) => {
            let refused = fingerprint(token);
            refuse(&site, load.find_app(&site, &request).await, refused, error)
        }
    }
}

async fn admit(site: &Site, load: &PageLoad, token: &str, request: &Parts) -> Result<Response, AuthError> {
    let app = &site.app;
    let mut merchant = app.connections.authenticate_reader(token, load.shop.as_ref()).await?;
    if app.connections.must_ask_for_scopes(&mut merchant, true).await? {
        let authorize = app.urls_of(&merchant.record).authorize(merchant.shop(), &load.path);
        let load = PageLoad { app: merchant.record.app.clone(), ..PageLoad::read(request) };
        return Ok(exit_frame::redirect_through(merchant.shop(), &load, &authorize));
    }
    // Nobody is shown the lock on the word of a record that a lost webhook left behind.
    let has_chosen = ["plan_handle", "charge_id"].iter().any(|name| parameter(request, name).is_some());
    if has_chosen || app.is_locked(&merchant.record).await? {
        Box::pin(app.billing().catch_up(&mut merchant, has_chosen)).await;
    }
    let framing = Framing::Admin { shop: Some(merchant.shop().clone()), app: merchant.record.app.clone() };
    Ok(site.app_page(&framing, MerchantCall::new(app, merchant, site.locale()).await?, &request.uri).await)
}

/// Under the legacy flow, this is also how Shopify begins an install.
async fn outside_the_admin(site: &Site, shop: &ShopDomain, load: &PageLoad, request: &Parts) -> Response {
    let (urls, store) = (load.urls(site), &site.app.store);
    if is_signed_for_another_app(site, load, request).await {
        return redirect(&urls.in_admin(shop, "apps"));
    }
    let installed = |row: Shop| row.status != Status::Invalid && row.reason != Some(Reason::Uninstalled);
    if site.app.settings.legacy_install
        && load.app.is_none()
        && !store.shop(shop).await.is_ok_and(|row| row.is_some_and(installed))
    {
        return redirect(&urls.authorize(shop, &load.path));
    }
    redirect(&urls.app_in_admin(shop, load.path.as_str()))
}

/// Shopify can end an install with a signed load that names no app. Finding out which would mean trying
/// every secret, so the merchant is sent to their list of apps instead of to the wrong one.
async fn is_signed_for_another_app(site: &Site, load: &PageLoad, request: &Parts) -> bool {
    let (query, app) = (request.uri.query().unwrap_or_default(), &site.app);
    parameter(request, "hmac").is_some()
        && app.app(load.app.as_deref()).await.is_ok_and(|assumed| {
            matches!(
                SignedQuery::from_admin(query, &assumed.credentials, app.now()),
                Err(SignatureError::Mismatch)
            )
        })
        && app.store.has_apps().await.unwrap_or(false)
}

async fn without_token(site: &Site, mut load: PageLoad, request: &Parts) -> Response {
    if !load.in_frame && (load.in_tab || request.uri.path() == "/") {
        let (text, staff) = (site.say("page-about"), site.say("page-staff"));
        return site.message_page(
            StatusCode::OK,
            &Framing::Never,
            "Shopmoor",
            &text,
            Some((&staff, "/settings")),
        );
    }
    // Where the browser denies a frame its storage, App Bridge has only the address to go by.
    load.shop = load.shop.or_else(|| referring_shop(request, &site.app.settings.app_url));
    let why = Problem::new(Kind::NeedsNewIdToken, "No ID token came.");
    Bounce { load: load.find_app(site, request).await, refused: None }.redirect(site, &why)
}

fn refuse(site: &Site, load: PageLoad, refused: String, error: AuthError) -> Response {
    // A new token would be for the same wrong shop or app.
    let is_mismatch = matches!(
        error,
        AuthError::IdToken(IdTokenError::Destination | IdTokenError::Audience | IdTokenError::OtherApp)
    );
    let (title, problem) = (site.say("page-not-opened"), Problem::from(error));
    if is_mismatch {
        return site.problem_page(&Framing::Admin { shop: None, app: load.app }, &title, &problem, None);
    }
    let bounce = Bounce { load, refused: Some(refused) };
    match problem.kind {
        Kind::NeedsNewIdToken => bounce.redirect(site, &problem),
        Kind::Unavailable => bounce.page(site, problem.kind.status(), Some(&problem)),
        _ => {
            let (retry, again) = (site.say("ui-try-again"), bounce.load.again());
            site.problem_page(&bounce.load.in_admin(), &title, &problem, Some((&retry, &again)))
        }
    }
}
