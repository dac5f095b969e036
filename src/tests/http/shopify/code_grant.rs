//! `/shopify/oauth/authorize` and its callback.

use crate::{model::TokenKind, shopify::target::with_query, tests::support::*};

const AUTHORIZE: &str = "/shopify/oauth/authorize";

/// Follows a bare link, and gives the address of the consent screen.
async fn begin(browser: &Browser, shop: &str) -> String {
    browser.get(&with_query(AUTHORIZE, [("shop", shop)])).await.location().to_owned()
}

/// Checks that the callback is refused without a word to Shopify, and that starting again works.
async fn assert_offers_a_restart(app: &TestApp, shop: &TestShop, browser: &Browser, callback: &str) {
    let (token, codes) = (app.token(shop).await, shop.count("code").await);
    let page = browser.get(callback).await.expect(400);
    assert_eq!((app.token(shop).await, shop.count("code").await), (token, codes));
    browser.consent(browser.get(&page.link("Start again")).await.location()).await.expect(302);
}

#[tokio::test]
async fn a_consent_connects_the_shop_with_an_expiring_pair_and_ends_in_its_admin() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.bare_shop("a", json!({})).await);
    let browser = app.browser();

    let done = browser.consent(&begin(&browser, "a").await).await;

    assert_eq!(done.location(), format!("{}/admin.shopify.com/store/a/apps/{CLIENT_ID}", world.sandbox_url));
    let record = app.record(&shop).await;
    assert_eq!((record.token_kind, record.tenant.as_str()), (Some(TokenKind::Expiring), shop.as_str()));
    assert_eq!(shop.report().await["non_expiring_grants"], 0);
    assert!(browser.cookie_values().is_empty());
    app.work().await;
    assert_eq!(app.record(&shop).await.details.unwrap().name, "A");
}

#[tokio::test]
async fn each_usual_spelling_leads_to_the_same_shops_consent_screen() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let member = app.member("ann", "acme").await;
    let screen = format!("{}/my-shop.myshopify.com/admin/oauth/authorize?", world.sandbox_url);
    for typed in
        ["My-Shop", " https://my-shop.myshopify.com/admin ", "admin.shopify.com/store/my-shop/orders"]
    {
        assert_contains(begin(&member, typed).await, &screen);
        assert_contains(member.begin_connecting(typed).await, &screen);
    }
    let custom = member.call("connect", json!({ "shop": "shop.example.com" })).await.expect(400);
    assert_contains(&custom.json()["message"], "Settings > Domains");
}

#[tokio::test]
async fn a_foreign_host_gets_400_and_begins_nothing() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let member = app.member("ann", "acme").await;
    for typed in [
        "other.invalid#",
        "a.myshopify.com.other.invalid",
        "x@other.invalid",
        "a.b.myshopify.com",
        "sh\u{43e}p",
        "",
    ] {
        assert_lacks(
            member.get(&with_query(AUTHORIZE, [("shop", typed)])).await.expect(400).body,
            "other.invalid",
        );
        for function in ["connect", "invite-shop"] {
            member.call(function, json!({ "shop": typed })).await.expect(400);
        }
    }
    assert_eq!((world.db.count("oauth_states").await, world.db.count("invitations").await), (0, 0));
}

#[tokio::test]
async fn a_merchant_may_take_ninety_seconds_or_nearly_five_minutes_to_approve() {
    let (world, app, shop) = connected().await;
    let browser = app.browser();
    for seconds in [90, 299] {
        let consent = begin(&browser, "a").await;
        world.clock.advance(SECOND * seconds);
        browser.consent(&consent).await.expect(302);
    }
    assert_eq!(app.events(&shop).await, ["installed", "reauthorized", "reauthorized"]);
}

#[tokio::test]
async fn an_approval_after_five_minutes_offers_a_restart() {
    let (world, app, shop) = connected().await;
    let browser = app.browser();
    let consent = begin(&browser, "a").await;
    world.clock.advance(MINUTE * 5);
    assert_offers_a_restart(&app, &shop, &browser, &browser.approve(&consent).await).await;
}

#[tokio::test]
async fn a_callback_works_once_even_with_its_cookie_kept() {
    let (_world, app, shop) = connected().await;
    let browser = app.browser();
    let callback = browser.approve(&begin(&browser, "a").await).await;
    let copy = browser.copy();
    browser.get(&callback).await.expect(302);
    assert_offers_a_restart(&app, &shop, &copy, &callback).await;
}

#[tokio::test]
async fn a_callback_in_another_browser_offers_a_restart_and_spends_nothing() {
    let (_world, app, shop) = connected().await;
    let browser = app.browser();
    let callback = browser.approve(&begin(&browser, "a").await).await;
    assert_offers_a_restart(&app, &shop, &app.browser(), &callback).await;
    browser.get(&callback).await.expect(302);
}

#[tokio::test]
async fn a_changed_or_stale_callback_is_refused() {
    let (world, app, shop) = connected().await;
    let browser = app.browser();
    let callback = browser.approve(&begin(&browser, "a").await).await;
    assert_offers_a_restart(&app, &shop, &browser, &callback.replace("code=", "code=0")).await;
    world.clock.advance(SECOND * 91);
    assert_offers_a_restart(&app, &shop, &browser, &callback).await;
}

#[tokio::test]
async fn one_shops_state_does_not_connect_another() {
    let world = World::new().await;
    let (app, other) = (world.start(&[]).await, world.shop("b").await);
    let member = app.member("ann", "acme").await;
    let consent = member.begin_connecting("a").await.replace("/a.myshopify.com/", "/b.myshopify.com/");

    let page = member.consent(&consent).await.expect(400);

    assert_eq!(page.link("Start again"), "/settings/connect?shop=b.myshopify.com");
    assert_eq!((other.count("code").await, world.db.count("shops").await), (0, 0));
}

#[tokio::test]
async fn two_shops_are_connected_in_two_tabs_at_once() {
    let world = World::new().await;
    let (app, shops) = (world.start(&[]).await, [world.shop("a").await, world.shop("b").await]);
    let member = app.member("ann", "acme").await;
    let (first, second) = (member.begin_connecting("a").await, member.begin_connecting("b").await);

    let replies = <[Reply; 2]>::from(tokio::join!(member.consent(&first), member.consent(&second)));

    for (shop, reply) in shops.iter().zip(replies) {
        assert_eq!(reply.location(), format!("/settings/shops/{}?connected=1", shop.domain));
        assert_eq!(app.record(shop).await.tenant, "acme");
        app.query(shop).await.unwrap();
    }
}

#[tokio::test]
async fn a_refused_consent_says_so_and_its_restart_ends_on_the_same_page() {
    let (_world, app, shop) = connected().await;
    let browser = app.browser();
    let begun = browser.get(&format!("{AUTHORIZE}?shop=a&to=/orders/42")).await;

    let page = browser.get(&browser.decline(begun.location()).await).await.expect(403);

    assert_contains(&page.body, "declined at Shopify");
    assert_eq!(app.events(&shop).await, ["installed"]);
    let again = browser.get(&page.link("Start again")).await;
    assert!(browser.consent(again.location()).await.location().ends_with("/orders/42"));
}

#[tokio::test]
async fn a_code_that_shopify_does_not_redeem_gets_a_page_that_says_why_and_stores_nothing() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let member = app.member("ann", "acme").await;
    for (status, why) in [(400, "could not be used"), (503, "503")] {
        shop.fault(json!({ "on": "token", "status": status, "times": 0 })).await;
        let page = member.consent(&member.begin_connecting("a").await).await.expect(status);
        assert_contains(&page.body, why);
        assert_eq!(page.link("Start again"), "/settings/connect?shop=a.myshopify.com");
        world.clear_faults().await;
    }
    assert_eq!(world.db.count("shops").await, 0);
}

#[tokio::test]
async fn a_callback_signed_with_the_previous_secret_passes_and_the_new_one_is_sent() {
    let world = World::new().await;
    let shop = world.shop("a").await;
    world.configure(json!({ "client_secret": "the-new-secret", "sign_with_old_secret": true })).await;
    for (old_secret, status) in [("", 400), (SECRET, 302)] {
        let app = world
            .start(&[("SHOPIFY_API_SECRET", "the-new-secret"), ("SHOPIFY_OLD_API_SECRET", old_secret)])
            .await;
        let browser = app.browser();
        browser.consent(&begin(&browser, "a").await).await.expect(status);
    }
    assert_eq!(shop.report().await["last_client_secret"], "the-new-secret");
}

#[tokio::test]
async fn a_bare_link_leaves_a_disconnected_shop_so_and_offers_connect() {
    let (_world, app, shop) = connected().await;
    let browser = app.browser();
    let begun_before = begin(&browser, "a").await;
    app.post("/api/connection/disconnect", &shop, json!({})).await.expect(200);

    let page = browser.get(&format!("{AUTHORIZE}?shop=a")).await.expect(200);
    assert!(page.link("Connect in the Shopify admin").ends_with(&format!("/apps/{CLIENT_ID}/connection")));
    browser.consent(&begun_before).await.expect(409);
    assert_eq!(app.status(&shop).await, Status::Revoked);

    app.post("/api/connection/connect", &shop, json!({})).await.expect(200);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_bare_link_chooses_no_tenant_even_for_signed_in_staff() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let member = app.member("ann", "acme").await;
    let begun = member.get(&format!("{AUTHORIZE}?shop=a&tenant=acme")).await;
    member.consent(begun.location()).await.expect(302);
    assert_eq!(app.record(&shop).await.tenant, shop.as_str());
}
