use crate::model::ShopDomain;

/// Why there is no working token for a shop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TokenError {
    /// Never installed, uninstalled or disconnected.
    #[error(
        "{0} is not connected: connect it in the settings, or ask the merchant to open the app and, if it was disconnected, press Connect"
    )]
    NotConnected(ShopDomain),
    /// Shopify refused to renew the token.
    #[error("{0} needs reauthorizing: ask the merchant to open the app in the Shopify admin")]
    NeedsReauthorization(ShopDomain),
    /// Shopify has frozen or locked the shop.
    #[error(
        "{0} is paused: Shopify has frozen or locked it, and it resumes by itself once the merchant settles that"
    )]
    Paused(ShopDomain),
    /// A passing fault. The connection is unharmed.
    #[error("Shopify could not be reached ({0}): the connection is unharmed, so try again shortly")]
    Unreachable(String),
    /// The client id, the client secret or the encryption key is wrong. Nothing was changed.
    #[error("{0}")]
    Settings(String),
    /// The database failed.
    #[error("the database failed ({0}): check that it is running, then try again")]
    Storage(String),
    /// A merchant's call needs an exchange, and their ID token is stale or already spent.
    #[error("this ID token cannot be exchanged: send the request again with a new one")]
    NeedsNewIdToken,
}

/// Why a call to the Admin API gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AdminError {
    /// The shop has no working token.
    #[error(transparent)]
    Token(#[from] TokenError),
    /// The request was not sent. The text says what is wrong with it.
    #[error("{0}")]
    BadRequest(String),
    /// Shopify answered with an error that repeating would not mend.
    #[error("Shopify answered {status}: {message}{}", reference(request_id))]
    #[non_exhaustive]
    Refused {
        /// The HTTP status; 200 for a GraphQL error.
        status: u16,
        /// Shopify's own words.
        message: String,
        /// What Shopify's support asks for.
        request_id: Option<String>,
    },
    /// Still rate-limited after every allowed wait.
    #[error("Shopify keeps throttling this shop: send fewer or cheaper requests, and try again shortly")]
    Throttled,
    /// Every try failed, and nothing was changed.
    #[error("Shopify could not be reached ({cause}): try again shortly{}", reference(request_id))]
    #[non_exhaustive]
    Unreachable {
        /// What the last try met.
        cause: String,
        /// What Shopify's support asks for.
        request_id: Option<String>,
    },
    /// A change was sent and no clear answer came, so it was not repeated.
    #[error(
        "Shopify may or may not have made this change ({cause}): check before repeating it{}",
        reference(request_id)
    )]
    #[non_exhaustive]
    OutcomeUnknown {
        /// What the one try met.
        cause: String,
        /// What Shopify's support asks for.
        request_id: Option<String>,
    },
}

fn reference(request_id: &Option<String>) -> String {
    request_id.as_ref().map(|id| format!(" (Shopify's request id: {id})")).unwrap_or_default()
}
