//! A shop's own secret for webhooks: a custom app's, or that of hooks made by hand in its admin.

use secrecy::SecretString;

use super::Webhooks;
use crate::{base::Occasion, model::ShopDomain, shopify::admin::TokenError, store::tokens::WEBHOOK_SECRET};

impl Webhooks<'_> {
    /// The one in the settings, and the stored one.
    pub(super) async fn own_secrets(&self, shop: &ShopDomain) -> Result<Vec<SecretString>, TokenError> {
        let configured =
            self.base.settings.static_shop.as_ref().filter(|configured| configured.shop == *shop);
        let sealed = self.base.store.token_lasting(shop, WEBHOOK_SECRET, self.base.now()).await?;
        let stored =
            sealed.map(|sealed| self.base.vault.open_token(shop, WEBHOOK_SECRET, &sealed)).transpose()?;
        Ok(configured
            .and_then(|configured| configured.webhook_secret.clone())
            .into_iter()
            .chain(stored)
            .collect())
    }

    pub(crate) async fn set_secret(
        &self,
        shop: &ShopDomain,
        secret: Option<&SecretString>,
    ) -> Result<(), TokenError> {
        let sealed =
            secret.map(|secret| self.base.vault.seal_token(shop, WEBHOOK_SECRET, secret)).transpose()?;
        let mut tx = self.base.store.begin().await?;
        tx.lock_shop(shop).await?.ok_or_else(|| TokenError::NotConnected(shop.clone()))?;
        match &sealed {
            Some(sealed) => tx.put_token(shop, WEBHOOK_SECRET, sealed, None).await?,
            None => tx.erase_token(shop, WEBHOOK_SECRET).await?,
        }
        self.base.announce(&mut tx, shop, Occasion::Resumed).await?;
        Ok(tx.commit().await?)
    }
}
