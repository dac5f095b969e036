//! With `SHOPMOOR_ONLINE_TOKENS`, a merchant's calls run on that user's own token.

use futures_util::future::join_all;

use crate::tests::support::*;

async fn online() -> (World, TestApp, TestShop) {
    let world = World::new().await;
    let app = world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await;
    let shop = app.connect("a").await;
    (world, app, shop)
}

/// The access token that Shopify sees when `user` makes a call.
async fn token_used_by(app: &TestApp, shop: &TestShop, user: u64) -> String {
    app.call("/api/shop", &shop.id_token_of(user).await).await.expect(200);
    shop.report().await["last_admin_token"].as_str().unwrap().to_owned()
}

#[tokio::test]
async fn none_is_asked_for_unless_the_option_is_on() {
    let (_world, app, shop) = connected().await;
    assert_eq!(token_used_by(&app, &shop, 7).await, app.token(&shop).await.unwrap());
    assert_eq!(shop.count("online_exchange").await, 0);
}

#[tokio::test]
async fn one_claim_covers_the_offline_and_the_online_exchange() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await, world.shop("a").await);
    let token = shop.id_token().await;
    app.load(&shop, "/", &token).await.expect(200);
    app.call("/api/shop", &token).await.expect(200);
    assert_eq!((shop.count("exchange").await, shop.count("online_exchange").await), (1, 1));
    assert_eq!(world.db.count("replay_ledger").await, 1);
}

#[tokio::test]
async fn each_user_keeps_a_token_of_their_own() {
    let (_world, app, shop) = online().await;
    let (owner, clerk) = (token_used_by(&app, &shop, 42).await, token_used_by(&app, &shop, 7).await);
    assert!(owner.starts_with("shpua_") && clerk.starts_with("shpua_") && owner != clerk);
    assert_eq!(token_used_by(&app, &shop, 42).await, owner);
    assert_eq!(shop.count("online_exchange").await, 2);
    assert!(app.token(&shop).await.unwrap().starts_with("shpat_"));
}

#[tokio::test]
async fn a_user_can_do_only_what_shopify_lets_them() {
    let (_world, app, shop) = online().await;
    shop.act("set-user-scopes", json!({ "user": 7, "scopes": [] })).await;
    for (user, allowed) in [(42, true), (7, false)] {
        let merchant = app.connections.authenticate(&shop.id_token_of(user).await, None).await.unwrap();
        let orders = app.connections.admin_for(&merchant).rest("GET", "orders.json", None).await;
        assert_eq!(orders.is_ok(), allowed, "{orders:?}");
    }
    assert_eq!(app.events(&shop).await, ["installed"]);
}

#[tokio::test]
async fn the_offline_token_never_stands_in_for_a_missing_online_one() {
    let (_world, app, shop) = online().await;
    shop.fault(json!({ "on": "token", "status": 503, "times": 3 })).await;
    let (token, calls) = (shop.id_token_of(7).await, shop.count("graphql").await);
    app.call("/api/shop", &token).await.expect(503);
    assert!(app.call("/api/shop", &token).await.asks_for_a_new_id_token());
    assert_eq!(shop.count("graphql").await, calls);
}

#[tokio::test]
async fn an_online_token_that_ends_is_replaced() {
    let (world, app, shop) = online().await;
    let first = token_used_by(&app, &shop, 42).await;
    shop.act("expire-access-tokens", json!({})).await;
    let second = token_used_by(&app, &shop, 42).await;
    world.clock.advance(DAY - MINUTE);
    assert!(first != second && second != token_used_by(&app, &shop, 42).await);
    assert_eq!(shop.count("online_exchange").await, 3);
}

#[tokio::test]
async fn one_users_dead_token_does_not_invalidate_the_shop() {
    let (_world, app, shop) = online().await;
    shop.fault(json!({ "on": "admin", "status": 401, "times": 2 })).await;
    app.call("/api/shop", &shop.id_token().await).await.expect(409);
    assert_eq!(app.status(&shop).await, Status::Active);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_users_parallel_first_calls_on_two_replicas_share_one_exchange() {
    let (world, app, shop) = online().await;
    let apps = [app, world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await];
    let token = shop.id_token_of(7).await;
    shop.fault(json!({ "on": "token", "delay_ms": 200 })).await;
    for reply in join_all((0..10).map(|n| apps[n % 2].call("/api/shop", &token))).await {
        reply.expect(200);
    }
    assert_eq!(shop.count("online_exchange").await, 2);
}

#[tokio::test]
async fn a_disconnect_erases_online_tokens_and_no_call_gets_another() {
    let (world, app, shop) = online().await;
    app.connections.disconnect(&shop, false).await.unwrap();
    app.call("/api/shop", &shop.id_token().await).await.expect(403);
    assert_eq!((world.db.count("tokens").await, shop.count("online_exchange").await), (0, 1));
}
