//! What is known of a shop, for showing.

use super::{Connections, Merchant};
use crate::{
    events,
    model::{Connection, ShopDetails, ShopDomain},
    shopify::admin::AdminError,
    store::{Stored, shops::Shop},
};

impl Connections {
    pub(crate) fn describe(&self, shop: &Shop) -> Connection {
        Connection {
            shop: shop.domain.clone(),
            status: shop.status,
            reason: shop.reason,
            scopes: shop.scopes.clone(),
            missing_scopes: self.missing_scopes(shop),
        }
    }

    /// Asks Shopify as the merchant, and keeps the answer.
    pub(crate) async fn live_details(&self, merchant: &Merchant) -> Result<ShopDetails, AdminError> {
        let details = self.admin_for(merchant).shop_details().await?;
        if merchant.record.details.as_ref() != Some(&details) {
            self.save_details(merchant.shop(), &details).await?;
        }
        Ok(details)
    }

    pub(crate) async fn update_details(&self, shop: &ShopDomain) -> Result<(), AdminError> {
        let details = self.admin(shop).shop_details().await?;
        Ok(self.save_details(shop, &details).await?)
    }

    async fn save_details(&self, shop: &ShopDomain, details: &ShopDetails) -> Stored<()> {
        let mut tx = self.base.store.begin().await?;
        if let Some(before) = tx.lock_shop(shop).await?.filter(|row| row.details.as_ref() != Some(details)) {
            tx.save_details(shop, details).await?;
            events::shop_changed(&self.base, &mut tx, &before).await?;
        }
        tx.commit().await
    }
}
