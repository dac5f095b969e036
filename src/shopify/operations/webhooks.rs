//! A shop's webhook subscriptions. Those in `shopify.app.toml` are not among them.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Nodes, Payload};
use crate::shopify::{
    admin::{Admin, AdminError},
    topics::ShopifyTopic,
};

#[derive(Deserialize)]
pub(crate) struct Hook {
    pub id: String,
    /// Such as `ORDERS_CREATE`.
    topic: String,
    pub uri: String,
}

impl Hook {
    pub(crate) fn is_for(&self, topic: &str) -> bool {
        self.topic == ShopifyTopic::enum_name(topic)
    }
}

impl Admin {
    pub(crate) async fn hooks(&self) -> Result<Vec<Hook>, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Data {
            webhook_subscriptions: Nodes<Hook>,
        }
        let (mut pages, mut hooks) =
            (self.graphql_pages(include_str!("hooks.graphql"), Value::Null)?, Vec::new());
        while let Some(page) = pages.next_page().await? {
            hooks.extend(page.decode::<Data>()?.webhook_subscriptions.nodes);
        }
        Ok(hooks)
    }

    pub(crate) async fn add_hook(&self, topic: &str, uri: &str) -> Result<(), AdminError> {
        let variables = json!({ "topic": ShopifyTopic::enum_name(topic), "hook": { "uri": uri } });
        self.graphql(include_str!("hook_add.graphql"), variables)
            .await?
            .decode_at::<Payload>("/result")?
            .accepted()
    }

    pub(crate) async fn drop_hook(&self, id: &str) -> Result<(), AdminError> {
        let reply = self.graphql(include_str!("hook_drop.graphql"), json!({ "id": id })).await?;
        reply.decode_at::<Payload>("/result")?.accepted()
    }
}
