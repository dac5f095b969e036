//! The backfill, and the passes that follow it.

use crate::tests::support::*;

const SHOWN: &str = "orders WHERE state <> 'erased'";

/// A shop with orders, whose backfill is about to begin.
async fn opened(orders: u32, same_second: bool) -> (World, TestApp, TestShop) {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    shop.act("seed-orders", json!({ "count": orders, "same_second": same_second })).await;
    app.open(&shop).await.expect(200);
    (world, app, shop)
}

async fn next_pass(world: &World, app: &TestApp) {
    world.clock.advance(HOUR * 2);
    app.work().await;
}

#[tokio::test]
async fn a_backfill_gets_past_the_paging_limit_even_with_every_order_in_one_second() {
    for same_second in [false, true] {
        let (world, app, shop) = opened(530, same_second).await;
        world.configure(json!({ "paging_limit": 200 })).await;
        app.work().await;
        assert_eq!(world.db.count(SHOWN).await, 530);
        assert_eq!(world.db.number("SELECT fetched FROM order_sync").await, 530);
        let figures = app.figures(&shop).await;
        assert_eq!((&figures["percent_fetched"], &figures["waiting"]), (&Value::Null, &json!("530")));
    }
}

#[tokio::test]
async fn a_backfill_waits_for_the_bucket_rather_than_failing() {
    let (world, app, shop) = opened(350, false).await;
    shop.act("set-bucket", json!({ "available": 0 })).await;
    app.orders().backfill(&shop, |_| ()).await.unwrap();
    assert_eq!(world.db.count(SHOWN).await, 350);
    assert!(world.clock.take_waits().into_iter().sum::<std::time::Duration>() > SECOND * 5);
}

#[tokio::test]
async fn a_backfill_that_was_cut_off_resumes_after_its_last_page() {
    let (world, app, shop) = opened(400, false).await;
    let stop = tokio::sync::Notify::new();
    let orders = app.orders();
    tokio::select! {
        biased;
        () = stop.notified() => {}
        _ = orders.backfill(&shop, |_| stop.notify_one()) => panic!("it was not cut off"),
    }
    let figures = app.figures(&shop).await;
    assert_eq!(
        (&figures["percent_fetched"], &figures["sync"]),
        (&json!(25), &json!("100 of 400 orders fetched."))
    );
    // What is fetched a second time would be mended.
    world.db.execute("UPDATE orders SET name = 'first run'").await;
    app.stop().await;

    world.start(&[]).await.work().await;

    assert_eq!(
        (world.db.count(SHOWN).await, world.db.count("orders WHERE name = 'first run'").await),
        (400, 100)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_command_and_the_worker_can_backfill_one_shop_at_once() {
    let (world, app, shop) = opened(450, false).await;
    let command = world.start(&[]).await;
    let orders = command.orders();
    tokio::join!(orders.backfill(&shop, |_| ()), app.work()).0.unwrap();
    assert_eq!(
        (world.db.count(SHOWN).await, world.db.number("SELECT fetched FROM order_sync").await),
        (450, 450)
    );
}

#[tokio::test]
async fn a_pass_that_ends_while_a_new_backfill_starts_does_not_pass_for_it() {
    let (world, app, shop) = opened(3, false).await;
    app.work().await;
    world.db.execute("DELETE FROM orders").await;
    shop.fault(json!({ "on": "admin", "operation": "ordersCount", "delay_ms": 500 })).await;
    let (orders, calls) = (app.orders(), shop.count("graphql").await);
    let pass = async {
        until("the backfill has begun", async || shop.count("graphql").await > calls).await;
        orders.sync(&shop).await
    };
    let (backfill, pass) = tokio::join!(orders.backfill(&shop, |_| ()), pass);
    backfill.and(pass).unwrap();
    assert_eq!(world.db.count(SHOWN).await, 3);
}

#[tokio::test]
async fn a_pass_catches_what_webhooks_missed_and_fetches_nothing_else() {
    let (world, app, shop) = opened(5, false).await;
    let old = shop.order(json!({ "days_ago": 40, "webhook": false })).await;
    app.work().await;
    world.db.execute("UPDATE orders SET name = 'untouched'").await;
    shop.act("cancel-order", json!({ "id": old, "webhook": false })).await;
    let new = shop.order(json!({ "webhook": false })).await;

    next_pass(&world, &app).await;

    assert_eq!(app.listed(&shop, "id").await[0], new);
    assert_eq!(column(&app.search(&shop, "", "cancelled", 1).await["items"], "id"), [old]);
    assert_eq!(world.db.count("orders WHERE name = 'untouched'").await, 5);
}

#[tokio::test]
async fn a_pass_after_an_outage_gets_past_the_paging_limit_too() {
    let (world, app, shop) = connected().await;
    world.configure(json!({ "paging_limit": 100 })).await;
    shop.act("seed-orders", json!({ "count": 250, "same_second": true })).await;
    shop.fault(json!({ "on": "admin", "operation": "OrdersPage", "status": 503, "times": 0 })).await;
    next_pass(&world, &app).await;
    assert_eq!(world.db.count(SHOWN).await, 0);
    world.clear_faults().await;
    next_pass(&world, &app).await;
    assert_eq!(world.db.count(SHOWN).await, 250);
}

#[tokio::test]
async fn the_dashboard_says_when_orders_cannot_be_fetched() {
    let (world, app, shop) = opened(3, false).await;
    shop.fault(json!({ "on": "admin", "operation": "OrdersPage", "status": 503, "times": 0 })).await;
    app.work().await;
    let figures = app.figures(&shop).await;
    assert_eq!((&figures["is_delayed"], &figures["percent_fetched"]), (&json!(true), &Value::Null));

    world.clear_faults().await;
    next_pass(&world, &app).await;
    let figures = app.figures(&shop).await;
    assert_eq!((&figures["is_delayed"], &figures["waiting"]), (&json!(false), &json!("3")));
}

#[tokio::test]
async fn a_backfill_replaces_no_newer_version_and_brings_back_no_deleted_order() {
    let (_world, app, shop) = opened(0, false).await;
    let (kept, deleted) = (shop.order(json!({})).await, shop.order(json!({})).await);
    let newer = json!({ "updated_at": "2026-11-02T09:00:01Z", "financial_status": "refunded" });
    app.deliver(&shop, "orders/updated", order_body(kept.parse().unwrap(), newer)).await;
    app.deliver(&shop, "orders/delete", json!({ "id": deleted })).await;

    app.orders().backfill(&shop, |_| ()).await.unwrap();

    assert_eq!(app.listed(&shop, "payment").await, ["Refunded"]);
}

#[tokio::test]
async fn a_pass_without_read_customers_keeps_whose_an_order_is_and_granting_it_fills_in_the_rest() {
    let (world, app, shop) = opened(2, false).await;
    app.work().await;
    app.witness(&shop, "new-order", json!({})).await;
    next_pass(&world, &app).await;
    assert_eq!(world.db.count("orders WHERE customer_id IS NOT NULL").await, 1);

    shop.act("grant-scopes", json!({ "scopes": ["read_customers"] })).await;
    app.witness(&shop, "send-webhook", json!({ "topic": "app/scopes_update" })).await;
    assert_eq!(world.db.count("orders WHERE customer_id IS NOT NULL").await, 3);
}

#[tokio::test]
async fn passes_end_with_an_uninstall_and_a_reinstall_fetches_what_came_between() {
    let (world, app, shop) = connected().await;
    app.witness(&shop, "uninstall", json!({})).await;
    shop.order(json!({ "days_ago": 3 })).await;
    next_pass(&world, &app).await;
    assert_eq!(world.db.count("jobs WHERE kind = 'sync-orders'").await, 0);
    shop.act("install", json!({})).await;
    app.open(&shop).await.expect(200);
    app.work().await;
    assert_eq!(world.db.count(SHOWN).await, 1);
}
