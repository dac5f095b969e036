//! From a webhook to a fetch.

use crate::{store::mirror::Place, tests::support::*};

#[tokio::test]
async fn many_objects_share_a_query_and_a_burst_about_one_makes_two() {
    let (world, app, shop) = connected().await;
    let mut id = String::new();
    for _ in 0..30 {
        id = shop.order(json!({})).await;
    }
    let calls = shop.count("graphql").await;
    app.hear(&shop).await;
    assert_eq!(
        (world.db.count("orders WHERE is_fetched = 1").await, shop.count("graphql").await),
        (30, calls + 2)
    );

    world.clock.advance(MINUTE);
    for turn in 0..20 {
        app.witness(&shop, "update-order", json!({ "id": id, "tags": [format!("turn {turn}")] })).await;
    }
    world.clock.advance(SECOND);
    app.work().await;
    assert_eq!(shop.count("graphql").await, calls + 4);
    assert_eq!(app.copy(&shop, "orders").await[0]["tags"], json!(["turn 19"]));
    world.clock.advance(SECOND);
    app.work().await;
    assert_eq!(
        (world.db.count("mirror_prompts").await, world.db.count("jobs WHERE kind = 'fetch-objects'").await),
        (0, 0)
    );
}

#[tokio::test]
async fn tidying_reads_no_further_than_the_start_of_a_backlog() {
    let (world, app, shop) = connected().await;
    for (id, asked) in [(1, 0), (2, 1), (3, 0)] {
        let columns = "(shop, resource, id, asked, lost_a_part, changed_at, due_at)";
        let values = format!("('{}', 'orders', {id}, {asked}, 0, 0, {id})", shop.domain);
        world.db.execute(&format!("INSERT INTO mirror_prompts {columns} VALUES {values}")).await;
    }
    let (mut tx, place) =
        (app.store.begin().await.unwrap(), Place { shop: &shop.domain, resource: "orders" });
    let next = tx.tidy_prompts(place, world.clock.now()).await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!((next.unwrap().as_millisecond(), world.db.count("mirror_prompts").await), (2, 2));

    app.enqueue("fetch-objects", &shop, "orders").await;
    app.work().await;
    assert_eq!(world.db.count("mirror_prompts WHERE asked = 0").await, 0);
}

#[tokio::test]
async fn a_fetch_that_finds_nothing_deletes_nothing_and_is_tried_a_few_times() {
    let (world, app, shop) = connected().await;
    let calls = shop.count("graphql").await;
    app.deliver(&shop, "orders/create", order_body(1, json!({}))).await;
    for _ in 0..10 {
        world.clock.advance(MINUTE * 2);
        app.work().await;
    }
    assert_eq!(
        (app.listed(&shop, "id").await, shop.count("graphql").await),
        (vec!["1".to_owned()], calls + 6)
    );
    assert_eq!(world.db.count("mirror_prompts").await, 0);
}

#[tokio::test]
async fn a_fetch_that_trails_the_webhook_waits_and_one_that_stays_so_is_the_truth() {
    let (world, app, shop) = connected().await;
    let id = shop.order(json!({ "days_ago": 1, "webhook": false })).await;
    let ahead = json!({ "updated_at": world.clock.now(), "financial_status": "refunded" });
    app.deliver(&shop, "orders/updated", order_body(id.parse().unwrap(), ahead)).await;
    assert_eq!(app.listed(&shop, "payment").await, ["Refunded"]);
    world.clock.advance(MINUTE * 2);
    app.work().await;
    assert_eq!(app.listed(&shop, "payment").await, ["Paid"]);
}

#[tokio::test]
async fn a_product_or_a_level_is_fetched_again_until_it_is_as_new_as_its_webhook_said() {
    let (world, app, shop, _) = mirrored().await;
    let created = shop.act("new-product", json!({ "variants": 1 })).await;
    app.hear(&shop).await;
    let (product, item) = (&created["id"], &created["inventory_item_ids"][0]);
    for (topic, id, action, (field, value), resource) in [
        ("products/update", product, "update-product", ("title", json!("Hat")), "products"),
        ("inventory_levels/update", item, "set-stock", ("available", json!(7)), "inventory"),
    ] {
        world.clock.advance(MINUTE);
        let body = json!({ "id": id, "inventory_item_id": id, "updated_at": world.clock.now() });
        app.deliver(&shop, topic, body).await;
        // Only now does the Admin API show the change.
        shop.act(action, json!({ "id": id, field: value, "webhook": false })).await;
        world.clock.advance(SECOND * 10);
        app.work().await;
        assert_eq!(app.copy(&shop, resource).await[0][field], value, "{topic}");
        assert_eq!(world.db.count("mirror_prompts WHERE asked > 0").await, 0, "{topic}");
    }
}

#[tokio::test]
async fn a_time_that_is_unreadable_or_never_reached_costs_only_a_few_fetches() {
    let (world, app, shop, _) = mirrored().await;
    for (time, fetches) in [(json!("yesterday"), 1), (json!(null), 1), (json!("9999-01-01T00:00:00Z"), 6)] {
        let id = shop.act("new-product", json!({ "webhook": false })).await["id"].take();
        let calls = shop.count("graphql").await;
        app.deliver(&shop, "products/update", json!({ "id": id, "updated_at": time })).await;
        assert_eq!(app.copy(&shop, "products").await.iter().filter(|each| each["id"] == id).count(), 1);
        for _ in 0..7 {
            world.clock.advance(MINUTE * 2);
            app.work().await;
        }
        assert_eq!(shop.count("graphql").await - calls, fetches, "{time}");
    }
}

#[tokio::test]
async fn a_prompt_outlasts_an_outage_and_one_object_that_fails_holds_up_no_other() {
    let (world, app, shop, service) = mirrored().await;
    for _ in 0..3 {
        shop.act("new-product", json!({})).await;
    }
    // As if the first were to blame: the three together fail, and so does it alone.
    shop.fault(json!({ "on": "admin", "operation": "ProductsById", "status": 500, "times": 6 })).await;
    app.hear(&shop).await;
    let sync = service.get("shops/a/sync").await.json()["products"].take();
    assert_eq!((&sync["state"], &sync["count"]), (&json!("failing"), &json!(0)));
    assert_contains(&sync["error"], "answered 500");
    app.enqueue("fetch-objects", &shop, "products").await;
    app.work().await;
    let state = async || service.get("shops/a/sync").await.json()["products"]["state"].take();
    assert_eq!((app.copy(&shop, "products").await.len(), state().await), (2, json!("failing")));
    world.clock.advance(MINUTE);
    app.work().await;
    assert_eq!((app.copy(&shop, "products").await.len(), state().await), (3, json!("ready")));
}

#[tokio::test]
async fn large_objects_are_whole_although_their_webhooks_are_not() {
    let (_world, app, shop, _) = mirrored().await;
    shop.order(json!({ "line_items": 300 })).await;
    let id = shop.act("new-product", json!({ "variants": 2048, "webhook": false })).await["id"].take();
    app.witness(&shop, "update-product", json!({ "id": id, "title": "Bolts" })).await;
    let variants = column(&app.copy(&shop, "products").await[0]["variants"], "title");
    assert_eq!(variants, (1..=2048).map(|number| format!("Size {number}")).collect::<Vec<_>>());
    assert_eq!(column(&app.copy(&shop, "orders").await[0]["line_items"], "id").len(), 300);
}

#[tokio::test]
async fn an_edit_or_a_refund_that_names_an_order_prompts_its_fetch() {
    let (_world, app, shop) = connected().await;
    let (first, second) =
        (shop.order(json!({ "webhook": false })).await, shop.order(json!({ "webhook": false })).await);
    app.deliver(&shop, "orders/edited", json!({ "order_edit": { "id": 1, "order_id": first } })).await;
    app.deliver(&shop, "refunds/create", json!({ "id": 2, "order_id": second })).await;
    assert_eq!(app.listed(&shop, "id").await, [second, first]);
}

#[tokio::test]
async fn another_kinds_body_under_a_delete_topic_deletes_nothing() {
    let (_world, app, shop, _) = mirrored().await;
    app.witness(&shop, "new-product", json!({})).await;
    let id = app.copy(&shop, "products").await[0]["id"].take();
    for body in [
        json!({ "id": id, "admin_graphql_api_id": format!("gid://shopify/InventoryItem/{}", id.as_str().unwrap()) }),
        json!({ "id": id, "title": "Hat", "updated_at": "2026-11-02T09:00:00Z" }),
    ] {
        app.deliver(&shop, "products/delete", body).await;
    }
    assert_eq!(app.copy(&shop, "products").await.len(), 1);
}

#[tokio::test]
async fn a_prompt_from_while_a_shop_was_frozen_is_answered_once_it_reopens() {
    let (world, app, shop) = connected().await;
    shop.set_state("frozen").await;
    app.witness(&shop, "new-order", json!({})).await;
    assert_eq!(world.db.count("mirror_prompts WHERE asked > 0").await, 1);
    world.clock.advance(MINUTE);
    shop.set_state("open").await;
    app.query(&shop).await.unwrap();
    app.work().await;
    assert_eq!(world.db.count("mirror_prompts WHERE asked > 0").await, 0);
}
