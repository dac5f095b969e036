//! What staff see of a shop's deliveries and jobs, and what they can do about them.

use super::Staff;
use crate::{
    base::{Refusal, Served},
    model::Page,
    shopify::admin::TokenError,
    store::{
        Stored,
        deliveries::{DeliveryRecord, DeliveryState, payload_purpose},
        inbox::HANDLE_DELIVERIES,
        jobs::FailedJob,
        shops::Shop,
    },
};

pub(crate) struct Activity {
    pub failed_jobs: Vec<FailedJob>,
    pub failed_deliveries: Vec<DeliveryRecord>,
    pub exports: Vec<DeliveryRecord>,
    pub deliveries: Page<DeliveryRecord>,
}

impl Staff<'_> {
    pub(crate) async fn activity(&self, Shop { tenant, domain, .. }: &Shop, page: u32) -> Stored<Activity> {
        let store = &self.base.store;
        Ok(Activity {
            failed_jobs: store.failed_jobs(tenant, domain).await?,
            failed_deliveries: store.deliveries_in(tenant, domain, DeliveryState::Failed).await?,
            exports: store.deliveries_in(tenant, domain, DeliveryState::Exported).await?,
            deliveries: Page::fetch(page, |window| store.deliveries(tenant, domain, window)).await?,
        })
    }

    pub(crate) async fn retry_delivery(&self, shop: &Shop, id: i64) -> Served<()> {
        let mut tx = self.base.store.begin().await?;
        tx.lock_shop(&shop.domain).await?;
        if !tx.retry_delivery(&shop.tenant, &shop.domain, id).await? {
            return Err(nothing_to_retry());
        }
        tx.enqueue(HANDLE_DELIVERIES, Some(&shop.domain), "", self.base.now()).await?;
        Ok(tx.commit().await?)
    }

    pub(crate) async fn retry_job(&self, shop: &Shop, id: i64) -> Served<()> {
        let found = self.base.store.retry_job(&shop.tenant, &shop.domain, id, self.base.now()).await?;
        found.then_some(()).ok_or_else(nothing_to_retry)
    }

    /// The JSON that a customer's data request produced.
    pub(crate) async fn export(&self, shop: &Shop, id: i64) -> Served<Vec<u8>> {
        let held = self.base.store.export(&shop.tenant, &shop.domain, id, self.base.now()).await?;
        let held = held.ok_or_else(|| {
            Refusal::NotFound(
                "there is no such export: one is erased after 30 days, or when its customer asks".to_owned(),
            )
        })?;
        let opened = self.base.vault.open(&shop.domain, &payload_purpose(&held.webhook_id), &held.payload);
        let json = opened.map_err(TokenError::from)?;
        self.base.store.mark_downloaded(id, self.base.now()).await?;
        Ok(json)
    }
}

fn nothing_to_retry() -> Refusal {
    Refusal::NotFound("that is no longer there to retry: reload the page".to_owned())
}
