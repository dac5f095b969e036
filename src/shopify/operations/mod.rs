//! The GraphQL operations that the app sends. Each is a `.graphql` file, so that a test can
//! check it against Shopify's published schema.

pub(crate) mod billing;
pub(crate) mod fulfilment;
pub(crate) mod orders;
mod shop;
pub(crate) mod webhooks;

use serde::Deserialize;

use super::admin::AdminError;
use crate::model::text::one_line;

/// One page of a connection.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Nodes<T> {
    nodes: Vec<T>,
    page_info: PageInfo,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageInfo {
    has_next_page: bool,
    end_cursor: Option<String>,
}

/// The answer to a mutation whose one field is aliased `result`.
#[derive(Deserialize)]
struct Mutated<T = Payload> {
    result: T,
}

/// A mutation's own complaint about its input.
#[derive(Deserialize)]
struct UserError {
    message: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Payload {
    user_errors: Vec<UserError>,
}

impl Payload {
    fn accepted(self) -> Result<(), AdminError> {
        if self.user_errors.is_empty() {
            return Ok(());
        }
        let messages: Vec<_> = self.user_errors.iter().map(|error| one_line(&error.message, 500)).collect();
        Err(AdminError::Refused { status: 200, message: messages.join("; "), request_id: None })
    }
}
