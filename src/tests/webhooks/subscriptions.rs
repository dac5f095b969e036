//! Each topic reaches the app once.

use crate::tests::support::*;

const ORDER_TOPICS: [&str; 4] = ["orders/cancelled", "orders/create", "orders/delete", "orders/updated"];

async fn subscribed(shop: &TestShop, field: &str) -> Vec<String> {
    let mut values = column(&shop.report().await["webhook_subscriptions"], field);
    values.sort();
    values
}

async fn next_day(world: &World, app: &TestApp) {
    world.clock.advance(DAY * 2);
    app.work().await;
}

#[tokio::test]
async fn only_topics_that_the_toml_lacks_are_subscribed_and_only_once() {
    let (world, app, shop) = connected().await;
    assert_eq!(subscribed(&shop, "topic").await, ORDER_TOPICS);
    let mutations = shop.count("mutation").await;
    next_day(&world, &app).await;
    assert_eq!(shop.count("mutation").await, mutations);
}

#[tokio::test]
async fn a_topic_that_moves_into_the_toml_loses_its_subscription_and_one_that_leaves_gains_one() {
    let (world, _app, shop) = connected().await;
    let file = tempfile::NamedTempFile::new().unwrap();
    let toml = r#"[[webhooks.subscriptions]]
        uri = "/shopify/webhooks"
        topics = ["orders/create", "orders/delete", "app/uninstalled", "app/scopes_update", "app_subscriptions/update"]"#;
    std::fs::write(&file, toml).unwrap();
    next_day(&world, &world.start(&[("SHOPMOOR_APP_TOML", file.path().to_str().unwrap())]).await).await;
    assert_eq!(subscribed(&shop, "topic").await, ["orders/cancelled", "orders/updated", "shop/update"]);
}

#[tokio::test]
async fn a_new_address_replaces_the_old_one_and_a_scripts_subscription_is_left() {
    let (world, app, shop) = connected().await;
    let (theirs, moved) =
        (format!("{}/script", world.app_url), world.app_url.replace("127.0.0.1", "localhost"));
    app.connections.admin(&shop).add_hook("orders/create", &theirs).await.unwrap();
    next_day(&world, &world.start(&[("SHOPIFY_APP_URL", &moved)]).await).await;
    let ours = format!("{moved}/shopify/webhooks");
    assert_eq!(subscribed(&shop, "uri").await, [theirs.as_str(), &ours, &ours, &ours, &ours]);
}

#[tokio::test]
async fn a_lost_reply_doubles_no_subscription() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let lost =
        json!({ "on": "admin", "operation": "webhookSubscriptionCreate", "apply": true, "drop": true });
    shop.fault(lost).await;
    app.open(&shop).await.expect(200);
    retry(&world, &app, 2).await;
    assert_eq!(subscribed(&shop, "topic").await, ORDER_TOPICS);
    assert_eq!(world.db.count("jobs WHERE last_error IS NOT NULL").await, 0);
}

#[tokio::test]
async fn a_reinstall_that_was_never_heard_of_is_subscribed_again() {
    let (world, app, shop) = connected().await;
    shop.reinstall_unheard().await;
    next_day(&world, &app).await;
    app.open(&shop).await.expect(200);
    app.work().await;
    assert_eq!(subscribed(&shop, "topic").await, ORDER_TOPICS);
}

#[tokio::test]
async fn a_custom_app_is_subscribed_once_its_secret_is_known_and_its_orders_arrive() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.bare_shop("custom", json!({})).await);
    let custom = shop.act("static-token", json!({})).await;
    app.connections.connect_static(&shop, custom["token"].as_str().unwrap().into()).await.unwrap();
    app.work().await;
    assert!(subscribed(&shop, "topic").await.is_empty());

    let secret = custom["webhook_secret"].as_str().unwrap().into();
    app.webhooks().set_secret(&shop, Some(&secret)).await.unwrap();
    app.work().await;
    app.witness(&shop, "new-order", json!({})).await;

    assert_eq!(
        subscribed(&shop, "topic").await,
        [&["app/uninstalled"][..], &ORDER_TOPICS, &["shop/update"]].concat()
    );
    assert_eq!(world.db.count("orders").await, 1);
}
