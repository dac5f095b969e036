//! Privacy requests as events, and what a redaction does to the log.

use crate::{staff::Reach, tests::support::*};

fn redaction(shop: &TestShop, customer: Value, orders: &[&str]) -> Value {
    json!({ "shop_domain": shop.as_str(), "customer": customer, "orders_to_redact": orders })
}

#[tokio::test]
async fn privacy_requests_are_events_with_ids_alone() {
    let linked @ Linked { world, app, shop, .. } = &Linked::new().await;
    let order = linked.happen("new-order", json!({ "customer_id": 7 })).await["id"].take();
    linked.news().await;
    let customer = json!({ "id": 7, "email": "maud@example.com", "phone": "555" });
    let request = json!({ "shop_domain": shop.as_str(), "customer": customer, "data_request": { "id": 55 } });
    app.deliver(shop, "customers/data_request", request).await;
    assert_eq!(
        linked.news().await[0]["data"],
        json!({ "request_id": "55", "customer_id": "7", "order_ids": [order] })
    );

    app.deliver(shop, "customers/redact", redaction(shop, customer, &["5"])).await;
    let [redacted] = &linked.news().await[..] else { panic!("not one event") };
    assert_eq!(redacted["type"], "privacy.customer_redacted");
    assert_eq!(redacted["data"], json!({ "customer_id": "7", "order_ids": ["5", order] }));

    linked.happen("uninstall", json!({})).await;
    app.deliver(shop, "shop/redact", shop_redaction(shop)).await;
    assert_eq!(world.db.texts("SELECT kind FROM events").await, ["privacy.shop_redacted"]);
    assert_eq!(linked.news().await[0]["data"], json!({ "shop": shop.as_str() }));
}

#[tokio::test]
async fn a_redaction_reaches_every_event_about_the_customer_or_their_orders_wherever_it_waits() {
    let linked @ Linked { world, app, shop, service, .. } = &Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&["order.*", "shopify.*"]).await;
    receiver.decide(|event| Answer::Text(500, format!("cannot take {}", event["data"]["mark"])));
    let order =
        linked.happen("new-order", json!({ "customer_id": 7 })).await["id"].as_str().unwrap().to_owned();
    let theirs = [
        ("refunds/create", json!({ "id": 1, "order_id": order })),
        ("orders/edited", json!({ "order_edit": { "id": 2, "order_id": 99 } })),
        ("returns/cancel", json!({ "id": 3, "order": { "admin_graphql_api_id": "gid://shopify/Order/99" } })),
        ("customers/update", json!({ "id": 7 })),
        ("customer.tags_added", json!({ "customerId": "gid://shopify/Customer/7" })),
        ("draft_orders/create", json!({ "id": 4, "order_id": null, "customer": { "id": 7 } })),
        ("checkouts/create", json!({ "id": 5, "email": "Maud@Example.com", "customer": null })),
    ];
    let others = [
        ("customers/update", json!({ "id": 8, "email": "nell@example.com" })),
        ("draft_orders/create", json!({ "id": 99 })),
        ("refunds/create", json!({ "id": 7, "order_id": 98 })),
    ];
    linked.relay(&theirs.each_ref().map(|(topic, _)| *topic)).await;
    let marked = theirs.map(|each| (each, "theirs")).into_iter().chain(others.map(|each| (each, "other")));
    for ((topic, mut body), mark) in marked {
        body["mark"] = mark.into();
        app.deliver(shop, topic, body).await;
    }
    assert_eq!(receiver.take().len(), 11);
    // The former tenant's log is reached too.
    app.member("eve", "rival").await;
    app.staff().move_shop(Reach::Everything, shop, "rival").await.unwrap();

    let customer = json!({ "id": 7, "email": "maud@example.com" });
    app.deliver(shop, "customers/redact", redaction(shop, customer, &["99"])).await;
    app.deliver(shop, "refunds/create", json!({ "id": 6, "order_id": order, "mark": "late" })).await;

    let left = service.get("events?type=order.*,shopify.*").await.json();
    let marks = |events: &[Value]| Vec::from_iter(events.iter().map(|event| event["data"]["mark"].clone()));
    assert_eq!(marks(left["events"].as_array().unwrap()), ["other"; 3]);
    let attempts = service.get(&format!("{endpoint}/attempts")).await.json();
    assert_eq!(column(&attempts["attempts"], "reply"), ["cannot take \"other\""; 3]);
    receiver.answer(Answer::Status(200));
    linked.pass(MINUTE).await;
    assert_eq!(marks(&receiver.events()), ["other"; 3]);
    assert_eq!(world.db.count("outbox").await, 0);
}

#[tokio::test]
async fn an_order_that_is_redacted_before_its_fetch_is_never_told() {
    let linked @ Linked { world, app, shop, .. } = &Linked::new().await;
    app.deliver(shop, "orders/create", order_body(5, json!({ "updated_at": app.now() }))).await;
    app.deliver(shop, "customers/redact", redaction(shop, json!({ "id": 7 }), &[])).await;
    assert_eq!(world.db.count("mirror_untold").await, 0);
    linked.pass(MINUTE * 2).await;
    assert_eq!(linked.types().await, ["privacy.customer_redacted"]);
}
