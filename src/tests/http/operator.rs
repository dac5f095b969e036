//! `/healthz`, `/readyz` and `/metrics`.

use crate::tests::support::*;

const TOKEN: &str = "the-metrics-token";

async fn watched() -> (World, TestApp, TestShop) {
    let world = World::new().await;
    let app = world.start(&[("SHOPMOOR_METRICS_TOKEN", TOKEN)]).await;
    let shop = app.connect_in("guarded", "acme").await;
    app.work().await;
    (world, app, shop)
}

async fn scrape(app: &TestApp) -> String {
    app.call("/metrics", TOKEN).await.expect(200).body
}

/// The figures of one metric, for these values of a label.
async fn read<const N: usize>(app: &TestApp, name: &str, label: &str, values: [&str; N]) -> [u64; N] {
    let text = scrape(app).await;
    values.map(|value| {
        let series = format!("shopmoor_{name}{{{label}=\"{value}\"}} ");
        let figure = text.lines().find_map(|line| line.strip_prefix(&series));
        figure.unwrap_or_else(|| panic!("no {series}in: {text}")).parse().unwrap()
    })
}

#[tokio::test]
async fn without_its_database_a_replica_is_alive_but_not_ready_and_still_gives_its_own_metrics() {
    let (_world, app, _shop) = watched().await;
    for probe in ["/healthz", "/readyz"] {
        app.get(probe).header("user-agent", "UptimeRobot").fetch().await.expect(200);
    }
    assert_eq!(read(&app, "up", "part", ["database"]).await, [1]);

    app.store.close().await;

    app.get("/healthz").fetch().await.expect(200);
    assert_contains(app.get("/readyz").fetch().await.expect(503).body, "database");
    assert_eq!(read(&app, "up", "part", ["database"]).await, [0]);
    assert_contains(scrape(&app).await, r#"_count{route="/readyz",status="503"} 1"#);
}

#[tokio::test]
async fn metrics_are_closed_by_default_and_then_open_to_their_token_alone() {
    let (world, app, shop) = watched().await;
    let (closed, service) = (world.start(&[]).await, Service::new(&world, &app, "acme", true).await);
    assert_contains(closed.call("/metrics", TOKEN).await.expect(404).body, "set SHOPMOOR_METRICS_TOKEN");
    closed.get("/metrics").fetch().await.expect(404);

    app.get("/metrics").fetch().await.expect(401);
    for wrong in ["", &TOKEN[1..], &service.key, &shop.id_token().await] {
        assert_lacks(app.call("/metrics", wrong).await.expect(401).body, "shopmoor_");
    }
    let classic = app.call("/metrics", TOKEN).await.expect(200);
    assert_contains(classic.header("content-type").unwrap(), "text/plain; version=0.0.4");
    let reply =
        app.get("/metrics").bearer_auth(TOKEN).header("accept", "application/openmetrics-text").fetch().await;
    assert_contains(reply.header("content-type").unwrap(), "application/openmetrics-text");
    assert!(reply.body.ends_with("# EOF\n"));
}

#[tokio::test]
async fn shops_are_counted_by_status() {
    let (_world, app, frozen) = watched().await;
    let (refused, gone) = (app.connect("b").await, app.connect("c").await);
    let shops = async || read(&app, "shops", "status", ["active", "paused", "invalid", "revoked"]).await;
    assert_eq!(shops().await, [3, 0, 0, 0]);

    frozen.set_state("frozen").await;
    refused.act("uninstall", json!({ "webhook": false })).await;
    for shop in [&frozen, &refused] {
        app.query(shop).await.unwrap_err();
    }
    app.connections.disconnect(&gone, false).await.unwrap();

    assert_eq!(shops().await, [0, 1, 1, 1]);
}

#[tokio::test]
async fn renewals_are_counted_by_outcome() {
    let (world, app, renewed) = watched().await;
    let (refused, paused, cut_off) = (app.connect("b").await, app.connect("c").await, app.connect("d").await);
    let outcomes = ["renewed", "refused", "paused", "unreachable"];
    assert_eq!(read(&app, "renewals_total", "outcome", outcomes).await, [0; 4]);
    refused.act("revoke-refresh-tokens", json!({})).await;
    paused.set_state("frozen").await;
    cut_off.fault(json!({ "on": "token", "status": 503, "times": 0 })).await;
    world.clock.advance(HOUR * 2);

    app.query(&renewed).await.unwrap();
    for shop in [&refused, &paused, &cut_off] {
        app.query(shop).await.unwrap_err();
    }

    assert_eq!(read(&app, "renewals_total", "outcome", outcomes).await, [1; 4]);
}

#[tokio::test]
async fn the_queues_show_their_depth_and_age_until_they_are_worked() {
    let (world, app, shop) = watched().await;
    let queues = async || {
        let [[jobs], [deliveries]] =
            [read(&app, "jobs", "state", ["due"]).await, read(&app, "deliveries", "state", ["due"]).await];
        ([jobs, deliveries], read(&app, "queue_age_seconds", "queue", ["jobs", "deliveries"]).await)
    };
    assert_eq!(queues().await, ([0, 0], [0, 0]));
    for id in [1, 2] {
        Hook::new(&shop, "orders/create", order_body(id, json!({}))).send(&app).await.expect(200);
        world.clock.advance(SECOND * 2);
    }
    assert_eq!(queues().await, ([1, 2], [4, 4]));
    app.work().await;
    assert_eq!(queues().await, ([0, 0], [0, 0]));
}

#[tokio::test]
async fn work_that_is_failing_or_given_up_is_counted() {
    let (world, app, shop) = watched().await;
    shop.fault(json!({ "on": "admin", "operation": "OrdersPage", "status": 400 })).await;
    app.enqueue("sync-orders", &shop, "").await;
    // The app is still installed, so this one waits to be tried again.
    app.witness(&shop, "send-webhook", json!({ "topic": "app/uninstalled" })).await;
    for queue in ["jobs", "deliveries"] {
        assert_eq!(read(&app, queue, "state", ["retrying", "failed"]).await, [1, 0], "{queue}");
    }
    world.db.execute("UPDATE jobs SET dead_at = 1 WHERE last_error IS NOT NULL").await;
    world.db.execute("UPDATE deliveries SET state = 'failed'").await;
    for queue in ["jobs", "deliveries"] {
        assert_eq!(read(&app, queue, "state", ["retrying", "failed"]).await, [0, 1], "{queue}");
    }
}

#[tokio::test]
async fn shopifys_latency_and_throttling_are_measured_for_each_api() {
    let (_world, app, shop) = watched().await;
    let calls =
        async || read(&app, "shopify_request_duration_seconds_count", "api", ["token", "graphql"]).await;
    let [grants, queries] = calls().await;
    assert_eq!(read(&app, "shopify_throttled_total", "api", ["graphql", "rest"]).await, [0, 0]);

    shop.act("expire-access-tokens", json!({})).await;
    shop.fault(json!({ "on": "admin", "operation": "shop.json", "status": 429, "times": 2 })).await;
    app.connections.admin(&shop).rest("GET", "shop.json", None).await.unwrap();
    shop.act("set-bucket", json!({ "available": 0 })).await;
    app.query(&shop).await.unwrap();

    assert_eq!(calls().await, [grants + 1, queries + 2]);
    assert_eq!(read(&app, "shopify_request_duration_seconds_count", "api", ["rest"]).await, [4]);
    assert_eq!(read(&app, "shopify_throttled_total", "api", ["graphql", "rest"]).await, [1, 2]);
}

#[tokio::test]
async fn requests_are_counted_by_route_and_no_label_holds_what_a_caller_typed() {
    let (world, app, _shop) = watched().await;
    let service = Service::new(&world, &app, "acme", false).await;
    for (path, status) in [("shops/guarded", 200), ("shops/guarded.myshopify.com", 200), ("shops/typed", 404)]
    {
        service.get(path).await.expect(status);
    }
    app.get("/typed").fetch().await.expect(404);

    let text = scrape(&app).await;

    for (route, status, count) in
        [("/v1/shops/{shop}", 200, 2), ("/v1/shops/{shop}", 404, 1), ("other", 404, 1)]
    {
        let labels = format!("route=\"{route}\",status=\"{status}\"");
        assert_contains(
            &text,
            &format!("shopmoor_http_request_duration_seconds_count{{{labels}}} {count}\n"),
        );
    }
    for private in ["guarded", "acme", "typed"] {
        assert_lacks(&text, private);
    }
}
