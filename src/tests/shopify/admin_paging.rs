//! Long fetches, by cursor and by `Link`.

use std::collections::HashSet;

use crate::tests::support::*;

const ORDERS: &str = "query($size: Int, $after: String) {
    orders(first: $size, after: $after) { nodes { name } pageInfo { hasNextPage endCursor } } }";

async fn with_25_orders() -> (World, TestApp, TestShop) {
    let (world, app, shop) = connected().await;
    shop.act("seed-orders", json!({ "count": 25 })).await;
    (world, app, shop)
}

#[track_caller]
fn assert_each_order_once(pages: &[Value]) {
    let pages = || pages.iter().map(|page| page.as_array().unwrap());
    assert_eq!(pages().map(Vec::len).collect::<Vec<_>>(), [10, 10, 5]);
    assert_eq!(pages().flatten().map(|order| &order["name"]).collect::<HashSet<_>>().len(), 25);
}

#[tokio::test]
async fn paging_by_cursor_finishes_though_the_token_expires_between_pages() {
    let (world, app, shop) = with_25_orders().await;
    let mut pages = app.connections.admin(&shop).graphql_pages(ORDERS, json!({ "size": 10 })).unwrap();
    let (mut fetched, before) = (Vec::new(), shop.count("graphql").await);
    while let Some(page) = pages.next_page().await.unwrap() {
        fetched.push(page.data["orders"]["nodes"].clone());
        world.clock.advance(HOUR);
    }
    assert_each_order_once(&fetched);
    assert_eq!((shop.count("graphql").await, shop.count("refresh").await), (before + 3, 2));
}

#[tokio::test]
async fn paging_by_link_finishes_though_the_token_dies_between_pages() {
    let (_world, app, shop) = with_25_orders().await;
    let (mut pages, mut fetched) =
        (app.connections.admin(&shop).rest_pages("orders.json?limit=10"), Vec::new());
    while let Some(page) = pages.next_page().await.unwrap() {
        fetched.push(page.body["orders"].clone());
        shop.act("expire-access-tokens", json!({})).await;
    }
    assert_each_order_once(&fetched);
}

#[tokio::test]
async fn after_an_error_the_same_page_is_fetched_again() {
    let (_world, app, shop) = with_25_orders().await;
    let mut pages = app.connections.admin(&shop).graphql_pages(ORDERS, json!({ "size": 10 })).unwrap();
    let mut fetched = Vec::new();
    for _ in 0..3 {
        shop.fault(json!({ "on": "admin", "status": 403 })).await;
        pages.next_page().await.unwrap_err();
        fetched.push(pages.next_page().await.unwrap().unwrap().data["orders"]["nodes"].take());
    }
    assert_each_order_once(&fetched);
}

#[tokio::test]
async fn only_the_query_of_a_link_is_followed_and_a_link_to_itself_ends_the_fetch() {
    let (world, app, shop) = with_25_orders().await;
    let other = world.shop("b").await;
    let elsewhere = format!("{}/b.myshopify.com/admin/api/2026-10/shop.json", world.sandbox_url);
    let link = format!(r#"<{elsewhere}?limit=1>; rel="previous", <{elsewhere}?limit=3>; rel="next""#);
    shop.fault(json!({ "on": "admin", "times": 0, "headers": { "link": link } })).await;
    let mut pages = app.connections.admin(&shop).rest_pages("orders.json");
    assert_eq!(pages.next_page().await.unwrap().unwrap().next_page.unwrap(), "orders.json?limit=3");
    assert_contains(pages.next_page().await.unwrap_err(), "never end");
    assert_eq!(other.count("rest").await, 0);
}

#[tokio::test]
async fn a_query_that_cannot_be_paged_says_what_it_lacks() {
    let (_world, app, shop) = with_25_orders().await;
    let admin = app.connections.admin(&shop);
    let fetch_all = async |query: &str| {
        let mut pages = admin.graphql_pages(query, json!({ "size": 10 }))?;
        while pages.next_page().await?.is_some() {}
        Ok::<_, AdminError>(())
    };
    for (query, advice) in [
        ("{ shop { name } }".to_owned(), "declares `$after: String`"),
        (ORDERS.replace("query", "mutation"), "be a query"),
        (ORDERS.replace(" endCursor", ""), "select `pageInfo { hasNextPage endCursor }`"),
    ] {
        assert_contains(fetch_all(&query).await.unwrap_err(), advice);
    }
    let stuck = json!({ "data": { "orders": { "pageInfo": { "hasNextPage": true, "endCursor": "same" } } } });
    shop.fault(json!({ "on": "admin", "times": 2, "body": stuck.to_string() })).await;
    assert_contains(fetch_all(ORDERS).await.unwrap_err(), "pass `after: $after`");
}
