//! What a successful reply lacks, or leaves undone.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::LIST_OF_SCOPES;

#[derive(Serialize, Deserialize, ToSchema)]
#[schema(as = FulfillmentWarning)]
pub(crate) struct Warning {
    #[schema(inline)]
    pub code: Code,
    /// The cause and the cure, for a person.
    pub detail: String,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Code {
    ProtectedData,
    HiddenItems,
    FulfillmentService,
    NotFulfillable,
    PickUp,
    CutShort,
}

impl Warning {
    pub(super) fn hidden(items: i64) -> Self {
        let detail = format!(
            "{items} of the items left to ship are at no location that Shopify shows to this app. If the order \
             is new, Shopify may still be assigning it: try again shortly. Otherwise the app needs the scope \
             {LIST_OF_SCOPES}"
        );
        Self { code: Code::HiddenItems, detail }
    }

    pub(super) fn protected(permissions: &[&str]) -> Self {
        let detail = format!(
            "Shopify withholds part of the destination, so those fields are null: in the app's settings at \
             Shopify, under protected customer data access, ask for these fields: {}",
            permissions.join(", ")
        );
        Self { code: Code::ProtectedData, detail }
    }

    pub(super) fn cut_short() -> Self {
        let detail = "this order has more fulfillment orders or lines than are listed here: \
                      read the rest through the graphql route";
        Self { code: Code::CutShort, detail: detail.to_owned() }
    }
}
