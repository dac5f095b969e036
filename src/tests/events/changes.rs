//! One change to the copy is one event, however it was learned, and the past makes none.

use crate::{mirror::Depth, staff::Reach, tests::support::*};

#[tokio::test]
async fn two_webhooks_a_pass_and_a_check_that_bring_one_state_make_one_event() {
    let linked @ Linked { app, shop, service, .. } = &Linked::new().await;
    let id = linked.new_order().await;
    linked.happen("update-order", json!({ "id": id })).await;
    linked.pass(HOUR).await;
    app.check(shop, "orders").await;

    let [event] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!((&event["type"], &event["shop"]), (&json!("order.created"), &json!(shop.as_str())));
    assert!(event["id"].as_str().unwrap().starts_with("evt_") && event.get("changed").is_none());
    assert_eq!(event["timestamp"], "2026-11-02T09:01:02.000Z");
    let mut order = service.get(&format!("shops/a/orders/{id}")).await.json();
    order["updated_at"] = event["data"]["updated_at"].clone();
    assert_eq!(event["data"], order);
}

#[tokio::test]
async fn an_update_names_its_fields_and_a_deletion_keeps_only_the_id() {
    let linked = Linked::new().await;
    let id = linked.new_order().await;
    linked
        .happen("update-order", json!({ "id": id, "financial_status": "refunded", "tags": ["rush"] }))
        .await;
    linked.happen("delete-order", json!({ "id": id })).await;

    let events = linked.news().await;
    assert_eq!(column(&events.clone().into(), "type"), ["order.created", "order.updated", "order.deleted"]);
    assert_eq!(events[1]["changed"], json!(["current_total", "financial_status", "tags"]));
    assert_eq!((&events[1]["data"]["tags"], &events[2]["data"]), (&json!(["rush"]), &json!({ "id": id })));
}

#[tokio::test]
async fn what_no_webhook_announced_is_told_by_the_pass_or_the_check_that_finds_it() {
    let linked @ Linked { app, shop, .. } = &Linked::new().await;
    let id = &linked.happen("new-order", json!({ "webhook": false })).await["id"];
    assert!(linked.types().await.is_empty());
    linked.pass(HOUR).await;
    assert_eq!(linked.types().await, ["order.created"]);

    linked.happen("set-fulfillment-order", json!({ "id": id, "status": "on_hold", "webhook": false })).await;
    app.check(shop, "orders").await;
    assert_eq!(linked.news().await[0]["changed"], json!(["fulfillment_status"]));

    linked.happen("delete-order", json!({ "id": id, "webhook": false })).await;
    app.check(shop, "orders").await;
    assert_eq!(linked.types().await, ["order.deleted"]);
}

#[tokio::test]
async fn an_event_waits_for_the_fetch_and_takes_the_bodys_word_only_after_a_minute() {
    let linked @ Linked { world, shop, .. } = &Linked::new().await;
    shop.fault(json!({ "on": "admin", "status": 400, "times": 0 })).await;
    let id = linked.happen("new-order", json!({ "needs_no_shipping": true })).await["id"].take();
    linked.pass(SECOND * 59).await;
    assert!(linked.types().await.is_empty());

    linked.pass(SECOND).await;
    let [coarse] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!((&coarse["type"], &coarse["data"]["id"]), (&json!("order.created"), &id));
    assert_eq!(coarse["data"]["state"], "waiting");

    world.clear_faults().await;
    linked.pass(HOUR).await;
    let [fine] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!((&fine["type"], &fine["data"]["state"]), (&json!("order.updated"), &json!("closed")));
    assert_eq!(world.db.count("mirror_untold").await, 0);
}

#[tokio::test]
async fn changes_that_come_before_the_fetch_merge_into_one_event() {
    let linked @ Linked { world, shop, .. } = &Linked::new().await;
    let id = linked.new_order().await;
    linked.news().await;
    for change in [json!({ "id": id, "tags": ["rush"] }), json!({ "id": id, "financial_status": "refunded" })]
    {
        world.clock.advance(SECOND * 2);
        shop.act("update-order", change).await;
    }
    linked.app.hear(shop).await;
    let [event] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!(event["changed"], json!(["current_total", "financial_status", "tags"]));
}

#[tokio::test]
async fn a_first_backfill_tells_only_of_what_has_happened_since_the_shop_connected() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = world.shop_with("a", json!({ "orders": 2000 })).await;
    let old = shop.order(json!({ "webhook": false })).await;
    world.clock.advance(MINUTE);
    app.open(&shop).await.expect(200);
    world.clock.advance(SECOND);
    let new = shop.order(json!({})).await;
    shop.act("update-order", json!({ "id": old, "tags": ["late"] })).await;
    app.sync(&shop, "orders", Depth::Due).await.unwrap();

    assert_eq!(world.db.count("orders").await, 2002);
    let told =
        world.db.texts("SELECT kind || ' ' || order_id FROM events WHERE order_id > 0 ORDER BY kind").await;
    assert_eq!(told, [format!("order.created {new}"), format!("order.updated {old}")]);
    app.check(&shop, "orders").await;
    assert_eq!(world.db.count("events WHERE kind = 'sync.completed'").await, 1);
}

/// An order from before the shop was linked.
async fn with_an_old_order() -> (World, TestApp, TestShop, Service, String) {
    let (world, app, shop) = connected().await;
    shop.act("seed-products", json!({ "catalogue": true })).await;
    let id = shop.order(json!({})).await;
    app.hear(&shop).await;
    world.clock.advance(MINUTE);
    app.member("ann", "acme").await;
    app.staff().move_shop(Reach::Everything, &shop, "acme").await.unwrap();
    let service = Service::new(&world, &app, "acme", false).await;
    world.clock.advance(MINUTE);
    (world, app, shop, service, id)
}

async fn order_events(service: &Service) -> Vec<String> {
    column(&service.get("events?type=order.*").await.expect(200).json()["events"], "type")
}

#[tokio::test]
async fn a_new_scope_that_fills_in_old_orders_makes_no_event_and_a_later_hold_does() {
    let (world, app, shop, service, id) = with_an_old_order().await;
    app.witness(&shop, "set-scopes", json!({ "scopes": ALL_SCOPES, "webhook": true })).await;
    assert!(app.copy(&shop, "orders").await[0]["line_items"][0]["variant_id"].is_string());
    assert!(order_events(&service).await.is_empty());

    world.clock.advance(MINUTE * 2);
    shop.act("set-fulfillment-order", json!({ "id": id, "status": "on_hold", "webhook": false })).await;
    app.check(&shop, "orders").await;
    assert_eq!(order_events(&service).await, ["order.updated"]);
}

#[tokio::test]
async fn the_upgrade_that_adds_line_items_to_stored_orders_makes_no_event() {
    let (world, app, shop, service, _) = with_an_old_order().await;
    world
        .db
        .execute("UPDATE orders SET is_fetched = 0, line_items = NULL, tags = NULL; DELETE FROM syncs")
        .await;
    app.sync(&shop, "orders", Depth::Due).await.unwrap();
    assert_eq!(app.copy(&shop, "orders").await[0]["line_items"].as_array().unwrap().len(), 2);
    assert!(order_events(&service).await.is_empty());
}

#[tokio::test]
async fn what_changed_while_the_app_was_uninstalled_makes_no_event() {
    let (world, app, shop, service, id) = with_an_old_order().await;
    app.connections.disconnect(&shop, false).await.unwrap();
    shop.order(json!({ "webhook": false })).await;
    shop.act("cancel-order", json!({ "id": id, "webhook": false })).await;
    world.clock.advance(HOUR);
    app.post("/api/connection/connect", &shop, json!({})).await.expect(200);
    app.work().await;
    assert_eq!(column(&app.copy(&shop, "orders").await.into(), "state"), ["waiting", "cancelled"]);
    assert!(order_events(&service).await.is_empty());
}

#[tokio::test]
async fn products_and_levels_have_events_and_a_new_time_alone_makes_none() {
    let linked @ Linked { app, shop, .. } = &Linked::new().await;
    let product = linked.happen("new-product", json!({ "variants": 1 })).await;
    app.check(shop, "inventory").await;
    let mut types = linked.types().await;
    types.sort();
    assert_eq!(types, ["inventory_level.created", "inventory_level.created", "product.created"]);

    // Shopify bumps the product too, and sends its webhook.
    let item = &product["inventory_item_ids"][0];
    linked.happen("set-stock", json!({ "id": item, "available": 3 })).await;
    let [level] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!(
        (&level["type"], &level["changed"]),
        (&json!("inventory_level.updated"), &json!(["available", "on_hand"]))
    );

    linked.happen("set-stock", json!({ "id": item, "disconnect": true })).await;
    let keys = json!({ "inventory_item_id": item, "location_id": level["data"]["location_id"] });
    let [gone] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!((&gone["type"], &gone["data"]), (&json!("inventory_level.deleted"), &keys));

    linked.happen("update-product", json!({ "id": product["id"], "title": "Jug" })).await;
    assert_eq!(linked.news().await[0]["changed"], json!(["title"]));
    linked.happen("delete-product", json!({ "id": product["id"] })).await;
    assert!(linked.types().await.contains(&"product.deleted".to_owned()));
}

#[tokio::test]
async fn a_change_whose_event_cannot_be_written_is_not_made() {
    let linked @ Linked { world, app, shop, .. } = &Linked::new().await;
    linked.happen("new-order", json!({ "webhook": false })).await;
    world.db.forbid_writes(&["events"]).await;
    assert!(app.sync(shop, "orders", Depth::Due).await.is_err());
    assert_eq!(world.db.count("orders").await, 0);
}
