//! The headers that every response must have, and those that none may.

use std::collections::HashSet;

use reqwest::Method;

use crate::{config::Settings, shopify::urls::Urls, tests::support::*};

/// Checks what all HTML has in common, and gives the page's nonce.
#[track_caller]
fn assert_secured(page: &Reply, ancestors: &str) -> String {
    assert!(page.header("content-type").unwrap().starts_with("text/html"), "{page:?}");
    assert_eq!(page.policy("frame-ancestors"), ancestors);
    assert_eq!(page.header("cache-control"), Some("no-store"));
    assert_eq!(page.header("referrer-policy"), Some("strict-origin-when-cross-origin"));
    assert_eq!(page.header("x-content-type-options"), Some("nosniff"));
    assert_eq!(page.header("set-cookie"), None);
    let sources = page.policy("script-src");
    for loose in ["*", "'unsafe-inline'", "'unsafe-eval'"] {
        assert_lacks(sources, loose);
    }
    let nonce = sources.split_once("'nonce-").unwrap().1.split_once('\'').unwrap().0;
    let tags = page.body.split("<script").skip(1).map(|rest| rest.split_once('>').unwrap().0);
    for inline in tags.filter(|tag| !tag.contains(" src=")) {
        assert_contains(inline, &format!(r#"nonce="{nonce}""#));
    }
    nonce.to_owned()
}

#[tokio::test]
async fn every_kind_of_page_may_be_framed_by_just_its_shop_and_has_a_nonce_of_its_own() {
    let world = World::new().await;
    let (app, mut nonces) = (world.start(&[]).await, HashSet::new());
    for shop in [world.shop("a").await, world.shop("b").await] {
        let bounce = format!("/bounce?shop={}", shop.domain);
        shop.fault(json!({ "on": "token", "status": 403 })).await;
        shop.fault(json!({ "on": "token", "status": 503, "times": 3 })).await;
        let pages = [
            app.open(&shop).await.expect(403),
            app.open(&shop).await.expect(503),
            app.open(&shop).await.expect(200),
            app.call("/", &shop.id_token().await).await.expect(200),
            app.get(&bounce).fetch().await.expect(200),
            app.get(&format!("{bounce}&to=nowhere")).fetch().await.expect(400),
            app.get(&format!("/exitframe?shop={}&to=/", shop.domain)).fetch().await.expect(200),
            app.get(&format!("/exitframe?shop={}&to=nowhere", shop.domain)).fetch().await.expect(400),
            app.load(&shop, "/?bounces=3", "junk").await.expect(401),
            app.load(&shop, "/nowhere", "").await.expect(404),
        ];
        let ancestors = format!("https://{} https://admin.shopify.com {}", shop.domain, world.sandbox_url);
        for page in pages {
            assert!(nonces.insert(assert_secured(&page, &ancestors)));
        }
    }
}

#[tokio::test]
async fn a_malformed_shop_reaches_neither_the_policy_nor_the_page() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    for path in ["/", "/bounce", "/exitframe", "/nowhere"] {
        for shop in ["a;b", "*.myshopify.com", "a.myshopify.com%20https://other.invalid", "a%0D%0Ab"] {
            let page = app.get(&format!("{path}?embedded=1&shop={shop}")).fetch().await;
            assert_secured(&page, &format!("https://admin.shopify.com {}", world.sandbox_url));
            assert_lacks(&page.body, "myshopify.com");
            assert_lacks(&page.body, "a;b");
        }
    }
}

#[tokio::test]
async fn pages_outside_the_admin_are_never_framed() {
    let app = World::new().await.start(&[]).await;
    assert_secured(&app.get("/").fetch().await.expect(200), "'none'");
    assert_secured(&app.get("/nowhere").fetch().await.expect(404), "'none'");
    assert_secured(
        &app.get("/settings/sign-in?embedded=1&shop=a.myshopify.com").fetch().await.expect(200),
        "'none'",
    );
    let member = app.member("ann", "acme").await;
    assert_secured(
        &member.get("/settings/shops?embedded=1&shop=a.myshopify.com").await.expect(200),
        "'none'",
    );
}

#[test]
fn without_the_sandbox_the_policy_names_only_shopify() {
    let required = [
        ("SHOPIFY_API_KEY", CLIENT_ID),
        ("SHOPIFY_API_SECRET", SECRET),
        ("SHOPIFY_TOKEN_ENCRYPTION_KEY", KEY),
    ];
    let (urls, shop) = (Urls::new(&Settings::from_pairs(required).unwrap()), "a".parse().unwrap());
    assert_eq!(urls.frame_ancestors(Some(&shop)), "https://a.myshopify.com https://admin.shopify.com");
    assert_eq!(urls.script_sources(), "https://cdn.shopify.com");
    assert_eq!(urls.app_bridge(), "https://cdn.shopify.com/shopifycloud/app-bridge.js");
}

#[tokio::test]
async fn extensions_may_call_from_another_origin_and_read_a_refusal() {
    let (world, app, shop) = connected().await;
    let token = shop.id_token().await;
    let from = |origin: &str, method| app.request(method, "/api/connection").header("origin", origin);
    let extension = |method| from("https://extensions.invalid", method);
    let preflight = extension(Method::OPTIONS).fetch().await.expect(204);
    assert_eq!(preflight.header("access-control-max-age"), Some("7200"));
    let answer = extension(Method::GET).bearer_auth(&token).fetch().await.expect(200);
    for reply in [preflight, answer, extension(Method::GET).fetch().await.expect(401)] {
        assert_eq!(reply.header("access-control-allow-origin"), Some("*"));
        assert_eq!(reply.header("access-control-allow-headers"), Some("Authorization, Content-Type"));
        let exposed = reply.header("access-control-expose-headers").unwrap();
        assert_contains(exposed, "X-Shopify-Retry-Invalid-Session-Request");
        assert_contains(exposed, "X-Shopify-API-Request-Failure-Reauthorize-Url");
        assert_eq!(reply.header("access-control-allow-credentials"), None);
    }
    let own = from(&world.app_url, Method::GET).bearer_auth(&token).fetch().await.expect(200);
    assert_eq!(own.header("access-control-allow-origin"), None);
}

#[tokio::test]
async fn data_and_redirects_are_not_cached_and_set_no_cookie() {
    let (_world, app, shop) = connected().await;
    let token = shop.id_token().await;
    for reply in [app.call("/api/shop", &token).await.expect(200), app.load(&shop, "/", "").await.expect(302)]
    {
        assert_eq!((reply.header("cache-control"), reply.header("set-cookie")), (Some("no-store"), None));
    }
}

#[cfg(feature = "bundle")]
#[tokio::test]
async fn the_files_that_a_page_names_are_served_and_cached_for_ever() {
    let (_world, app, shop) = connected().await;
    let page = app.open(&shop).await;
    let files: Vec<_> = page.body.split(['"', '\'']).filter(|part| part.starts_with("/assets/")).collect();
    for (ending, kind) in [(".js", "text/javascript"), (".wasm", "application/wasm"), (".css", "text/css")] {
        let path = files.iter().find(|file| file.ends_with(ending)).unwrap();
        let file = app.request(Method::HEAD, path).fetch().await.expect(200);
        assert_contains(file.header("content-type").unwrap(), kind);
        assert_contains(file.header("cache-control").unwrap(), "immutable");
    }
    let outdated = app.get("/assets/another-build/pkg/shopmoor.js").fetch().await.expect(404);
    assert_eq!(outdated.header("cache-control"), Some("no-store"));
}
