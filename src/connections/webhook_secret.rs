//! A shop's own secret for webhooks: a custom app's, or that of hooks made by hand in its admin.

use secrecy::SecretString;

use super::Connections;
use crate::{model::ShopDomain, shopify::admin::TokenError, store::tokens::WEBHOOK_SECRET};

impl Connections {
    /// The one in the settings, and the stored one.
    pub(crate) async fn webhook_secrets(&self, shop: &ShopDomain) -> Result<Vec<SecretString>, TokenError> {
        let configured = self.settings().static_shop.as_ref().filter(|configured| configured.shop == *shop);
        let sealed = self.store().token_lasting(shop, WEBHOOK_SECRET, self.now()).await?;
        let stored =
            sealed.map(|sealed| self.vault().open_token(shop, WEBHOOK_SECRET, &sealed)).transpose()?;
        Ok(configured
            .and_then(|configured| configured.webhook_secret.clone())
            .into_iter()
            .chain(stored)
            .collect())
    }

    pub(crate) async fn set_webhook_secret(
        &self,
        shop: &ShopDomain,
        secret: Option<&SecretString>,
    ) -> Result<(), TokenError> {
        let sealed =
            secret.map(|secret| self.vault().seal_token(shop, WEBHOOK_SECRET, secret)).transpose()?;
        let mut tx = self.store().begin().await?;
        tx.lock_shop(shop).await?.ok_or_else(|| TokenError::NotConnected(shop.clone()))?;
        match &sealed {
            Some(sealed) => tx.put_token(shop, WEBHOOK_SECRET, sealed, None).await?,
            None => tx.erase_token(shop, WEBHOOK_SECRET).await?,
        }
        self.resume_work(&mut tx, shop).await?;
        Ok(tx.commit().await?)
    }
}
