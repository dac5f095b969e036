//! The orders that real shops have.

use crate::{mirror::Depth, tests::support::*};

async fn shown(service: &Service, id: &str) -> Value {
    service.get(&format!("shops/a/orders/{id}")).await.expect(200).json()
}

fn numbers(list: &Value, field: &str) -> Vec<i64> {
    list.as_array().unwrap().iter().map(|item| item[field].as_i64().unwrap()).collect()
}

#[tokio::test]
async fn an_edited_order_shows_what_is_left_and_keeps_the_original() {
    let (world, app, shop, service) = with_key(false).await;
    let id = shop.order(json!({})).await;
    app.hear(&shop).await;
    world.clock.advance(MINUTE);
    shop.act("edit-order", json!({ "id": id, "line": 0, "quantity": 1 })).await;
    app.witness(&shop, "edit-order", json!({ "id": id, "line": 1, "quantity": 0 })).await;

    let order = shown(&service, &id).await;
    assert_eq!((&order["total"], &order["current_total"]), (&json!("118.00"), &json!("14.50")));
    assert_eq!(numbers(&order["line_items"], "quantity"), [2, 1]);
    assert_eq!(numbers(&order["line_items"], "current_quantity"), [1, 0]);
    assert_eq!(app.listed(&shop, "total").await, ["$14.50"]);
    let page = app.order_page(&shop, &id).await.expect(200).json();
    assert_eq!(
        (column(&page["lines"], "quantity"), &page["original_total"]),
        (vec!["1".into(), "0".into()], &json!("Originally $118.00"))
    );
    assert_eq!(column(&page["lines"], "change"), ["2 ordered", "Removed; 1 ordered"]);
}

#[tokio::test]
async fn a_bodys_coarse_status_never_replaces_a_fetched_one() {
    let (world, app, shop, service) = with_key(false).await;
    let (gift, held) = (shop.order(json!({ "needs_no_shipping": true })).await, shop.order(json!({})).await);
    shop.act("set-fulfillment-order", json!({ "id": held, "status": "on_hold" })).await;
    app.hear(&shop).await;
    shop.fault(json!({ "on": "admin", "status": 503, "times": 0 })).await;
    for (id, state, status) in [(gift, "closed", "fulfillment_not_required"), (held, "waiting", "on_hold")] {
        world.clock.advance(MINUTE);
        app.witness(&shop, "update-order", json!({ "id": id, "financial_status": "pending" })).await;
        let order = shown(&service, &id).await;
        assert_eq!((&order["state"], &order["fulfillment_status"]), (&json!(state), &json!(status)));
        assert_eq!(order["financial_status"], "pending", "the rest of the body is shown at once");
    }
}

#[tokio::test]
async fn a_body_with_few_fields_takes_nothing_from_a_fetched_order() {
    let (world, app, shop, service) = with_key(false).await;
    let id = shop.order(json!({ "test": true })).await;
    app.hear(&shop).await;
    let before = shown(&service, &id).await;
    shop.fault(json!({ "on": "admin", "status": 503, "times": 0 })).await;
    world.clock.advance(MINUTE);
    let odd = json!({ "updated_at": world.clock.now(), "test": "perhaps", "tags": ["a"], "processed_at": 3 });
    app.deliver(&shop, "orders/updated", order_body(id.parse().unwrap(), odd)).await;
    let after = shown(&service, &id).await;
    assert_eq!(after["total"], "10.00");
    for field in ["line_items", "test", "tags", "processed_at"] {
        assert_eq!(after[field], before[field], "{field}");
    }
}

#[tokio::test]
async fn a_body_and_a_fetch_agree_on_every_field_with_and_without_read_products() {
    for has_products in [false, true] {
        let (world, app, shop, service) = if has_products { mirrored().await } else { with_key(false).await };
        shop.act("seed-products", json!({ "catalogue": true })).await;
        shop.fault(json!({ "on": "admin", "status": 503, "times": 0 })).await;
        let id = shop
            .order(json!({ "presentment_currency": "EUR", "processed_at": "2024-03-05T15:00:00Z" }))
            .await;
        app.witness(&shop, "update-order", json!({ "id": id, "tags": ["gift", "rush job"] })).await;
        let from_body = shown(&service, &id).await;
        world.clear_faults().await;
        assert_eq!(app.check(&shop, "orders").await.repairs.total(), 0);
        assert_eq!(
            (shown(&service, &id).await, world.db.count("orders WHERE is_fetched = 1").await),
            (from_body.clone(), 1)
        );
        assert_eq!(
            (&from_body["currency"], &from_body["tags"]),
            (&json!("USD"), &json!(["gift", "rush job"]))
        );
        assert_eq!(from_body["line_items"][0]["variant_id"].is_string(), has_products);
    }
}

#[tokio::test]
async fn an_imported_order_has_the_date_that_shopify_shows_and_a_test_order_is_marked() {
    let (world, app, shop) = connected().await;
    shop.order(json!({ "test": true })).await;
    world.clock.advance(MINUTE);
    app.witness(&shop, "new-order", json!({ "processed_at": "2024-03-05T15:00:00Z" })).await;
    assert_eq!(app.listed(&shop, "placed").await, ["Nov 2, 2026, 4:00 AM", "Mar 5, 2024, 10:00 AM"]);
    let items = app.search(&shop, "100", "", 1).await["items"].take();
    assert_eq!((&items[0]["is_test"], &items[1]["is_test"]), (&json!(true), &json!(false)));
    assert_eq!(app.figures(&shop).await["days"][13], json!(["Nov 2", 1, "1", "Nov 2: 1 order"]));
}

#[tokio::test]
async fn an_order_past_sixty_days_is_hidden_and_not_deleted() {
    let (world, app, shop, service) = with_key(false).await;
    let id = shop.order(json!({ "days_ago": 58 })).await;
    app.hear(&shop).await;
    pass_days(&world, &app, 4).await;
    shown(&service, &id).await;

    // The app believes that it still has the scope.
    app.witness(&shop, "grant-scopes", json!({ "scopes": ["read_all_orders"] })).await;
    shop.act("set-scopes", json!({ "scopes": ["read_orders"] })).await;
    assert_eq!(app.check(&shop, "orders").await.repairs.total(), 0);
    shown(&service, &id).await;

    shop.act("grant-scopes", json!({ "scopes": ["read_all_orders"] })).await;
    shop.act("delete-order", json!({ "id": id, "webhook": false })).await;
    assert_eq!(app.check(&shop, "orders").await.repairs.deleted, 1);
}

#[tokio::test]
async fn an_order_that_a_check_took_for_deleted_returns_with_a_fetch_but_not_with_a_late_body() {
    let (world, app, shop) = connected().await;
    let id = shop.order(json!({})).await;
    app.hear(&shop).await;
    let nothing = json!({ "data": { "nodes": [null], "orders": { "nodes": [], "pageInfo": { "hasNextPage": false } } } });
    shop.fault(json!({ "on": "admin", "operation": "orders", "body": nothing.to_string() })).await;
    shop.fault(json!({ "on": "admin", "operation": "nodes", "body": nothing.to_string(), "times": 2 })).await;
    assert_eq!(app.check(&shop, "orders").await.repairs.deleted, 1);
    world.clock.advance(MINUTE);
    app.witness(&shop, "update-order", json!({ "id": id })).await;
    assert!(app.listed(&shop, "id").await.is_empty());
    world.clock.advance(MINUTE);
    app.work().await;
    assert_eq!(app.listed(&shop, "id").await, [id]);
}

#[tokio::test]
async fn an_order_of_an_earlier_version_is_filled_in_and_one_that_shopify_hides_is_kept() {
    let (world, app, shop, service) = with_key(false).await;
    let (recent, old) = (shop.order(json!({ "days_ago": 3, "webhook": false })).await, 7);
    let lines =
        r#"[{"title":"Mug – White","sku":"MUG","quantity":2,"price":{"amount":"1.00","currency":"USD"}}]"#;
    let created = (world.clock.now() - DAY * 3).as_millisecond();
    world.db.execute(&format!(
        "INSERT INTO orders (shop, id, state, name, created_at, updated_at, total, currency, customer_id, line_items)
         VALUES ('{0}', {recent}, 'waiting', '#1001', {created}, {created}, '1.00', 'USD', 5, NULL),
             ('{0}', {old}, 'waiting', '#7', 1000, 1000, '2.00', 'USD', NULL, '{lines}')",
        shop.domain
    ))
    .await;
    world.db.execute("DELETE FROM syncs").await;
    app.sync(&shop, "orders", Depth::Due).await.unwrap();

    assert_eq!(numbers(&shown(&service, &recent).await["line_items"], "current_quantity"), [2, 1]);
    assert_eq!(world.db.count("orders WHERE customer_id = 5").await, 1);
    let kept = shown(&service, "7").await;
    assert_eq!(
        (&kept["current_total"], &kept["line_items"][0]["title"]),
        (&Value::Null, &json!("Mug – White"))
    );
    let lately = service.get("shops/a/orders?updated_since=2026-11-01").await.expect(200).json();
    assert_eq!(lately["orders"], json!([]), "filling in is no change");
}

#[tokio::test]
async fn a_check_gives_a_new_order_time_to_appear_before_it_believes_its_absence() {
    let (world, app, shop) = connected().await;
    let nothing = json!({ "data": { "nodes": [null], "orders": { "nodes": [], "pageInfo": { "hasNextPage": false } } } });
    shop.fault(json!({ "on": "admin", "operation": "orders", "body": nothing.to_string() })).await;
    shop.fault(json!({ "on": "admin", "operation": "nodes", "body": nothing.to_string(), "times": 0, "seconds": 10 })).await;
    app.witness(&shop, "new-order", json!({})).await;
    assert_eq!(app.check(&shop, "orders").await.repairs.deleted, 0);
    assert_eq!(world.db.count("orders WHERE is_fetched = 1 AND customer_id IS NOT NULL").await, 1);
}

#[tokio::test]
async fn one_order_that_shopify_cannot_serve_holds_up_no_other_and_is_reported() {
    let (world, app, shop, service) = with_key(false).await;
    let mut ids = Vec::new();
    for _ in 0..5 {
        ids.push(shop.order(json!({ "webhook": false })).await);
    }
    shop.act("update-order", json!({ "id": ids[2], "broken": true, "webhook": false })).await;
    for depth in [Depth::Due, Depth::Full] {
        world.db.execute("DELETE FROM orders").await;
        assert_contains(app.sync(&shop, "orders", depth).await.err().unwrap(), "would not serve 1 of them");
        assert_eq!(world.db.count("orders").await, 4);
    }
    app.work().await;
    let sync = service.get("shops/a/sync").await.json()["orders"].take();
    assert_eq!((&sync["state"], &sync["last_check"]["unreadable"]), (&json!("failing"), &json!(1)));
    assert_contains(&sync["error"], &ids[2]);

    // In one fetch with others, wherever it stands.
    world.clock.advance(MINUTE);
    for id in &ids {
        shop.act("update-order", json!({ "id": id, "tags": ["later"] })).await;
    }
    world.db.execute("DELETE FROM orders").await;
    app.hear(&shop).await;
    retry(&world, &app, 1).await;
    assert_eq!(world.db.count("orders WHERE is_fetched = 1").await, 4);
    shop.act("update-order", json!({ "id": ids[2], "broken": false, "webhook": false })).await;
    retry(&world, &app, 1).await;
    assert_eq!(world.db.count("orders WHERE is_fetched = 1").await, 5);
}
