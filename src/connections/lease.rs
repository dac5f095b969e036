//! One writer per shop. Shopify retires the refresh token on a new exchange, so every grant shares this lease.

use std::{
    collections::HashMap,
    convert::Infallible,
    sync::{Arc, Weak},
    time::Duration,
};

use tokio::sync::Mutex as Turn;
use tracing::Instrument;

use super::Connections;
use crate::{clock::back_off, model::ShopDomain, shopify::admin::TokenError, store::within};

const LEASE: Duration = Duration::from_secs(15);
const RENEW_EVERY: Duration = Duration::from_secs(4);
/// Longer than a dead holder's lease, and than a live holder's three tries.
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// Longer than every try of a grant and of its commit, so only a silent database connection meets it.
const LONGEST_HOLD: Duration = Duration::from_secs(5 * 60);

/// Queues this process's tasks for each shop, so that only one of them polls the database.
#[derive(Default)]
pub(super) struct Turns(parking_lot::Mutex<HashMap<ShopDomain, Weak<Turn<()>>>>);

impl Turns {
    fn of(&self, shop: &ShopDomain) -> Arc<Turn<()>> {
        let mut turns = self.0.lock();
        turns.get(shop).and_then(Weak::upgrade).unwrap_or_else(|| {
            turns.retain(|_, turn| turn.strong_count() > 0);
            let turn = Arc::default();
            turns.insert(shop.clone(), Arc::downgrade(&turn));
            turn
        })
    }
}

impl Connections {
    /// Runs `work` as the shop's only writer. It runs in a task of its own, so that a caller
    /// who goes away cannot lose a token that Shopify has already rotated.
    pub(super) async fn under_lease<T, E, Work>(
        &self,
        shop: &ShopDomain,
        work: impl FnOnce(Connections) -> Work,
    ) -> Result<T, E>
    where
        T: Send + 'static,
        E: From<TokenError> + Send + 'static,
        Work: Future<Output = Result<T, E>> + Send + 'static,
    {
        let (this, shop, work) = (self.clone(), shop.clone(), Box::pin(work(self.clone())));
        let task = async move {
            let owner = hex::encode(rand::random::<[u8; 16]>());
            let turn = this.shared.turns.of(&shop);
            let wait = async {
                let turn = turn.lock().await;
                this.take_lease(&shop, &owner).await.map(|()| turn)
            };
            let busy =
                |_| TokenError::Unreachable("another renewal for this shop has not finished".to_owned());
            let _turn = tokio::time::timeout(LONGEST_WAIT, wait).await.map_err(busy)??;
            let result = tokio::select! {
                result = tokio::time::timeout(LONGEST_HOLD, work) => result.unwrap_or_else(|_| {
                    Err(TokenError::Unreachable("the renewal did not finish in time".to_owned()).into())
                }),
                never = this.keep_lease(&shop, &owner) => match never {},
            };
            if let Err(error) = within(LEASE, this.base.store.release_lease(&shop, &owner)).await {
                tracing::warn!(%shop, %error, "a lease was not released, and will expire instead");
            }
            result
        };
        let finished = self.shared.grants.spawn(task.in_current_span()).await;
        finished.unwrap_or_else(|stopped| {
            Err(TokenError::Unreachable(format!("the grant stopped: {stopped}")).into())
        })
    }

    async fn take_lease(&self, shop: &ShopDomain, owner: &str) -> Result<(), TokenError> {
        let mut tries = 0;
        while !self.base.store.take_lease(shop, owner, self.base.now(), self.base.now() + LEASE).await? {
            tries += 1;
            // Real time: this waits for another process, which no test's clock can hurry.
            tokio::time::sleep(back_off(tries, Duration::from_millis(20), Duration::from_millis(250))).await;
        }
        Ok(())
    }

    /// Losing the lease does not stop the work: its write is refused if the shop's version moved on.
    async fn keep_lease(&self, shop: &ShopDomain, owner: &str) -> Infallible {
        loop {
            tokio::time::sleep(RENEW_EVERY).await;
            if !matches!(
                self.base.store.take_lease(shop, owner, self.base.now(), self.base.now() + LEASE).await,
                Ok(true)
            ) {
                tracing::warn!(%shop, "a lease could not be renewed");
            }
        }
    }
}
