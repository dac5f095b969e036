//! Sending one fulfilment, and finding it again after a lost reply.
//!
//! Shopify does not say who made a fulfilment. So one request at a time works on an order, and each
//! claims in the database the fulfilments that it makes or finds. No other request can then take them
//! for its own.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep, timeout};

use crate::{
    base::Base,
    clock::DAY,
    model::ShopDomain,
    shopify::{
        admin::{Admin, AdminError, by},
        operations::shipments::{Made, NewTracking},
    },
    store::{Stored, idempotency_keys::LEASE, within},
    vault::ticket::digest,
};

/// Much longer than we wait for a call, so a request that Shopify still holds has ended by then.
pub(super) const IN_DOUBT: Duration = Duration::from_secs(10 * 60);
/// With every wait for a rate limit.
const LONGEST_SEND: Duration = Duration::from_secs(2 * 60);
/// So that what was checked is still true when it is sent.
const LONGEST_CHECK: Duration = Duration::from_secs(30);
/// Well past the life of a key that could still be looking for its own fulfilment.
const OWNED: Duration = DAY.saturating_mul(30);
const RENEWAL: Duration = Duration::from_secs(5);
const LONGEST_QUEUE: Duration = Duration::from_secs(10);
const QUEUE_POLL: Duration = Duration::from_millis(100);

/// What one fulfilment is to hold. It is stored, so a field that is added must be optional.
#[derive(Serialize, Deserialize)]
pub(super) struct Consignment {
    /// Names it as the holder of its fulfilment's claim.
    pub mark: String,
    pub parcel: String,
    pub location: String,
    pub picks: Vec<Pick>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Pick {
    pub parcel_line: String,
    pub order_line: String,
    pub quantity: u32,
}

/// What is noted before a consignment is sent.
#[derive(Serialize, Deserialize)]
pub(super) struct Attempt {
    /// The fulfilments that the order had already.
    seen: BTreeSet<String>,
    sent_at: Timestamp,
}

impl Attempt {
    pub fn new(existing: &[Made], now: Timestamp) -> Self {
        Self { seen: existing.iter().map(|made| made.id.clone()).collect(), sent_at: now }
    }

    pub fn may_land_at(&self, time: Timestamp) -> bool {
        time < self.sent_at + IN_DOUBT
    }
}

pub(super) enum Finding {
    Ours(Made),
    /// It has the right items, and other tracking, which may have been edited since.
    Unclear(Made),
    Nothing,
}

pub(super) struct Dispatch {
    pub base: Base,
    pub admin: Admin,
    pub shop: ShopDomain,
    pub order: i64,
    pub tracking: Option<NewTracking>,
    pub notify_customer: bool,
}

pub(super) fn new_mark() -> String {
    hex::encode(rand::random::<[u8; 16]>())
}

pub(super) async fn check<T>(read: impl Future<Output = Result<T, AdminError>>) -> Result<T, AdminError> {
    by(Instant::now() + LONGEST_CHECK, read).await
}

/// Keeps a lease for as long as `work` runs. Losing it does not stop the work, which may be in mid-call.
pub(super) async fn renewing<T, F: Future<Output = Stored<bool>>>(
    renew: impl Fn() -> F,
    work: impl Future<Output = T>,
) -> T {
    let renewals = async {
        loop {
            sleep(RENEWAL).await;
            if let Err(error) = within(RENEWAL, renew()).await {
                tracing::warn!(%error, "a fulfilment's lease was not renewed");
            }
        }
    };
    tokio::select! {
        outcome = work => outcome,
        never = renewals => never,
    }
}

impl Dispatch {
    /// Does `work` when no other request is at the order. None if that takes too long.
    pub async fn in_turn<T>(&self, work: impl Future<Output = T>) -> Stored<Option<T>> {
        let (claim, holder) = (digest(&format!("{} order {}", self.shop, self.order)), new_mark());
        let take = || {
            let now = self.base.now();
            self.base.store.claim_fulfilment(&claim, &holder, now, now + LEASE)
        };
        let deadline = Instant::now() + LONGEST_QUEUE;
        while !take().await? {
            if Instant::now() >= deadline {
                return Ok(None);
            }
            sleep(QUEUE_POLL).await;
        }
        let outcome = renewing(take, work).await;
        self.release(&claim, &holder).await;
        Ok(Some(outcome))
    }

    pub async fn release(&self, claim: &str, holder: &str) {
        if let Err(error) = self.base.store.release_fulfilment(claim, holder).await {
            tracing::warn!(%error, "a fulfilment's claim is left to expire");
        }
    }

    /// Empty if Shopify no longer shows the order.
    pub async fn fulfilments(&self) -> Result<Vec<Made>, AdminError> {
        Ok(self.admin.fulfilments(self.order).await?.unwrap_or_default())
    }

    /// After any error but [`AdminError::OutcomeUnknown`], nothing has been made.
    pub async fn send(&self, consignment: &Consignment) -> Result<Made, AdminError> {
        let unknown = |cause: &str| AdminError::OutcomeUnknown { cause: cause.to_owned(), request_id: None };
        let picks: Vec<_> =
            consignment.picks.iter().map(|pick| (pick.parcel_line.as_str(), pick.quantity)).collect();
        let call =
            self.admin.fulfil(&consignment.parcel, &picks, self.tracking.as_ref(), self.notify_customer);
        let made = timeout(LONGEST_SEND, call).await.map_err(|_| unknown("it is slow to answer"))??;
        self.own(&made, consignment).await.map_err(|_| unknown("its answer could not be saved"))?;
        Ok(made)
    }

    /// Looks among the order's fulfilments for the one that `attempt` made, and claims it.
    pub async fn find(
        &self,
        consignment: &Consignment,
        attempt: &Attempt,
        existing: &[Made],
    ) -> Result<Finding, AdminError> {
        let mut quantities = BTreeMap::<String, u64>::new();
        for pick in &consignment.picks {
            *quantities.entry(pick.order_line.clone()).or_default() += u64::from(pick.quantity);
        }
        let total: u64 = quantities.values().sum();
        // A cancelled one counts: it was made, and someone has chosen to undo it.
        let could_be_ours = |made: &&Made| {
            !attempt.seen.contains(&made.id)
                && attempt.may_land_at(made.created_at)
                && made.total_quantity == total
                && !["ERROR", "FAILURE"].contains(&made.status.as_str())
        };
        let mut finding = Finding::Nothing;
        for made in existing.iter().filter(could_be_ours) {
            let (has_our_numbers, store) = (self.has_our_numbers(made), &self.base.store);
            if (!has_our_numbers && made.updated_at <= made.created_at)
                || store
                    .is_claimed_by_another(&self.claim_on(made), &consignment.mark, self.base.now())
                    .await?
            {
                continue;
            }
            let contents = self.admin.contents_of(made).await?;
            if contents.quantities != quantities || contents.parcels != [consignment.parcel.as_str()] {
                continue;
            }
            if !has_our_numbers {
                finding = Finding::Unclear(made.clone());
            } else if self.own(made, consignment).await? {
                return Ok(Finding::Ours(made.clone()));
            }
        }
        Ok(finding)
    }

    /// Shopify fills in the carrier and the URL by itself, and may tidy a number.
    fn has_our_numbers(&self, made: &Made) -> bool {
        fn plain<'a>(numbers: impl Iterator<Item = &'a String>) -> BTreeSet<String> {
            let letters = |number: &String| number.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            numbers.map(letters).filter(|number| !number.is_empty()).collect()
        }
        plain(made.tracking_info.iter().filter_map(|tracking| tracking.number.as_ref()))
            == plain(self.tracking.iter().flat_map(|tracking| &tracking.numbers))
    }

    async fn own(&self, made: &Made, consignment: &Consignment) -> Stored<bool> {
        let now = self.base.now();
        self.base.store.claim_fulfilment(&self.claim_on(made), &consignment.mark, now, now + OWNED).await
    }

    fn claim_on(&self, made: &Made) -> String {
        digest(&format!("{} {}", self.shop, made.id))
    }
}
