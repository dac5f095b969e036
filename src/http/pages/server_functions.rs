//! Runs a server function for a verified caller, and gives its problem the right status.

use axum::{
    Json,
    body::{Body, to_bytes},
    extract::Request,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use leptos::{prelude::provide_context, server_fn::axum::get_server_fn_service};

use crate::{
    http::{
        Site,
        limits::{
            Sender,
            body::{self, BodyFault},
        },
    },
    ui::error::{Kind, Problem, RETRY_HEADER},
};

pub(crate) const LARGEST_BODY: usize = 64 * 1024;

pub(crate) async fn run(
    site: &Site,
    sender: Sender,
    caller: impl Clone + Send + Sync + 'static,
    request: Request,
) -> Response {
    let (mut request, body) = request.into_parts();
    if get_server_fn_service(request.uri.path(), request.method.clone()).is_none() {
        let problem =
            Problem::new(Kind::NotFound, "There is no such function. Reload the page and try again.");
        return site.explain(problem).into_response();
    }
    let body = match body::read(site, sender, body, LARGEST_BODY).await {
        Ok(body) => body,
        Err(fault @ BodyFault::NoRoom) => {
            return fault.with(Json(site.explain(Problem::of(Kind::Unavailable, &fault))));
        }
        Err(fault) => return fault.with(Json(site.explain(Problem::of(Kind::BadInput, &fault)))),
    };
    // Leptos takes a request for HTML to be a form's, and would redirect it to its referrer.
    request.headers.remove(header::ACCEPT);
    let reader = site.reader;
    let provide = move || {
        provide_context(caller.clone());
        reader.into_iter().for_each(provide_context);
    };
    let request = Request::from_parts(request, Body::from(body.bytes.clone()));
    let response = leptos_axum::handle_server_fns_with_context(provide, request).await.into_response();
    if response.status() != StatusCode::INTERNAL_SERVER_ERROR {
        return response;
    }
    // Leptos answers every error with 500.
    let problem = to_bytes(response.into_body(), LARGEST_BODY)
        .await
        .ok()
        .and_then(|body| serde_json::from_slice(&body).ok());
    site.explain(problem.unwrap_or_else(|| Problem::new(Kind::Internal, "The server failed. Try again.")))
        .into_response()
}

/// The same encoding as a server function's own error, so that a refusal before it reads alike.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let mut response = (self.kind.status(), Json(&self)).into_response();
        if self.kind == Kind::NeedsNewIdToken {
            response.headers_mut().insert(RETRY_HEADER, HeaderValue::from_static("1"));
        }
        response
    }
}
