//! A merchant whose shop lacks a required scope: catch up with Shopify, ask once, and never loop.

use super::{Connections, Merchant};
use crate::{
    model::{Scopes, Status},
    shopify::admin::TokenError,
    store::shops::Shop,
};

impl Connections {
    /// The required scopes that a connected shop has not granted.
    pub(crate) fn missing_scopes(&self, shop: &Shop) -> Scopes {
        shop.missing_scopes(&self.base.settings.scopes)
    }

    /// Whether the merchant is to be sent to grant scopes now, which is true once for each set that is missing.
    ///
    /// A page load always catches up first, since it may be the return from granting them.
    pub(crate) async fn must_ask_for_scopes(
        &self,
        merchant: &mut Merchant,
        page_load: bool,
    ) -> Result<bool, TokenError> {
        let unasked = |shop: &Shop| {
            let missing = self.missing_scopes(shop).to_string();
            (!missing.is_empty() && shop.scopes_asked.as_ref() != Some(&missing)).then_some(missing)
        };
        let in_doubt =
            merchant.status() == Status::Paused || !self.missing_scopes(&merchant.record).is_empty();
        if (page_load && in_doubt) || unasked(&merchant.record).is_some() {
            Box::pin(self.catch_up(merchant)).await?;
        }
        match unasked(&merchant.record).filter(|_| merchant.status() == Status::Active) {
            Some(missing) => {
                Ok(self.base.store.mark_scopes_asked(merchant.shop(), &missing).await.map(|()| true)?)
            }
            None => Ok(false),
        }
    }
}
