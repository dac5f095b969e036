//! The dashboard's first answer.

use crate::tests::support::*;

async fn verdict(app: &TestApp, shop: &TestShop) -> String {
    let verdict = &app.figures(shop).await["verdict"];
    format!("{}: {}", verdict["tone"].as_str().unwrap(), verdict["title"].as_str().unwrap())
}

#[tokio::test]
async fn a_shop_whose_orders_nobody_takes_is_not_told_that_all_is_well() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = opened(&world, &app, "a").await;
    assert_eq!(verdict(&app, &shop).await, "Info: Your orders are being fetched");
    app.work().await;
    assert_eq!(verdict(&app, &shop).await, "Info: This shop is not linked to a business yet");

    let linked = Linked::new().await;
    assert_eq!(verdict(&linked.app, &linked.shop).await, "Info: Your orders are ready for acme");
    linked.endpoint(&["product.*", "order.updated"]).await;
    linked.pass(DAY).await;
    assert_eq!(verdict(&linked.app, &linked.shop).await, "Info: Nothing is being passed on to acme");
}

#[tokio::test]
async fn it_follows_the_endpoint_and_the_connection() {
    let linked = Linked::new().await;
    let (Linked { app, shop, .. }, (receiver, endpoint, _)) = (&linked, linked.endpoint(&[]).await);
    assert_eq!(verdict(app, shop).await, "Success: Your orders are reaching acme");

    receiver.answer(Answer::Text(500, "A secret of the business".to_owned()));
    linked.new_order().await;
    assert_eq!(verdict(app, shop).await, "Warning: Some orders are late in reaching acme");
    assert_lacks(app.figures(shop).await, "secret");
    assert_eq!(
        verdict(app, &app.connect("unlinked").await).await,
        "Info: This shop is not linked to a business yet"
    );

    receiver.answer(Answer::Status(200));
    linked.pass(MINUTE).await;
    assert_eq!(verdict(app, shop).await, "Success: Your orders are reaching acme");
    // A worker that has stopped leaves no error behind.
    linked.world.clock.advance(HOUR * 4);
    assert_eq!(verdict(app, shop).await, "Warning: Some orders may be late");
    super::enable(&linked, &endpoint, false).await;
    assert_eq!(verdict(app, shop).await, "Critical: Orders are not reaching acme");

    shop.set_state("frozen").await;
    app.query(shop).await.unwrap_err();
    assert_eq!(verdict(app, shop).await, "Critical: New orders are not being passed on");
    assert_contains(&app.figures(shop).await["verdict"]["advice"], "unpaid bill");
}

#[tokio::test]
async fn an_order_that_was_given_up_shows_to_its_own_shop_until_it_is_sent_again() {
    let linked = Linked::new().await;
    let (Linked { app, shop, .. }, (receiver, endpoint, _)) = (&linked, linked.endpoint(&["order.*"]).await);
    let other = app.connect_in("b", "acme").await;
    let domain = shop.domain.to_string();
    receiver.decide(move |event| Answer::Status(if event["shop"] == domain { 422 } else { 200 }));
    let order = linked.new_order().await;
    for _ in 0..24 {
        linked.pass(HOUR * 5).await;
        app.witness(&other, "new-order", json!({})).await;
    }
    assert_eq!(verdict(app, shop).await, "Critical: Not every order has reached acme");
    assert_eq!(app.figures(shop).await["verdict"]["action"][0], format!("/orders/{order}"));
    assert_eq!(verdict(app, &other).await, "Success: Your orders are reaching acme");

    receiver.answer(Answer::Status(200));
    linked
        .send(Method::POST, &format!("{endpoint}/replay"), json!({ "event": receiver.events()[0]["id"] }))
        .await;
    app.work().await;
    assert_eq!(verdict(app, shop).await, "Success: Your orders are reaching acme");
}
