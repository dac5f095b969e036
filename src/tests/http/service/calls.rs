//! GraphQL and REST, through our client.

use crate::tests::support::*;

#[tokio::test]
async fn graphql_takes_variables_and_an_operation_name_and_gives_shopifys_reply() {
    let (_world, _app, shop, service) = with_key(false).await;
    shop.act("seed-orders", json!({ "count": 3 })).await;
    let query = "query A { shop { name } } query B($n: Int) { orders(first: $n) { nodes { id } } }";

    let reply = service.send(json!({ "query": query, "operationName": "B", "variables": { "n": 2 } })).await;

    assert_eq!(column(&reply.json()["data"]["orders"]["nodes"], "id").len(), 2);
    assert!(reply.json()["extensions"]["cost"]["requestedQueryCost"].is_number());
    assert_eq!(reply.header("x-shopify-api-version"), Some("2026-10"));
    assert!(reply.header("x-shopify-request-id").is_some());
    assert_contains(
        &service.graphql("{ nonsense }").await.expect(200).json()["errors"][0]["message"],
        "nonsense",
    );
}

#[tokio::test]
async fn a_query_saved_on_windows_works() {
    let (_world, _app, shop, service) = with_key(false).await;
    let body = format!("\u{feff}{}\r\n", json!({ "query": format!("\u{feff}# Who\r\n{QUERY}\r\n") }));
    let reply = service.request(Method::POST, "shops/a/graphql").body(body).fetch().await;
    assert_eq!(reply.json()["data"]["shop"]["myshopifyDomain"], shop.as_str());
}

#[tokio::test]
async fn a_read_write_key_changes_the_shop_by_graphql_and_by_rest() {
    let (_world, _app, shop, service) = with_key(true).await;
    let (order, before) = (shop.order(json!({ "webhook": false })).await, shop.count("mutation").await);
    shop.act("grant-scopes", json!({ "scopes": ["write_orders"] })).await;

    let reply = service.graphql(&format!("mutation {{ {FULFIL} }}")).await.expect(200).json();
    assert!(reply["data"]["fulfillmentCreate"].is_object(), "{reply}");
    assert_eq!(shop.count("mutation").await, before + 1);

    let path = format!("shops/a/rest/orders/{order}.json");
    service
        .request(Method::PUT, &path)
        .json(&json!({ "order": { "note": "Gift" } }))
        .fetch()
        .await
        .expect(200);
    let saved = service.get(&path).await.json();
    assert_eq!((&saved["order"]["note"], saved["order"]["id"].to_string()), (&json!("Gift"), order));
}

#[tokio::test]
async fn a_token_that_has_expired_is_renewed_and_none_is_in_any_reply() {
    let (world, _app, shop, service) = with_key(true).await;
    world.clock.advance(HOUR * 2);
    let mut replies = vec![service.graphql(QUERY).await.expect(200)];
    shop.act("expire-access-tokens", json!({})).await;
    replies.push(service.get("shops/a/rest/shop.json").await.expect(200));
    assert_eq!(shop.count("refresh").await, 2);

    for path in ["shops", "shops/a", "shops/a/orders", "shops/a/rest/nothing.json"] {
        replies.push(service.get(path).await);
    }
    shop.act("uninstall", json!({ "webhook": false })).await;
    replies.push(service.graphql(QUERY).await.expect(409));

    let tokens: Vec<String> = serde_json::from_value(shop.report().await["tokens"].take()).unwrap();
    assert!(tokens.len() >= 6);
    for secret in tokens.iter().map(String::as_str).chain([SECRET]) {
        assert_lacks(format!("{replies:?}"), secret);
    }
}

#[tokio::test]
async fn shopify_sees_our_token_and_the_caller_sees_none_of_its_cookies() {
    let (_world, app, shop, service) = with_key(false).await;
    shop.fault(json!({ "on": "admin", "headers": { "set-cookie": "session=1" } })).await;
    let request = app.get("/v1/shops/a/rest/shop.json").header("x-shopify-access-token", &service.key);
    assert_eq!(request.fetch().await.expect(200).header("set-cookie"), None);
    assert_eq!(shop.report().await["last_admin_token"], app.token(&shop).await.unwrap());
}

#[tokio::test]
async fn throttling_and_a_passing_fault_are_waited_out() {
    let (world, _app, shop, service) = with_key(false).await;
    for status in [429, 503] {
        shop.fault(json!({ "on": "admin", "status": status })).await;
    }
    world.clock.take_waits();
    assert_eq!(service.graphql(QUERY).await.json()["data"]["shop"]["myshopifyDomain"], shop.as_str());
    assert_eq!(world.clock.take_waits().len(), 2);
}

#[tokio::test]
async fn rests_link_leads_to_the_next_page_through_us() {
    let (world, _app, shop, service) = with_key(false).await;
    shop.act("seed-orders", json!({ "count": 3 })).await;

    let first = service.get("shops/a/rest/orders.json?status=any&limit=2").await.expect(200);

    let ours = format!("<{}/v1/", world.app_url);
    let next =
        first.header("link").unwrap().strip_prefix(&ours).unwrap().strip_suffix(">; rel=\"next\"").unwrap();
    let last = service.get(next).await.expect(200);
    assert_lacks(last.header("link").unwrap_or_default(), "rel=\"next\"");
    let mut names = [first, last].map(|page| column(&page.json()["orders"], "name")).concat();
    names.sort_unstable();
    assert_eq!(names, ["#1001", "#1002", "#1003"]);
}

#[tokio::test]
async fn valid_graphql_in_unusual_spelling_is_sent() {
    let (_world, _app, _shop, service) = with_key(false).await;
    let query = r#"query($n: Int !, $ids: [ ID! ]! = [], $text: String = "\uD83D\uDE00") { orders(first: $n) { nodes { id } } }"#;
    service.send(json!({ "query": query, "variables": { "n": 1 } })).await.expect(200);
}

#[tokio::test]
async fn a_flood_of_broken_strings_gets_a_short_refusal() {
    let (_world, _app, _shop, service) = with_key(false).await;
    for query in ["\"\\".repeat(130_000), "a".repeat(260_000), format!("{{ a(b: \"{}", "é".repeat(100_000))]
    {
        assert!(problem(&service.graphql(&query).await, 400, "bad_request").len() < 300);
    }
    let wrong_type = service.send(json!("x".repeat(1_000_000))).await;
    assert!(problem(&wrong_type, 400, "bad_request").len() <= 1500);
}

#[tokio::test]
async fn shopifys_version_its_deprecations_and_every_digit_are_passed_on() {
    let (world, _app, shop, service) = with_key(false).await;
    world.configure(json!({ "served_api_version": "2026-01", "deprecated_reason": "Shop.email" })).await;
    let refused = service.get("shops/a/rest/orders/1.json").await.expect(404);
    for reply in [service.graphql(QUERY).await, service.get("shops/a/rest/shop.json").await, refused] {
        assert_eq!(reply.header("x-shopify-api-version"), Some("2026-01"));
        assert_eq!(reply.header("x-shopify-api-deprecated-reason"), Some("Shop.email"));
    }
    let body = r#"{"data":{"z":0.10000000000000000001,"a":123456789012345678901234567890}}"#;
    shop.fault(json!({ "on": "admin", "status": 200, "body": body, "times": 2 })).await;
    assert_eq!(service.graphql(QUERY).await.body, body);
    assert_eq!(service.get("shops/a/rest/shop.json").await.body, body);
}

#[tokio::test]
async fn a_303_is_followed_within_the_shop_and_nowhere_else() {
    let (_world, _app, shop, service) = with_key(false).await;
    shop.act("grant-scopes", json!({ "scopes": ["read_price_rules"] })).await;
    let found = service.get("shops/a/rest/discount_codes/lookup.json?code=WELCOME10").await.expect(200);
    assert_eq!(found.json()["discount_code"]["code"], "WELCOME10");

    for location in ["https://b.myshopify.com/admin/api/2026-10/shop.json", "/admin/auth/login", "/password"]
    {
        shop.fault(json!({ "on": "admin", "status": 303, "headers": { "location": location } })).await;
        let before = admin_calls(&shop).await;
        problem(&service.get("shops/a/rest/shop.json").await, 502, "shopify_refused");
        assert_eq!(admin_calls(&shop).await, before + 1);
    }
}

#[tokio::test]
async fn rests_other_exceptions_to_its_pattern_work() {
    let (world, _app, shop, service) = with_key(false).await;
    let scopes = service.get("shops/a/rest/oauth/access_scopes.json").await.expect(200).json();
    assert!(column(&scopes["access_scopes"], "handle").contains(&"read_orders".to_owned()));

    let headers =
        json!({ "location": "https://a.myshopify.com/admin/api/2026-10/jobs/1.json", "retry-after": "2" });
    shop.fault(json!({ "on": "admin", "status": 202, "body": "{}", "headers": headers })).await;
    let pending = service.get("shops/a/rest/shop.json").await.expect(202);
    assert_eq!(
        pending.header("location").unwrap(),
        format!("{}/v1/shops/a.myshopify.com/rest/jobs/1.json", world.app_url)
    );
    assert_eq!(pending.header("retry-after"), Some("2"));

    shop.act("seed-orders", json!({ "count": 3 })).await;
    let page = service.get("shops/a/rest/orders.json?query[limit]=2").await.expect(200).json();
    assert_eq!(column(&page["orders"], "name").len(), 2);
}

#[tokio::test]
async fn a_call_from_outside_the_allowlist_names_it_and_harms_no_connection() {
    let (world, app, shop, service) = with_key(false).await;
    world.configure(json!({ "ip_allowlist": ["203.0.113.7"] })).await;
    for reply in [service.graphql(QUERY).await, service.get("shops/a/rest/shop.json").await] {
        assert_contains(problem(&reply, 403, "shopify_refused"), "IP allowlist");
    }
    assert_eq!(app.status(&shop).await, Status::Active);
    world.configure(json!({ "ip_allowlist": ["127.0.0.0/8"] })).await;
    service.graphql(QUERY).await.expect(200);
}

#[tokio::test]
async fn a_header_that_shopify_repeats_keeps_each_value() {
    let (world, _first, _shop, _) = with_key(false).await;
    let name = "x-shopify-api-deprecated-reason";
    let answer = move || async move { (axum::response::AppendHeaders([(name, "one"), (name, "two")]), "{}") };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let app =
        world.start(&[("SHOPMOOR_SHOPIFY_URL", &format!("http://{}", listener.local_addr().unwrap()))]).await;
    tokio::spawn(axum::serve(listener, axum::Router::new().fallback(answer)).into_future());

    let reply = Service::new(&world, &app, "acme", false).await.graphql(QUERY).await.expect(200);

    assert_eq!(reply.headers.get_all(name).iter().collect::<Vec<_>>(), ["one", "two"]);
}
