//! Reading a tenant's log.

use std::time::Duration;

use jiff::Timestamp;
use tokio::time::{Instant, timeout_at};

use super::render;
use crate::{
    base::Base,
    clock::MINUTE,
    model::events::{EventFilter, EventId},
    shopify::admin::TokenError,
    store::{
        StoreError, Stored,
        events::{Bounds, Head, Logged},
    },
};

/// How many events one query looks at, and one page. A filter that few pass then costs no more than any other.
const WINDOW: i64 = 10_000;
const MOST_LOOKED_AT: i64 = 100_000;
/// A page has at least one event, however large.
const LARGEST_PAGE: i64 = 4 << 20;
/// How soon another replica's event is noticed.
const ASK_EVERY: Duration = Duration::from_millis(200);

#[derive(Debug, thiserror::Error)]
pub(crate) enum FeedError {
    #[error(
        "events after this cursor have passed their 30 days and are gone: catch up from the listings with \
         updated_since, then read the events without a cursor"
    )]
    Overtaken,
    #[error(
        "this cursor is ahead of the log, so it is another tenant's, or the database has been restored: read the \
         events without a cursor"
    )]
    Ahead,
    #[error(transparent)]
    Failed(#[from] TokenError),
}

impl From<StoreError> for FeedError {
    fn from(error: StoreError) -> Self {
        Self::Failed(error.into())
    }
}

pub(crate) struct Portion {
    /// Each with its JSON.
    pub events: Vec<(Head, Vec<u8>)>,
    /// Everything up to this number has been looked at.
    pub reached: i64,
    pub has_more: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Feed<'a> {
    pub base: &'a Base,
    pub tenant: &'a str,
    pub filter: &'a EventFilter,
}

impl Feed<'_> {
    pub(crate) async fn end(self) -> Stored<i64> {
        Ok(self.base.store.feed_bounds(self.tenant).await?.last_seq)
    }

    /// What follows the number `after`, or else the oldest that are kept.
    pub(crate) async fn read(self, after: Option<i64>, limit: i64) -> Result<Portion, FeedError> {
        let (store, tenant) = (&self.base.store, self.tenant);
        let Bounds { pruned_seq, last_seq } = store.feed_bounds(tenant).await?;
        let start = after.unwrap_or(pruned_seq);
        if start > last_seq {
            return Err(FeedError::Ahead);
        }
        let (mut heads, mut reached) = (Vec::new(), start);
        while heads.is_empty() && reached < last_seq.min(start + MOST_LOOKED_AT) {
            let span = reached + 1..=last_seq.min(reached + WINDOW);
            heads = store.event_heads((tenant, &span, self.filter), false, limit + 1).await?;
            reached = *span.end();
        }
        let mut room = LARGEST_PAGE;
        let fitting = heads.iter().take(limit as usize).take_while(|head| {
            let has_room = room > 0;
            room -= head.size;
            has_room
        });
        let seqs: Vec<_> = fitting.map(|head| head.id.seq).collect();
        if let Some(left_over) = heads.get(seqs.len()) {
            reached = left_over.id.seq - 1;
        }
        let events = store.events(tenant, &seqs).await?;
        // Asked afterwards, since pruning may have run meanwhile.
        if after.is_some() && start < last_seq && start < store.feed_bounds(tenant).await?.pruned_seq {
            return Err(FeedError::Overtaken);
        }
        let events = events.into_iter().map(|event| self.rendered(event)).collect::<Result<_, _>>()?;
        Ok(Portion { events, reached, has_more: reached < last_seq })
    }

    fn rendered(self, event: Logged) -> Result<(Head, Vec<u8>), TokenError> {
        Ok(render(self.base, self.tenant, &event).map(|json| (event.head, json))?)
    }

    /// Goes on from a portion that had no event, until one has or `wait` has passed.
    pub(crate) async fn wait(
        self,
        portion: &mut Portion,
        limit: i64,
        wait: Duration,
    ) -> Result<(), FeedError> {
        // Real time: this waits for other tasks and processes, which no test's clock can hurry.
        let (mut bell, deadline) = (self.base.store.bell(self.tenant), Instant::now() + wait);
        loop {
            *portion = self.read(Some(portion.reached), limit).await?;
            if !portion.events.is_empty() || Instant::now() >= deadline {
                return Ok(());
            } else if !portion.has_more {
                timeout_at(deadline.min(Instant::now() + ASK_EVERY), bell.changed()).await.ok();
            }
        }
    }

    /// The newest before the number `before`. Also gives the number to go on from, unless the log has ended.
    pub(crate) async fn latest(self, before: Option<i64>, limit: i64) -> Stored<(Vec<Head>, Option<i64>)> {
        let Bounds { pruned_seq, last_seq } = self.base.store.feed_bounds(self.tenant).await?;
        let start = before.unwrap_or(i64::MAX).clamp(0, last_seq + 1);
        let (mut heads, mut reached) = (Vec::new(), start);
        while heads.len() as i64 <= limit && reached > (pruned_seq + 1).max(start - MOST_LOOKED_AT) {
            let span = (reached - WINDOW).max(pruned_seq + 1)..=reached - 1;
            heads.extend(
                self.base.store.event_heads((self.tenant, &span, self.filter), true, limit + 1).await?,
            );
            reached = *span.start();
        }
        if let Some(left_over) = heads.get(limit as usize) {
            reached = left_over.id.seq + 1;
            heads.truncate(limit as usize);
        }
        Ok((heads, Some(reached).filter(|reached| *reached > pruned_seq + 1)))
    }

    /// None if there is no such event, or it does not pass the filter.
    pub(crate) async fn find(self, id: EventId) -> Result<Option<(Head, Vec<u8>)>, TokenError> {
        let found = self.base.store.events(self.tenant, &[id.seq]).await?.pop();
        let is_it =
            |Logged { head, .. }: &Logged| head.id == id && self.filter.passes(&head.kind, &head.shop);
        found.filter(is_it).map(|event| self.rendered(event)).transpose()
    }

    /// A number that every event from this time on comes after.
    pub(crate) async fn before_time(self, time: Timestamp) -> Stored<i64> {
        let Bounds { pruned_seq: mut low, last_seq: mut high } =
            self.base.store.feed_bounds(self.tenant).await?;
        // Replicas' clocks differ a little, so the times are only nearly in order.
        let safely_before = time.checked_sub(MINUTE).unwrap_or(time);
        while low < high {
            let middle = high - (high - low) / 2;
            match self.base.store.event_time_from(self.tenant, middle).await? {
                Some(at) if at < safely_before => low = middle,
                _ => high = middle - 1,
            }
        }
        Ok(low)
    }
}
