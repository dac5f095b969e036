//! Exactly once, when Shopify's reply is lost or the replica dies.

use super::*;
use crate::store::idempotency_keys::LEASE;

impl Warehouse {
    /// The request is lost on its way, which the app cannot tell from Shopify being slow over it.
    async fn lose(&self, key: &str, body: &Value) {
        self.fail("Fulfil", json!({ "drop": true })).await;
        problem(&self.ship(key, body).await, 409, "unconfirmed");
    }

    /// Another replica takes the request, and dies while Shopify holds back its `nth` mutation's reply.
    async fn die_at(&self, nth: u64, is_carried_out: bool, key: &str, body: &Value) {
        let (replica, before) = (self.world.start(&[]).await, self.shop.count("mutation").await);
        for _ in 1..nth {
            self.fail("Fulfil", json!({})).await;
        }
        self.fail("Fulfil", json!({ "drop": true, "apply": is_carried_out, "delay_ms": 600_000 })).await;
        let made = self.fulfilments().await + nth - u64::from(!is_carried_out);
        let request = tokio::spawn(self.request_to(&replica, key, body).send());
        until("Shopify has the request", async || {
            self.shop.count("mutation").await == before + nth && self.fulfilments().await == made
        })
        .await;
        request.abort();
        replica.stop().await;
        problem(&self.ship(key, body).await, 409, "in_progress");
        self.world.clock.advance(LEASE);
    }

    /// Someone other than Shopmoor ships of the first location's line with this index.
    async fn ship_elsewhere(&self, line: usize, quantity: u32, tracking: Value) -> String {
        let (admin, order) = (self.app.connections.admin(&self.shop), self.order.parse().unwrap());
        let parcel = admin.fulfillable(order).await.unwrap().parcels.remove(0);
        let lines = json!([{ "id": parcel.lines[line].id, "quantity": quantity }]);
        let parcels = json!([{ "fulfillmentOrderId": parcel.id, "fulfillmentOrderLineItems": lines }]);
        let query = "mutation($it: FulfillmentInput!) { it: fulfillmentCreate(fulfillment: $it) { fulfillment { legacyResourceId } } }";
        let input = json!({ "it": { "lineItemsByFulfillmentOrder": parcels, "trackingInfo": tracking } });
        admin.graphql(query, input).await.unwrap().decode_at("/it/fulfillment/legacyResourceId").unwrap()
    }
}

#[tokio::test]
async fn a_fulfilment_whose_reply_is_lost_or_garbled_is_found_at_once() {
    let internal = json!({ "errors": [{ "message": "Internal error", "extensions": { "code": "INTERNAL_SERVER_ERROR" } }] });
    let cut = json!({ "data": { "result": null }, "errors": [{ "message": "No", "path": ["result", "fulfillment"] }] });
    for mut fault in [
        json!({ "drop": true }),
        json!({ "status": 502 }),
        json!({ "body": internal.to_string() }),
        json!({ "body": cut.to_string() }),
        json!({ "body": "{}" }),
    ] {
        let scene = Warehouse::new(json!({})).await;
        let mut body = scene.one_of_three().await;
        (fault["apply"], body["tracking"]) = (true.into(), json!({ "number": "42" }));
        scene.fail("Fulfil", fault).await;
        assert_eq!(made(scene.ship("k", &body).await), made(scene.ship("k", &body).await));
        assert_eq!((scene.fulfilments().await, scene.audited().await.len()), (1, 1));
    }
}

#[tokio::test]
async fn what_shopify_could_not_ship_twice_is_sent_again_at_once_but_not_for_ever() {
    let scene = Warehouse::new(json!({})).await;
    scene.fail("Fulfil", json!({ "drop": true, "times": 3 })).await;
    problem(&scene.ship("k", &json!({})).await, 409, "unconfirmed");
    scene.ship("k", &json!({})).await.expect(201);
    assert_eq!((scene.fulfilments().await, scene.audited().await.len()), (1, 4));
}

#[tokio::test]
async fn a_second_copy_that_is_refused_because_the_first_has_landed_is_a_success() {
    let scene = Warehouse::new(json!({})).await;
    let refusal =
        json!({ "data": { "result": { "fulfillment": null, "userErrors": [{ "message": "Closed" }] } } });
    scene.fail("Fulfil", json!({ "drop": true })).await;
    scene.fail("Fulfil", json!({ "apply": true, "body": refusal.to_string() })).await;
    assert_eq!((made(scene.ship("k", &json!({})).await).len(), scene.fulfilments().await), (1, 1));
}

#[tokio::test]
async fn an_outage_just_after_a_lost_reply_is_settled_by_the_repeat() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    scene.fail("Fulfillable", json!({})).await;
    scene.fail("Fulfillable", json!({ "status": 503, "times": 4 })).await;
    scene.fail("Fulfil", json!({ "drop": true, "apply": true })).await;
    problem(&scene.ship("k", &body).await, 503, "shopify_unreachable");
    assert_eq!((made(scene.ship("k", &body).await).len(), scene.fulfilments().await), (1, 1));
}

#[tokio::test]
async fn what_shopify_could_ship_twice_waits_ten_minutes() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    scene.lose("k", &body).await;
    scene.world.clock.advance(MINUTE * 9);
    let waiting = scene.ship("k", &body).await;
    problem(&waiting, 409, "unconfirmed");
    assert_eq!((waiting.header("retry-after"), scene.fulfilments().await), (Some("5"), 0));
    problem(&scene.ship("k", &json!({})).await, 422, "idempotency_key_reused");

    scene.world.clock.advance(MINUTE);
    scene.ship("k", &body).await.expect(201);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn a_request_that_shopify_carries_out_late_is_found_by_the_repeat() {
    let scene = Warehouse::new(json!({})).await;
    let mut body = scene.one_of_three().await;
    body["tracking"] = json!({ "number": "ab 42" });
    scene.lose("k", &body).await;
    scene.world.clock.advance(MINUTE);
    let late = scene.ship_elsewhere(2, 1, json!({ "number": "AB42", "company": "Guessed" })).await;
    scene.world.clock.advance(HOUR);
    assert_eq!(made(scene.ship("k", &body).await), [late]);
}

#[tokio::test]
async fn a_replica_that_dies_before_or_after_either_location_leaves_one_fulfilment_for_each() {
    for (nth, is_carried_out) in [(1, false), (1, true), (2, false), (2, true)] {
        let scene = Warehouse::new(json!({ "two_locations": true })).await;
        scene.die_at(nth, is_carried_out, "k", &json!({})).await;
        let both = made(scene.ship("k", &json!({})).await);
        assert!(both.len() == 2 && both[0] != both[1], "{nth} {is_carried_out}: {both:?}");
        assert_eq!(scene.fulfilments().await, 2);
    }
}

#[tokio::test]
async fn a_key_whose_replica_died_after_sending_finds_its_own_beside_another_keys() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    scene.die_at(1, true, "a", &body).await;
    let second = made(scene.ship("b", &body).await);
    assert!(made(scene.ship("a", &body).await) < second);
    assert_eq!(scene.fulfilments().await, 2);
}

#[tokio::test]
async fn a_key_whose_request_was_lost_does_not_take_another_keys_fulfilment() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    scene.lose("a", &body).await;
    let second = made(scene.ship("b", &body).await);
    problem(&scene.ship("a", &body).await, 409, "unconfirmed");
    scene.world.clock.advance(MINUTE * 10);
    assert_ne!(made(scene.ship("a", &body).await), second);
    assert_eq!(scene.fulfilments().await, 2);
}

#[tokio::test]
async fn nor_does_it_take_one_from_the_merchants_form_even_if_that_reply_was_lost_too() {
    for fault in [json!({}), json!({ "drop": true, "apply": true })] {
        let scene = Warehouse::new(json!({})).await;
        let body = scene.one_of_three().await;
        scene.lose("k", &body).await;
        let mut form = scene.app.fulfilment_form(&scene.shop, &scene.order).await;
        form["quantities"] = json!([[form["quantities"][2][0], 1]]);
        scene.fail("Fulfil", fault).await;
        scene.app.post("/api/order/fulfil", &scene.shop, form).await.expect(200);
        problem(&scene.ship("k", &body).await, 409, "unconfirmed");
    }
}

#[tokio::test]
async fn nor_one_from_the_admin_that_came_before_or_too_late_or_has_other_items_or_tracking() {
    let scene = Warehouse::new(json!({ "line_items": 8 })).await;
    let body = scene.one_of_three().await;
    let mut others = vec![scene.ship_elsewhere(2, 1, Value::Null).await];
    scene.lose("k", &body).await;
    others.push(scene.ship_elsewhere(0, 1, Value::Null).await);
    problem(&scene.ship("k", &body).await, 409, "unconfirmed");
    others.push(scene.ship_elsewhere(2, 1, json!({ "number": "theirs" })).await);
    // With one left, Shopify would refuse a duplicate.
    assert!(!others.contains(&made(scene.ship("k", &body).await)[0]));

    let body = json!({ "line_items": [{ "id": scene.line(7).await["id"], "quantity": 1 }] });
    scene.lose("l", &body).await;
    scene.world.clock.advance(HOUR);
    // The third line is shipped, so the eighth is now the seventh.
    let too_late = scene.ship_elsewhere(6, 1, Value::Null).await;
    assert_ne!(made(scene.ship("l", &body).await), [too_late]);
    assert_eq!(scene.line(7).await["remaining_quantity"], 1);
}

#[tokio::test]
async fn items_that_someone_else_shipped_meanwhile_are_not_reported_as_this_keys() {
    let scene = Warehouse::new(json!({})).await;
    scene.die_at(1, false, "k", &json!({})).await;
    scene.act("fulfil-order", json!({})).await;
    problem(&scene.ship("k", &json!({})).await, 422, "order_changed");
}

#[tokio::test]
async fn a_fulfilment_that_was_cancelled_before_the_repeat_is_not_made_again() {
    let scene = Warehouse::new(json!({})).await;
    scene.die_at(1, true, "k", &json!({})).await;
    scene.act("cancel-fulfillment", json!({})).await;
    let reply = scene.ship("k", &json!({})).await.expect(201).json();
    assert_eq!(column(&reply["fulfillments"], "status"), ["cancelled"]);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn a_fulfilment_whose_tracking_was_edited_before_the_repeat_is_left_for_a_person() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    scene.die_at(1, true, "k", &body).await;
    let admin = scene.app.connections.admin(&scene.shop);
    let id = admin.fulfilments(scene.order.parse().unwrap()).await.unwrap().unwrap().remove(0).id;
    let id = id.rsplit('/').next().unwrap();
    let edit = scene.service.request(Method::PUT, &scene.path(&format!("fulfillments/{id}/tracking")));
    edit.json(&json!({ "number": "42" })).fetch().await.expect(200);
    scene.world.clock.advance(HOUR);

    assert_contains(problem(&scene.ship("k", &body).await, 422, "needs_review"), id);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn a_replica_that_stalls_and_is_replaced_sends_nothing_when_it_wakes() {
    let scene = Warehouse::new(json!({})).await;
    let (body, before) = (scene.one_of_three().await, admin_calls(&scene.shop).await);
    scene.fail("Shipments", json!({ "delay_ms": 1500 })).await;
    let stalled = tokio::spawn(scene.request_to(&scene.app, "k", &body).send());
    until("it has made its plan", async || admin_calls(&scene.shop).await == before + 3).await;
    scene.world.clock.advance(LEASE);

    scene.ship("k", &body).await.expect(201);

    assert_eq!(stalled.await.unwrap().unwrap().status(), 409);
    assert_eq!(scene.fulfilments().await, 1);
}
