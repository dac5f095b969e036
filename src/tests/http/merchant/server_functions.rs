//! The functions that a merchant's page calls.

use leptos::server_fn::axum::server_fn_paths;

use crate::tests::support::*;

#[tokio::test]
async fn every_server_function_refuses_a_call_without_credentials() {
    let (_world, app, shop) = connected().await;
    let (token, before) = (shop.id_token().await, shop.report().await);
    let functions: Vec<_> = server_fn_paths().filter(|(path, _)| !path.starts_with("/api/staff/")).collect();
    assert!(functions.iter().any(|(path, _)| *path == "/api/shop"));
    for (path, method) in functions {
        // Only the header counts: a link or a cookie could come from another site.
        let call = || app.request(method.clone(), &format!("{path}?shop=a.myshopify.com&id_token={token}"));
        for request in
            [call(), call().bearer_auth("junk"), call().header("cookie", format!("id_token={token}"))]
        {
            let reply = request.fetch().await;
            assert!(reply.asks_for_a_new_id_token(), "{path}: {reply:?}");
            assert_eq!(reply.json()["error"], "needs_new_id_token");
        }
    }
    assert_eq!(shop.report().await, before);
}

#[tokio::test]
async fn the_connection_comes_from_the_store_and_the_shop_live_from_shopify() {
    let (_world, app, shop) = connected().await;
    let token = shop.id_token().await;
    shop.act("rename", json!({ "name": "Renamed" })).await;
    assert_eq!(app.call("/api/shop", &token).await.expect(200).json()["name"], "Renamed");
    assert_eq!(app.record(&shop).await.details.unwrap().name, "Renamed");

    shop.fault(json!({ "on": "any", "status": 503, "times": 0 })).await;
    let connection = app.call("/api/connection", &token).await.expect(200).json();
    assert_eq!((&connection["shop"], &connection["status"]), (&json!("a.myshopify.com"), &json!("active")));
    assert_eq!(connection["scopes"], shop.report().await["scopes"]);
}

#[tokio::test]
async fn each_failure_has_its_own_status_and_does_not_ask_for_a_new_token() {
    let (_world, app, shop) = connected().await;
    let token = shop.id_token().await;
    assert_eq!(app.call("/api/nothing", &token).await.expect(404).json()["error"], "not_found");
    for (shopifys, times, ours, kind) in
        [(503, 4, 503, "unavailable"), (403, 1, 403, "forbidden"), (402, 1, 409, "conflict")]
    {
        shop.fault(json!({ "on": "admin", "status": shopifys, "times": times })).await;
        assert_eq!(app.call("/api/shop", &token).await.expect(ours).json()["error"], kind);
    }
}

#[tokio::test]
async fn a_body_past_the_limit_is_refused() {
    let (_world, app, shop) = connected().await;
    let request = app.get("/api/home").bearer_auth(shop.id_token().await);
    assert_contains(request.body("x".repeat(64 * 1024 + 1)).fetch().await.expect(413).body, "64 kB");
}

#[tokio::test]
async fn a_write_scope_satisfies_its_read_scope_and_a_missing_one_is_named() {
    let world = World::new().await;
    let app = world.start(&[("SHOPIFY_SCOPES", "read_products, write_products")]).await;
    for (granted, missing) in [("write_products", json!([])), ("read_products", json!(["write_products"]))] {
        let shop = world.bare_shop(granted, json!({})).await;
        shop.act("install", json!({ "scopes": [granted] })).await;
        let connection = app.call("/api/connection", &shop.id_token().await).await.expect(200);
        assert_eq!(connection.json()["missing_scopes"], missing);
    }
}
