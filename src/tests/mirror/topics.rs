//! Orders that are created, updated, cancelled and deleted.

use crate::tests::support::*;

#[tokio::test]
async fn an_order_follows_shopify_from_its_creation_to_its_deletion() {
    let (world, app, shop) = connected().await;
    let id = shop.order(json!({})).await;
    app.hear(&shop).await;
    assert_eq!(app.listed(&shop, "id").await, [id.as_str()]);
    world.clock.advance(SECOND);
    app.witness(&shop, "update-order", json!({ "id": id, "financial_status": "partially_refunded" })).await;
    assert_eq!(app.listed(&shop, "payment").await, ["Partially refunded"]);
    world.clock.advance(SECOND);
    app.witness(&shop, "cancel-order", json!({ "id": id })).await;
    assert_eq!(app.listed(&shop, "progress").await, ["Cancelled"]);
    app.witness(&shop, "delete-order", json!({ "id": id })).await;
    assert!(app.listed(&shop, "id").await.is_empty());
    assert_eq!(app.delivery_states(&shop).await, ["done"; 5]);
}

#[tokio::test]
async fn an_older_update_in_another_offset_does_not_replace_a_newer_one() {
    let (_world, app, shop) = connected().await;
    for (time, payment, shown) in [
        ("2026-11-01T08:00:00-05:00", "refunded", "Refunded"),
        ("2026-11-01T21:59:59+09:00", "pending", "Refunded"),
        ("2026-11-01T05:00:01-08:00", "voided", "Voided"),
    ] {
        let version = order_body(1, json!({ "updated_at": time, "financial_status": payment }));
        app.deliver(&shop, "orders/updated", version).await;
        assert_eq!(app.listed(&shop, "payment").await, [shown], "{time}");
    }
}

#[tokio::test]
async fn of_two_versions_from_one_second_the_one_triggered_later_stays() {
    let (_world, app, shop) = connected().await;
    for (time, payment) in [("2026-11-01T12:00:00.9Z", "paid"), ("2026-11-01T12:00:00.1Z", "pending")] {
        let hook = Hook::new(&shop, "orders/updated", order_body(1, json!({ "financial_status": payment })));
        let request = hook.request(&app, "/shopify/webhooks").header("x-shopify-triggered-at", time);
        request.fetch().await.expect(200);
    }
    app.work().await;
    assert_eq!(app.listed(&shop, "payment").await, ["Paid"]);
}

#[tokio::test]
async fn a_deletion_that_overtakes_the_creation_still_holds() {
    let (_world, app, shop) = connected().await;
    app.deliver(&shop, "orders/delete", json!({ "id": 1 })).await;
    app.deliver(&shop, "orders/create", order_body(1, json!({}))).await;
    assert!(app.listed(&shop, "id").await.is_empty());
}

#[tokio::test]
async fn a_whole_order_labelled_as_a_deletion_deletes_nothing() {
    let (_world, app, shop) = connected().await;
    for topic in ["orders/create", "orders/delete"] {
        app.deliver(&shop, topic, order_body(1, json!({}))).await;
    }
    assert_eq!(app.listed(&shop, "id").await, ["1"]);
}

#[tokio::test]
async fn a_huge_id_nulls_and_unknown_values_are_shown_exactly() {
    const ID: i64 = 820_982_911_946_154_508;
    let (_world, app, shop) = connected().await;
    let odd = json!({
        "customer": null, "shipping_lines": null, "next_years_field": [{ "a": 1e30 }],
        "financial_status": "paid_in_shells", "fulfillment_status": "beamed_up",
    });
    app.deliver(&shop, "orders/create", order_body(ID, odd)).await;

    assert_eq!(app.listed(&shop, "id").await, ["820982911946154508"]);
    let page = app.order_page(&shop, "820982911946154508").await.expect(200).json();
    assert_eq!(page["summary"]["id"], "820982911946154508");
    assert_eq!(
        (&page["summary"]["payment"], &page["summary"]["progress"][1]),
        (&json!("Paid in shells"), &json!("Beamed up"))
    );
    assert_eq!(column(&page["lines"], "title"), ["Walnut spoon"]);
}

#[tokio::test]
async fn an_order_that_cannot_be_read_holds_up_no_other() {
    let (_world, app, shop) = connected().await;
    for (id, changes) in [(1, json!({ "total_price": "lots" })), (2, json!({ "name": "#2\u{0}" }))] {
        Hook::new(&shop, "orders/create", order_body(id, changes)).send(&app).await.expect(200);
    }
    app.work().await;
    assert_eq!(app.delivery_states(&shop).await, ["ignored", "done"]);
    assert_eq!(app.listed(&shop, "id").await, ["2"]);
}
