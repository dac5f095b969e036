//! The overview, and a shop's data as staff see it.

use crate::tests::support::*;

async fn overview(member: &TestMember) -> Value {
    member.call("overview", json!({})).await.expect(200).json()
}

/// The values of the last three hours.
fn latest(page: &Value, chart: usize) -> Vec<i64> {
    page["charts"][chart]["hours"].as_array().unwrap()[21..]
        .iter()
        .map(|hour| hour[1].as_i64().unwrap())
        .collect()
}

fn concerns(page: &Value) -> Vec<&str> {
    page["concerns"].as_array().unwrap().iter().map(|concern| concern["what"][1].as_str().unwrap()).collect()
}

#[tokio::test]
async fn each_event_is_charted_once_in_its_own_hour_and_only_for_those_who_may_see_it() {
    let linked = Linked::new().await;
    let app = &linked.app;
    let (admin, ann, eve) =
        (app.administrator().await, app.member("ann", "acme").await, app.member("eve", "rival").await);
    linked.pass(MINUTE * 59).await;
    let before = [latest(&overview(&ann).await, 0)[1], latest(&overview(&admin).await, 0)[1]];

    linked.append(0..7).await;
    linked.pass(MINUTE * 30).await;
    linked.append(0..3).await;
    linked.pass(MINUTE * 30).await;
    linked.append(0..2).await;
    assert_eq!(latest(&overview(&ann).await, 0), [before[0], 10, 2]);
    assert_eq!(latest(&overview(&admin).await, 0), [before[1], 10, 2]);
    assert_eq!(latest(&overview(&eve).await, 0), [0, 0, 0]);
    assert!((1..=60).contains(&latest(&overview(&ann).await, 2)[1]));

    // Old readings go, and the events that they counted do not come back as new.
    linked.pass(DAY * 3).await;
    linked.pass(MINUTE * 5).await;
    assert_eq!(linked.world.db.count("pulses WHERE tenant = 'acme'").await, 2);
    ann.sign_in(&ann.email, PASSWORD).await.expect(303);
    assert_eq!(overview(&ann).await["charts"][0]["figure"], "2");
}

#[tokio::test]
async fn what_needs_a_person_is_listed_for_its_own_tenant_and_a_hiccup_is_not() {
    let linked = Linked::new().await;
    let Linked { app, shop, .. } = &linked;
    let (ann, eve) = (app.member("ann", "acme").await, app.member("eve", "rival").await);
    let (receiver, ..) = linked.endpoint(&[]).await;
    receiver.answer(Answer::Status(500));
    linked.new_order().await;
    let page = overview(&ann).await;
    assert_eq!((concerns(&page), latest(&page, 1)), (vec![], vec![0, 0, 1]));

    let frozen = app.connect_in("b", "acme").await;
    frozen.set_state("frozen").await;
    app.query(&frozen).await.unwrap_err();
    app.witness(shop, "send-webhook", json!({ "topic": "customers/data_request" })).await;
    shop.fault(json!({ "on": "admin", "status": 400, "times": 0 })).await;
    linked.pass(HOUR * 4).await;
    linked.world.db.execute("UPDATE jobs SET dead_at = 1 WHERE kind = 'sync-products'").await;

    let page = overview(&ann).await;
    assert_eq!(concerns(&page), ["Failing", "Paused", "Sync is behind", "Failed work", "Data request"]);
    let counts = |page: &Value| Vec::from_iter((0..5).map(|state| page["shops"][state][2].as_i64().unwrap()));
    assert_eq!(counts(&page), [1, 0, 0, 1, 0]);
    let export = linked.world.db.number("SELECT id FROM deliveries WHERE state = 'exported'").await;
    ann.get(&format!("/settings/shops/a/exports/{export}")).await.expect(200);
    assert_eq!(concerns(&overview(&ann).await).last(), Some(&"Failed work"));
    let strangers = overview(&eve).await;
    assert_eq!(
        (concerns(&strangers), counts(&strangers), latest(&strangers, 1)),
        (vec![], vec![0; 5], vec![0; 3])
    );
}

#[tokio::test]
async fn staff_page_through_a_shops_products_and_stock_until_it_is_disconnected() {
    let linked = Linked::new().await;
    let (ann, mut titles) = (linked.app.member("ann", "acme").await, Vec::new());
    for _ in 0..26 {
        titles.push(linked.shop.act("new-product", json!({})).await["name"].take());
    }
    linked.app.hear(&linked.shop).await;
    let list = async |what: &str, sku: &Value, after: &Value| {
        ann.call(what, json!({ "shop": "a", "sku": sku, "after": after })).await
    };
    let (all, start) = (&json!(""), &json!(""));
    let first = list("shop-products", all, start).await.expect(200).json();
    let second = list("shop-products", all, &first["next"]).await.expect(200).json();
    let rows = [&first, &second].into_iter().flat_map(|page| page["rows"].as_array().unwrap());
    assert_eq!((Vec::from_iter(rows.map(|row| row[0][0].clone())), &second["next"]), (titles, &Value::Null));

    let sku = list("shop-stock", all, &json!("\0nonsense")).await.expect(200).json()["rows"][0][0][0].take();
    let found = list("shop-stock", &sku, start).await.json();
    assert!(
        found["rows"][0][0][0] == sku && found["rows"].as_array().unwrap().iter().all(|row| row[0][0] == sku)
    );

    ann.call("disconnect-shop", json!({ "shop": "a", "uninstall": false })).await.expect(200);
    list("shop-products", all, start).await.expect(403);
}

#[tokio::test]
async fn the_old_address_of_a_search_still_finds_its_shops() {
    let Linked { app, .. } = &Linked::new().await;
    let ann = app.member("ann", "acme").await;
    assert_eq!(ann.get("/settings?q=a&status=paused").await.location(), "/settings/shops?q=a&status=paused");
}

#[tokio::test]
async fn the_reference_has_every_operation_and_object_and_asks_no_other_host_for_anything() {
    let app = World::new().await.start(&[]).await;
    let (page, document) =
        (app.get("/docs").fetch().await.expect(200).body, app.get("/openapi.json").fetch().await.json());
    for operation in
        document["paths"].as_object().unwrap().values().flat_map(|path| path.as_object().unwrap().values())
    {
        assert_contains(&page, &format!(" id={}", operation["operationId"]));
    }
    for linked in page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert_contains(&page, &format!(" id=\"{linked}\""));
    }
    for foreign in ["<script", "=\"http", "=\"//"] {
        assert_lacks(&page, foreign);
    }
}
