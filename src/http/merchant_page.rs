//! A page load in the admin's iframe. Everything is decided here, before rendering starts.

use axum::{
    body::Body,
    extract::{Request, State},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};

use super::{
    Site,
    bounce::{Bounce, fingerprint},
    document::{Framing, redirect},
    page_load::{PageLoad, bearer},
};
use crate::{
    connections::{AuthError, Merchant},
    model::Status,
    shopify::id_token::IdTokenError,
    ui::{
        caller::MerchantCall,
        error::{Kind, Problem},
    },
};

pub(super) async fn show(State(site): State<Site>, request: Parts) -> Response {
    let load = PageLoad::read(&request);
    let header_token = bearer(&request.headers);
    if let (None, false, Some(shop)) = (header_token, load.in_frame, &load.shop) {
        return redirect(&site.app.urls().app_in_admin(shop, load.path.as_str()));
    }
    let Some(token) = header_token.or(load.id_token.as_deref()) else {
        return without_token(&site, load, &request);
    };
    match admit(&site, &load, token).await {
        Ok(merchant) => {
            let framing = Framing::Admin(Some(merchant.shop().clone()));
            let call = MerchantCall { app: site.app.clone(), merchant };
            site.app_page(&framing, call, Request::from_parts(request, Body::empty())).await
        }
        Err(error) if header_token.is_some() => Problem::from(error).into_response(),
        Err(error) => refuse(&site, &load, token, error),
    }
}

async fn admit(site: &Site, load: &PageLoad, token: &str) -> Result<Merchant, AuthError> {
    let connections = &site.app.connections;
    let mut merchant = connections.authenticate(token, load.shop.as_ref()).await?;
    if merchant.status() == Status::Paused || !connections.missing_scopes(&merchant.record).is_empty() {
        connections.catch_up(&mut merchant).await?;
    }
    Ok(merchant)
}

fn without_token(site: &Site, load: PageLoad, request: &Parts) -> Response {
    if !load.in_frame && (load.in_tab || request.uri.path() == "/") {
        let text = "Shopmoor connects Shopify shops to a business's own systems and keeps them connected. \
            If you run a shop, open it from Apps in your Shopify admin.";
        return site.message_page(StatusCode::OK, &Framing::Never, "Shopmoor", text, None);
    }
    Bounce { shop: load.shop, to: load.path, bounces: load.bounces, refused: None }
        .redirect(site, "No ID token came.")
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
        kind => {
            let again = load.path.embedded(load.shop.as_ref());
            let framing = Framing::Admin(bounce.shop);
            site.message_page(
                kind.status(),
                &framing,
                "The app could not be opened",
                &problem.message,
                Some(("Try again", &again)),
            )
        }
    }
}
