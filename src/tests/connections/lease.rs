//! One writer per shop, whatever races and whoever goes away.

use futures_util::future::join_all;
use tokio::{join, time::timeout};

use crate::tests::support::*;

/// Makes the shop's token due, and holds back the reply to its refresh.
async fn slow_refresh(world: &World, shop: &TestShop, delay_ms: u32) {
    world.clock.advance(HOUR);
    shop.fault(json!({ "on": "token", "operation": "refresh", "delay_ms": delay_ms })).await;
}

async fn refresh_arrives(shop: &TestShop) {
    until("a refresh arrives", async || shop.count("refresh").await == 1).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn twenty_calls_on_two_replicas_share_one_refresh() {
    let (world, app, shop) = connected().await;
    let apps = [app, world.start(&[]).await];
    slow_refresh(&world, &shop, 300).await;
    assert_eq!(join_all((0..20).map(|n| apps[n % 2].query(&shop))).await, vec![Ok(()); 20]);
    assert_eq!((shop.count("refresh").await, world.db.count("leases").await), (1, 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn twenty_calls_that_meet_a_401_share_one_refresh() {
    let (world, app, shop) = connected().await;
    let apps = [app, world.start(&[]).await];
    shop.act("expire-access-tokens", json!({})).await;
    assert_eq!(join_all((0..20).map(|n| apps[n % 2].query(&shop))).await, vec![Ok(()); 20]);
    assert_eq!(shop.count("refresh").await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn those_who_waited_share_the_holders_failure() {
    let (world, app, shop) = connected().await;
    let apps = [app, world.start(&[]).await];
    world.clock.advance(HOUR);
    shop.fault(json!({ "on": "token", "status": 503, "delay_ms": 300, "times": 0 })).await;
    for outcome in join_all((0..10).map(|n| apps[n % 2].query(&shop))).await {
        assert!(matches!(outcome, Err(AdminError::Token(TokenError::Unreachable(_)))), "{outcome:?}");
    }
    assert_eq!(shop.count("refresh").await, 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_open_during_a_refresh_does_not_exchange() {
    let (world, app, shop) = connected().await;
    let replica = world.start(&[]).await;
    slow_refresh(&world, &shop, 300).await;
    let open = async {
        refresh_arrives(&shop).await;
        replica.open(&shop).await.expect(200)
    };
    join!(app.query(&shop), open).0.unwrap();
    assert_eq!((shop.count("refresh").await, shop.count("exchange").await), (1, 1));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_late_refresh_does_not_revive_a_shop_that_was_revoked_meanwhile() {
    for uninstall in [false, true] {
        let (world, app, shop) = connected().await;
        let replica = world.start(&[]).await;
        shop.fault(json!({ "on": "token", "delay_ms": 1000 })).await;
        let revoke = async {
            refresh_arrives(&shop).await;
            replica.connections.disconnect(&shop, uninstall).await.unwrap()
        };
        let (late, _) = join!(app.connections.refresh(&shop), revoke);
        assert_eq!(late.unwrap_err(), TokenError::NotConnected(shop.domain.clone()));
        assert_eq!((app.status(&shop).await, world.db.count("tokens").await), (Status::Revoked, 0));
    }
}

#[tokio::test]
async fn a_dead_holders_lease_is_respected_until_it_expires_and_holds_up_no_other_shop() {
    let (world, app, shop) = connected().await;
    let (other, now) = (app.connect("b").await, world.clock.now());
    assert!(app.store.take_lease(&shop, "dead", now, now + SECOND * 15).await.unwrap());
    let mut refresh = Box::pin(app.connections.refresh(&shop));
    assert!(timeout(SECOND / 5, &mut refresh).await.is_err());
    app.connections.refresh(&other).await.unwrap();
    assert_eq!(shop.count("refresh").await, 0);
    world.clock.advance(SECOND * 15);
    refresh.await.unwrap();
}

#[tokio::test]
async fn a_holder_who_lost_the_lease_can_neither_extend_nor_release_it() {
    let (world, app, shop) = connected().await;
    let (store, now) = (&app.store, world.clock.now());
    assert!(store.take_lease(&shop, "old", now, now + SECOND).await.unwrap());
    assert!(store.take_lease(&shop, "new", now + SECOND, now + MINUTE).await.unwrap());
    assert!(!store.take_lease(&shop, "old", now + SECOND, now + MINUTE).await.unwrap());
    store.release_lease(&shop, "old").await.unwrap();
    assert_eq!(world.db.texts("SELECT owner FROM leases").await, ["new"]);
}

#[tokio::test]
async fn a_lease_lasts_at_most_thirty_seconds_and_is_renewed_while_the_grant_goes_on() {
    let (world, app, shop) = connected().await;
    slow_refresh(&world, &shop, 60_000).await;
    let expiry = async || world.db.number("SELECT expires_at FROM leases").await;
    let watch = async {
        refresh_arrives(&shop).await;
        let first = expiry().await;
        assert!(first <= (world.clock.now() + SECOND * 30).as_millisecond());
        world.clock.advance(SECOND * 5);
        until("the lease is renewed", async || expiry().await == first + 5000).await;
    };
    tokio::select! {
        outcome = app.query(&shop) => panic!("the grant ended first: {outcome:?}"),
        () = watch => {}
    }
}

#[tokio::test]
async fn a_dropped_request_and_a_shutdown_do_not_lose_a_rotated_token() {
    let (world, app, shop) = connected().await;
    slow_refresh(&world, &shop, 500).await;
    tokio::select! {
        outcome = app.query(&shop) => panic!("the call ended first: {outcome:?}"),
        () = refresh_arrives(&shop) => {}
    }
    app.stop().await;
    let app = world.start(&[]).await;
    assert_eq!(app.events(&shop).await, ["installed", "refreshed"]);
    app.query(&shop).await.unwrap();
    assert_eq!(shop.count("refresh").await, 1);
}

#[tokio::test]
async fn a_rotated_token_that_cannot_be_committed_is_never_used() {
    let (world, app, shop) = connected().await;
    world.clock.advance(HOUR);
    let calls = shop.count("graphql").await;
    world.db.execute("ALTER TABLE audit_log RENAME TO out_of_order").await;
    let failure = app.query(&shop).await;
    assert!(matches!(failure, Err(AdminError::Token(TokenError::Storage(_)))), "{failure:?}");
    assert_eq!(shop.count("graphql").await, calls);
    world.db.execute("ALTER TABLE out_of_order RENAME TO audit_log").await;
    app.query(&shop).await.unwrap();
}
