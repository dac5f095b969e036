//! The Billing API.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Payload;
use crate::{
    config::Plan,
    model::{subscription::Subscription, text::one_line},
    shopify::admin::{Admin, AdminError},
};

impl Admin {
    pub(crate) async fn active_subscription(&self) -> Result<Option<Subscription>, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Node {
            id: String,
            name: String,
            status: String,
            test: bool,
            current_period_end: Option<Timestamp>,
        }
        let reply = self.graphql(include_str!("subscriptions.graphql"), Value::Null).await?;
        let nodes: Vec<Node> = reply.decode_at("/currentAppInstallation/activeSubscriptions")?;
        Ok(nodes.into_iter().find(|node| node.status == "ACTIVE").map(|node| Subscription {
            id: one_line(&node.id, 255),
            name: one_line(&node.name, 255),
            is_test: node.test,
            period_ends_at: node.current_period_end,
        }))
    }

    /// Gives the address at which the merchant approves it.
    pub(crate) async fn propose_subscription(
        &self,
        plan: &Plan,
        is_test: bool,
        trial_days: u32,
        back: &str,
    ) -> Result<String, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Proposed {
            confirmation_url: Option<String>,
            #[serde(flatten)]
            payload: Payload,
        }
        let price = json!({ "amount": plan.price.amount(), "currencyCode": plan.price.currency() });
        let variables =
            json!({ "name": plan.name, "back": back, "days": trial_days, "test": is_test, "price": price });
        let reply = self.graphql(include_str!("subscribe.graphql"), variables).await?;
        let proposed: Proposed = reply.decode_at("/result")?;
        proposed.payload.accepted().map(|()| proposed.confirmation_url.unwrap_or_default())
    }

    pub(crate) async fn cancel_subscription(&self, id: &str) -> Result<(), AdminError> {
        let reply = self.graphql(include_str!("unsubscribe.graphql"), json!({ "id": id })).await?;
        reply.decode_at::<Payload>("/result")?.accepted()
    }
}
