//! An order's fulfillment orders, live and whole, or with a warning.

use super::*;

#[tokio::test]
async fn each_location_is_listed_with_its_address_and_lines_and_none_of_it_is_kept() {
    let log = Log::capture();
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    let hold = json!({ "location": 1, "status": "on_hold", "reason": "awaiting_payment", "notes": "Cheque" });
    scene.act("set-fulfillment-order", hold).await;

    let reply = scene.list().await;

    let (first, second) = (&reply["fulfillment_orders"][0], &reply["fulfillment_orders"][1]);
    assert_eq!(column(&reply["fulfillment_orders"], "status"), ["open", "on_hold"]);
    assert_eq!((&first["can_fulfill"], &second["can_fulfill"]), (&json!(true), &json!(false)));
    assert_eq!(first["request_status"], "unsubmitted");
    assert_eq!(first["location"]["name"], "Main warehouse");
    assert_eq!(second["holds"], json!([{ "reason": "awaiting_payment", "notes": "Cheque" }]));
    assert_eq!(first["destination"]["address1"], "1 Example Street");
    assert_eq!(first["destination"]["country_code"], "US");
    let copy = scene.service.get(&format!("shops/a/orders/{}", scene.order)).await.json();
    let ordered = &copy["line_items"][0];
    assert_eq!(
        first["line_items"][0],
        json!({
            "id": ordered["id"], "sku": ordered["sku"], "title": ordered["title"],
            "variant_title": ordered["variant_title"], "total_quantity": 2, "remaining_quantity": 2,
            "custom_attributes": [{ "key": "Gift note", "value": "Many happy returns" }],
        })
    );
    assert_eq!(reply["warnings"], json!([]));
    for private in ["Example Street", "happy returns"] {
        assert_lacks(scene.world.db.dump().await + &log.text(), private);
    }
}

#[tokio::test]
async fn a_refused_protected_field_leaves_the_rest_and_says_what_to_ask_for() {
    let scene = Warehouse::new(json!({})).await;
    scene.shop.act("deny-fields", json!({ "fields": ["protected_name", "protected_phone"] })).await;

    let reply = scene.list().await;

    let destination = &reply["fulfillment_orders"][0]["destination"];
    assert_eq!((&destination["last_name"], &destination["city"]), (&Value::Null, &json!("Exampleton")));
    assert_eq!(column(&reply["warnings"], "code"), ["protected_data"]);
    assert!(column(&reply["warnings"], "detail")[0].ends_with("ask for these fields: name, phone"));
    scene.ship("k", &json!({})).await.expect(201);
}

#[tokio::test]
async fn a_missing_scope_or_approval_is_named() {
    let scene = Warehouse::new(json!({})).await;
    let both = async || {
        [scene.service.get(&scene.path("fulfillment-orders")).await, scene.ship("k", &json!({})).await]
    };

    scene.shop.act("set-scopes", json!({ "scopes": ["read_orders"] })).await;
    for reply in both().await {
        assert_contains(problem(&reply, 403, "missing_scope"), "write_merchant_managed_fulfillment_orders");
    }
    scene.grant("read_merchant_managed_fulfillment_orders").await;
    let [listed, shipped] = both().await;
    listed.expect(200);
    assert_contains(problem(&shipped, 403, "missing_scope"), "write_merchant_managed_fulfillment_orders");

    scene.world.configure(json!({ "protected_data_approved": false })).await;
    for reply in both().await {
        assert_contains(problem(&reply, 403, "protected_data"), "Ask for protected customer data");
    }
}

#[tokio::test]
async fn a_location_that_shopify_hides_is_warned_of_until_its_scope_is_granted() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    scene.act("set-fulfillment-order", json!({ "location": 1, "third_party": true })).await;
    let hidden = scene.list().await;
    assert_eq!(column(&hidden["warnings"], "code"), ["hidden_items"]);
    assert_contains(&hidden["warnings"], "read_third_party_fulfillment_orders");

    scene.grant("read_third_party_fulfillment_orders").await;
    let shown = scene.list().await;
    assert_eq!((column(&shown["fulfillment_orders"], "id").len(), &shown["warnings"]), (2, &json!([])));
}

#[tokio::test]
async fn refunded_and_cancelled_items_are_not_taken_for_hidden_ones() {
    let scene = Warehouse::new(json!({})).await;
    scene.act("edit-order", json!({ "quantity": 1, "refund": true })).await;
    assert_eq!(scene.list().await["warnings"], json!([]));
    scene.act("cancel-order", json!({})).await;
    assert_eq!(scene.list().await["warnings"], json!([]));
}

#[tokio::test]
async fn a_large_order_is_whole_or_says_that_it_is_cut_short() {
    let mut scene = Warehouse::new(json!({ "line_items": 320 })).await;
    scene.world.configure(json!({ "linear_costs": true })).await;
    let whole = scene.list().await;
    assert_eq!(column(&whole["fulfillment_orders"][0]["line_items"], "id").len(), 320);
    assert_eq!(whole["warnings"], json!([]));

    scene.order = scene.shop.order(json!({ "locations": 51 })).await;
    let part = scene.list().await;
    assert_eq!(column(&part["fulfillment_orders"], "id").len(), 50);
    assert_eq!(column(&part["warnings"], "code"), ["cut_short"]);
    problem(&scene.ship("k", &json!({})).await, 422, "order_too_large");
}

#[tokio::test]
async fn an_unknown_order_or_parameter_is_refused() {
    let mut scene = Warehouse::new(json!({})).await;
    problem(&scene.service.get(&scene.path("fulfillment-orders?status=open")).await, 400, "bad_request");
    for order in ["1", "%231001"] {
        scene.order = order.to_owned();
        problem(&scene.service.get(&scene.path("fulfillment-orders")).await, 404, "not_found");
        problem(&scene.ship("k", &json!({})).await, 404, "not_found");
    }
}
