//! What a log, a page or a backup gives away.

use serde_json::json;

use crate::harness::{
    CLIENT_SECRET, KEY, OTHER_SHOP, SHOP, Server, World, assert_keeps_secret, assert_mentions,
};

#[tokio::test]
async fn no_secret_reaches_the_debug_log_the_html_or_the_database() {
    let world = World::new().await;
    let shopify = &world.shopify;
    let debug = |line| world.command(line).env("SHOPMOOR_LOG", "debug").env("RUST_LOG", "trace");
    let server = Server::start(debug("serve")).await;
    shopify.install(SHOP).await;
    shopify.install(OTHER_SHOP).await;
    let (id_token, doomed_id_token) = (shopify.id_token(SHOP).await, shopify.id_token(OTHER_SHOP).await);

    let home = server.open(SHOP, &id_token).await;
    assert_mentions(&home.body, "Connected");
    world.finish_jobs().await;

    shopify.act(SHOP, "expire-access-tokens").await;
    let refreshed = server.call("/api/shop", &id_token).await;
    refreshed.ok();

    // Gateways sometimes quote the request in their error.
    let echo = format!("bad gateway for {CLIENT_SECRET} {doomed_id_token} {:?}", shopify.issued(SHOP).await);
    shopify.add_fault(json!({ "on": "token", "status": 502, "body": echo, "times": 0 })).await;
    let (failed_page, failed_command) =
        tokio::join!(server.open(OTHER_SHOP, &doomed_id_token), debug("shops refresh test").fails());
    assert_eq!(failed_page.status, Some(503));

    let database = world.database.contents().await;
    let log = server.stop().await;
    assert_mentions(&log.stderr, "DEBUG");
    assert_mentions(&database, SHOP);
    let mut secrets = shopify.issued(SHOP).await;
    assert_eq!(secrets.len(), 4);
    let signatures = [&id_token, &doomed_id_token].map(|token| token.rsplit('.').next().unwrap());
    secrets.extend(signatures.into_iter().chain([CLIENT_SECRET, KEY]).map(str::to_owned));
    for (place, text) in [
        ("the server's log", log.stdout + &log.stderr),
        ("the command's log", failed_command.stdout + &failed_command.stderr),
        ("the home page", home.body),
        ("the API's reply", refreshed.body),
        ("the error page", failed_page.body),
        ("the database", database),
        ("the shop's record", world.show(SHOP).await.to_string()),
    ] {
        secrets.iter().for_each(|secret| assert_keeps_secret(place, &text, secret));
    }
}
