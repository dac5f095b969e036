//! A page load in the admin's iframe. Everything is decided here, before rendering starts.

use axum::{
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};

use super::bounce::{Bounce, fingerprint};
use crate::{
    connections::{AuthError, Merchant},
    http::{
        Site,
        pages::{Framing, PageLoad, bearer, exit_frame, parameter, redirect, referring_shop},
    },
    model::{Reason, ShopDomain, Status},
    shopify::id_token::IdTokenError,
    store::shops::Shop,
    ui::{
        caller::MerchantCall,
        error::{Kind, Problem},
    },
};

pub(super) async fn show(site: Site, request: Parts) -> Response {
    let load = PageLoad::read(&request);
    let header_token = bearer(&request.headers);
    if let (None, false, Some(shop)) = (header_token, load.in_frame, &load.shop) {
        return outside_the_admin(&site, shop, &load).await;
    }
    let Some(token) = header_token.or(load.id_token.as_deref()) else {
        return without_token(&site, load, &request);
    };
    match admit(&site, &load, token).await {
        Ok((merchant, true)) => {
            let authorize = site.app.urls.authorize(merchant.shop(), &load.path);
            exit_frame::redirect_through(merchant.shop(), &authorize)
        }
        Ok((merchant, false)) => {
            if ["plan_handle", "charge_id"].iter().any(|name| parameter(&request, name).is_some()) {
                Box::pin(site.app.billing().catch_up(&merchant)).await;
            }
            let framing = Framing::Admin(Some(merchant.shop().clone()));
            let call = MerchantCall::new(&site.app, merchant);
            site.app_page(&framing, call, &request.uri).await
        }
        Err(error) if header_token.is_some() => Problem::from(error).into_response(),
        Err(error) => refuse(&site, &load, token, error),
    }
}

/// The merchant, and whether they must be sent to grant scopes first.
async fn admit(site: &Site, load: &PageLoad, token: &str) -> Result<(Merchant, bool), AuthError> {
    let connections = &site.app.connections;
    let mut merchant = connections.authenticate_reader(token, load.shop.as_ref()).await?;
    let must_ask = connections.must_ask_for_scopes(&mut merchant, true).await?;
    Ok((merchant, must_ask))
}

/// Under the legacy flow, this is also how Shopify begins an install.
async fn outside_the_admin(site: &Site, shop: &ShopDomain, load: &PageLoad) -> Response {
    let (urls, store) = (&site.app.urls, &site.app.store);
    let installed = |row: Shop| row.status != Status::Invalid && row.reason != Some(Reason::Uninstalled);
    if site.app.settings.legacy_install && !store.shop(shop).await.is_ok_and(|row| row.is_some_and(installed))
    {
        return redirect(&urls.authorize(shop, &load.path));
    }
    redirect(&urls.app_in_admin(shop, load.path.as_str()))
}

fn without_token(site: &Site, load: PageLoad, request: &Parts) -> Response {
    if !load.in_frame && (load.in_tab || request.uri.path() == "/") {
        let text = "Shopmoor connects Shopify shops to a business's own systems and keeps them connected. \
            If you run a shop, open it from Apps in your Shopify admin.";
        return site.message_page(
            StatusCode::OK,
            &Framing::Never,
            "Shopmoor",
            text,
            Some(("Staff sign-in", "/settings")),
        );
    }
    // Where the browser denies a frame its storage, App Bridge has only the address to go by.
    let shop = load.shop.or_else(|| referring_shop(request, &site.app.settings.app_url));
    Bounce { shop, to: load.path, bounces: load.bounces, refused: None }.redirect(site, "No ID token came.")
}

fn refuse(site: &Site, load: &PageLoad, token: &str, error: AuthError) -> Response {
    // A new token would be for the same wrong shop or app.
    if let AuthError::IdToken(mismatch @ (IdTokenError::Destination | IdTokenError::Audience)) = &error {
        let text =
            Problem::of(Kind::Forbidden, mismatch).message + " Open the app again from the Shopify admin.";
        return site.message_page(
            StatusCode::UNAUTHORIZED,
            &Framing::Admin(None),
            "The app could not be opened",
            &text,
            None,
        );
    }
    let problem = Problem::from(error);
    let bounce = Bounce {
        shop: load.shop.clone(),
        to: load.path.clone(),
        bounces: load.bounces,
        refused: Some(fingerprint(token)),
    };
    match problem.kind {
        Kind::NeedsNewIdToken => bounce.redirect(site, &problem.message),
        Kind::Unavailable => bounce.page(site, problem.kind.status(), Some(&problem.message)),
        _ => {
            let again = load.path.embedded(load.shop.as_ref());
            site.problem_page(
                &Framing::Admin(bounce.shop),
                "The app could not be opened",
                &problem,
                Some(("Try again", &again)),
            )
        }
    }
}
