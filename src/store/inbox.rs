//! Deliveries on their way in. Those that arrive together share one commit, and each waits for it.

use std::time::Duration;

use jiff::Timestamp;
use parking_lot::Mutex;
use tokio::sync::oneshot;

use super::{Store, StoreError, Stored, Tx, sql, within};
use crate::model::{Sealed, ShopDomain};

/// The job that is asked for with each delivery.
pub(crate) const HANDLE_DELIVERIES: &str = "handle-deliveries";
const MOST_WAITING: usize = 4096;
const LARGEST_BATCH: usize = 256;
/// Shopify gives up after five seconds, and should hear a refusal before that.
const PATIENCE: Duration = Duration::from_secs(4);
/// For the writer to begin, and again to commit. Nobody who waited for it is still there by then.
const LONGEST_STEP: Duration = Duration::from_secs(5);

pub(crate) struct NewDelivery {
    pub shop: ShopDomain,
    pub webhook_id: String,
    pub topic: &'static str,
    pub received_at: Timestamp,
    pub triggered_at: Timestamp,
    pub expires_at: Timestamp,
    /// Whether a revoked shop's is kept too.
    pub outlives_connection: bool,
    /// What is to be handled, or why nothing is.
    pub content: Result<Content, String>,
}

pub(crate) struct Content {
    pub payload: Sealed,
    pub order_id: Option<i64>,
    pub customer_id: Option<i64>,
}

type Waiting = (NewDelivery, oneshot::Sender<Result<(), String>>);

#[derive(Default)]
pub(super) struct Inbox(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    waiting: Vec<Waiting>,
    has_writer: bool,
}

impl Store {
    /// Returns once the delivery is on disk, or is known to be a repeat or for no shop of ours.
    pub(crate) async fn add_delivery(&self, delivery: NewDelivery) -> Stored<()> {
        let (sender, committed) = oneshot::channel();
        {
            let mut queue = self.inbox.0.lock();
            if queue.waiting.len() >= MOST_WAITING {
                return Err(StoreError::Unconfirmed("too many deliveries are waiting for it".to_owned()));
            }
            queue.waiting.push((delivery, sender));
            if !std::mem::replace(&mut queue.has_writer, true) {
                tokio::spawn(self.clone().empty_inbox());
            }
        }
        let outcome = tokio::time::timeout(PATIENCE, committed).await.ok().and_then(Result::ok);
        outcome
            .unwrap_or_else(|| Err("it did not commit in time".to_owned()))
            .map_err(StoreError::Unconfirmed)
    }

    async fn empty_inbox(self) {
        loop {
            // Taken after the writer is ours, so that all who came meanwhile share the commit.
            let tx = within(LONGEST_STEP, self.begin()).await;
            let mut batch: Vec<Waiting> = {
                let waiting = &mut self.inbox.0.lock().waiting;
                waiting.drain(..waiting.len().min(LARGEST_BATCH)).collect()
            };
            // One order of locking for every replica, so that none deadlocks another.
            batch.sort_by(|(a, _), (b, _)| a.shop.as_str().cmp(b.shop.as_str()));
            let outcome = within(LONGEST_STEP, async { commit(tx?, &batch).await }).await;
            let outcome = outcome.map_err(|error| error.to_string());
            for (_, sender) in batch {
                sender.send(outcome.clone()).ok();
            }
            let mut queue = self.inbox.0.lock();
            if queue.waiting.is_empty() {
                queue.has_writer = false;
                return;
            }
        }
    }
}

async fn commit(mut tx: Tx, batch: &[Waiting]) -> Stored<()> {
    for of_one_shop in batch.chunk_by(|(a, _), (b, _)| a.shop == b.shop) {
        let first = &of_one_shop[0].0;
        let Some(shop) = tx.lock_shop(&first.shop).await? else {
            continue;
        };
        let connected = shop.status != crate::model::Status::Revoked;
        let mut has_work = false;
        for (delivery, _) in
            of_one_shop.iter().filter(|(delivery, _)| connected || delivery.outlives_connection)
        {
            has_work |= insert(&mut tx, delivery).await? && delivery.content.is_ok();
        }
        if has_work {
            tx.enqueue(HANDLE_DELIVERIES, Some(&first.shop), "", first.received_at).await?;
        }
    }
    tx.commit().await
}

/// False for a repeat.
async fn insert(tx: &mut Tx, delivery: &NewDelivery) -> Stored<bool> {
    let content = delivery.content.as_ref().ok();
    sql!(
        "INSERT INTO deliveries (shop, webhook_id, topic, state, note, received_at, triggered_at, run_at,
             key_id, payload, order_id, customer_id, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $6, $8, $9, $10, $11, $12) ON CONFLICT DO NOTHING",
        [
            delivery.shop,
            delivery.webhook_id,
            delivery.topic,
            if content.is_some() { "waiting" } else { "ignored" },
            delivery.content.as_ref().err().map_or("", String::as_str),
            delivery.received_at,
            delivery.triggered_at,
            content.map(|content| content.payload.key_id.as_str()),
            content.map(|content| &content.payload.ciphertext),
            content.and_then(|content| content.order_id),
            content.and_then(|content| content.customer_id),
            delivery.expires_at
        ]
    )
    .changes_a_row(tx.connection())
    .await
}
