//! The daily check that keeps idle shops connected, and the hourly pruning.

use futures_util::future::join_all;

use crate::tests::support::*;

/// Left to the worker, which of a shop's jobs meets the refusal first is a race that changes the count of tries.
async fn meet_refusal(world: &World, app: &TestApp, shop: &TestShop) {
    world.clock.advance(HOUR);
    assert_eq!(app.query(shop).await, shop.error(TokenError::NeedsReauthorization));
}

#[tokio::test]
async fn an_idle_shop_is_validated_daily_and_outlives_its_refresh_token() {
    let (world, app, shop) = connected().await;
    pass_days(&world, &app, 100).await;
    let record = app.record(&shop).await;
    assert_eq!(record.validated_at, Some(world.clock.now()));
    assert_eq!(record.refresh_expires_at, Some(world.clock.now() + DAY * 90));
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn shops_connected_together_are_checked_at_different_times() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    for n in 0..8 {
        app.connect(&format!("shop-{n}")).await;
    }
    let spread = "SELECT MAX(run_at) - MIN(run_at) FROM jobs WHERE kind = 'check-shop'";
    for _ in 0..2 {
        assert!(world.db.number(spread).await > 10 * 60 * 1000);
        pass_days(&world, &app, 1).await;
    }
}

#[tokio::test]
async fn the_daily_check_outlasts_an_outage_of_weeks() {
    let (world, app, shop) = connected().await;
    shop.fault(json!({ "on": "any", "status": 503, "times": 0 })).await;
    pass_days(&world, &app, 25).await;
    world.clear_faults().await;
    pass_days(&world, &app, 1).await;
    assert_eq!(app.events(&shop).await, ["installed", "refreshed"]);
}

#[tokio::test]
async fn a_daily_retry_heals_a_shop_that_shopify_refused_by_mistake() {
    let (world, app, shop) = connected().await;
    shop.fault(json!({ "on": "token", "status": 401, "times": 2 })).await;
    meet_refusal(&world, &app, &shop).await;
    pass_days(&world, &app, 1).await;
    assert_eq!(app.status(&shop).await, Status::Invalid);
    pass_days(&world, &app, 1).await;
    assert_eq!(app.events(&shop).await, ["installed", "invalidated", "refreshed", "resumed"]);
}

#[tokio::test]
async fn an_invalid_shop_is_left_alone_after_a_few_days_until_it_is_opened() {
    let (world, app, shop) = connected().await;
    shop.act("revoke-refresh-tokens", json!({})).await;
    meet_refusal(&world, &app, &shop).await;
    pass_days(&world, &app, 30).await;
    assert_eq!((shop.count("refresh").await, app.status(&shop).await), (6, Status::Invalid));
    assert_eq!(world.db.count("tokens").await, 2);

    app.open(&shop).await.expect(200);
    pass_days(&world, &app, 1).await;
    assert_eq!((shop.count("refresh").await, app.status(&shop).await), (7, Status::Active));
}

#[tokio::test]
async fn a_paused_shop_is_retried_slowly_until_it_resumes() {
    let (world, app, shop) = connected().await;
    shop.set_state("frozen").await;
    assert_eq!(app.query(&shop).await, shop.error(TokenError::Paused));
    pass_days(&world, &app, 10).await;
    assert_eq!((app.status(&shop).await, shop.count("refresh").await), (Status::Paused, 10));
    assert!(time_until(&world, "jobs WHERE kind = 'check-shop'").await > HOUR * 8);
    shop.set_state("open").await;
    pass_days(&world, &app, 1).await;
    assert_eq!(app.status(&shop).await, Status::Active);
}

#[tokio::test]
async fn nothing_is_sent_for_a_disconnected_shop() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = opened(&world, &app, "a").await;
    app.connections.disconnect(&shop, false).await.unwrap();
    let before = shop.report().await;
    pass_days(&world, &app, 10).await;
    assert_eq!((shop.report().await, world.db.count(SET_UP).await), (before, 0));
}

#[tokio::test]
async fn what_has_expired_is_pruned_and_nothing_else() {
    let world = World::new().await;
    let app = world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await;
    let (shop, now) = (app.connect("a").await, world.clock.now());
    app.connections.refresh(&shop).await.unwrap();
    let abandoned = "b".parse().unwrap();
    app.store.take_lease(&abandoned, "dead", now, now + SECOND).await.unwrap();
    let counts =
        async || join_all(["replay_ledger", "leases", "tokens"].map(|table| world.db.count(table))).await;
    assert_eq!(counts().await, [1, 1, 3]);
    world.clock.advance(HOUR);
    app.work().await;
    assert_eq!(counts().await, [0, 0, 3]);
    world.clock.advance(DAY * 30 + MINUTE);
    app.work().await;
    assert_eq!(counts().await, [0, 0, 2]);
    assert_eq!(app.events(&shop).await, ["installed", "refreshed"]);
}
