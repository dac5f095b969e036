//! Durable jobs: claiming, retrying and handing back.

use std::collections::HashSet;

use futures_util::future::join_all;
use tokio_util::sync::CancellationToken;

use crate::{
    store::jobs::{Kinds, Settlement},
    tests::support::*,
};

static ANY: Kinds = Kinds::AllBut(Vec::new());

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
    let claims = (0..40).map(|n| apps[n % 2].base.store.claim_jobs(&ANY, "owner", now, now + MINUTE, 2));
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
    dying.base.store.claim_jobs(&ANY, "dead", now, now + SECOND * 20, 100).await.unwrap();
    assert_eq!(replica.work().await, 0);
    world.clock.advance(SECOND * 20);
    replica.work().await;
    assert!(replica.record(&shop).await.details.is_some());
}

#[tokio::test]
async fn a_run_settles_nothing_once_the_job_was_taken_over_or_asked_for_again() {
    let (world, app, shop) = connected().await;
    let (store, now) = (&app.store, world.clock.now());
    let ask = async || app.enqueue("set-up-shop", &shop, "").await;
    let claim = async |owner, at| store.claim_jobs(&ANY, owner, at, at + SECOND, 1).await.unwrap().remove(0);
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
    let worker = tokio::spawn(app.worker(stop.clone()).await.unwrap().run());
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
