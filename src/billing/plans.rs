use jiff::Timestamp;

use crate::{
    base::{Base, Refusal, Served},
    clock::DAY,
    config::{Plan, Pricing},
    connections::{Connections, Merchant, PAGE_PATIENCE},
    model::{ShopDomain, Status},
    shopify::admin::{Admin, AdminError},
    store::{Stored, plans::Standing, shops::Shop},
};

#[derive(Clone, Copy)]
pub(crate) struct Billing<'a> {
    pub base: &'a Base,
    pub connections: &'a Connections,
}

impl<'a> Billing<'a> {
    fn trial_end(&self, shop: &Shop) -> Timestamp {
        shop.installed_at + DAY * self.base.settings.trial_days
    }

    /// The trial runs from the first install, with or without a plan, so that adding one later restarts none.
    pub(super) async fn start_trial(&self, shop: &Shop) -> Stored<()> {
        self.base.store.start_trial(&shop.domain, self.trial_end(shop)).await
    }

    /// As last heard.
    pub(crate) async fn standing(&self, shop: &Shop) -> Stored<Standing> {
        let stored = self.base.store.standing(&shop.domain).await?;
        Ok(stored.unwrap_or(Standing { trial_ends_at: self.trial_end(shop), subscription: None }))
    }

    /// A day that has begun counts.
    pub(crate) fn trial_days_left(&self, standing: &Standing) -> u32 {
        let seconds =
            u64::try_from(standing.trial_ends_at.duration_since(self.base.now()).as_secs()).unwrap_or(0);
        seconds.div_ceil(DAY.as_secs()).try_into().unwrap_or(u32::MAX)
    }

    /// Asks Shopify for the subscription, if billing is on and the shop can have one.
    pub(crate) async fn refresh(&self, shop: &ShopDomain) -> Result<(), AdminError> {
        let row = self.connections.connected_shop(shop).await?;
        if self.base.settings.pricing.is_some() && !row.has_static_token() {
            self.ask(&self.connections.admin(shop), &row).await?;
        }
        Ok(())
    }

    /// For what no webhook about subscriptions tells: a plan chosen on Shopify's own page, and a
    /// development store that has gone live. A failure waits for the next call.
    pub(super) async fn poll(&self, shop: &ShopDomain) {
        let stored = self.base.store.standing(shop).await.ok().flatten();
        let is_test = stored.and_then(|standing| standing.subscription).is_some_and(|held| held.is_test);
        if (is_test || matches!(self.base.settings.pricing, Some(Pricing::Hosted { .. })))
            && self.connections.shop(shop).await.is_ok_and(|row| row.status == Status::Active)
            && let Err(error) = self.refresh(shop).await
        {
            tracing::warn!(%shop, %error, "the plan could not be read");
        }
    }

    /// For a merchant who is back from choosing a plan. What their address says of it proves nothing.
    pub(crate) async fn catch_up(&self, merchant: &Merchant) {
        let Some(pricing) = &self.base.settings.pricing else { return };
        let shop = merchant.shop();
        match (tokio::time::timeout(PAGE_PATIENCE, self.live_standing(merchant)).await, pricing) {
            (Ok(Err(error)), _) => tracing::info!(%shop, %error, "the plan could not be read"),
            (Ok(Ok(Standing { subscription: None, .. })), Pricing::Hosted { .. }) => {
                tracing::warn!(%shop, "a merchant is back from the pricing page, and the Admin API shows no plan");
            }
            _ => {}
        }
    }

    pub(crate) async fn live_standing(&self, merchant: &Merchant) -> Served<Standing> {
        Ok(self.ask(&self.admin_while_active(merchant)?, &merchant.record).await?)
    }

    /// Gives the address at which the merchant approves the subscription.
    pub(crate) async fn subscribe(&self, merchant: &Merchant) -> Served<String> {
        let (plan, standing) = (self.plan()?, self.live_standing(merchant).await?);
        if standing.subscription.is_some() {
            return Err(Refusal::Conflict("this shop has already subscribed: reload the page".to_owned()));
        }
        let (urls, days) = (&self.base.urls, self.trial_days_left(&standing));
        let back = urls.app_in_admin(merchant.shop(), "/plan");
        let admin = self.admin_while_active(merchant)?;
        let is_test = plan.is_test || admin.is_development_store().await?;
        let approval = admin.propose_subscription(plan, is_test, days, &back).await?;
        urls.allowed_exit(merchant.shop(), &approval).ok_or_else(|| {
            Refusal::Conflict(
                "Shopify's approval page is not in this shop's admin, so it was not opened: try again"
                    .to_owned(),
            )
        })
    }

    /// Doing it twice is harmless.
    pub(crate) async fn cancel(&self, merchant: &Merchant) -> Served<()> {
        self.plan()?;
        if let Some(subscription) = self.live_standing(merchant).await?.subscription {
            self.admin_while_active(merchant)?.cancel_subscription(&subscription.id).await?;
            self.live_standing(merchant).await?;
        }
        Ok(())
    }

    async fn ask(&self, admin: &Admin, shop: &Shop) -> Result<Standing, AdminError> {
        let (mut subscription, mut standing) =
            (admin.active_subscription().await?, self.standing(shop).await?);
        // A development store's free subscription must not outlast its going live.
        let charges = matches!(&self.base.settings.pricing, Some(Pricing::Plan(plan)) if !plan.is_test);
        if charges
            && subscription.as_ref().is_some_and(|held| held.is_test)
            && !admin.is_development_store().await?
        {
            subscription = None;
        }
        if standing.subscription != subscription {
            standing.subscription = subscription;
            self.base.store.save_standing(&shop.domain, &standing).await?;
        }
        Ok(standing)
    }

    fn plan(&self) -> Served<&'a Plan> {
        match &self.base.settings.pricing {
            Some(Pricing::Plan(plan)) => Ok(plan),
            Some(Pricing::Hosted { .. }) => {
                Err(Refusal::Conflict("plans are chosen on Shopify's pricing page".to_owned()))
            }
            None => {
                Err(Refusal::NotFound("this app charges nothing, so there is no plan to change".to_owned()))
            }
        }
    }

    fn admin_while_active(&self, merchant: &Merchant) -> Served<Admin> {
        if merchant.status() != Status::Active {
            let why = "the plan cannot be checked or changed until this shop's connection is active: see Connection";
            return Err(Refusal::Conflict(why.to_owned()));
        }
        Ok(self.connections.admin_for(merchant))
    }
}
