//! Text that Shopify really signed, presented as something else.

use base64::{Engine, prelude::BASE64_STANDARD};

use crate::{shopify::target::with_query, tests::support::*};

/// The signature of any text, as if Shopify had been led to make it.
fn signed(shop: &TestShop, text: &str) -> String {
    hex::encode(BASE64_STANDARD.decode(Hook::new(shop, "", text).signature).unwrap())
}

/// Sends pairs to the proxy's route, signed as Shopify signs them.
async fn proxied(app: &TestApp, shop: &TestShop, pairs: &[(&str, &str)]) -> Reply {
    assert!(pairs.is_sorted());
    let signature =
        signed(shop, &pairs.iter().map(|(name, value)| [name, "=", value].concat()).collect::<String>());
    let pairs = pairs.iter().copied().chain([("signature", signature.as_str())]);
    app.get(&with_query("/shopify/proxy/orders", pairs)).fetch().await
}

/// Customer 7 of the shop `b` has order 11.
async fn victim() -> (TestApp, TestShop, String) {
    let (world, app, _) = connected().await;
    let shop = app.connect("b").await;
    app.deliver(&shop, "orders/create", order_body(11, json!({}))).await;
    (app, shop, world.clock.now().as_second().to_string())
}

#[tokio::test]
async fn an_admin_load_of_one_shop_is_no_proxy_request_of_another() {
    let (app, b, now) = victim().await;
    let honest = [("logged_in_customer_id", "7"), ("shop", "b.myshopify.com"), ("timestamp", &now)];
    assert_contains(proxied(&app, &b, &honest).await.expect(200).body, "#11");

    let recut = [
        ("embedded", "1&"),
        ("logged_in_customer_id", "7"),
        ("m&m2", "&n"),
        ("shop", "b.myshopify.com"),
        ("t&session", "ab&shop=a.myshopify.com&"),
        ("timestamp", &now),
    ];
    assert_lacks(proxied(&app, &b, &recut).await.expect(401).body, "#11");
}

#[tokio::test]
async fn a_shoppers_parameters_cannot_be_cut_into_another_customer_shop_or_time() {
    let (app, b, now) = victim().await;
    let (customer, prefix) = (("logged_in_customer_id", "7"), ("path_prefix", "/apps/shopmoor"));
    let (shop, time) = (("shop", "b.myshopify.com"), ("timestamp", now.as_str()));
    for recut in [
        // Shopify's own pair, for a guest, is swallowed by the shopper's.
        vec![customer, ("m", "logged_in_customer_id="), prefix, shop, time],
        vec![("a", "logged_in_customer_id=m="), customer, prefix, shop, time],
        // The request came from another storefront.
        vec![customer, prefix, shop, ("si", "shop=a.myshopify.com"), time],
        vec![customer, prefix, ("q", "shop=a.myshopify.comsi="), shop, time],
        // It was signed long ago.
        vec![customer, prefix, shop, ("t", "timestamp=1700000000u="), time],
    ] {
        assert_eq!(proxied(&app, &b, &recut).await.status, 401, "{recut:?}");
    }
}

#[tokio::test]
async fn a_signed_query_that_is_also_json_is_no_webhook() {
    let (app, b, now) = victim().await;
    let text = format!(r#" {{"id":11,"x":"=&shop=a.myshopify.com&timestamp={now}&z="}}"#);
    Hook::new(&b, "orders/delete", text).send(&app).await.expect(401);
    app.deliver(&b, "orders/create", order_body(12, json!({ "note": "timestamp=1&shop=a" }))).await;
    assert_eq!(app.listed(&b, "id").await, ["12", "11"]);
}

#[tokio::test]
async fn neither_an_admin_load_nor_a_proxy_request_is_a_callback() {
    let (app, b, now) = victim().await;
    for start in ["code=1&id_token=x", "code=1&logged_in_customer_id=&path_prefix=x"] {
        let query = format!("{start}&shop=b.myshopify.com&state=1&timestamp={now}");
        let page =
            app.get(&format!("/shopify/oauth/callback?{query}&hmac={}", signed(&b, &query))).fetch().await;
        assert_contains(page.expect(400).body, "can be read as another request");
    }
}

#[tokio::test]
async fn a_customer_or_a_time_in_a_spelling_that_is_not_shopifys_is_not_believed() {
    let (app, b, now) = victim().await;
    let (prefix, shop) = (("path_prefix", "/apps/shopmoor"), ("shop", "b.myshopify.com"));
    let global = ("logged_in_customer_id", "gid://shopify/Customer/7");
    assert_lacks(
        proxied(&app, &b, &[global, ("m", ","), prefix, shop, ("timestamp", &now)]).await.body,
        "#11",
    );
    for padded in [format!("0{now}"), format!("+{now}")] {
        let recut = [
            ("logged_in_customer_id", "7"),
            prefix,
            shop,
            ("timestamp", &padded),
            ("u", "timestamp=1700000000"),
        ];
        proxied(&app, &b, &recut).await.expect(401);
    }
}
