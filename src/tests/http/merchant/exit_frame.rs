//! Leaving the iframe, and where that may lead.

use crate::{shopify::target::with_query, tests::support::*};

async fn exit(app: &TestApp, to: &str) -> Reply {
    app.get(&with_query("/exitframe", [("shop", "a.myshopify.com"), ("to", to)])).fetch().await
}

#[tokio::test]
async fn a_grant_asked_for_in_the_frame_leaves_it_without_a_cookie_and_ends_on_the_same_page() {
    let (world, app, _shop) = connected().await;
    let inside =
        app.get("/shopify/oauth/authorize?embedded=1&shop=a.myshopify.com&to=/orders/42").fetch().await;
    assert!(inside.location().starts_with("/exitframe?"));
    let page = app.get(inside.location()).fetch().await.expect(200);
    assert_contains(&page.body, "Reauthorizing");
    assert_eq!(page.attribute("target").unwrap(), "_top");
    assert_eq!((inside.header("set-cookie"), page.header("set-cookie")), (None, None));

    let top = app.browser();
    let done = top.consent(top.get(&page.link("Continue to Shopify")).await.location()).await;

    let admin = format!("{}/admin.shopify.com/store/a", world.sandbox_url);
    assert_eq!(done.location(), format!("{admin}/apps/{CLIENT_ID}/orders/42"));
}

#[tokio::test]
async fn an_exit_may_lead_to_the_app_and_to_its_own_pages_in_this_shops_admin() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let own = format!("{}/orders?page=2", world.app_url);
    for to in ["/orders?page=2", &own] {
        assert_eq!(exit(&app, to).await.expect(200).link("Continue to Shopify"), own);
    }
    for to in [
        format!("a.myshopify.com/admin/oauth/authorize?client_id={CLIENT_ID}&scope=read_orders"),
        format!("admin.shopify.com/store/a/oauth/install?client_id={CLIENT_ID}"),
        format!("admin.shopify.com/store/a/apps/{CLIENT_ID}/orders/42"),
        "admin.shopify.com/store/a/charges/1/2/confirm".to_owned(),
    ] {
        let page = exit(&app, &format!("https://{to}")).await.expect(200);
        assert_eq!(page.link("Continue to Shopify"), format!("{}/{to}", world.sandbox_url));
    }
}

#[tokio::test]
async fn any_other_exit_or_return_target_is_refused_and_not_echoed() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let authorize = "https://a.myshopify.com/admin/oauth/authorize";
    for to in [
        "https://other.invalid/",
        "//other.invalid",
        "/\\other.invalid",
        "/.//other.invalid",
        "/</script>other.invalid",
        "javascript:other.invalid",
        &format!("{}@other.invalid/", world.app_url),
        "https://a.myshopify.com/pages/other.invalid",
        "https://a.myshopify.com/admin/charges/1/../../../other.invalid",
        "https://admin.shopify.com/store/a/apps/other.invalid",
        &format!("https://admin.shopify.com/store/b/apps/{CLIENT_ID}/other.invalid"),
        &format!("{authorize}?client_id=other.invalid"),
        &format!("{authorize}?client_id={CLIENT_ID}&client_id=other.invalid"),
        &format!("{authorize}?client_id={CLIENT_ID}&redirect_uri=https://other.invalid/"),
    ] {
        let returning = with_query("/shopify/oauth/authorize", [("shop", "a"), ("to", to)]);
        for reply in [exit(&app, to).await, app.get(&returning).fetch().await] {
            assert_lacks(format!("{:?}", reply.expect(400)), "other.invalid");
        }
    }
    assert_eq!(world.db.count("oauth_states").await, 0);
}
