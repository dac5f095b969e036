//! A link with which a merchant brings their shop into a tenant.

use crate::tests::support::*;

async fn invite(member: &TestMember) -> String {
    member.ask("invite-shop", json!({ "shop": "a" })).await
}

async fn accept(app: &TestApp, shop: &TestShop, link: &str) -> Reply {
    app.post("/api/connection/accept-invitation", shop, json!({ "token": token_of(link) })).await
}

#[tokio::test]
async fn a_merchant_sees_who_gets_what_and_only_a_press_accepts_once() {
    let (_world, app, shop) = connected().await;
    let link = invite(&app.member("ann", "acme").await).await;
    let landing = app.browser().get(&link).await;
    let (_, path) = landing.location().split_once(&format!("/store/a/apps/{CLIENT_ID}")).unwrap();

    let page = app.load(&shop, path, &shop.id_token().await).await.expect(200);
    for part in ["acme asks to link this shop", "ann@example.com", "View orders"] {
        assert_contains(&page.body, part);
    }
    assert_eq!(app.record(&shop).await.tenant, shop.as_str());

    accept(&app, &shop, &link).await.expect(200);
    assert_eq!(app.post("/api/connection/page", &shop, json!({})).await.json()["standing"]["tenant"], "acme");
    accept(&app, &shop, &link).await.expect(404);
    app.browser().get(&link).await.expect(404);
}

#[tokio::test]
async fn a_shop_without_the_app_is_led_through_the_install_first() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.bare_shop("a", json!({})).await);
    let link = invite(&app.member("ann", "acme").await).await;

    let page = app.browser().get(&link).await.expect(200);

    assert_contains(page.link("1. Install Shopmoor"), "/store/a/oauth/install");
    assert_contains(page.link("2. Review the invitation"), token_of(&link));
    shop.act("install", json!({})).await;
    accept(&app, &shop, &link).await.expect(200);
    assert_eq!(app.record(&shop).await.tenant, "acme");
}

#[tokio::test]
async fn another_shop_can_neither_accept_nor_spend_an_invitation() {
    let (_world, app, shop) = connected().await;
    let (link, other) = (invite(&app.member("ann", "acme").await).await, app.connect("b").await);
    accept(&app, &other, &link).await.expect(404);
    assert_eq!(app.record(&other).await.tenant, other.as_str());
    accept(&app, &shop, &link).await.expect(200);
}

#[tokio::test]
async fn an_invitation_ends_after_seven_days() {
    let (world, app, shop) = connected().await;
    let link = invite(&app.member("ann", "acme").await).await;
    world.clock.advance(DAY * 7 - SECOND);
    app.browser().get(&link).await.expect(302);
    world.clock.advance(SECOND);
    assert_contains(accept(&app, &shop, &link).await.expect(404).body, "Ask for a new one");
}

#[tokio::test]
async fn of_two_businesses_invitations_accepted_at_once_one_gets_the_shop() {
    let (_world, app, shop) = connected().await;
    let acme = invite(&app.member("ann", "acme").await).await;
    let bolt = invite(&app.member("bob", "bolt").await).await;

    let (first, second) = tokio::join!(accept(&app, &shop, &acme), accept(&app, &shop, &bolt));

    let tenant = app.record(&shop).await.tenant;
    let outcome = (first.status, second.status, tenant.as_str());
    assert!(matches!(outcome, (200, 409, "acme") | (409, 200, "bolt")), "{outcome:?}");
}
