//! Deleting what is too old, or belonged to a deleted endpoint, in portions that keep nobody waiting.

use jiff::Timestamp;

use crate::{
    base::Base,
    clock::{HOUR, jitter},
    events::KEEP_EVENTS,
    feature::Next,
    model::events::EndpointId,
    store::Stored,
};

const AT_ONCE: i64 = 1000;

pub(super) async fn prune(base: &Base) -> Next {
    let (store, before) = (&base.store, base.now() - KEEP_EVENTS);
    for tenant in store.tenants_with_events_before(before).await? {
        while let Some(through) = store.last_event_before(&tenant, before, AT_ONCE).await? {
            let mut tx = store.begin().await?;
            tx.prune_events(&tenant, through).await?;
            tx.commit().await?;
        }
    }
    for endpoint in store.all_endpoints().await? {
        empty_outbox(base, endpoint.id, store.feed_bounds(&endpoint.tenant).await?.pruned_seq).await?;
        while store.prune_attempts(endpoint.id, before, AT_ONCE).await? {}
    }
    store.prune_tallies(before).await?;
    Ok(Some(base.now() + jitter(HOUR)))
}

pub(super) async fn clear_away(base: &Base, deleted: EndpointId) -> Next {
    empty_outbox(base, deleted, i64::MAX).await?;
    while base.store.prune_attempts(deleted, Timestamp::MAX, AT_ONCE).await? {}
    Ok(None)
}

async fn empty_outbox(base: &Base, id: EndpointId, through: i64) -> Stored<()> {
    loop {
        let seqs = base.store.oldest_queued(id, through, AT_ONCE).await?;
        if seqs.is_empty() {
            return Ok(());
        }
        let mut tx = base.store.begin().await?;
        tx.lock_endpoint(id).await?;
        tx.discard_events(id, &seqs).await?;
        tx.commit().await?;
    }
}
