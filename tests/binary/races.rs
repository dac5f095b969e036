//! Several processes on one shop, and processes that end in the middle of a grant.

use futures_util::future::join_all;
use serde_json::json;

use crate::harness::{SHOP, World, assert_mentions};

#[tokio::test]
async fn ten_first_requests_with_one_id_token_on_two_processes_install_once() {
    let world = World::new().await;
    let servers = join_all([world.serve(), world.serve()]).await;
    world.shopify.install(SHOP).await;
    world.shopify.add_fault(json!({ "on": "token", "delay_ms": 300 })).await;
    let id_token = world.shopify.id_token(SHOP).await;

    let calls = servers.iter().cycle().take(10).map(|server| server.call("/api/connection", &id_token));

    for reply in join_all(calls).await {
        assert_eq!(reply.ok()["status"], "active");
    }
    assert_eq!(world.shopify.count(SHOP, "exchange").await, 1);
    assert_eq!(world.database.count("shops").await, 1);
    assert_eq!(world.database.count("tenants").await, 1);
    assert_eq!(world.events(SHOP).await, ["installed"]);
}

/// Twenty calls on two processes, while a refresh takes 300 ms.
async fn assert_twenty_calls_share_one_refresh(world: &World) {
    let servers = join_all([world.serve(), world.serve()]).await;
    world.shopify.add_fault(json!({ "on": "token", "delay_ms": 300, "times": 0 })).await;
    let id_token = world.shopify.id_token(SHOP).await;

    let calls = servers.iter().cycle().take(20).map(|server| server.call("/api/shop", &id_token));

    for reply in join_all(calls).await {
        assert_eq!(reply.ok()["name"], "Test Shop");
    }
    assert_eq!(world.shopify.count(SHOP, "refresh").await, 1);
    assert_eq!(world.shopify.count(SHOP, "exchange").await, 1);
    assert_eq!(world.events(SHOP).await, ["installed", "refreshed"]);
}

#[tokio::test]
async fn twenty_calls_with_an_expired_access_token_share_one_refresh() {
    let world = World::with_shops(&[SHOP]).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;
    world.database.execute("UPDATE shops SET access_expires_at = 1").await;

    assert_twenty_calls_share_one_refresh(&world).await;
}

#[tokio::test]
async fn twenty_calls_that_meet_a_401_share_one_refresh() {
    let world = World::with_shops(&[SHOP]).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;

    assert_twenty_calls_share_one_refresh(&world).await;
}

#[tokio::test]
async fn a_late_refresh_does_not_revive_a_shop_that_the_command_line_disconnected() {
    let world = World::with_shops(&[SHOP]).await;
    let server = world.serve().await;
    let id_token = world.shopify.id_token(SHOP).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;

    let call = world.shopify.hold_grant(SHOP, "refresh", 5000, || server.call("/api/shop", &id_token)).await;
    world.command("shops disconnect test --yes").ok().await;

    assert_eq!(call.await.status, Some(409));
    assert_eq!(world.events(SHOP).await, ["installed", "disconnected"]);
    assert_eq!(world.database.count("tokens").await, 0);
    assert_eq!(server.call("/api/connection", &id_token).await.ok()["status"], "revoked");
}

#[tokio::test]
async fn a_shop_outlives_a_process_that_was_killed_after_shopify_rotated_its_tokens() {
    let world = World::with_shops(&[SHOP]).await;
    let (doomed, survivor) = tokio::join!(world.serve(), world.serve());
    let id_token = world.shopify.id_token(SHOP).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;

    let call = world.shopify.hold_grant(SHOP, "refresh", 9000, || doomed.call("/api/shop", &id_token)).await;
    doomed.kill().await;
    assert_eq!(call.await.status, None);

    // This waits out the dead process's lease.
    survivor.call("/api/shop", &id_token).await.ok();
    assert_eq!(world.shopify.count(SHOP, "refresh").await, 2);
    assert_eq!(world.shopify.count(SHOP, "exchange").await, 1);
    assert_eq!(world.events(SHOP).await, ["installed", "refreshed"]);
    world.command("shops refresh test").ok().await;
}

#[tokio::test]
async fn a_shop_outlives_new_tokens_that_expire_before_they_are_used() {
    let world = World::with_shops(&[SHOP]).await;
    world.shopify.change_app(json!({ "access_token_seconds": 0 })).await;
    world.shopify.act(SHOP, "expire-access-tokens").await;

    let failed = world.command("graphql test {shop{name}}").fails().await;

    assert_eq!(world.show(SHOP).await["status"], "active");
    assert_mentions(&failed.stderr, "expired before it was used");
    world.shopify.change_app(json!({ "access_token_seconds": 3600 })).await;
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn sigterm_finishes_an_exchange_under_way() {
    let world = World::new().await;
    let server = world.serve().await;
    world.shopify.install(SHOP).await;
    let id_token = world.shopify.id_token(SHOP).await;

    let start = || server.call("/api/connection", &id_token);
    let call = world.shopify.hold_grant(SHOP, "exchange", 1500, start).await;
    server.stop().await;

    assert_eq!(call.await.ok()["status"], "active");
    assert_eq!(world.database.count("leases").await, 0);
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn sigterm_finishes_a_refresh_that_no_request_is_waiting_for() {
    let world = World::with_shops(&[SHOP]).await;
    let server = world.serve().await;
    let id_token = world.shopify.id_token(SHOP).await;
    world.database.execute("UPDATE shops SET access_expires_at = 1").await;

    // A page gives up waiting for a renewal after three seconds.
    let start = || server.call("/api/connection", &id_token);
    world.shopify.hold_grant(SHOP, "refresh", 5000, start).await.await.ok();
    server.stop().await;

    assert_eq!(world.events(SHOP).await, ["installed", "refreshed"]);
    assert_eq!(world.database.count("leases").await, 0);
}

#[tokio::test]
async fn ctrl_c_lets_a_command_store_the_refresh_under_way() {
    let world = World::with_shops(&[SHOP]).await;

    let start = || world.command("shops refresh test").spawn();
    let mut command = world.shopify.hold_grant(SHOP, "refresh", 3000, start).await;
    command.signal("INT");

    assert_mentions(&command.fails().await.stderr, "interrupted");
    assert_eq!(world.events(SHOP).await, ["installed", "refreshed"]);
}
