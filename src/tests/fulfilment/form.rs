//! The fulfilment form ships what was chosen, once.

use futures_util::future::join_all;

use crate::tests::support::*;

struct Scene {
    world: World,
    app: TestApp,
    shop: TestShop,
    id: String,
    /// Its two lines have quantities 2 and 1.
    form: Value,
}

impl Scene {
    async fn new(order: Value) -> Self {
        let (world, app, shop) = connected().await;
        let id = shop.order(order).await;
        app.hear(&shop).await;
        Self { form: app.fulfilment_form(&shop, &id).await, world, app, shop, id }
    }

    /// With one of the first line chosen, so that Shopify would accept the form twice.
    async fn partial() -> Self {
        let mut scene = Self::new(json!({})).await;
        scene.form["quantities"][0][1] = 1.into();
        scene.form["quantities"][1][1] = 0.into();
        scene
    }

    async fn send(&self) -> Reply {
        self.app.post("/api/order/fulfil", &self.shop, self.form.clone()).await
    }

    async fn page(&self) -> Value {
        self.app.order_page(&self.shop, &self.id).await.expect(200).json()
    }

    async fn fulfilments(&self) -> u64 {
        self.shop.report().await["fulfillments"].as_u64().unwrap()
    }

    async fn fail(&self, mut fault: Value) {
        (fault["on"], fault["operation"]) = ("admin".into(), "fulfillmentCreate".into());
        self.shop.fault(fault).await;
    }
}

#[tokio::test]
async fn everything_is_fulfilled_with_its_tracking() {
    let mut scene = Scene::new(json!({})).await;
    for (field, value) in [("company", "DHL"), ("number", " 42 "), ("url", "https://example.com/42")] {
        scene.form[field] = value.into();
    }
    scene.world.clock.advance(MINUTE);
    scene.send().await.expect(200);
    scene.app.hear(&scene.shop).await;

    assert_eq!(scene.app.listed(&scene.shop, "progress").await, ["Fulfilled"]);
    let page = scene.page().await;
    assert_eq!(page["parcels"], json!([]));
    for (field, value) in [("items", "3"), ("tracking", "DHL 42"), ("url", "https://example.com/42")] {
        assert_eq!(column(&page["shipments"], field), [value]);
    }
}

#[tokio::test]
async fn some_items_are_fulfilled_and_then_the_rest() {
    let mut scene = Scene::partial().await;
    scene.send().await.expect(200);
    assert_eq!(scene.page().await["summary"]["progress"][1], "Partially fulfilled");
    scene.form = scene.app.fulfilment_form(&scene.shop, &scene.id).await;
    scene.send().await.expect(200);
    let page = scene.page().await;
    assert_eq!(column(&page["shipments"], "items"), ["1", "2"]);
    assert_eq!(page["summary"]["progress"][1], "Fulfilled");
}

#[tokio::test]
async fn each_location_has_a_form_of_its_own() {
    let scene = Scene::new(json!({ "two_locations": true })).await;
    let locations = column(&scene.page().await["parcels"], "location");
    scene.send().await.expect(200);
    assert_eq!(locations.len(), 2);
    assert_eq!(column(&scene.page().await["parcels"], "location"), locations[1..]);
}

#[tokio::test]
async fn choosing_nothing_ships_nothing() {
    let mut scene = Scene::partial().await;
    scene.form["quantities"][0][1] = 0.into();
    assert_contains(scene.send().await.expect(400).body, "othing was chosen");
    assert_eq!(scene.fulfilments().await, 0);
}

#[tokio::test]
async fn shopifys_user_errors_are_shown_and_the_mended_form_works_at_once() {
    let mut scene = Scene::partial().await;
    scene.form["quantities"][0][1] = 9.into();
    assert_contains(scene.send().await.expect(400).body, "Invalid fulfillment order line item quantity");
    scene.form["quantities"][0][1] = 1.into();
    scene.form["url"] = "ftp://example.com/42".into();
    assert_contains(scene.send().await.expect(400).body, "Tracking URL is invalid");
    scene.form["url"] = "".into();
    scene.send().await.expect(200);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_form_sent_to_two_replicas_at_once_and_again_later_fulfils_once() {
    let scene = Scene::partial().await;
    let replica = scene.world.start(&[]).await;
    // Every click sees the order as it was before any of them.
    scene.shop.fault(json!({ "on": "admin", "operation": "Fulfillable", "delay_ms": 300, "times": 3 })).await;
    let clicks = [&scene.app, &replica, &scene.app];
    let replies =
        join_all(clicks.map(|app| app.post("/api/order/fulfil", &scene.shop, scene.form.clone()))).await;
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 409, 409]);

    scene.world.clock.advance(HOUR);
    assert_contains(scene.send().await.expect(409).body, "nothing was sent");
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn a_fulfilment_whose_reply_is_lost_is_confirmed_by_looking_and_never_repeated() {
    let internal = json!({ "errors": [{ "message": "Internal error", "extensions": { "code": "INTERNAL_SERVER_ERROR" } }] });
    for mut fault in [
        json!({ "drop": true }),
        json!({ "status": 502 }),
        json!({ "status": 200, "body": internal.to_string() }),
    ] {
        let scene = Scene::partial().await;
        fault["apply"] = true.into();
        scene.fail(fault).await;
        scene.send().await.expect(200);
        scene.send().await.expect(409);
        assert_eq!(scene.fulfilments().await, 1);
    }
}

#[tokio::test]
async fn a_request_that_shopify_may_still_hold_blocks_the_form_for_ten_minutes() {
    let scene = Scene::partial().await;
    scene.fail(json!({ "drop": true })).await;
    for _ in 0..2 {
        assert_contains(scene.send().await.expect(409).body, "has not confirmed");
    }
    assert_eq!(scene.fulfilments().await, 0);
    scene.world.clock.advance(MINUTE * 10);
    scene.send().await.expect(200);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn an_order_cancelled_since_the_form_was_drawn_is_not_fulfilled() {
    let scene = Scene::partial().await;
    scene.shop.act("cancel-order", json!({ "id": scene.id, "webhook": false })).await;
    scene.send().await.expect(409);
    assert_eq!(scene.fulfilments().await, 0);
}

#[tokio::test]
async fn what_was_fulfilled_and_then_cancelled_at_shopify_can_be_fulfilled_again_at_once() {
    let mut scene = Scene::partial().await;
    scene.send().await.expect(200);
    scene.shop.act("cancel-fulfillment", json!({ "id": scene.id })).await;
    scene.form = scene.app.fulfilment_form(&scene.shop, &scene.id).await;
    scene.send().await.expect(200);
    assert_eq!(scene.page().await["summary"]["progress"][1], "Fulfilled");
}

#[tokio::test]
async fn when_shopify_denies_what_is_left_the_rest_of_the_live_order_stays() {
    let scene = Scene::partial().await;
    scene.send().await.expect(200);
    scene.shop.act("deny-fields", json!({ "fields": ["fulfillmentOrders"] })).await;

    let page = scene.page().await;

    assert_eq!((column(&page["shipments"], "items"), &page["parcels"]), (vec!["1".to_owned()], &json!([])));
    assert_contains(&page["warning"], "What is left to fulfil could not be read");
    assert_contains(&page["warning"], "Access denied");
    assert_lacks(&page["warning"], "own copy");
}

#[tokio::test]
async fn an_order_that_has_no_form_says_why() {
    let scene = Scene::new(json!({})).await;
    assert_eq!(scene.page().await["obstacles"], json!([]));
    let obstacle = async |mut handling: Value| {
        handling["id"] = scene.id.as_str().into();
        scene.shop.act("set-fulfillment-order", handling).await;
        let page = scene.page().await;
        assert_eq!(page["parcels"], json!([]));
        page["obstacles"].to_string()
    };
    let hold = json!({ "status": "on_hold", "reason": "awaiting_payment", "notes": "Cheque" });
    assert_contains(obstacle(hold).await, "on hold (Awaiting payment: Cheque)");
    let later = json!({ "status": "scheduled", "fulfill_at": "2026-12-01T12:00:00Z" });
    assert_contains(obstacle(later).await, "can be fulfilled from Dec 1, 2026");
    assert_contains(obstacle(json!({ "status": "incomplete" })).await, "could not be shipped");
    assert_contains(obstacle(json!({ "third_party": true })).await, "may be at a third party's");

    scene.shop.act("grant-scopes", json!({ "scopes": ["read_third_party_fulfillment_orders"] })).await;
    assert_contains(obstacle(json!({ "third_party": true })).await, "are shipped by a third party's");
}

#[tokio::test]
async fn items_at_a_location_that_shopify_hides_are_mentioned_beside_the_form_for_the_rest() {
    let scene = Scene::new(json!({ "two_locations": true })).await;
    scene
        .shop
        .act("set-fulfillment-order", json!({ "id": scene.id, "location": 1, "third_party": true }))
        .await;
    let page = scene.page().await;
    assert_eq!(column(&page["parcels"], "location").len(), 1);
    assert_contains(&page["obstacles"], "may be at a third party's");
}
