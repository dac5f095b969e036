//! Which tenant a shop is in, and who can change that.

use crate::tests::support::*;

#[tokio::test]
async fn an_administrator_creates_tenants_whose_ids_come_from_their_names() {
    let (_world, app, _shop) = connected().await;
    let admin = app.administrator().await;
    assert_eq!(admin.ask("create-tenant", json!({ "name": " Acme\0& Sons " })).await, "acme-sons");
    assert_eq!(admin.ask("create-tenant", json!({ "name": "a.myshopify.com" })).await, "a-myshopify-com");
    admin.call("create-tenant", json!({ "name": "ACME sons" })).await.expect(409);
    admin.call("create-tenant", json!({ "name": "…" })).await.expect(400);

    let listed = admin.call("tenants", json!({})).await.json();
    let mut ids: Vec<_> =
        listed.as_array().unwrap().iter().map(|tenant| tenant["id"].as_str().unwrap()).collect();
    ids.sort_unstable();
    assert_eq!(ids, ["a-myshopify-com", "acme-sons", "head-office"]);
}

#[tokio::test]
async fn a_moved_shop_leaves_one_tenants_sight_for_anothers_and_keeps_working() {
    let app = World::new().await.start(&[]).await;
    let (admin, shop) = (app.administrator().await, app.connect_in("a", "acme").await);
    let (ann, bob) = (app.member("ann", "acme").await, app.member("bob", "bolt").await);
    let to = |tenant: &str| json!({ "shop": "a", "tenant": tenant });
    ann.call("move-shop", to("bolt")).await.expect(403);
    for unknown in ["nowhere", "bolt\0", ""] {
        admin.call("move-shop", to(unknown)).await.expect(404);
    }

    admin.call("move-shop", to("bolt")).await.expect(200);

    ann.call("shop", json!({ "shop": "a" })).await.expect(404);
    let latest = &bob.call("shop", json!({ "shop": "a" })).await.expect(200).json()["history"][0];
    assert_eq!([&latest["event"], &latest["detail"]], ["moved", "to bolt"]);
    assert_contains(&latest["actor"], &admin.email);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_consent_takes_a_shop_from_its_own_tenant_or_from_one_without_staff() {
    let (world, app, own) = connected().await;
    let (unstaffed, ann) = (app.connect_in("b", "empty").await, app.member("ann", "acme").await);
    for shop in [own, unstaffed] {
        let consent = ann.begin_connecting(shop.as_str()).await;
        assert_ne!(app.record(&shop).await.tenant, "acme");
        ann.consent(&consent).await.expect(302);
        assert_eq!(app.record(&shop).await.tenant, "acme");
    }
    assert_eq!(world.db.texts("SELECT id FROM tenants ORDER BY id").await, ["acme", "empty"]);
}

#[tokio::test]
async fn a_staffed_tenants_shop_cannot_be_taken_even_by_a_grant_begun_earlier_or_once_disconnected() {
    let (_world, app, shop) = connected().await;
    let (ann, eve) = (app.member("ann", "acme").await, app.member("eve", "rival").await);
    let earlier = eve.begin_connecting("a").await;
    ann.consent(&ann.begin_connecting("a").await).await.expect(302);

    assert_contains(eve.consent(&earlier).await.expect(409).body, "linked to another business");
    assert_eq!(shop.count("code").await, 1);
    ann.ask("disconnect-shop", json!({ "shop": "a", "uninstall": false })).await;
    eve.call("connect", json!({ "shop": "a" })).await.expect(409);

    assert_eq!(app.record(&shop).await.tenant, "acme");
}

#[tokio::test]
async fn an_administrators_reauthorization_leaves_the_shop_in_its_tenant() {
    let app = World::new().await.start(&[]).await;
    let (admin, shop) = (app.administrator().await, app.connect_in("a", "acme").await);
    admin.consent(&admin.ask("reauthorize-shop", json!({ "shop": "a" })).await).await.expect(302);
    assert_eq!(app.record(&shop).await.tenant, "acme");
    assert_eq!(app.events(&shop).await, ["installed", "moved", "reauthorized"]);
}

#[tokio::test]
async fn a_reauthorization_begun_before_a_move_does_not_revive_the_new_tenants_shop() {
    let app = World::new().await.start(&[]).await;
    let (shop, ann) = (app.connect_in("a", "acme").await, app.member("ann", "acme").await);
    let admin = app.administrator().await;
    let earlier = ann.ask("reauthorize-shop", json!({ "shop": "a" })).await;
    admin.ask("move-shop", json!({ "shop": "a", "tenant": "head-office" })).await;
    admin.ask("disconnect-shop", json!({ "shop": "a", "uninstall": false })).await;

    ann.consent(&earlier).await.expect(404);

    assert_eq!((app.status(&shop).await, shop.count("code").await), (Status::Revoked, 0));
}

#[tokio::test]
async fn a_moved_shops_history_names_neither_its_old_tenant_nor_that_tenants_staff() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let (admin, ann, bob) =
        (app.administrator().await, app.member("ann", "acme").await, app.member("bob", "bolt").await);
    ann.consent(&ann.begin_connecting("a").await).await.expect(302);
    admin.call("move-shop", json!({ "shop": "a", "tenant": "bolt" })).await.expect(200);
    bob.call("refresh-shop", json!({ "shop": "a" })).await.expect(200);

    let page = format!("/settings/shops/{}", shop.domain);
    let (bobs, admins) = (bob.get(&page).await.expect(200).body, admin.get(&page).await.expect(200).body);

    for old in ["to acme", "ann@example.com"] {
        assert_lacks(&bobs, old);
        assert_contains(&admins, old);
    }
    assert_contains(&bobs, "staff bob@example.com");
}
