//! Any other topic, relayed as an event.

use super::support::*;
use crate::staff::Reach;

async fn subscribed(shop: &TestShop, topic: &str) -> bool {
    column(&shop.report().await["webhook_subscriptions"], "topic").iter().any(|each| each == topic)
}

#[tokio::test]
async fn each_shop_with_the_scope_is_subscribed_for_as_long_as_its_tenant_names_the_topic() {
    let linked @ Linked { app, shop, .. } = &Linked::new().await;
    let (narrow, stranger) = (app.connect_in("b", "acme").await, app.connect_in("c", "rival").await);
    let reply = linked.relay(&["REFUNDS_CREATE", "collections/update", "refunds/create"]).await;

    assert_eq!(reply["topics"], json!(["collections/update", "refunds/create"]));
    let [missing] = &reply["missing_scopes"].as_array().unwrap()[..] else { panic!("{reply}") };
    assert_eq!(
        (&missing["scopes"], &missing["shops"]),
        (&json!(["read_products"]), &json!([narrow.as_str()]))
    );
    assert_contains(&missing["detail"], "collections/update needs the scope read_products");
    for (shop, expected) in [(shop, [true, true]), (&narrow, [true, false]), (&stranger, [false, false])] {
        assert_eq!(
            [subscribed(shop, "refunds/create").await, subscribed(shop, "collections/update").await],
            expected
        );
    }

    app.witness(&narrow, "set-scopes", json!({ "scopes": ALL_SCOPES, "webhook": true })).await;
    assert!(subscribed(&narrow, "collections/update").await);
    assert_eq!(linked.service.get("topics").await.json()["missing_scopes"], json!([]));
    for (shop, tenant) in [(&stranger, "acme"), (&narrow, "rival")] {
        app.staff().move_shop(Reach::Everything, shop, tenant).await.unwrap();
        app.work().await;
        assert_eq!(subscribed(shop, "refunds/create").await, tenant == "acme");
    }
    linked.relay(&[]).await;
    assert!(!subscribed(shop, "refunds/create").await && subscribed(shop, "orders/create").await);
}

#[tokio::test]
async fn a_topic_that_cannot_be_relayed_is_named_and_changes_nothing() {
    let linked = Linked::new().await;
    linked.relay(&["refunds/create"]).await;
    let many: Vec<_> =
        crate::shopify::topics::ShopifyTopic::all().skip(10).take(51).map(|topic| topic.name).collect();
    for (topics, advice) in [
        (
            json!(["themes/publish", "refund/create"]),
            "\"refund/create\" cannot be relayed: Shopify has no such topic. Did you mean refunds/create?",
        ),
        (json!([""]), "no such topic"),
        (json!(["app/uninstalled"]), "about the app itself"),
        (json!(["app_subscriptions/update"]), "about the app itself"),
        (json!(["customers/redact"]), "privacy.*"),
        (json!(["metaobjects/create"]), "filter"),
        (json!(["audit_events/admin_api_activity"]), "Pub/Sub"),
        (json!(many), "50 topics"),
        (json!("refunds/create"), "the body's `topics` is wrong"),
    ] {
        assert_contains(
            problem(
                &linked.send(Method::PUT, "topics", json!({ "topics": topics })).await,
                400,
                "bad_request",
            ),
            advice,
        );
    }
    assert_eq!(linked.service.get("topics").await.json()["topics"], json!(["refunds/create"]));
    assert_contains(
        &linked.relay(&["themes/publish"]).await["missing_scopes"][0]["detail"],
        "operator must first add it",
    );
}

#[tokio::test]
async fn shopifys_refusal_of_one_topic_is_shown_and_keeps_no_other_away() {
    let linked @ Linked { world, shop, service, .. } = &Linked::new().await;
    world.configure(json!({ "protected_data_approved": false })).await;
    linked.relay(&["checkouts/create", "collections/update"]).await;
    assert!(subscribed(shop, "collections/update").await);
    let refusals = service.get("topics").await.json()["refusals"].take();
    assert_eq!(column(&refusals, "shop"), [shop.as_str()]);
    assert_contains(&refusals[0]["detail"], "checkouts/create: This app is not approved");
}

#[tokio::test]
async fn a_body_is_relayed_once_with_every_digit_encrypted_and_without_shopifys_signature() {
    let linked @ Linked { world, app, shop, service, .. } = &Linked::new().await;
    let (receiver, ..) = linked.endpoint(&["shopify.collections.*"]).await;
    let body =
        "{\"id\":18446744073709551617,\n \"rate\":0.10000000000000000001,\"note\":\"Quillfeather \\u003c\"}";
    Hook::new(shop, "collections/update", body).send(app).await.expect(200);
    assert_eq!(world.db.count("deliveries WHERE topic = 'collections/update'").await, 0);

    linked.relay(&["collections/update"]).await;
    let hook = Hook::new(shop, "collections/update", body);
    for reply in futures_util::future::join_all([hook.send(app), hook.send(app)]).await {
        reply.expect(200);
    }
    hook.send(app).await.expect(200);
    app.work().await;

    let [request] = &receiver.take()[..] else { panic!("not one request") };
    assert!(request.body.ends_with(&format!("\"data\":{body}}}")), "{}", request.body);
    assert_contains(&request.body, "\"type\":\"shopify.collections.update\"");
    assert_lacks(format!("{:?}", request.headers).to_lowercase(), "shopify");
    assert_contains(service.get("events?type=shopify.*").await.body, &request.body);
    assert_lacks(world.db.dump().await, "Quillfeather");
}

#[tokio::test]
async fn a_topic_that_the_mirror_uses_is_both_handled_and_relayed() {
    let linked = Linked::new().await;
    linked.relay(&["orders/create"]).await;
    linked.new_order().await;
    assert_eq!(linked.types().await, ["shopify.orders.create", "order.created"]);
}

#[tokio::test]
async fn nothing_is_relayed_for_a_disconnected_shop_or_from_a_body_that_names_another() {
    let linked @ Linked { app, shop, .. } = &Linked::new().await;
    linked.relay(&["shop/update", "refunds/create"]).await;
    app.deliver(shop, "shop/update", json!({ "id": 1, "myshopify_domain": "b.myshopify.com" })).await;
    app.deliver(shop, "refunds/create", json!([1])).await;
    app.connections.disconnect(shop, false).await.unwrap();
    app.deliver(shop, "refunds/create", json!({ "id": 1, "order_id": 2 })).await;
    assert_eq!(linked.types().await, ["shop.disconnected"]);
}

#[tokio::test]
async fn bodies_about_one_thing_keep_their_order_however_each_topic_names_it() {
    let linked @ Linked { world, app, shop, .. } = &Linked::new().await;
    let with_gid = |kind| json!({ "id": 5, "admin_graphql_api_id": format!("gid://shopify/{kind}/5") });
    let level =
        json!({ "inventory_item_id": 5, "admin_graphql_api_id": "gid://shopify/InventoryLevel/1?i=5" });
    for pair in [
        [("draft_orders/update", with_gid("DraftOrder")), ("draft_orders/delete", json!({ "id": 5 }))],
        [
            ("orders/edited", json!({ "order_edit": { "id": 1, "order_id": 5 } })),
            ("orders/paid", with_gid("Order")),
        ],
        [
            ("checkouts/create", json!({ "token": "t", "customer": { "id": 7 } })),
            ("checkouts/delete", json!({ "id": 1, "token": "t" })),
        ],
        [
            ("inventory_levels/update", level),
            ("inventory_levels/disconnect", json!({ "inventory_item_id": 5 })),
        ],
    ] {
        linked.relay(&pair.each_ref().map(|(topic, _)| *topic)).await;
        for (topic, body) in pair {
            app.deliver(shop, topic, body).await;
        }
    }
    let sizes = "SELECT CAST(COUNT(*) AS TEXT) FROM events WHERE kind LIKE 'shopify.%' GROUP BY object";
    assert_eq!(world.db.texts(sizes).await, ["2"; 4]);
}
