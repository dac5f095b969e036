//! What a request ships, and what it is refused.

use super::*;

#[tokio::test]
async fn all_that_is_left_is_shipped_with_a_fulfilment_for_each_location() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    let tracking =
        json!({ "company": "DHL", "numbers": ["JD-4711", "JD-4712"], "url": "https://example.com/t" });

    let reply = scene.ship("k", &json!({ "tracking": tracking, "notify_customer": true })).await;

    let body = reply.expect(201).json();
    assert_eq!(column(&body["fulfillments"], "status"), ["success", "success"]);
    let second = &body["fulfillments"][1];
    assert_eq!((&second["location"]["name"], &second["tracking"]), (&json!("High Street shop"), &tracking));
    assert_eq!((&second["line_items"][0]["quantity"], &body["warnings"]), (&json!(1), &json!([])));
    assert_eq!(column(&scene.list().await["fulfillment_orders"], "status"), ["closed", "closed"]);
    assert_eq!(scene.shop.report().await["shipping_emails"], 2);
    let order = &scene.order;
    assert_eq!(
        scene.audited().await,
        [
            format!("Fulfil 5 items of order {order} from Main warehouse"),
            format!("Fulfil 1 item of order {order} from High Street shop")
        ]
    );
    assert_lacks(scene.world.db.dump().await, "JD-4711");
    assert_contains(scene.app.order_page(&scene.shop, order).await.body, "DHL JD-4712");
    problem(&scene.ship("again", &json!({})).await, 422, "nothing_to_ship");
}

#[tokio::test]
async fn lines_are_named_by_id_or_sku_and_add_up() {
    let scene = Warehouse::new(json!({})).await;
    let (first, third) = (scene.line(0).await, scene.line(2).await);
    let lines = json!([
        { "sku": third["sku"], "quantity": 1 },
        { "id": first["id"], "quantity": 1 },
        { "id": third["id"], "quantity": 1 },
    ]);

    let body = scene.ship("k", &json!({ "line_items": lines })).await.expect(201).json();

    assert_eq!(
        body["fulfillments"][0]["line_items"],
        json!([{ "id": first["id"], "quantity": 1 }, { "id": third["id"], "quantity": 2 }])
    );
    assert_eq!(scene.line(2).await["remaining_quantity"], 1);
    assert_eq!(scene.shop.report().await["shipping_emails"], 0);
}

#[tokio::test]
async fn a_sku_of_several_lines_ships_all_of_them_or_none() {
    // The first and the last have one SKU, and quantities 2 and 3.
    let scene = Warehouse::new(json!({ "line_items": 8 })).await;
    let sku = scene.line(0).await["sku"].take();
    let ship = async |quantity: u32| {
        scene.ship("k", &json!({ "line_items": [{ "sku": sku, "quantity": quantity }] })).await
    };
    problem(&ship(2).await, 422, "ambiguous_sku");
    assert_eq!(column(&ship(5).await.expect(201).json()["fulfillments"][0]["line_items"], "id").len(), 2);
}

#[tokio::test]
async fn more_lines_than_shopify_takes_at_once_are_all_shipped() {
    let scene = Warehouse::new(json!({ "line_items": 260 })).await;
    scene.world.configure(json!({ "linear_costs": true })).await;
    scene.fail("Fulfil", json!({ "drop": true, "apply": true })).await;
    assert_eq!(made(scene.ship("k", &json!({})).await).len(), 2);
    assert_eq!(column(&scene.list().await["fulfillment_orders"], "status"), ["closed"]);
}

#[tokio::test]
async fn a_malformed_request_reaches_no_one() {
    let scene = Warehouse::new(json!({})).await;
    let calls = admin_calls(&scene.shop).await;
    for (body, advice) in [
        (json!({ "line_items": [] }), "leave it out"),
        (json!({ "line_items": null }), "leave it out"),
        (json!({ "line_items": vec![json!({ "sku": "A", "quantity": 1 }); 1001] }), "1 to 1000"),
        (json!({ "lineItems": [] }), "unknown field"),
        (json!([]), "JSON object"),
        (json!({ "line_items": [{ "sku": "A" }] }), "quantity"),
        (json!({ "line_items": [{ "sku": "A", "quantity": 0 }] }), "1 or more"),
        (json!({ "line_items": [{ "sku": "A", "quantity": -1 }] }), "-1"),
        (json!({ "line_items": [{ "sku": "", "quantity": 1 }] }), "blank"),
        (json!({ "line_items": [{ "id": "x", "quantity": 1 }] }), "all digits"),
        (json!({ "line_items": [{ "id": "1", "sku": "A", "quantity": 1 }] }), "not both"),
        (json!({ "tracking": { "carrier": "DHL" } }), "unknown field"),
        (json!({ "tracking": { "number": "1", "numbers": ["2"] } }), "only one"),
        (json!({ "tracking": { "numbers": vec!["1"; 51] } }), "at most 50"),
        (json!({ "tracking": { "number": "1\u{0}2" } }), "one line"),
        (json!({ "tracking": { "number": "1", "url": "ftp://example.com" } }), "https://"),
        (json!({ "tracking": { "url": "https://example.com" } }), "only with a number"),
    ] {
        assert_contains(problem(&scene.ship("k", &body).await, 400, "bad_request"), advice);
    }
    let with_query = scene.request_to(&scene.app, "k", &json!({})).query(&[("notify", "1")]);
    problem(&with_query.fetch().await, 400, "bad_request");
    assert_eq!(admin_calls(&scene.shop).await, calls);
}

#[tokio::test]
async fn what_cannot_be_shipped_gets_its_cause_and_ships_nothing() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    let id = scene.line(0).await["id"].take();
    let refused = async |body: Value, code| problem(&scene.ship("k", &body).await, 422, code);
    let lines = |line: Value| json!({ "line_items": [line] });

    assert_contains(refused(lines(json!({ "sku": "NOPE", "quantity": 1 })), "unknown_line").await, "NOPE");
    assert_contains(
        refused(lines(json!({ "id": id, "quantity": 3 })), "quantity_too_large").await,
        "2 are left",
    );
    for (status, code) in
        [("on_hold", "on_hold"), ("scheduled", "scheduled"), ("incomplete", "not_fulfillable")]
    {
        scene.act("set-fulfillment-order", json!({ "status": status })).await;
        assert_contains(refused(json!({}), code).await, "Main warehouse");
        refused(lines(json!({ "id": id, "quantity": 1 })), code).await;
    }
    scene.act("cancel-order", json!({})).await;
    refused(json!({}), "order_cancelled").await;
    assert_eq!((scene.fulfilments().await, scene.audited().await.len()), (0, 0));
}

#[tokio::test]
async fn another_services_items_are_left_with_a_warning_and_refused_by_name() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    let theirs = json!({ "line_items": [{ "id": scene.line(0).await["id"], "quantity": 1 }] });
    scene.act("set-fulfillment-order", json!({ "third_party": true })).await;
    problem(&scene.ship("a", &theirs).await, 422, "hidden_items");
    let ours = scene.ship("b", &json!({})).await.expect(201).json();
    assert_eq!(column(&ours["warnings"], "code"), ["hidden_items"]);
    problem(&scene.ship("c", &json!({})).await, 422, "hidden_items");

    scene.grant("write_third_party_fulfillment_orders").await;
    assert_contains(problem(&scene.ship("a", &theirs).await, 422, "fulfillment_service"), "own app");
    scene.act("cancel-fulfillment", json!({})).await;
    let ours = scene.ship("d", &json!({})).await.expect(201).json();
    assert_eq!(column(&ours["warnings"], "code"), ["fulfillment_service"]);
}

#[tokio::test]
async fn items_that_shopify_withholds_without_a_reason_do_not_keep_back_the_rest() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    scene.grant("read_third_party_fulfillment_orders").await;
    scene.act("set-fulfillment-order", json!({ "third_party": true, "unexplained": true })).await;
    let ours = scene.ship("a", &json!({})).await.expect(201).json();
    assert_eq!(column(&ours["warnings"], "code"), ["not_fulfillable"]);
    assert_contains(problem(&scene.ship("b", &json!({})).await, 422, "not_fulfillable"), "does not say why");
}

#[tokio::test]
async fn items_for_collection_are_fulfilled_only_by_name() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    scene.act("set-fulfillment-order", json!({ "pick_up": true })).await;
    assert_eq!(column(&scene.list().await["fulfillment_orders"], "delivery_method"), ["pick_up", "shipping"]);
    let shipped = scene.ship("a", &json!({})).await.expect(201).json();
    assert_eq!(column(&shipped["warnings"], "code"), ["pick_up"]);
    problem(&scene.ship("b", &json!({})).await, 422, "pick_up");
    assert_eq!(scene.fulfilments().await, 1);
    let collected = json!({ "line_items": [{ "id": scene.line(0).await["id"], "quantity": 1 }] });
    assert_eq!(made(scene.ship("c", &collected).await).len(), 1);
}

#[tokio::test]
async fn what_the_listing_has_left_can_ship_though_the_orders_own_count_is_lower() {
    let scene = Warehouse::new(json!({})).await;
    let id = scene.line(0).await["id"].take();
    let line = json!({
        "id": format!("gid://shopify/LineItem/{}", id.as_str().unwrap()), "sku": null,
        "quantity": 3, "unfulfilledQuantity": 1, "nonFulfillableQuantity": 0,
    });
    let lines = json!({ "nodes": [line], "pageInfo": { "hasNextPage": false, "endCursor": null } });
    let body = json!({ "data": { "order": { "cancelledAt": null, "lineItems": lines } } }).to_string();
    scene.fail("Outstanding", json!({ "status": 200, "body": body })).await;
    let both = json!({ "line_items": [{ "id": id, "quantity": 2 }] });
    assert_eq!(made(scene.ship("a", &both).await).len(), 1);
}

#[tokio::test]
async fn a_location_assigned_to_the_app_ships_with_its_scope_once_the_request_is_accepted() {
    let scene = Warehouse::new(json!({})).await;
    scene.act("set-fulfillment-order", json!({ "assigned": true, "request_status": "submitted" })).await;
    let hidden = problem(&scene.ship("k", &json!({})).await, 422, "hidden_items");
    assert_contains(hidden, "write_assigned_fulfillment_orders");

    scene.grant("write_assigned_fulfillment_orders").await;
    assert_contains(problem(&scene.ship("k", &json!({})).await, 422, "fulfillment_service"), "accept");
    scene.act("set-fulfillment-order", json!({ "assigned": true })).await;
    assert_eq!(made(scene.ship("k", &json!({})).await).len(), 1);
}

#[tokio::test]
async fn a_refusal_at_the_second_location_names_the_first_fulfilment_and_a_repeat_goes_on() {
    let scene = Warehouse::new(json!({ "two_locations": true })).await;
    let refusal =
        json!({ "data": { "result": { "fulfillment": null, "userErrors": [{ "message": "Not now." }] } } });
    scene.fail("Fulfil", json!({})).await;
    scene.fail("Fulfil", json!({ "body": refusal.to_string() })).await;

    let detail = problem(&scene.ship("k", &json!({})).await, 422, "fulfillment_refused");

    let both = made(scene.ship("k", &json!({})).await);
    assert_contains(&detail, "Not now");
    assert_contains(&detail, &both[0]);
    assert_eq!((both.len(), scene.fulfilments().await), (2, 2));
}

#[tokio::test]
async fn a_change_that_cannot_be_audited_is_not_sent() {
    let scene = Warehouse::new(json!({})).await;
    scene.world.db.forbid_writes(&["audit_log"]).await;
    problem(&scene.ship("k", &json!({})).await, 503, "database_unavailable");
    assert_eq!(scene.fulfilments().await, 0);
}

#[tokio::test]
async fn a_read_only_key_may_only_list_and_another_tenants_key_nothing() {
    let mut scene = Warehouse::new(json!({})).await;
    scene.app.connect_in("b", "rival").await;
    for (tenant, can_write, listed, status, code) in
        [("acme", false, 200, 403, "forbidden"), ("rival", true, 404, 404, "not_connected")]
    {
        scene.service = Service::new(&scene.world, &scene.app, tenant, can_write).await;
        scene.service.get(&scene.path("fulfillment-orders")).await.expect(listed);
        problem(&scene.ship("k", &json!({})).await, status, code);
        let correction = scene.service.request(Method::PUT, &scene.path("fulfillments/1/tracking"));
        problem(&correction.json(&json!({ "number": "1" })).fetch().await, status, code);
    }
    assert_eq!(scene.fulfilments().await, 0);
}
