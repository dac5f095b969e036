//! What people are shown of deliveries: the merchant on an order's page, and staff in the settings.

use crate::tests::support::*;

async fn receipt(Linked { app, shop, .. }: &Linked, order: &str) -> Value {
    app.order_page(shop, order).await.expect(200).json()["receipt"].take()
}

#[tokio::test]
async fn the_orders_page_says_whether_the_business_has_it() {
    let linked = Linked::new().await;
    let early = linked.new_order().await;
    assert_eq!(receipt(&linked, &early).await, Value::Null);

    let (receiver, ..) = linked.endpoint(&["order.*"]).await;
    assert_eq!(receipt(&linked, &early).await[0][1], "No record");
    receiver.answer(Answer::Text(500, "A secret of the business".to_owned()));
    let id = linked.new_order().await;
    let delayed = receipt(&linked, &id).await;
    assert_eq!(delayed[0][1], "Delayed");
    assert_lacks(delayed, "secret");

    receiver.answer(Answer::Status(200));
    linked.pass(MINUTE).await;
    let received = receipt(&linked, &id).await;
    assert_eq!(received[0][1], "Received");
    assert_contains(&received[1], "acme received this order on Nov 2, 2026");

    receiver.answer(Answer::Status(500));
    linked.happen("cancel-order", json!({ "id": id })).await;
    assert_eq!(receipt(&linked, &id).await[0][1], "Partly received");
}

#[tokio::test]
async fn an_order_that_a_key_has_read_from_the_feed_counts_as_received() {
    let linked = Linked::new().await;
    let id = linked.new_order().await;
    linked.service.get("events?type=product.*").await.expect(200);
    assert_eq!(receipt(&linked, &id).await, Value::Null);
    linked.news().await;
    assert_eq!(receipt(&linked, &id).await[0][1], "Received");
}

#[tokio::test]
async fn staff_page_back_through_the_events_and_see_a_reply_as_text_cut_short() {
    let linked = Linked::new().await;
    let (ann, (receiver, ..)) = (linked.app.member("ann", "acme").await, linked.endpoint(&[]).await);
    receiver.answer(Answer::Text(500, format!("<script>alert(1)</script>{}", "x".repeat(300))));
    linked.append(0..30).await;
    linked.app.work().await;
    let list = async |before: &Value| {
        let choice = json!({ "tenant": "", "kind": "order.*", "shop": "", "before": before });
        ann.call("events", json!({ "choice": choice })).await.expect(200).json()
    };
    let first = list(&Value::Null).await;
    let second = list(&first["older"]).await;

    let mut ids = column(&linked.news().await.into(), "id");
    ids.reverse();
    assert_eq!([column(&first["events"], "id"), column(&second["events"], "id")].concat(), ids);
    assert_eq!((&first["events"][0]["delivery"][1], &second["older"]), (&json!("Retrying"), &Value::Null));
    let page = ann.get(&format!("/settings/events/{}", ids[0])).await.expect(200).body;
    assert_contains(&page, "&lt;script&gt;alert(1)&lt;/script&gt;xxx");
    assert_contains(&page, "x…");
    assert_lacks(&page, "<script>alert");
}

#[test]
fn a_body_is_laid_out_without_losing_a_digit_or_touching_a_string() {
    let json = r#"{"a": [1.10, {}],"b":"x\"{, :\\","c":[ ]}"#;
    let laid_out =
        "{\n  \"a\": [\n    1.10,\n    {}\n  ],\n  \"b\": \"x\\\"{, :\\\\\",\n  \"c\": [\n    \n  ]\n}";
    assert_eq!(crate::model::json::indented(json, 1000), laid_out);
    assert_eq!(crate::model::json::indented(json, 5), "{\n  \"…");
}
