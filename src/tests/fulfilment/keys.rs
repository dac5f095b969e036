//! One idempotency key is one request.

use futures_util::future::join_all;

use super::*;
use crate::staff::Reach;

#[tokio::test]
async fn a_repeat_gets_the_first_answer_for_days_and_is_no_change() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    let first = scene.ship("k", &body).await.expect(201);
    scene.world.clock.advance(DAY * 6);
    scene.app.store.prune_expired(scene.world.clock.now()).await.unwrap();
    let calls = admin_calls(&scene.shop).await;

    let respelled = format!(r#"{{ "notify_customer": false, "line_items": {:#} }}"#, body["line_items"]);
    let repeat = scene.request_to(&scene.app, "k", &body).body(respelled).fetch().await.expect(201);

    assert_eq!(repeat.body, first.body);
    assert_eq!(
        (first.header("idempotent-replayed"), repeat.header("idempotent-replayed")),
        (None, Some("true"))
    );
    assert_eq!((admin_calls(&scene.shop).await, scene.audited().await.len()), (calls, 1));

    scene.world.clock.advance(DAY);
    assert_ne!(made(scene.ship("k", &body).await), made(first));
}

#[tokio::test]
async fn a_key_is_needed_and_fits_one_body_and_one_order() {
    let mut scene = Warehouse::new(json!({})).await;
    let bare = scene.service.request(Method::POST, &scene.path("fulfillments")).json(&json!({}));
    let twice = scene.request_to(&scene.app, "k", &json!({})).header("idempotency-key", "l");
    let (empty, long) = (scene.ship("", &json!({})).await, scene.ship(&"k".repeat(256), &json!({})).await);
    for reply in [bare.fetch().await, twice.fetch().await, empty, long] {
        problem(&reply, 400, "idempotency_key_required");
    }
    scene.ship("k", &json!({})).await.expect(201);
    problem(&scene.ship("k", &json!({ "tracking": { "number": "1" } })).await, 422, "idempotency_key_reused");
    scene.order = scene.shop.order(json!({})).await;
    problem(&scene.ship("k", &json!({})).await, 422, "idempotency_key_reused");
    assert_eq!(scene.fulfilments().await, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn one_key_five_times_at_once_on_two_replicas_fulfils_once() {
    let scene = Warehouse::new(json!({})).await;
    let (replica, body) = (scene.world.start(&[]).await, scene.one_of_three().await);
    scene.fail("Fulfil", json!({ "delay_ms": 1000 })).await;

    let apps = [&scene.app, &replica, &scene.app, &replica, &scene.app];
    let replies = join_all(apps.map(|app| scene.request_to(app, "k", &body).fetch())).await;

    let answer = scene.request_to(&replica, "k", &body).fetch().await.expect(201).body;
    let (answered, waiting): (Vec<_>, Vec<_>) = replies.into_iter().partition(|reply| reply.status == 201);
    assert!(!answered.is_empty() && answered.iter().all(|reply| reply.body == answer));
    assert!(!waiting.is_empty());
    for reply in waiting {
        problem(&reply, 409, "in_progress");
        assert_eq!(reply.header("retry-after"), Some("1"));
    }
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_keys_at_once_that_each_ship_one_of_three_make_two_fulfilments() {
    let scene = Warehouse::new(json!({})).await;
    let (replica, body) = (scene.world.start(&[]).await, scene.one_of_three().await);
    scene.fail("Fulfil", json!({ "delay_ms": 200, "drop": true, "apply": true })).await;

    let (a, b) = tokio::join!(scene.ship("a", &body), scene.request_to(&replica, "b", &body).fetch());

    assert_ne!(made(a), made(b));
    assert_eq!(scene.fulfilments().await, 2);
}

#[tokio::test]
async fn a_failure_with_nothing_sent_does_not_bind_the_key() {
    let scene = Warehouse::new(json!({})).await;
    let body = scene.one_of_three().await;
    for (operation, status, answer) in
        [("Fulfillable", 503, 503), ("Shipments", 503, 503), ("Fulfil", 429, 429)]
    {
        scene.fail(operation, json!({ "status": status, "times": 0 })).await;
        scene.ship("k", &json!({})).await.expect(answer);
        scene.world.clear_faults().await;
    }
    scene.ship("k", &body).await.expect(201);
    assert_eq!(scene.fulfilments().await, 1);
}

#[tokio::test]
async fn the_tenant_that_later_gets_the_shop_never_sees_an_answer() {
    let mut scene = Warehouse::new(json!({})).await;
    scene.ship("k", &json!({})).await.expect(201);
    scene.app.connect_in("b", "rival").await;
    scene.app.staff().move_shop(Reach::Everything, &scene.shop, "rival").await.unwrap();

    problem(&scene.ship("k", &json!({})).await, 404, "not_connected");
    scene.service = Service::new(&scene.world, &scene.app, "rival", true).await;
    problem(&scene.ship("k", &json!({})).await, 422, "nothing_to_ship");
}
