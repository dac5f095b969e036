use crate::{
    model::{ShopDomain, money::Money},
    shopify::admin::{AdminError, TokenError},
    store::StoreError,
    vault::VaultError,
};

/// Why a service did not do what a person asked. The text says what to do instead.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0}")]
    BadInput(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    TooMany(String),
    /// The shop is locked until it subscribes.
    #[error("{0}")]
    NeedsPlan(String),
    #[error(transparent)]
    Setback(#[from] Setback),
    /// The connection, Shopify or the database failed.
    #[error(transparent)]
    Failed(#[from] AdminError),
}

pub(crate) type Served<T> = Result<T, Refusal>;

/// A refusal that only a merchant meets. Their page puts it in their language, so the text here is only its cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Setback {
    #[error("there is no such order")]
    NoSuchOrder,
    #[error("Shopify does not show the order")]
    OrderHidden,
    #[error("no item has a quantity")]
    NothingChosen,
    #[error("the order is being fulfilled elsewhere")]
    OrderBusy,
    #[error("the order has changed since the form was drawn")]
    OrderChanged,
    #[error("Shopify has not confirmed the fulfilment")]
    Unconfirmed,
    #[error("Shopify refused the fulfilment")]
    FulfilmentRefused(String),
    #[error("the connection is not active")]
    NotActive,
    #[error("there is no such plan")]
    NoSuchPlan,
    #[error("the shop has subscribed already")]
    AlreadySubscribed,
    #[error("the plan has no usage")]
    NoUsage,
    #[error("the cap is not an amount above {0}")]
    CapTooLow(Money),
    #[error("the approval page is not in the shop's admin")]
    ForeignApproval,
    #[error("Shopify hosts the plans")]
    HostedPlans,
    #[error("billing is off")]
    NoPlans,
    #[error("the invitation is spent")]
    InvitationSpent,
    /// With the shop that is looking at it.
    #[error("the invitation is for another shop")]
    InvitationElsewhere(ShopDomain),
    #[error("another tenant has the shop")]
    Taken,
}

impl From<TokenError> for Refusal {
    fn from(error: TokenError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        TokenError::from(error).into()
    }
}

impl From<crate::model::InvalidShop> for Refusal {
    fn from(error: crate::model::InvalidShop) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<StoreError> for TokenError {
    fn from(error: StoreError) -> Self {
        Self::Storage(error.to_string())
    }
}

impl From<StoreError> for AdminError {
    fn from(error: StoreError) -> Self {
        TokenError::from(error).into()
    }
}

impl From<VaultError> for TokenError {
    fn from(error: VaultError) -> Self {
        Self::Settings(error.to_string())
    }
}
