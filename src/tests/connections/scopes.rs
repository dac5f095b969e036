//! A shop that lacks a required scope: catch up, ask once, and never loop.

use crate::{config::DEFAULT_SCOPES, tests::support::*, ui::error::REAUTHORIZE_HEADER};

fn wider() -> Vec<&'static str> {
    DEFAULT_SCOPES.split(',').chain(["read_products"]).collect()
}

/// Shop `a` is connected, and then a release of the app requires `read_products` too.
async fn after_a_scope_is_added() -> (World, TestApp, TestShop) {
    let (world, app, shop) = connected().await;
    app.stop().await;
    world.configure(json!({ "scopes": wider() })).await;
    let app = world.start(&[("SHOPIFY_SCOPES", &wider().join(","))]).await;
    (world, app, shop)
}

/// Follows a page load out of the frame and through the consent screen, and gives where that ends.
async fn reauthorize(app: &TestApp, load: &Reply) -> String {
    assert!(load.location().starts_with("/exitframe?"), "{load:?}");
    let (page, top) = (app.get(load.location()).fetch().await, app.browser());
    top.consent(top.get(&page.link("Continue to Shopify")).await.location()).await.location().to_owned()
}

#[tokio::test]
async fn a_scope_that_shopify_has_already_granted_is_not_asked_for() {
    let (_world, app, shop) = after_a_scope_is_added().await;
    shop.act("set-scopes", json!({ "scopes": wider() })).await;
    app.open(&shop).await.expect(200);
    assert!(app.record(&shop).await.scopes.allows("read_products"));
}

#[tokio::test]
async fn a_page_load_that_lacks_a_scope_goes_through_consent_and_back_to_the_same_page() {
    let (_world, app, shop) = after_a_scope_is_added().await;
    let end = reauthorize(&app, &app.load(&shop, "/connection?tab=2", &shop.id_token().await).await).await;
    assert!(end.ends_with(&format!("/store/a/apps/{CLIENT_ID}/connection?tab=2")), "{end}");
    app.call("/api/shop", &shop.id_token().await).await.expect(200);
}

#[tokio::test]
async fn a_call_that_lacks_a_scope_gets_the_reauthorize_header_and_ends_on_its_page() {
    let (world, app, shop) = after_a_scope_is_added().await;
    let call = app.get("/api/shop").header("referer", format!("{}/orders/42?id_token=old", world.app_url));

    let refusal = call.bearer_auth(shop.id_token().await).fetch().await.expect(401);

    assert!(!refusal.asks_for_a_new_id_token());
    let top = app.browser();
    let done = top.consent(top.get(refusal.header(REAUTHORIZE_HEADER).unwrap()).await.location()).await;
    assert!(done.location().ends_with(&format!("/store/a/apps/{CLIENT_ID}/orders/42")), "{done:?}");
}

#[tokio::test]
async fn a_scope_that_shopify_never_grants_is_asked_for_once_and_then_named() {
    let (_world, app, shop) = after_a_scope_is_added().await;
    shop.act("withhold-scopes", json!({ "scopes": ["read_products"] })).await;
    reauthorize(&app, &app.open(&shop).await).await;

    for _ in 0..2 {
        assert_contains(
            app.open(&shop).await.expect(403).body,
            "needs access that this shop has not granted",
        );
    }
    let token = shop.id_token().await;
    assert_eq!(app.call("/api/shop", &token).await.expect(403).header(REAUTHORIZE_HEADER), None);
    assert_eq!(app.call("/api/connection", &token).await.json()["missing_scopes"], json!(["read_products"]));
}

#[tokio::test]
async fn a_scope_that_was_granted_and_lost_again_is_asked_for_again() {
    let (_world, app, shop) = after_a_scope_is_added().await;
    reauthorize(&app, &app.open(&shop).await).await;
    shop.act("set-scopes", json!({ "scopes": wider()[..2] })).await;
    app.post("/api/connection/check", &shop, json!({})).await.expect(200);
    assert!(app.open(&shop).await.location().starts_with("/exitframe?"));
}

#[tokio::test]
async fn the_legacy_flow_installs_by_the_code_grant_and_asks_for_a_new_scope_with_the_optional_ones() {
    let world = World::new().await;
    world.configure(json!({ "legacy_install": true })).await;
    let legacy = ("SHOPMOOR_LEGACY_INSTALL", "true");
    let (app, shop) = (world.start(&[legacy]).await, world.bare_shop("a", json!({})).await);
    let top = app.browser();
    let authorize = top.get("/?shop=a.myshopify.com").await;
    top.consent(top.get(authorize.location()).await.location()).await.expect(302);
    shop.act("grant-scopes", json!({ "scopes": ["read_customers"] })).await;
    app.post("/api/connection/check", &shop, json!({})).await.expect(200);
    app.stop().await;

    let app = world.start(&[legacy, ("SHOPIFY_SCOPES", &wider().join(","))]).await;
    assert_contains(app.browser().get("/shopify/oauth/authorize?shop=a").await.location(), "read_customers");
    reauthorize(&app, &app.open(&shop).await).await;

    let scopes = app.record(&shop).await.scopes;
    assert!(scopes.allows("read_products") && scopes.allows("read_customers"), "{scopes}");
    app.open(&shop).await.expect(200);
}
