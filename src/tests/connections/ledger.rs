//! The replay ledger. Both implementations keep the same promises.

use std::sync::Arc;

use futures_util::future::join_all;

use crate::{
    connections::{
        AuthError,
        ledger::{DatabaseLedger, LedgerError, MemoryLedger, ReplayLedger},
    },
    store::Store,
    tests::support::*,
};

async fn ledgers(world: &World, capacity: u8) -> [Arc<dyn ReplayLedger>; 2] {
    let store = Store::open(&world.db.url).await.unwrap();
    [
        Arc::new(MemoryLedger::with_capacity(capacity.into())),
        Arc::new(DatabaseLedger { store, capacity: capacity.into() }),
    ]
}

#[tokio::test]
async fn a_claim_holds_until_it_expires() {
    let world = World::new().await;
    let (now, expiry) = (world.clock.now(), world.clock.now() + MINUTE);
    for ledger in ledgers(&world, 10).await {
        assert_eq!(ledger.claim("a", expiry, now).await, Ok(()));
        assert_eq!(ledger.claim("b", expiry, now).await, Ok(()));
        assert_eq!(ledger.claim("a", expiry + HOUR, expiry - SECOND).await, Err(LedgerError::AlreadyClaimed));
        assert_eq!(ledger.claim("a", expiry + MINUTE, expiry).await, Ok(()));
        assert_eq!(ledger.claim("a", expiry + MINUTE, expiry).await, Err(LedgerError::AlreadyClaimed));
    }
}

#[tokio::test]
async fn pruning_forgets_only_what_has_expired() {
    let world = World::new().await;
    let now = world.clock.now();
    for ledger in ledgers(&world, 10).await {
        for (key, life) in [("a", SECOND), ("b", MINUTE), ("c", HOUR)] {
            ledger.claim(key, now + life, now).await.unwrap();
        }
        assert_eq!(ledger.prune(now + MINUTE).await, Ok(2));
        assert_eq!(ledger.prune(now + MINUTE).await, Ok(0));
        assert_eq!(ledger.claim("c", now + HOUR, now + MINUTE).await, Err(LedgerError::AlreadyClaimed));
    }
}

#[tokio::test]
async fn a_full_ledger_refuses_rather_than_forgets() {
    let world = World::new().await;
    let now = world.clock.now();
    for ledger in ledgers(&world, 2).await {
        ledger.claim("a", now + MINUTE, now).await.unwrap();
        ledger.claim("b", now + HOUR, now).await.unwrap();
        assert_eq!(ledger.claim("c", now + HOUR, now).await, Err(LedgerError::Full));
        assert_eq!(ledger.claim("a", now + HOUR, now).await, Err(LedgerError::AlreadyClaimed));
        assert_eq!(ledger.claim("c", now + HOUR, now + MINUTE).await, Ok(()));
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn of_many_claims_at_once_exactly_one_succeeds() {
    let world = World::new().await;
    for ledger in ledgers(&world, 10).await {
        // From the second round on, they race to replace an expired claim.
        for now in (0..5).map(|round| world.clock.now() + MINUTE * round) {
            let claim = |_| {
                let ledger = ledger.clone();
                tokio::spawn(async move { ledger.claim("a", now + MINUTE, now).await })
            };
            let refusals =
                join_all((0..20).map(claim)).await.into_iter().filter_map(|task| task.unwrap().err());
            assert_eq!(refusals.collect::<Vec<_>>(), vec![LedgerError::AlreadyClaimed; 19]);
        }
    }
}

#[tokio::test]
async fn a_ledger_passed_to_the_builder_is_used_and_no_exchange_is_risked_while_it_is_full() {
    let world = World::new().await;
    let app = world.start_from(world.builder(&[]).ledger(Arc::new(MemoryLedger::with_capacity(1)))).await;
    let (first, second) = (app.connect("a").await, world.shop("b").await);
    assert_eq!(world.db.count("replay_ledger").await, 0);

    let refused = app.connections.authenticate(&second.id_token().await, None).await.unwrap_err();
    assert_eq!(refused, AuthError::Ledger(LedgerError::Full));
    assert_eq!(second.count("exchange").await, 0);
    app.open(&first).await.expect(200);

    world.clock.advance(SECOND * 70);
    app.open(&second).await.expect(200);
}
