//! Correcting a fulfilment's tracking.

use super::*;

impl Warehouse {
    async fn shipped() -> (Self, String) {
        let scene = Self::new(json!({})).await;
        let id = made(scene.ship("k", &json!({ "tracking": { "number": "wrong" } })).await).remove(0);
        (scene, id)
    }

    async fn correct(&self, id: &str, body: Value) -> Reply {
        let path = self.path(&format!("fulfillments/{id}/tracking"));
        self.service.request(Method::PUT, &path).json(&body).fetch().await
    }
}

#[tokio::test]
async fn tracking_is_replaced_and_the_change_is_audited_without_it() {
    let (scene, id) = Warehouse::shipped().await;
    let tracking = json!({ "company": "DHL", "numbers": ["JD-1", "JD-2"], "url": "https://example.com/t" });
    let mut body = tracking.clone();
    body["notify_customer"] = true.into();

    let reply = scene.correct(&id, body).await.expect(200).json();

    assert_eq!((&reply["id"], &reply["tracking"]), (&json!(id), &tracking));
    assert_eq!(scene.shop.report().await["shipping_emails"], 1);
    let entry = format!("Correct the tracking of fulfilment {id} of order {}", scene.order);
    assert_eq!(scene.audited().await[1..], [entry]);
}

#[tokio::test]
async fn only_a_fulfilment_of_that_order_can_be_corrected() {
    let (mut scene, id) = Warehouse::shipped().await;
    scene.order = scene.shop.order(json!({})).await;
    for id in [id.as_str(), "1", "x"] {
        problem(&scene.correct(id, json!({ "number": "1" })).await, 404, "not_found");
    }
    assert_eq!(scene.audited().await.len(), 1);
}

#[tokio::test]
async fn a_correction_that_is_malformed_lost_or_refused_says_so() {
    let (scene, id) = Warehouse::shipped().await;
    for body in [json!({}), json!({ "company": "DHL" }), json!({ "tracking": { "number": "1" } })] {
        problem(&scene.correct(&id, body).await, 400, "bad_request");
    }
    scene.fail("Retrack", json!({ "drop": true })).await;
    problem(&scene.correct(&id, json!({ "number": "1" })).await, 502, "outcome_unknown");
    scene.act("cancel-fulfillment", json!({})).await;
    let refused = scene.correct(&id, json!({ "number": "1" })).await;
    assert_contains(problem(&refused, 422, "fulfillment_refused"), "cancelled");
}

#[tokio::test]
async fn the_schemas_name_the_fields_that_the_replies_have() {
    let (scene, id) = Warehouse::shipped().await;
    let document = scene.app.get("/openapi.json").fetch().await.json();
    let listed = scene.list().await;
    let shipped = scene.ship("k", &json!({ "tracking": { "number": "wrong" } })).await.json();
    for (schema, reply) in [
        ("FulfillmentOrders", &listed),
        ("FulfillmentOrder", &listed["fulfillment_orders"][0]),
        ("Destination", &listed["fulfillment_orders"][0]["destination"]),
        ("Fulfillments", &shipped),
        ("Fulfillment", &shipped["fulfillments"][0]),
        ("TrackedFulfillment", &scene.correct(&id, json!({ "number": "1" })).await.json()),
    ] {
        let required = document["components"]["schemas"][schema]["required"].clone();
        let mut required: Vec<String> = serde_json::from_value(required).unwrap();
        let mut fields: Vec<_> = reply.as_object().unwrap().keys().cloned().collect();
        required.sort();
        fields.sort();
        assert_eq!(required, fields, "{schema}");
    }
}
