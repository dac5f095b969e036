//! How a module starts work without knowing whose: it says what happened, and each job says what starts it.

use std::time::Duration;

use super::Base;
use crate::{
    model::{Event, ShopDomain, events::EndpointId},
    store::{Stored, Tx},
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occasion {
    /// This one and the next two are about no shop.
    WorkerStarted,
    EndpointDisabled(EndpointId),
    EventGivenUp(EndpointId),
    /// The shop's tenant has chosen other topics to relay.
    TopicsChosen,
    /// A server has started with the shop's token in its settings, and it may be a new one.
    Configured,
    /// The shop has new tokens, other than by renewal. That may be a reinstall that we never heard of.
    Connected,
    /// The shop works, for the first time or again, or has a new scope or webhook secret.
    Resumed,
    /// Its details have been fetched, after it connected.
    SetUp,
    /// Its daily check has been made.
    Checked,
    MigrationBegan,
    LacksScopes,
    Logged(Event),
    DataRequested,
    /// A job or a delivery has been given up.
    WorkFailed,
}

/// A request for a job. By default it runs at once.
#[derive(Default)]
pub(crate) struct Start {
    pub after: Duration,
    pub payload: String,
}

impl Base {
    /// Asks for the jobs that the occasion starts, in the transaction that gives cause for them.
    pub(crate) async fn announce(&self, tx: &mut Tx, shop: &ShopDomain, occasion: Occasion) -> Stored<()> {
        self.start_jobs(tx, Some(shop), occasion).await
    }

    /// The same outside any larger change.
    pub(crate) async fn announce_alone(&self, shop: Option<&ShopDomain>, occasion: Occasion) -> Stored<()> {
        if (self.jobs_for)(occasion, &self.settings).is_empty() {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        // Like every other change to a shop's jobs, so that two cannot deadlock.
        if let Some(shop) = shop
            && tx.lock_shop(shop).await?.is_none()
        {
            return Ok(());
        }
        self.start_jobs(&mut tx, shop, occasion).await?;
        tx.commit().await
    }

    pub(crate) async fn start_jobs(
        &self,
        tx: &mut Tx,
        shop: Option<&ShopDomain>,
        occasion: Occasion,
    ) -> Stored<()> {
        for (kind, start) in (self.jobs_for)(occasion, &self.settings) {
            tx.enqueue(kind, shop, &start.payload, self.now() + start.after).await?;
        }
        Ok(())
    }
}
