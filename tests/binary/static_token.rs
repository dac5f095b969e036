//! A shop on a custom app's token.

use serde_json::json;

use crate::harness::{Command, OTHER_SHOP, SHOP, Server, World, assert_keeps_secret, assert_mentions};

async fn shop_with_static_token() -> (World, String) {
    let world = World::new().await;
    world.shopify.create(SHOP, json!({})).await;
    let token = world.shopify.token(SHOP, "static-token").await;
    (world, token)
}

fn configured(world: &World, token: &str, line: &str) -> Command {
    world.command(line).env("SHOPIFY_SHOP_DOMAIN", SHOP).env("SHOPIFY_ACCESS_TOKEN", token)
}

#[tokio::test]
async fn a_static_token_works_beside_installed_shops_with_one_warning_at_start() {
    let (world, token) = shop_with_static_token().await;
    let server = Server::start(configured(&world, &token, "serve")).await;
    assert_mentions(&server.process.output().stderr, "SHOPIFY_ACCESS_TOKEN is a static token");
    world.connect(&server, OTHER_SHOP).await;

    for line in ["graphql test {shop{name}}", "rest test GET shop.json", "graphql other {shop{name}}"] {
        assert_eq!(configured(&world, &token, line).ok().await.stderr, "");
    }

    assert_eq!(world.shopify.report(SHOP).await["last_admin_token"], token);
    let log = server.stop().await.stderr;
    assert_eq!(log.matches("WARN").count(), 1, "{log}");
    assert_keeps_secret("the log", &log, &token);
    assert_eq!(world.database.count(&format!("tokens WHERE shop = '{SHOP}'")).await, 0);
}

#[tokio::test]
async fn a_stored_static_token_needs_no_setting() {
    let (world, token) = shop_with_static_token().await;

    configured(&world, &token, "shops connect test").ok().await;

    assert_eq!(world.command("token test").ok().await.stdout.trim(), token);
    assert_keeps_secret("the database", &world.database.contents().await, &token);
}

#[tokio::test]
async fn a_piped_token_is_stored_only_if_shopify_accepts_it() {
    let (world, token) = shop_with_static_token().await;
    let connect = |input: &str| world.command("shops connect test --token-stdin").stdin(input);

    assert_mentions(&connect("shpat_wrong\n").fails().await.stderr, "refused this token");
    assert_mentions(&connect("").fails().await.stderr, "must hold the token");
    assert_eq!(world.database.count("shops").await, 0);

    connect(&format!("{token}\r\n")).ok().await;
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn an_install_takes_over_from_a_static_token_for_good() {
    let (world, token) = shop_with_static_token().await;
    let server = Server::start(configured(&world, &token, "serve")).await;
    world.shopify.act(SHOP, "install").await;

    server.call("/api/shop", &world.shopify.id_token(SHOP).await).await.ok();
    server.stop().await;

    assert_ne!(configured(&world, &token, "token test").ok().await.stdout.trim(), token);
    assert_eq!(world.show(SHOP).await["token_kind"], "expiring");
}
