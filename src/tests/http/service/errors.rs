//! Every error is a problem document that gives its cause and its cure.

use crate::tests::support::*;

#[tokio::test]
async fn a_mistaken_request_is_told_what_to_send() {
    let (_world, app, _shop, service) = with_key(true).await;
    let keyless = app.get("/v1/shops").fetch().await;
    assert_contains(problem(&keyless, 401, "unauthorized"), "send an API key");
    assert_eq!(keyless.header("www-authenticate"), Some("Bearer"));

    for path in ["/v1", "/v1/", "/v1/shop", "/v1/shops/", "/v1/shops/a/nothing", "/v1/shops/a/rest/"] {
        assert_contains(problem(&app.call(path, &service.key).await, 404, "not_found"), "see /openapi.json");
    }
    for (method, path) in
        [(Method::GET, "shops/a/graphql"), (Method::DELETE, "shops/a"), (Method::POST, "shops")]
    {
        let reply = service.request(method, path).fetch().await;
        assert_contains(problem(&reply, 405, "method_not_allowed"), "see /openapi.json");
    }
    for (path, advice) in [
        ("shops?limit=0", "from 1 to 250"),
        ("shops/a/orders?limit=251", "from 1 to 250"),
        ("shops?limit=many", "limit"),
        ("shops?cursor=%00", "next_cursor of an earlier page"),
        ("shops/a/orders?cursor=99999999999999999999_1", "next_cursor of an earlier page"),
        ("shops/a/orders?state=open", "state"),
        ("shops/example.com", "myshopify.com"),
        ("shops/%ff", "shop"),
        ("shops/a/rest/shop.xml", "such as shop.json"),
    ] {
        assert_contains(problem(&service.get(path).await, 400, "bad_request"), advice);
    }
    for (path, body, advice) in [
        ("graphql", "", "JSON with a `query`"),
        ("graphql", QUERY, "JSON with a `query`"),
        ("graphql", r#"{ "query": "{ shop {" }"#, "not valid GraphQL"),
        ("graphql", r#"{ "query": "{ shop { name } }", "variables": [] }"#, "must be a JSON object"),
        ("rest/orders.json", "note=1", "must be JSON"),
    ] {
        let reply = service.request(Method::POST, &format!("shops/a/{path}")).body(body).fetch().await;
        assert_contains(problem(&reply, 400, "bad_request"), advice);
    }
}

#[tokio::test]
async fn a_shop_that_cannot_be_called_says_why_and_what_to_do() {
    let (_world, app, shop, service) = with_key(false).await;
    assert_contains(
        problem(&service.get("shops/b").await, 404, "not_connected"),
        "connect it in the settings",
    );

    shop.set_state("frozen").await;
    assert_contains(problem(&service.graphql(QUERY).await, 409, "paused"), "resumes by itself");
    shop.set_state("open").await;
    app.connections.validate(&shop).await.unwrap();

    shop.act("uninstall", json!({ "webhook": false })).await;
    let refused = service.graphql(QUERY).await;
    assert_contains(problem(&refused, 409, "needs_reauthorization"), "ask the merchant to open the app");

    app.connections.disconnect(&shop, false).await.unwrap();
    for path in ["shops/a/rest/shop.json", "shops/a/orders"] {
        let detail = problem(&service.get(path).await, 409, "not_connected");
        assert_contains(detail, "a.myshopify.com is not connected: connect it");
    }
}

#[tokio::test]
async fn shopifys_failures_each_have_a_code() {
    let (world, _app, shop, service) = with_key(false).await;
    for (theirs, ours, code, advice) in [
        (422, 422, "shopify_refused", "Shopify's own words"),
        (503, 503, "shopify_unreachable", "try again shortly"),
        (429, 429, "shopify_throttled", "send fewer"),
    ] {
        let body = json!({ "errors": "Shopify's own words" }).to_string();
        shop.fault(json!({ "on": "admin", "status": theirs, "times": 0, "body": body })).await;
        let reply = service.get("shops/a/rest/shop.json").await;
        assert_contains(problem(&reply, ours, code), advice);
        assert_eq!(reply.header("retry-after").is_some(), ours == 429);
        world.clear_faults().await;
    }
}

#[tokio::test]
async fn a_change_whose_reply_is_lost_is_sent_once_and_the_caller_is_told_to_check() {
    let (_world, _app, shop, service) = with_key(true).await;
    let before = admin_calls(&shop).await;
    shop.fault(json!({ "on": "admin", "drop": true, "apply": true })).await;
    let reply = service.graphql(&format!("mutation {{ {FULFIL} }}")).await;
    assert_contains(problem(&reply, 502, "outcome_unknown"), "check before repeating");
    assert_eq!(admin_calls(&shop).await, before + 1);
}

#[tokio::test]
async fn a_database_that_is_down_gives_503_rather_than_doubting_the_key() {
    let (_world, app, _shop, service) = with_key(false).await;
    app.store.close().await;
    assert_contains(problem(&service.get("shops").await, 503, "database_unavailable"), "try again");
}

#[tokio::test]
async fn a_wrong_encryption_key_is_blamed_on_the_server_without_details() {
    let (world, _app, _shop, service) = with_key(false).await;
    let app = world.start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", &"5a".repeat(32))]).await;
    let detail = problem(&app.call("/v1/shops/a/rest/shop.json", &service.key).await, 500, "misconfigured");
    assert_contains(&detail, "tell whoever runs it");
    assert_lacks(detail, "ENCRYPTION_KEY");
}
