//! Errors as `application/problem+json` (RFC 9457).

use axum::{
    Json,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::limits::body::BodyFault;
use crate::{
    base::Refusal,
    model::text::one_line,
    shopify::admin::{AdminError, TokenError},
    store::StoreError,
};

/// It can quote the request.
const LONGEST_DETAIL: usize = 1500;

pub(super) type Reply<T> = Result<T, ApiProblem>;

#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Problem)]
pub(crate) struct ApiProblem {
    #[schema(value_type = String, example = "about:blank")]
    r#type: &'static str,
    #[schema(value_type = String)]
    title: &'static str,
    status: u16,
    /// What a program can branch on, such as `not_connected`.
    #[schema(value_type = String)]
    code: &'static str,
    /// The cause and the cure, for a person.
    detail: String,
    #[serde(skip)]
    retry_after: Option<u64>,
}

impl ApiProblem {
    pub(super) fn new(status: StatusCode, code: &'static str, detail: impl ToString) -> Self {
        let title = status.canonical_reason().unwrap_or("Error");
        Self {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            code,
            detail: one_line(&detail.to_string(), LONGEST_DETAIL),
            retry_after: None,
        }
    }

    pub(super) fn bad_request(detail: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request", detail)
    }

    pub(super) fn retry_after(self, seconds: u64) -> Self {
        Self { retry_after: Some(seconds), ..self }
    }
}

impl IntoResponse for ApiProblem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response =
            (status, [(header::CONTENT_TYPE, "application/problem+json")], Json(&self)).into_response();
        let headers = response.headers_mut();
        headers.extend(self.retry_after.map(|seconds| (header::RETRY_AFTER, seconds.into())));
        if status == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

impl From<BodyFault> for ApiProblem {
    fn from(fault: BodyFault) -> Self {
        let code = match fault {
            BodyFault::TooLarge(_) => "too_large",
            BodyFault::TooSlow => "too_slow",
            BodyFault::Broken => "bad_request",
            BodyFault::NoRoom => "busy",
        };
        Self { retry_after: fault.retry_after(), ..Self::new(fault.status(), code, fault) }
    }
}

impl From<StoreError> for ApiProblem {
    fn from(error: StoreError) -> Self {
        TokenError::from(error).into()
    }
}

impl From<TokenError> for ApiProblem {
    fn from(error: TokenError) -> Self {
        match error {
            TokenError::NotConnected(_) => Self::new(StatusCode::CONFLICT, "not_connected", error),
            TokenError::NeedsReauthorization(_) | TokenError::NeedsNewIdToken => {
                Self::new(StatusCode::CONFLICT, "needs_reauthorization", error)
            }
            TokenError::Paused(_) => Self::new(StatusCode::CONFLICT, "paused", error),
            TokenError::Unreachable(_) => {
                Self::new(StatusCode::SERVICE_UNAVAILABLE, "shopify_unreachable", error)
            }
            // The details are the operator's business.
            TokenError::Settings(_) => {
                tracing::error!(%error, "the settings are at fault");
                let detail =
                    "this server has a fault in its settings, which its log names: tell whoever runs it";
                Self::new(StatusCode::INTERNAL_SERVER_ERROR, "misconfigured", detail)
            }
            TokenError::Storage(_) => {
                tracing::error!(%error, "the database failed");
                Self::new(
                    StatusCode::SERVICE_UNAVAILABLE,
                    "database_unavailable",
                    "the database is not answering: try again shortly",
                )
            }
        }
    }
}

impl From<AdminError> for ApiProblem {
    fn from(error: AdminError) -> Self {
        match error {
            AdminError::Token(error) => error.into(),
            AdminError::BadRequest(_) => Self::bad_request(error),
            AdminError::Refused { status, .. } => {
                let passed_on = StatusCode::from_u16(status).ok().filter(StatusCode::is_client_error);
                Self::new(passed_on.unwrap_or(StatusCode::BAD_GATEWAY), "shopify_refused", error)
            }
            AdminError::Throttled => {
                Self::new(StatusCode::TOO_MANY_REQUESTS, "shopify_throttled", error).retry_after(10)
            }
            AdminError::Unreachable { .. } => {
                Self::new(StatusCode::SERVICE_UNAVAILABLE, "shopify_unreachable", error)
            }
            // Not 503, which Shopify's own clients repeat.
            AdminError::OutcomeUnknown { .. } => Self::new(StatusCode::BAD_GATEWAY, "outcome_unknown", error),
        }
    }
}

impl From<Refusal> for ApiProblem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::BadInput(why) => Self::bad_request(why),
            // A shop is all that a key can ask us for by name.
            Refusal::NotFound(why) => Self::new(StatusCode::NOT_FOUND, "not_connected", why),
            Refusal::Forbidden(why) => Self::new(StatusCode::FORBIDDEN, "forbidden", why),
            Refusal::Conflict(why) => Self::new(StatusCode::CONFLICT, "conflict", why),
            Refusal::TooMany(why) => Self::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", why),
            Refusal::NeedsPlan(why) => Self::new(StatusCode::PAYMENT_REQUIRED, "plan_required", why),
            Refusal::Setback(why) => Self::new(StatusCode::CONFLICT, "conflict", why.to_string()),
            Refusal::Failed(error) => error.into(),
        }
    }
}
