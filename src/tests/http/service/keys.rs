//! Making, using and revoking API keys.

use std::sync::Arc;

use jiff::Timestamp;
use parking_lot::Mutex;

use crate::{staff::Reach, tests::support::*};

async fn listed(member: &TestMember) -> Value {
    member.call("api-keys", json!({})).await.expect(200).json()["keys"].take()
}

fn named(name: &str) -> Value {
    json!({ "name": name, "tenant": "", "can_write": false })
}

#[tokio::test]
async fn a_key_is_shown_once_and_reaches_neither_the_database_nor_the_log() {
    let (log, world) = (Log::capture(), World::new().await);
    let app = world.start(&[]).await;
    let ann = app.member("ann", "acme").await;

    let key = ann.ask("create-api-key", named("Warehouse")).await;

    app.call("/v1/shops", &key).await.expect(200);
    let (keys, page) = (listed(&ann).await, ann.get("/settings/api-keys").await.expect(200).body);
    assert_eq!((&keys[0]["tenant"], &keys[0]["can_write"]), (&json!("acme"), &json!(false)));
    assert_eq!(keys[0]["hint"], format!("{}…", &key[..10]));
    assert!(key.starts_with("smk_") && key.len() >= 40, "{key}");
    for place in [keys.to_string(), page, world.db.dump().await, log.text()] {
        assert_contains(&place, "Warehouse");
        assert_lacks(place, &key[10..]);
    }
    let stored = world.db.texts("SELECT digest FROM api_keys").await;
    problem(&app.call("/v1/shops", &stored[0]).await, 401, "unauthorized");
}

#[tokio::test]
async fn a_key_needs_a_name_and_a_tenant_has_at_most_a_hundred() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let ann = app.member("ann", "acme").await;
    assert_contains(ann.call("create-api-key", named(" \n")).await.expect(400).body, "needs a name");
    for _ in 0..100 {
        Service::new(&world, &app, "acme", false).await;
    }
    assert_contains(ann.call("create-api-key", named("More")).await.expect(409).body, "evoke one first");
}

#[tokio::test]
async fn a_revoked_key_is_refused_at_once_by_every_replica_and_the_others_go_on() {
    let (world, app, _shop, service) = with_key(false).await;
    let (replica, ann) = (world.start(&[]).await, app.member("ann", "acme").await);
    let other = Service::new(&world, &app, "acme", false).await;
    replica.call("/v1/shops", &service.key).await.expect(200);
    let first = json!({ "id": listed(&ann).await[0]["id"] });

    ann.call("revoke-api-key", first.clone()).await.expect(200);

    for server in [&app, &replica] {
        assert_contains(
            problem(&server.call("/v1/shops", &service.key).await, 401, "unauthorized"),
            "revoked",
        );
    }
    other.get("shops").await.expect(200);
    ann.call("revoke-api-key", first).await.expect(404);
}

#[tokio::test]
async fn the_last_use_is_recorded_to_the_minute() {
    let (world, app, _shop, service) = with_key(false).await;
    let last_use = async || app.staff().api_keys(Reach::Everything).await.unwrap()[0].last_used_at;
    let start = world.clock.now();
    assert_eq!(last_use().await, None);
    for expected in [start, start, start + MINUTE] {
        service.get("shops").await.expect(200);
        assert_eq!(last_use().await, Some(expected));
        world.clock.advance(SECOND * 30);
    }
}

#[tokio::test]
async fn a_key_is_taken_from_either_header_and_nothing_else_passes_for_one() {
    let (_world, app, shop, Service { key, .. }) = with_key(false).await;
    let with = async |name: &str, value: &str| app.get("/v1/shops").header(name, value).fetch().await;
    with("authorization", &format!("bearer {key}")).await.expect(200);
    with("x-shopify-access-token", &key).await.expect(200);

    for wrong in ["", &key[..key.len() - 1], &app.token(&shop).await.unwrap(), &shop.id_token().await] {
        problem(&with("authorization", &format!("Bearer {wrong}")).await, 401, "unauthorized");
        problem(&with("x-shopify-access-token", wrong).await, 401, "unauthorized");
    }
    problem(&app.member("ann", "acme").await.get("/v1/shops").await, 401, "unauthorized");
    problem(&app.get(&format!("/v1/shops?access_token={key}")).fetch().await, 401, "unauthorized");
    app.call("/api/shop", &key).await.expect(401);
}

#[tokio::test]
async fn each_key_has_a_rate_of_its_own_that_refills_with_time() {
    let (world, _app, _shop, other) = with_key(false).await;
    let app = world.start(&[("SHOPMOOR_API_RATE", "2")]).await;
    let service = Service::new(&world, &app, "acme", false).await;
    for allowed in [8, 2] {
        for _ in 0..allowed {
            service.get("shops").await.expect(200);
        }
        let refused = service.get("shops").await;
        assert_contains(problem(&refused, 429, "rate_limited"), "2 requests a second: wait 1 s");
        assert_eq!(refused.header("retry-after"), Some("1"));
        app.call("/v1/shops", &other.key).await.expect(200);
        world.clock.advance(SECOND);
    }
}

struct Settable(Mutex<Timestamp>);

impl Clock for Settable {
    fn now(&self) -> Timestamp {
        *self.0.lock()
    }
}

#[tokio::test]
async fn setting_the_clock_back_shuts_no_key_out() {
    let (world, _app, _shop, Service { key, .. }) = with_key(false).await;
    let start = world.clock.now();
    let clock = Arc::new(Settable(Mutex::new(start)));
    let app = world.start_from(world.builder(&[]).clock(clock.clone())).await;
    for now in [start + HOUR, start] {
        *clock.0.lock() = now;
        app.call("/v1/shops", &key).await.expect(200);
    }
}

#[tokio::test]
async fn another_tenants_shop_is_as_unknown_as_one_that_does_not_exist() {
    let (world, app, shop, _service) = with_key(true).await;
    app.connect_in("b", "rival").await;
    let (rival, before) = (Service::new(&world, &app, "rival", true).await, admin_calls(&shop).await);

    assert_eq!(column(&rival.get("shops").await.json()["shops"], "shop"), ["b.myshopify.com"]);
    for (method, route) in [
        (Method::GET, ""),
        (Method::GET, "/orders"),
        (Method::POST, "/graphql"),
        (Method::GET, "/rest/shop.json"),
        (Method::PUT, "/rest/orders/1.json"),
    ] {
        let ask = async |name: &str| {
            let request = rival.request(method.clone(), &format!("shops/{name}{route}"));
            problem(&request.json(&json!({ "query": QUERY })).fetch().await, 404, "not_connected")
        };
        assert_eq!(ask("a").await, ask("nowhere").await.replace("nowhere", "a"));
    }
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn a_key_loses_a_shop_that_leaves_its_tenant() {
    let (_world, app, _shop, service) = with_key(false).await;
    service.graphql(QUERY).await.expect(200);
    app.administrator().await.ask("move-shop", json!({ "shop": "a", "tenant": "head-office" })).await;
    problem(&service.graphql(QUERY).await, 404, "not_connected");
}

#[tokio::test]
async fn a_tenant_with_only_keys_cannot_have_its_shop_taken() {
    let (world, app, shop) = connected().await;
    let eve = app.member("eve", "rival").await;
    let earlier = eve.begin_connecting("a").await;
    let service = Service::new(&world, &app, shop.as_str(), false).await;

    eve.call("connect", json!({ "shop": "a" })).await.expect(409);
    assert_contains(eve.consent(&earlier).await.expect(409).body, "linked to another business");

    service.graphql(QUERY).await.expect(200);
}
