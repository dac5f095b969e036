//! Learning from Shopify what a shop subscribes to.

use jiff::Timestamp;

use super::Billing;
use crate::{
    base::{Served, Setback, Trial},
    clock::DAY,
    config::Pricing,
    connections::{Merchant, PAGE_PATIENCE},
    events,
    model::{ShopDomain, Status, money::Money, subscription::Subscription},
    shopify::{
        admin::{Admin, AdminError},
        operations::billing::Installation,
    },
    store::{Stored, shops::Shop},
};

/// Only a standing that comes straight from Shopify has the last two.
pub(crate) struct Standing {
    pub trial: Trial,
    pub subscription: Option<Subscription>,
    pub cannot_be_charged: bool,
    /// The usage charged in this period.
    pub balance: Option<Money>,
    pub app_handle: Option<String>,
}

impl Billing<'_> {
    /// As last heard.
    pub(crate) async fn standing(&self, shop: &Shop) -> Stored<Standing> {
        Ok(Standing {
            trial: self.base.trial_of(shop).await?,
            subscription: shop.subscription.clone(),
            cannot_be_charged: shop.cannot_be_charged,
            balance: None,
            app_handle: None,
        })
    }

    /// Whether the shop's merchant is shown a plan. A custom app among several is nobody's mistake, and simply free.
    pub(crate) fn is_on_for(&self, shop: &Shop) -> bool {
        self.base.settings.pricing.is_some() && !(shop.cannot_be_charged && shop.app.is_some())
    }

    /// A day that has begun counts.
    pub(crate) fn days_until(&self, end: Timestamp) -> u32 {
        let seconds = u64::try_from(end.duration_since(self.base.now()).as_secs()).unwrap_or(0);
        seconds.div_ceil(DAY.as_secs()).try_into().unwrap_or(u32::MAX)
    }

    /// Asks Shopify for the subscription, if billing is on and the shop can have one.
    pub(crate) async fn refresh(&self, shop: &ShopDomain) -> Result<(), AdminError> {
        let row = self.connections.connected_shop(shop).await?;
        if self.base.settings.pricing.is_some() && !row.has_static_token() {
            self.ask(&self.connections.admin(shop), shop).await?;
        }
        Ok(())
    }

    /// For a webhook that was lost, and for what none tells: a plan chosen on Shopify's own page, and a
    /// development store that has gone live. A failure waits for the next call.
    pub(super) async fn poll(&self, shop: &ShopDomain) {
        let settings = &self.base.settings;
        let is_worth_asking = |row: Shop| {
            let is_hosted = matches!(settings.pricing, Some(Pricing::Hosted { .. }));
            row.status == Status::Active
                && (row.subscription.is_some() || is_hosted || settings.requires_plan)
        };
        if self.connections.shop(shop).await.is_ok_and(is_worth_asking)
            && let Err(error) = self.refresh(shop).await
        {
            tracing::warn!(%shop, %error, "the plan could not be read");
        }
    }

    /// For a merchant who may have just chosen a plan. What their address says of it proves nothing.
    pub(crate) async fn catch_up(&self, merchant: &mut Merchant, is_back_from_choosing: bool) {
        let Some(pricing) = &self.base.settings.pricing else { return };
        let shop = merchant.shop().clone();
        match (tokio::time::timeout(PAGE_PATIENCE, self.live_standing(merchant)).await, pricing) {
            (Ok(Err(error)), _) => tracing::info!(%shop, %error, "the plan could not be read"),
            (Ok(Ok(Standing { subscription: None, .. })), Pricing::Hosted { .. })
                if is_back_from_choosing =>
            {
                tracing::warn!(%shop, "a merchant is back from the pricing page, and the Admin API shows no plan");
            }
            _ => {}
        }
        if let Err(error) = self.connections.reread(merchant).await {
            tracing::info!(%shop, %error, "the shop could not be read again");
        }
    }

    pub(crate) async fn live_standing(&self, merchant: &Merchant) -> Served<Standing> {
        Ok(self.ask(&self.admin_while_active(merchant)?, merchant.shop()).await?)
    }

    pub(super) async fn ask(&self, admin: &Admin, shop: &ShopDomain) -> Result<Standing, AdminError> {
        // An answer is kept only if no other was meanwhile, since the other may be the later one.
        let mut tries_left = 3;
        loop {
            let seen = self.connections.shop(shop).await?;
            let standing = self.read_standing(admin, &seen).await?;
            tries_left -= 1;
            if self.keep(&seen, &standing).await? || tries_left == 0 {
                return Ok(standing);
            }
        }
    }

    async fn read_standing(&self, admin: &Admin, shop: &Shop) -> Result<Standing, AdminError> {
        let Installation { app_handle, is_custom_app, mut active } = admin.installation().await?;
        // A development store's free subscription must not outlast its going live.
        let charges = matches!(&self.base.settings.pricing, Some(Pricing::Plans { is_test: false, .. }));
        if charges
            && active.iter().any(|each| each.subscription.is_test)
            && !admin.is_development_store().await?
        {
            active.retain(|each| !each.subscription.is_test);
        }
        let (subscription, balance) = active
            .into_iter()
            .next()
            .map(|each| (self.with_handle(each.subscription, shop), each.balance))
            .unzip();
        Ok(Standing {
            trial: self.base.trial_of(shop).await?,
            subscription,
            cannot_be_charged: is_custom_app,
            balance: balance.flatten(),
            app_handle,
        })
    }

    /// A subscription keeps its handle when its plan is renamed, repriced or withdrawn.
    fn with_handle(&self, subscription: Subscription, shop: &Shop) -> Subscription {
        let known = shop.subscription.as_ref().filter(|known| known.id == subscription.id);
        let plans = self.base.settings.pricing.as_ref().map(Pricing::plans).unwrap_or_default();
        let plan = plans
            .iter()
            .find(|plan| plan.name == subscription.name && plan.interval == subscription.interval());
        let handle = known.and_then(|known| known.handle.clone()).or(plan.map(|plan| plan.handle.clone()));
        Subscription { handle: handle.or(subscription.handle), ..subscription }
    }

    /// False if the shop has changed since it was `seen`.
    async fn keep(&self, seen: &Shop, standing: &Standing) -> Stored<bool> {
        if (&seen.subscription, seen.cannot_be_charged)
            == (&standing.subscription, standing.cannot_be_charged)
        {
            return Ok(true);
        }
        let mut tx = self.base.store.begin().await?;
        let is_as_seen = |row: &Shop| {
            row.subscription == seen.subscription && row.app == seen.app && row.status != Status::Revoked
        };
        let Some(before) = tx.lock_shop(&seen.domain).await?.filter(is_as_seen) else { return Ok(false) };
        tx.set_subscription(&seen.domain, standing.subscription.as_ref(), standing.cannot_be_charged).await?;
        events::shop_changed(self.base, &mut tx, &before).await?;
        tx.commit().await.map(|()| true)
    }

    pub(super) fn admin_while_active(&self, merchant: &Merchant) -> Served<Admin> {
        if merchant.status() != Status::Active {
            return Err(Setback::NotActive.into());
        }
        Ok(self.connections.admin_for(merchant))
    }
}
