//! News of the shop and of the app on it. These can come late, twice or under the wrong header, so
//! each is taken as a reason to ask Shopify.

use serde::{Deserialize, Serialize};

use crate::{
    feature::{Call, Handler, Outcome, Subject},
    shopify::payloads::{Absent, First, Id},
};

#[derive(Serialize, Deserialize)]
struct ShopBody {
    id: Id,
    myshopify_domain: Option<String>,
    #[serde(default, skip_serializing, rename = "line_items", alias = "total_price", alias = "current")]
    _another_topic: Absent,
}

impl ShopBody {
    fn subject(&self) -> Subject {
        Subject { shop: self.myshopify_domain.clone(), ..Subject::default() }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Uninstalled(ShopBody);

impl Handler for Uninstalled {
    fn subject(&self) -> Subject {
        self.0.subject()
    }

    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        Ok(call.doubt_uninstall().await?.unwrap_or(Outcome::Done))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct ShopUpdate(ShopBody);

impl Handler for ShopUpdate {
    fn subject(&self) -> Subject {
        self.0.subject()
    }

    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        call.connections.update_details(&call.held.shop).await?;
        Ok(Outcome::Done)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct ScopesUpdate {
    /// It shows the topic. The scopes themselves are asked of Shopify.
    current: First<1, String>,
}

impl Handler for ScopesUpdate {
    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        call.connections.validate(&call.held.shop).await?;
        Ok(Outcome::Done)
    }
}
