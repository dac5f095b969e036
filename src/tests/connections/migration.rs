//! Turning non-expiring tokens into expiring ones.

use crate::{model::TokenKind, tests::support::*};

async fn legacy() -> (World, TestApp, TestShop) {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = app.import_legacy("a").await;
    app.work().await;
    (world, app, shop)
}

async fn migrate_and_lose_every_reply(app: &TestApp, shop: &TestShop) {
    shop.fault(json!({ "on": "token", "drop": true, "apply": true, "times": 3 })).await;
    assert!(matches!(app.connections.migrate(shop).await, Err(TokenError::Unreachable(_))));
}

#[tokio::test]
async fn a_migration_mends_the_403_and_doing_it_twice_is_harmless() {
    let (world, app, shop) = legacy().await;
    world.configure(json!({ "reject_non_expiring": true })).await;
    assert_contains(app.query(&shop).await.unwrap_err(), "shopmoor shops migrate");
    for _ in 0..2 {
        app.connections.migrate(&shop).await.unwrap();
    }
    assert_eq!((shop.count("migration").await, &shop.report().await["non_expiring_grants"]), (1, &json!(0)));
    world.clock.advance(HOUR);
    app.query(&shop).await.unwrap();
    assert_eq!(app.events(&shop).await, ["imported", "migrated", "refreshed"]);
}

#[tokio::test]
async fn a_working_token_is_never_migrated_unasked() {
    let (world, app, shop) = legacy().await;
    world.clock.advance(DAY * 2);
    app.work().await;
    app.open(&shop).await.expect(200);
    assert_eq!(
        (shop.count("migration").await, app.record(&shop).await.token_kind),
        (0, Some(TokenKind::NonExpiring))
    );
}

#[tokio::test]
async fn a_migration_whose_reply_was_lost_is_finished_by_running_it_again() {
    let (world, app, shop) = legacy().await;
    migrate_and_lose_every_reply(&app, &shop).await;
    world.clock.advance(DAY * 6);
    app.connections.migrate(&shop).await.unwrap();
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_migration_whose_reply_was_lost_is_finished_by_the_next_call() {
    let (_world, app, shop) = legacy().await;
    migrate_and_lose_every_reply(&app, &shop).await;
    app.query(&shop).await.unwrap();
    assert_eq!(app.events(&shop).await, ["imported", "migrated"]);
}

#[tokio::test]
async fn a_migration_whose_reply_was_lost_is_finished_by_the_worker() {
    let (world, app, shop) = legacy().await;
    migrate_and_lose_every_reply(&app, &shop).await;
    world.clock.advance(DAY);
    app.work().await;
    assert_eq!(app.events(&shop).await, ["imported", "migrated"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_call_during_a_migration_waits_for_the_new_token() {
    let (world, app, shop) = legacy().await;
    let replica = world.start(&[]).await;
    shop.fault(json!({ "on": "token", "delay_ms": 500 })).await;
    let call = async {
        until("the migration arrives", async || shop.count("migration").await == 1).await;
        replica.query(&shop).await
    };
    assert_eq!(tokio::join!(app.connections.migrate(&shop), call), (Ok(()), Ok(())));
    assert_eq!(app.events(&shop).await, ["imported", "migrated"]);
}

#[tokio::test]
async fn migrating_a_dead_token_marks_the_shop_invalid() {
    let (_world, app, shop) = legacy().await;
    shop.act("uninstall", json!({ "webhook": false })).await;
    assert_eq!(
        app.connections.migrate(&shop).await,
        Err(TokenError::NeedsReauthorization(shop.domain.clone()))
    );
    assert_eq!(app.status(&shop).await, Status::Invalid);
}
