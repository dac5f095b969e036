//! Durable jobs, and the round that keeps idle shops connected.

use std::{collections::HashSet, time::Duration};

use futures_util::future::join_all;
use tokio_util::sync::CancellationToken;

use super::support::*;
use crate::{
    store::jobs::{JobKind, Settlement},
    worker::Worker,
};

const SET_UP: &str = "jobs WHERE kind = 'set-up-shop'";

/// A shop whose set-up is waiting.
async fn opened(world: &World, app: &TestApp, name: &str) -> TestShop {
    let shop = world.shop(name).await;
    app.open(&shop).await.expect(200);
    shop
}

async fn time_until(world: &World, job: &str) -> Duration {
    let due = world.db.number(&format!("SELECT run_at FROM {job}")).await;
    Duration::from_millis((due - world.clock.now().as_millisecond()).try_into().unwrap())
}

async fn pass_days(world: &World, app: &TestApp, days: u32) {
    for _ in 0..days {
        world.clock.advance(DAY);
        app.work().await;
    }
}

/// Left to the worker, which of a shop's jobs meets the refusal first is a race that changes the count of tries.
async fn meet_refusal(world: &World, app: &TestApp, shop: &TestShop) {
    world.clock.advance(HOUR);
    assert_eq!(app.query(shop).await, shop.error(TokenError::NeedsReauthorization));
}

#[tokio::test]
async fn the_set_up_survives_a_restart_and_runs_once() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = opened(&world, &app, "a").await;
    app.stop().await;
    let app = world.start(&[]).await;
    assert_eq!(app.record(&shop).await.details, None);
    app.work().await;
    assert_eq!(app.record(&shop).await.details.unwrap().name, shop.report().await["name"]);

    app.open(&shop).await.expect(200);
    app.connections.refresh(&shop).await.unwrap();
    assert_eq!(world.db.count(SET_UP).await, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn replicas_that_claim_at_once_never_get_the_same_job() {
    let world = World::new().await;
    let apps = [world.start(&[]).await, world.start(&[]).await];
    for n in 0..12 {
        opened(&world, &apps[0], &format!("shop-{n}")).await;
    }
    let now = world.clock.now();
    let due = world.db.count(&format!("jobs WHERE run_at <= {}", now.as_millisecond())).await;
    let claims = (0..40).map(|n| apps[n % 2].connections.store().claim_jobs("owner", now, now + MINUTE, 2));
    let ids: Vec<_> = join_all(claims).await.into_iter().flat_map(Result::unwrap).map(|job| job.id).collect();
    assert_eq!((ids.len(), ids.iter().collect::<HashSet<_>>().len()), (due as usize, due as usize));
}

#[tokio::test]
async fn a_failing_job_backs_off_for_about_a_day_and_is_then_kept_as_a_dead_letter() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = opened(&world, &app, "a").await;
    shop.fault(json!({ "on": "admin", "operation": "ShopInfo", "status": 500, "times": 0 })).await;
    for attempt in 0..17 {
        app.work().await;
        let (wait, longest) = (time_until(&world, SET_UP).await, (SECOND * (5 << attempt)).min(HOUR * 4));
        assert!(wait <= longest && wait + SECOND / 100 >= longest * 3 / 4, "{wait:?} of {longest:?}");
        world.clock.advance(wait + SECOND);
    }
    app.work().await;
    let dead = format!("{SET_UP} AND dead_at IS NOT NULL AND attempts = 18");
    assert_contains(&world.db.texts(&format!("SELECT last_error FROM {dead}")).await[0], "answered 500");

    world.clear_faults().await;
    pass_days(&world, &app, 29).await;
    assert_eq!((world.db.count(&dead).await, app.status(&shop).await), (1, Status::Active));
    pass_days(&world, &app, 2).await;
    assert_eq!(world.db.count(SET_UP).await, 0);
}

#[tokio::test]
async fn a_dead_replicas_job_is_taken_over_once_its_lease_expires() {
    let world = World::new().await;
    let (dying, replica) = (world.start(&[]).await, world.start(&[]).await);
    let shop = opened(&world, &dying, "a").await;
    let now = world.clock.now();
    dying.connections.store().claim_jobs("dead", now, now + SECOND * 20, 100).await.unwrap();
    assert_eq!(replica.work().await, 0);
    world.clock.advance(SECOND * 20);
    replica.work().await;
    assert!(replica.record(&shop).await.details.is_some());
}

#[tokio::test]
async fn a_run_settles_nothing_once_the_job_was_taken_over_or_asked_for_again() {
    let (world, app, shop) = connected().await;
    let (store, now) = (app.connections.store(), world.clock.now());
    let ask = async || {
        let mut tx = store.begin().await.unwrap();
        tx.enqueue(JobKind::SetUpShop, Some(&shop), "", now).await.unwrap();
        tx.commit().await.unwrap();
    };
    let claim = async |owner, at| store.claim_jobs(owner, at, at + SECOND, 1).await.unwrap().remove(0);
    ask().await;
    let (late, current) = (claim("late", now).await, claim("current", now + SECOND).await);
    store.settle_job(&late, &Settlement::Done).await.unwrap();
    assert_eq!(world.db.texts(&format!("SELECT lease_owner FROM {SET_UP}")).await, ["current"]);
    ask().await;
    store.settle_job(&current, &Settlement::Done).await.unwrap();
    assert_eq!(world.db.count(&format!("{SET_UP} AND lease_owner IS NULL")).await, 1);
}

#[tokio::test]
async fn a_slow_shop_holds_up_no_other_and_its_job_is_handed_back_at_shutdown() {
    let world = World::new().await;
    let (app, stop) = (world.start(&[]).await, CancellationToken::new());
    let slow = opened(&world, &app, "slow").await;
    slow.fault(json!({ "on": "admin", "delay_ms": 600_000, "times": 0 })).await;
    let calls = slow.count("graphql").await;
    let worker = tokio::spawn(Worker::new(&app, stop.clone()).await.unwrap().run());
    until("the slow job starts", async || slow.count("graphql").await > calls).await;

    let quick = opened(&world, &app, "quick").await;
    until("the other shop is set up", async || app.record(&quick).await.details.is_some()).await;
    assert_eq!(app.record(&slow).await.details, None);

    stop.cancel();
    worker.await.unwrap();
    world.clear_faults().await;
    app.work().await;
    assert!(app.record(&slow).await.details.is_some());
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
    app.connections.store().take_lease(&abandoned, "dead", now, now + SECOND).await.unwrap();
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
