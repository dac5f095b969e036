//! Inviting, resetting and removing staff.

use crate::tests::support::*;

const NEW_PASSWORD: &str = "another long password";

fn invitation(email: &str) -> Value {
    json!({ "email": email, "tenant": "", "is_admin": false })
}

#[tokio::test]
async fn an_invited_colleague_joins_the_inviters_tenant_by_a_link_that_works_once() {
    let app = World::new().await.start(&[]).await;
    let (ann, bob) = (app.member("ann", "acme").await, app.browser());
    let link = ann.ask("invite-member", invitation("Bob@example.com")).await;
    assert_contains(bob.get(&link).await.expect(200).body, "bob@example.com");

    let wishful =
        [("token", token_of(&link)), ("password", PASSWORD), ("email", "eve@x"), ("business", "Other")];
    bob.submit("/settings/join", &wishful).await.expect(303);

    let me = bob.call("me", json!({})).await.json();
    assert_eq!([&me["email"], &me["tenant"]], ["bob@example.com", "acme"]);
    assert_eq!(me["is_admin"], false);
    app.browser().choose_password(&link, NEW_PASSWORD).await.expect(404);
}

#[tokio::test]
async fn a_password_link_ends_after_three_days() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let link = app.member("ann", "acme").await.ask("invite-member", invitation("bob@example.com")).await;
    world.clock.advance(DAY * 3 - SECOND);
    app.browser().get(&link).await.expect(200);
    world.clock.advance(SECOND);
    assert_contains(
        app.browser().choose_password(&link, PASSWORD).await.expect(404).body,
        "ask for a new one",
    );
}

#[tokio::test]
async fn inviting_an_address_that_has_an_account_gives_no_link_to_it() {
    let app = World::new().await.start(&[]).await;
    let (ann, eve) = (app.member("ann", "acme").await, app.member("eve", "rival").await);
    eve.call("invite-member", invitation(" ANN@example.com")).await.expect(409);
    eve.call("invite-member", invitation("not an address")).await.expect(400);
    assert_eq!(ann.call("me", json!({})).await.json()["tenant"], "acme");
}

#[tokio::test]
async fn a_reset_ends_the_password_the_sessions_and_earlier_links() {
    let app = World::new().await.start(&[]).await;
    let (admin, ann) = (app.administrator().await, app.member("ann", "acme").await);
    let earlier = admin.ask("reset-member", json!({ "email": ann.email })).await;
    let link = admin.ask("reset-member", json!({ "email": ann.email })).await;

    assert!(!ann.is_signed_in().await);
    ann.sign_in(&ann.email, PASSWORD).await.expect(403);
    ann.choose_password(&earlier, NEW_PASSWORD).await.expect(404);
    ann.choose_password(&link, NEW_PASSWORD).await.expect(303);
    ann.sign_in(&ann.email, NEW_PASSWORD).await.expect(303);
}

#[tokio::test]
async fn ending_a_members_sessions_ends_them_all_and_keeps_the_password() {
    let app = World::new().await.start(&[]).await;
    let (ann, bob, phone) = (app.member("ann", "acme").await, app.member("bob", "acme").await, app.browser());
    phone.sign_in(&bob.email, PASSWORD).await.expect(303);

    ann.call("end-sessions", json!({ "email": bob.email })).await.expect(200);

    assert_eq!(
        [ann.is_signed_in().await, bob.is_signed_in().await, phone.is_signed_in().await],
        [true, false, false]
    );
    bob.sign_in(&bob.email, PASSWORD).await.expect(303);
}

#[tokio::test]
async fn a_removed_member_loses_their_session_their_invitations_and_a_grant_under_way() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let (ann, bob) = (app.member("ann", "acme").await, app.member("bob", "acme").await);
    let (invitation, consent) =
        (bob.ask("invite-shop", json!({ "shop": "a" })).await, bob.begin_connecting("a").await);

    ann.call("remove-member", json!({ "email": bob.email })).await.expect(200);

    assert!(!bob.is_signed_in().await);
    bob.sign_in(&bob.email, PASSWORD).await.expect(403);
    bob.get(&invitation).await.expect(404);
    bob.consent(&consent).await.expect(400);
    assert_eq!(shop.count("code").await, 0);
}

#[tokio::test]
async fn nobody_can_remove_or_reset_themselves() {
    let app = World::new().await.start(&[]).await;
    let admin = app.administrator().await;
    for function in ["remove-member", "reset-member"] {
        admin.call(function, json!({ "email": " Admin@Example.com " })).await.expect(403);
    }
    assert!(admin.is_signed_in().await);
}

#[tokio::test]
async fn a_member_can_neither_make_nor_touch_an_administrator_of_their_own_tenant() {
    let app = World::new().await.start(&[]).await;
    let (admin, ann) = (app.administrator().await, app.member("ann", "head-office").await);
    ann.call("invite-member", json!({ "email": "eve@example.com", "tenant": "", "is_admin": true }))
        .await
        .expect(403);
    for function in ["remove-member", "reset-member", "end-sessions"] {
        ann.call(function, json!({ "email": admin.email })).await.expect(403);
    }
    assert!(admin.is_signed_in().await);
}

#[tokio::test]
async fn a_password_link_ends_when_whoever_made_it_is_removed_or_reset() {
    for function in ["remove-member", "reset-member"] {
        let app = World::new().await.start(&[]).await;
        let (admin, ann) = (app.administrator().await, app.member("ann", "acme").await);
        let anns = ann.ask("invite-member", invitation("alias@example.com")).await;
        let admins = admin.ask("invite-member", invitation("new@example.com")).await;

        admin.call(function, json!({ "email": ann.email })).await.expect(200);

        app.browser().choose_password(&anns, NEW_PASSWORD).await.expect(404);
        app.browser().choose_password(&admins, NEW_PASSWORD).await.expect(303);
    }
}
