use crate::{shopify::admin::AdminError, store::StoreError};

/// Each opens one kind of location.
pub(crate) const LIST_OF_SCOPES: &str = "write_merchant_managed_fulfillment_orders for the merchant's own \
     locations, write_assigned_fulfillment_orders for those of this app's own fulfilment service, or \
     read_third_party_fulfillment_orders to see those of another";

/// Why a service's request was not carried out, or not all of it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(
        "Shopify shows no such order in this shop: give the `id` from the listing. \
         An order older than 60 days needs the scope read_all_orders"
    )]
    NoSuchOrder,
    #[error("this order has no such fulfilment: give the `id` that creating it returned")]
    NoSuchFulfilment,
    #[error("this Idempotency-Key was used with another order or body: give each request a key of its own")]
    KeyReused,
    #[error("the request with this Idempotency-Key is still under way: repeat it shortly, with the same key")]
    UnderWay,
    #[error("another request is fulfilling this order: repeat this one shortly, with the same key")]
    OrderBusy,
    #[error(
        "a fulfilment was sent to Shopify, which has not confirmed it: repeat the request with the same key. \
         Once Shopify shows the fulfilment you get it, and after ten minutes at most it is sent again"
    )]
    Unconfirmed,
    /// Repeating it changes nothing until the order or the request does.
    #[error("{detail}")]
    Impossible { code: &'static str, detail: String },
    #[error(transparent)]
    Failed(#[from] AdminError),
}

impl Failure {
    pub(super) fn impossible(code: &'static str, detail: impl Into<String>) -> Self {
        Self::Impossible { code, detail: detail.into() }
    }

    pub(super) fn too_large() -> Self {
        let detail = "this order has more locations, lines or fulfilments than Shopmoor reads: \
                      fulfil it in the Shopify admin";
        Self::impossible("order_too_large", detail)
    }

    /// For the error of a mutation, where a refusal inside a 200 is about its input.
    pub(super) fn of_change(error: AdminError) -> Self {
        match &error {
            AdminError::Refused { status: 200, message, .. }
                if !error.denies_access() && !error.denies_protected_data() =>
            {
                let message = message.trim_end_matches('.');
                let detail = format!("Shopify refused: {message}. Mend that, and send the request again");
                Self::impossible("fulfillment_refused", detail)
            }
            _ => error.into(),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        Self::Failed(error.into())
    }
}
