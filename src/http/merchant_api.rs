//! Merchants' server functions. The caller is verified before any argument is read.

use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};

use super::{Site, page_load::bearer, server_functions};
use crate::ui::{
    caller::{MerchantCall, no_id_token},
    error::Answer,
};

pub(super) async fn call(State(site): State<Site>, request: Request) -> Response {
    let foreign =
        request.headers().get(header::ORIGIN).is_some_and(|origin| *origin != site.app.settings().app_url);
    if request.method() == Method::OPTIONS {
        let preflight =
            [(header::ACCESS_CONTROL_MAX_AGE, "7200"), (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST")];
        return allow_extensions((StatusCode::NO_CONTENT, preflight).into_response());
    }
    let response = match verify(&site, request.headers()).await {
        Ok(call) => server_functions::run(call, request).await,
        Err(problem) => problem.into_response(),
    };
    if foreign { allow_extensions(response) } else { response }
}

async fn verify(site: &Site, headers: &HeaderMap) -> Answer<MerchantCall> {
    let merchant = site.app.connections.authenticate(bearer(headers).ok_or_else(no_id_token)?, None).await?;
    Ok(MerchantCall { app: site.app.clone(), merchant })
}

/// Admin extensions call from Shopify's origins. Any origin is safe here, since no cookie counts.
fn allow_extensions(mut response: Response) -> Response {
    let exposed = "X-Shopify-API-Request-Failure-Reauthorize-Url, X-Shopify-Retry-Invalid-Session-Request";
    response.headers_mut().extend([
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*")),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Authorization, Content-Type")),
        (header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(exposed)),
    ]);
    response
}
