//! What a merchant does on the Plan page.

use super::{Billing, Standing};
use crate::{
    base::{Served, Setback},
    clock::DAY,
    config::{Plan, Pricing},
    connections::Merchant,
    model::{
        money::Money,
        subscription::{Interval, Subscription},
    },
};

/// Shopify's own rule: a year that is paid for runs out before a monthly or a cheaper plan is charged.
pub(crate) fn waits_for_year_end(current: &Subscription, plan: &Plan) -> bool {
    current.price.as_ref().is_some_and(|(paid, interval)| {
        *interval == Interval::Annual
            && paid.currency() == plan.price.currency()
            && (plan.interval == Interval::Monthly || plan.price.units() < paid.units())
    })
}

impl<'a> Billing<'a> {
    /// What is left of the plan's trial. Every trial counts from the first install, so a change of plan gains none.
    pub(crate) fn trial_days_for(&self, plan: &Plan, Standing { trial, .. }: &Standing) -> u32 {
        self.days_until(plan.trial_days.map_or(trial.ends_at, |days| trial.began_at + DAY * days))
    }

    /// Gives the address at which the merchant approves the subscription. The only plan needs no `handle`.
    pub(crate) async fn subscribe(&self, merchant: &Merchant, handle: Option<&str>) -> Served<String> {
        let (plans, is_test) = self.plans()?;
        let plan = match (handle, plans) {
            (None, [only]) => Some(only),
            _ => plans.iter().find(|plan| Some(plan.handle.as_str()) == handle),
        };
        let plan = plan.ok_or(Setback::NoSuchPlan)?;
        let standing = self.live_standing(merchant).await?;
        if standing
            .subscription
            .as_ref()
            .is_some_and(|held| handle.is_none() || held.handle.as_deref() == handle)
        {
            return Err(Setback::AlreadySubscribed.into());
        }
        let back = self.base.urls_of(&merchant.record).app_in_admin(merchant.shop(), "/plan");
        let admin = self.admin_while_active(merchant)?;
        let is_test = is_test || admin.is_development_store().await?;
        let days = self.trial_days_for(plan, &standing);
        self.approval_page(merchant, &admin.propose_subscription(plan, is_test, days, &back).await?)
    }

    /// Gives the address at which the merchant approves the new cap.
    pub(crate) async fn raise_cap(&self, merchant: &Merchant, typed: &str) -> Served<String> {
        self.plans()?;
        let line =
            self.live_standing(merchant).await?.subscription.and_then(|subscription| subscription.usage);
        let line = line.ok_or(Setback::NoUsage)?;
        let cap = Money::new(typed.trim(), line.cap.currency()).filter(|cap| cap.units() > line.cap.units());
        let cap = cap.ok_or_else(|| Setback::CapTooLow(line.cap.clone()))?;
        self.approval_page(merchant, &self.admin_while_active(merchant)?.propose_cap(&line, &cap).await?)
    }

    /// Doing it twice is harmless.
    pub(crate) async fn cancel(&self, merchant: &Merchant) -> Served<()> {
        self.plans()?;
        if let Some(subscription) = self.live_standing(merchant).await?.subscription {
            self.admin_while_active(merchant)?.cancel_subscription(&subscription.id).await?;
            self.live_standing(merchant).await?;
        }
        Ok(())
    }

    fn approval_page(&self, merchant: &Merchant, address: &str) -> Served<String> {
        let allowed = self.base.urls_of(&merchant.record).allowed_exit(merchant.shop(), address);
        Ok(allowed.ok_or(Setback::ForeignApproval)?)
    }

    /// With whether their charges are tests.
    fn plans(&self) -> Served<(&'a [Plan], bool)> {
        match &self.base.settings.pricing {
            Some(Pricing::Plans { plans, is_test }) => Ok((plans, *is_test)),
            Some(Pricing::Hosted { .. }) => Err(Setback::HostedPlans.into()),
            None => Err(Setback::NoPlans.into()),
        }
    }
}
