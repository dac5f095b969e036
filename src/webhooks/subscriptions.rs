//! Seeing that each topic reaches us once: through `shopify.app.toml`, or else by a subscription.

use jiff::Timestamp;

use super::Webhooks;
use crate::{
    clock::{DAY, jitter},
    model::ShopDomain,
    shopify::admin::AdminError,
};

const ROUTE: &str = "/shopify/webhooks";

impl Webhooks<'_> {
    /// Gives the time to look again, since Shopify deletes a subscription whose deliveries keep failing.
    pub(crate) async fn reconcile(&self, shop: &ShopDomain) -> Result<Timestamp, AdminError> {
        let (settings, row) = (&self.base.settings, self.connections.unpaused_shop(shop).await?);
        let next = self.base.now() + jitter(DAY);
        // A custom app signs with a secret of its own, and knows nothing of our TOML.
        let is_custom = row.has_static_token();
        if is_custom && self.own_secrets(shop).await?.is_empty() {
            return Ok(next);
        }
        let (admin, ours) = (self.connections.admin(shop), format!("{}{ROUTE}", settings.app_url));
        let hooks = admin.hooks().await?;
        let mut first_refusal = None;
        for topic in self.topics() {
            let wanted = topic.can_be_subscribed(&row)
                && (is_custom || !settings.app_toml.declares(topic.name, &settings.app_url));
            // Subscriptions that scripts made for other routes are theirs.
            let mut existing: Vec<_> =
                hooks.iter().filter(|hook| hook.is_for(topic.name) && hook.uri.ends_with(ROUTE)).collect();
            let right = existing
                .iter()
                .position(|hook| wanted && hook.uri == ours)
                .map(|index| existing.remove(index));
            let mend = async {
                if wanted && right.is_none() {
                    admin.add_hook(topic.name, &ours).await?;
                }
                // A custom app may serve other installations of Shopmoor too.
                for hook in existing.iter().filter(|hook| !is_custom || hook.uri == ours) {
                    admin.drop_hook(&hook.id).await?;
                }
                Ok(())
            };
            match mend.await {
                // One topic that the app is not approved for must not keep the others away.
                Err(refusal @ AdminError::Refused { .. }) => first_refusal = first_refusal.or(Some(refusal)),
                other => other?,
            }
        }
        first_refusal.map_or(Ok(next), Err)
    }
}
