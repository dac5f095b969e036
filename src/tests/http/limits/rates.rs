//! The limit on unverified requests. Every test's requests come from one address.

use crate::{
    tests::support::*,
    ui::error::{REAUTHORIZE_HEADER, RETRY_HEADER},
};

const BURST: usize = 300;

async fn keyless(app: &TestApp, forwarded_for: &str) -> u16 {
    app.get("/v1/shops").header("x-forwarded-for", forwarded_for).fetch().await.status
}

async fn use_up(app: &TestApp, forwarded_for: &str) {
    for _ in 0..BURST {
        assert_eq!(keyless(app, forwarded_for).await, 401);
    }
    assert_eq!(keyless(app, forwarded_for).await, 429);
}

#[tokio::test]
async fn unverified_requests_of_every_kind_share_a_limit_that_refills_with_time() {
    let (world, app, shop) = connected().await;
    use_up(&app, "").await;

    let forged = Hook::new(&shop, "orders/create", "{}").signed_with("another secret").send(&app).await;
    assert_contains(problem(&forged, 429, "rate_limited"), "too many unverified requests: wait 1 s");
    for path in [
        "/v1/shops",
        "/api/shop",
        "/shopify/proxy/orders",
        "/settings/sign-in",
        "/shopify/oauth/authorize?shop=a",
    ] {
        assert_eq!(app.call(path, "wrong").await.expect(429).header("retry-after"), Some("1"), "{path}");
    }
    assert_eq!(world.db.count("oauth_states").await, 0);

    world.clock.advance(SECOND);
    for _ in 0..10 {
        assert_eq!(keyless(&app, "").await, 401);
    }
    assert_eq!(keyless(&app, "").await, 429);
}

#[tokio::test]
async fn whoever_proves_themselves_neither_adds_to_the_limit_nor_meets_it() {
    let (world, app, shop, service) = with_key(false).await;
    let ann = app.member("ann", "acme").await;
    let everyone_is_served = async || {
        app.open(&shop).await.expect(200);
        app.call("/api/shop", &shop.id_token().await).await.expect(200);
        service.get("shops").await.expect(200);
        Hook::new(&shop, "orders/create", order_body(1, json!({}))).send(&app).await.expect(200);
        assert!(ann.is_signed_in().await);
        app.get("/readyz").fetch().await.expect(200);
    };
    // Joining was counted.
    world.clock.advance(SECOND);

    everyone_is_served().await;
    use_up(&app, "").await;
    everyone_is_served().await;
}

#[tokio::test]
async fn a_merchant_whose_id_token_has_expired_is_still_told_to_fetch_another() {
    let (_world, app, shop) = connected().await;
    let expired = shop.token_from("id-token", json!({ "age_seconds": 600 })).await;
    use_up(&app, "").await;

    let from_an_extension = app.get("/api/shop").header("origin", "https://extensions.shopifycdn.com");
    let reply = from_an_extension.bearer_auth(expired).fetch().await;

    assert_eq!(reply.header(RETRY_HEADER), Some("1"));
    assert_eq!(reply.header("access-control-allow-origin"), Some("*"));
}

#[tokio::test]
async fn a_merchant_who_must_grant_a_scope_is_still_sent_to_do_so() {
    let (world, _old, shop) = connected().await;
    let app = world.start(&[("SHOPIFY_SCOPES", "read_orders,read_products")]).await;
    use_up(&app, "").await;
    let reply = app.call("/api/shop", &shop.id_token().await).await.expect(401);
    assert_contains(reply.header(REAUTHORIZE_HEADER).unwrap(), "/shopify/oauth/authorize");
}

#[tokio::test]
async fn a_forwarded_address_is_ignored_unless_proxies_are_configured() {
    let app = World::new().await.start(&[]).await;
    use_up(&app, "192.0.2.1").await;
    assert_eq!(keyless(&app, "192.0.2.2").await, 429);
}

#[tokio::test]
async fn only_the_entry_that_the_outermost_proxy_wrote_is_believed() {
    let app = World::new().await.start(&[("SHOPMOOR_TRUSTED_PROXIES", "2")]).await;
    use_up(&app, "192.0.2.1, 198.51.100.1").await;
    for (header, status) in [
        ("192.0.2.2, 192.0.2.1, 198.51.100.1", 429),
        ("192.0.2.1:5000, 198.51.100.2", 429),
        ("::ffff:192.0.2.1, 198.51.100.1", 429),
        ("192.0.2.1, 192.0.2.2, 198.51.100.1", 401),
        ("192.0.2.1", 401),
    ] {
        assert_eq!(keyless(&app, header).await, status, "{header}");
    }
}

#[tokio::test]
async fn an_ipv6_subscriber_is_one_caller() {
    let app = World::new().await.start(&[("SHOPMOOR_TRUSTED_PROXIES", "1")]).await;
    use_up(&app, "2001:db8::1").await;
    assert_eq!([keyless(&app, "2001:db8::2").await, keyless(&app, "2001:db8:0:1::1").await], [429, 401]);
}

#[tokio::test]
async fn a_forwarded_host_never_changes_an_address_that_we_give_out() {
    let app = World::new().await.start(&[("SHOPMOOR_TRUSTED_PROXIES", "1")]).await;
    let request = app.get("/shopify/oauth/authorize?shop=a").header("x-forwarded-host", "elsewhere.example");
    let reply = request.header("forwarded", "host=elsewhere.example").fetch().await;
    assert_contains(reply.location(), "redirect_uri=http%3A%2F%2F127.0.0.1");
}
