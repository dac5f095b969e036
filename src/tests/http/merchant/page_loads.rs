//! What a request for a page is answered with, in the order in which that is decided.

use futures_util::future::join_all;

use crate::{
    shopify::{host::host_of, target::with_query},
    tests::support::*,
};

#[track_caller]
fn assert_data_free_bridge_page(page: &Reply) {
    assert_eq!(page.status, 200, "{page:?}");
    assert_contains(&page.body, "/cdn.shopify.com/shopifycloud/app-bridge.js");
    assert_contains(&page.body, &format!(r#"name="shopify-api-key" content="{CLIENT_ID}""#));
    assert_contains(page.policy("frame-ancestors"), "https://admin.shopify.com");
    assert_lacks(&page.body, "Linked to");
}

#[tokio::test]
async fn the_first_response_holds_the_shops_data_and_escapes_it() {
    let world = World::new().await;
    let (app, shop) =
        (world.start(&[]).await, world.shop_with("a", json!({ "name": "Tea </script><b>" })).await);
    let first = app.open(&shop).await.expect(200);
    for shown in ["a.myshopify.com", "Linked to", "hydrate("] {
        assert_contains(&first.body, shown);
    }
    app.work().await;
    let page = app.open(&shop).await.expect(200);
    assert_contains(&page.body, "Tea &lt;/script&gt;&lt;b&gt;");
    assert_lacks(&page.body, "</script><b>");
}

#[tokio::test]
async fn a_crawler_gets_410_before_anything_else_and_shopifys_own_apps_are_served() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let page = format!("/?embedded=1&shop=a.myshopify.com&id_token={}", shop.id_token().await);
    for path in [page.as_str(), "/?shop=a.myshopify.com", "/bounce", "/api/shop"] {
        let reply =
            app.get(path).header("user-agent", "Mozilla/5.0 (compatible; Googlebot/2.1)").fetch().await;
        assert_eq!((reply.status, reply.body.as_str()), (410, ""));
    }
    assert_eq!(shop.count("exchange").await, 0);
    for agent in ["Shopify Mobile/iOS/9.1 (bot)", "Shopify POS/9.1 (bot)", "Mozilla/5.0 (Android; CUBOT X30)"]
    {
        app.get(&page).header("user-agent", agent).fetch().await.expect(200);
    }
}

#[tokio::test]
async fn outside_the_admin_a_shops_page_redirects_into_it_without_shopifys_parameters() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let in_admin = format!("{}/admin.shopify.com/store/a/apps/{CLIENT_ID}", world.sandbox_url);
    let signed = format!("/?shop=a.myshopify.com&hmac=ab&timestamp=1&id_token={}", shop.id_token().await);
    assert_eq!(app.get(&signed).fetch().await.location(), in_admin);
    let by_host = format!("/?host={}&page=2", host_of(&shop));
    assert_eq!(app.get(&by_host).fetch().await.location(), format!("{in_admin}/?page=2"));
    // This `host` is other.invalid/admin.
    let foreign = "/?shop=a.myshopify.com&host=b3RoZXIuaW52YWxpZC9hZG1pbg";
    assert_eq!(app.get(foreign).fetch().await.location(), in_admin);
    assert_eq!(shop.count("exchange").await, 0);
}

#[tokio::test]
async fn with_no_shop_a_tab_gets_a_public_page_that_nobody_may_frame() {
    let app = World::new().await.start(&[]).await;
    for path in ["/", "/?shop=other.invalid", "/?host=b3RoZXIuaW52YWxpZC9hZG1pbg"] {
        let page = app.get(path).header("sec-fetch-dest", "document").fetch().await.expect(200);
        assert_eq!(page.policy("frame-ancestors"), "'none'");
        assert_lacks(&page.body, "app-bridge.js");
        assert_lacks(&page.body, "other.invalid");
    }
}

#[tokio::test]
async fn a_frame_with_no_query_gets_a_data_free_page_that_finds_its_way_back() {
    let (_world, app, shop) = connected().await;
    let page = app.get("/").header("sec-fetch-dest", "iframe").fetch().await;
    assert_data_free_bridge_page(&page);
    assert_lacks(&page.body, "a.myshopify.com");
    let target = format!("{}&id_token={}", page.attribute("data-target").unwrap(), shop.id_token().await);
    let home = app.get(&target).fetch().await.expect(200);
    assert_contains(&home.body, "Linked to");
    assert_contains(home.policy("frame-ancestors"), "https://a.myshopify.com ");
}

#[tokio::test]
async fn a_reload_two_minutes_later_bounces_and_lands_on_the_same_path_and_query() {
    let (world, app, shop) = connected().await;
    let stale = shop.id_token().await;
    world.clock.advance(MINUTE * 2);
    for token in [stale.as_str(), "junk", ""] {
        let redirect = app.load(&shop, "/?page=2&q=a%26b", token).await;
        assert!(redirect.location().starts_with("/bounce?"));
        assert_lacks(redirect.location(), "id_token");
        let bounce = app.get(redirect.location()).fetch().await;
        assert_data_free_bridge_page(&bounce);
        let target = bounce.attribute("data-target").unwrap();
        assert!(target.starts_with("/?page=2&q=a%26b&embedded=1&shop=a.myshopify.com&"), "{target}");
        let page = app.get(&format!("{target}&id_token={}", shop.id_token().await)).fetch().await;
        assert_contains(page.expect(200).body, "Linked to");
    }
}

#[tokio::test]
async fn after_three_bounces_a_page_says_what_is_wrong() {
    let (_world, app, shop) = connected().await;
    let forged = || shop.claims().sign_with("HS256", "another-secret");
    let mut reply = app.load(&shop, "/", &forged()).await;
    for _ in 0..3 {
        let target = app.get(reply.location()).fetch().await.attribute("data-target").unwrap();
        reply = app.get(&format!("{target}&id_token={}", forged())).fetch().await;
    }
    let page = reply.expect(401);
    assert_contains(&page.body, "SHOPIFY_API_SECRET");
    assert_contains(&page.body, "Try again");
    assert_eq!(page.attribute("data-target"), None);
    app.load(&shop, "/?bounces=255", &forged()).await.expect(401);
}

#[tokio::test]
async fn a_bearer_token_wins_over_the_query_and_a_bad_one_is_never_redirected() {
    let (_world, app, shop) = connected().await;
    let good = shop.id_token().await;
    let page = app.call("/?shop=a.myshopify.com&id_token=junk", &good).await.expect(200);
    assert_contains(&page.body, "<html");
    assert_contains(&page.body, "Linked to");
    let refused = app.call(&format!("/?embedded=1&shop=a.myshopify.com&id_token={good}"), "junk").await;
    assert!(refused.asks_for_a_new_id_token());
}

#[tokio::test]
async fn the_bounce_page_refuses_a_target_outside_the_app_and_does_not_echo_it() {
    let app = World::new().await.start(&[]).await;
    for to in [
        "https://other.invalid/",
        "//other.invalid",
        "/\\other.invalid",
        "/\t/other.invalid",
        "/.//other.invalid",
        "/</script>other.invalid",
        "javascript:other.invalid",
    ] {
        let page = app.get(&with_query("/bounce", [("shop", "a.myshopify.com"), ("to", to)])).fetch().await;
        assert_lacks(page.expect(400).body, "other.invalid");
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn concurrent_renders_each_show_their_own_shop_in_their_own_language() {
    let app = World::new().await.start(&[]).await;
    let shops = join_all(["alpha", "bravo", "charlie", "delta"].map(|name| app.connect(name))).await;
    let ann = app.member("ann", "acme").await;
    let visitor = async |n: usize| {
        let (shop, other) = (&shops[n % 4], &shops[(n + 1) % 4]);
        let token = shop.id_token().await;
        for _ in 0..10 {
            let (locale, waiting) = [("en", "Orders waiting"), ("de", "Offene Bestellungen")][n / 4 % 2];
            let page = app.load(shop, &format!("/?locale={locale}"), &token).await.expect(200);
            assert_contains(&page.body, waiting);
            assert_contains(
                &ann.call("shop", json!({ "shop": "x" })).await.json()["message"],
                "is not one of your shops",
            );
            assert_contains(&page.body, &format!(">{}<", shop.domain));
            assert_lacks(&page.body, other.name());
            assert!(page.body.contains("</html>"));
            assert_eq!(app.call("/api/connection", &token).await.json()["shop"], shop.as_str());
            app.load(shop, "/nowhere", &token).await.expect(404);
        }
    };
    join_all((0..24).map(visitor)).await;
}
