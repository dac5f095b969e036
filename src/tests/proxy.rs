//! `/shopify/proxy/…`, as a storefront reaches it.

use jiff::Timestamp;

use super::support::*;
use crate::{
    config::Credentials,
    shopify::signature::{SignatureError, SignedQuery},
};

/// Customer 7 has order 11, and customer 8 has order 12.
async fn with_orders() -> (World, TestApp, TestShop) {
    let (world, app, shop) = connected().await;
    app.deliver(&shop, "orders/create", order_body(11, json!({ "fulfillment_status": "partial" }))).await;
    app.deliver(&shop, "orders/create", order_body(12, json!({ "customer": { "id": 8 } }))).await;
    (world, app, shop)
}

async fn visit(world: &World, shop: &TestShop, path: &str) -> Reply {
    world.http.get(format!("{}/{}/apps/shopmoor{path}", world.sandbox_url, shop.domain)).fetch().await
}

#[test]
fn the_published_examples_verify_while_fresh_and_unchanged() {
    const SENT: i64 = 1_317_327_555;
    let credentials = Credentials { client_id: "id".to_owned(), secret: "hush".into(), old_secret: None };
    let verify = |customer: &str, signature: &str, now: i64| {
        let query = format!(
            "extra=1&extra=2&shop=shop-name.myshopify.com&logged_in_customer_id={customer}\
             &path_prefix=%2Fapps%2Fawesome_reviews&timestamp={SENT}&signature={signature}"
        );
        SignedQuery::from_proxy(&query, &credentials, Timestamp::from_second(now).unwrap()).map(drop)
    };
    for (customer, signature) in [
        ("1", "4c68c8624d737112c91818c11017d24d334b524cb5c2b8ba08daa056f7395ddb"),
        ("", "e072b6d7e6622d85912a5214b860d3100dc1e73d9bc29f43796ac8c9ff8093cb"),
    ] {
        verify(customer, signature, SENT).unwrap();
        assert!(matches!(verify("2", signature, SENT), Err(SignatureError::Mismatch)));
        assert!(matches!(verify(customer, signature, SENT + 3600), Err(SignatureError::Stale)));
    }
}

#[tokio::test]
async fn a_customer_sees_their_own_order_and_no_one_elses() {
    let (world, app, shop) = with_orders().await;
    for path in ["", "/", "/orders", "/orders/11"] {
        let page = visit(&world, &shop, &format!("{path}?as_customer=7")).await.expect(200).body;
        assert_contains(&page, "<td>#11</td>");
        assert_contains(&page, "Partially fulfilled");
        assert_lacks(&page, "<td>#12</td>");
    }
    let anothers = visit(&world, &shop, "/orders/12?as_customer=7").await.expect(404);
    assert_eq!(anothers.body, visit(&world, &shop, "/orders/13?as_customer=7").await.expect(404).body);
    visit(&world, &app.connect("b").await, "/orders/11?as_customer=7").await.expect(404);
}

#[tokio::test]
async fn a_guest_is_asked_to_sign_in_and_a_guests_order_is_nobodys() {
    let (world, app, shop) = with_orders().await;
    app.deliver(&shop, "orders/create", order_body(13, json!({ "customer": null }))).await;
    for path in ["/orders/11", "/orders/13", "/orders/13?as_customer=0"] {
        let page = visit(&world, &shop, path).await.expect(200).body;
        assert_contains(&page, "Sign in");
        assert_lacks(&page, "<td>");
    }
    visit(&world, &shop, "/orders/13?as_customer=7").await.expect(404);
}

#[tokio::test]
async fn an_unsigned_request_and_a_shoppers_copy_of_shopifys_parameters_are_refused() {
    let (world, app, shop) = with_orders().await;
    let unsigned = "/shopify/proxy/orders/11?shop=a.myshopify.com&logged_in_customer_id=7";
    assert_lacks(app.get(unsigned).fetch().await.expect(401).body, "#11");
    for added in ["logged_in_customer_id=7", "path_prefix=/apps/other", "shop=b.myshopify.com"] {
        for own in ["", "&as_customer=8"] {
            visit(&world, &shop, &format!("/orders/11?{added}{own}")).await.expect(401);
        }
    }
}

#[tokio::test]
async fn liquid_and_html_in_an_order_stay_text() {
    let (world, app, shop) = connected().await;
    let hostile = json!({ "name": "{{ shop.email }}<b>", "fulfillment_status": "{% endraw %}" });
    app.deliver(&shop, "orders/create", order_body(1, hostile)).await;
    let page = visit(&world, &shop, "?as_customer=7").await.expect(200).body;
    assert_contains(&page, "&#123;&#123; shop.email &#125;&#125;&lt;b&gt;");
    assert_lacks(&page, "{%");
}

#[tokio::test]
async fn a_disconnected_shop_shows_no_orders() {
    let (world, app, shop) = with_orders().await;
    app.connections.disconnect(&shop, false).await.unwrap();
    assert_lacks(visit(&world, &shop, "?as_customer=7").await.expect(404).body, "<td>");
}
