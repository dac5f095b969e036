//! The buttons on a shop's page in the settings.

use crate::tests::support::*;

async fn with_shop() -> (World, TestApp, TestShop, TestMember) {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let (shop, member) = (app.connect_in("a", "acme").await, app.member("ann", "acme").await);
    (world, app, shop, member)
}

async fn disconnect(member: &TestMember, uninstall: bool) -> String {
    member.ask("disconnect-shop", json!({ "shop": "a", "uninstall": uninstall })).await
}

#[tokio::test]
async fn disconnecting_twice_erases_the_tokens_once_and_connect_brings_the_shop_back() {
    let (world, app, shop, member) = with_shop().await;
    for _ in 0..2 {
        assert_contains(disconnect(&member, false).await, "still installed");
    }
    assert_eq!(world.db.count("tokens").await, 0);
    assert_eq!(app.events(&shop).await, ["installed", "moved", "disconnected"]);

    let done = member.consent(&member.ask("reauthorize-shop", json!({ "shop": "a" })).await).await;

    assert_contains(member.get(done.location()).await.expect(200).body, "a.myshopify.com is connected.");
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn uninstalling_twice_is_harmless() {
    let (_world, app, shop, member) = with_shop().await;
    for _ in 0..2 {
        assert_contains(disconnect(&member, true).await, "is uninstalled at Shopify");
    }
    assert_eq!(shop.report().await["installed"], false);
    assert_eq!(app.events(&shop).await, ["installed", "moved", "uninstalled"]);
}

#[tokio::test]
async fn a_frozen_shop_is_disconnected_here_and_the_answer_says_that_shopifys_side_failed() {
    let (world, app, shop, member) = with_shop().await;
    shop.set_state("frozen").await;
    assert_contains(disconnect(&member, true).await, "uninstalling at Shopify failed");
    assert_eq!((app.status(&shop).await, world.db.count("tokens").await), (Status::Revoked, 0));
}

#[tokio::test]
async fn check_now_and_refresh_ask_shopify_and_the_history_says_who_pressed() {
    let (_world, app, shop, member) = with_shop().await;
    let press = async |function| member.call(function, json!({ "shop": "a" })).await;
    press("refresh-shop").await.expect(200);
    assert_eq!(shop.count("refresh").await, 1);
    shop.set_state("frozen").await;
    press("check-shop").await.expect(409);
    assert_eq!(app.status(&shop).await, Status::Paused);

    let history = &press("shop").await.json()["history"];
    assert_eq!([&history[0]["event"], &history[1]["event"]], ["paused", "refreshed"]);
    assert_contains(&history[0]["actor"], &member.email);
    assert_contains(member.get("/settings").await.body, "Ask the merchant to settle");
}
