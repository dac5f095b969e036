//! Who gets what from every server function. A new function needs a row in [`table`].

use std::collections::BTreeSet;

use leptos::server_fn::axum::server_fn_paths;
use reqwest::Method;

use super::support::*;

const SHOP: &str = "guarded.myshopify.com";
/// What only the tenant `acme` and its shop may learn.
const PRIVATE: [&str; 4] = [SHOP, "Guarded", "acme", "ann@example.com"];

/// The caller whom a row's arguments suit.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Merchant,
    Member,
    Administrator,
}

/// A function's path after `/api/`, its owner, arguments that aim at `acme`, and the status that
/// another tenant gets. 200 is for a function that serves each caller their own data.
type Row = (&'static str, Owner, Value, u16);

/// The owners make these calls in order, so those that take something away come last.
fn table(invitation: &str) -> Vec<Row> {
    use Owner::{Administrator, Member, Merchant};

    let (shop, bob) = (|| json!({ "shop": SHOP }), || json!({ "email": "bob@example.com" }));
    let listing = json!({ "listing": { "text": "", "status": "", "tenant": "acme", "page": 1 } });
    let colleague = json!({ "email": "new@example.com", "tenant": "acme", "is_admin": false });
    vec![
        ("home", Merchant, shop(), 200),
        ("shop", Merchant, shop(), 200),
        ("connection", Merchant, shop(), 200),
        ("connection/page", Merchant, shop(), 200),
        ("connection/check", Merchant, shop(), 200),
        ("connection/invitation", Merchant, json!({ "token": invitation }), 200),
        ("connection/accept-invitation", Merchant, json!({ "token": invitation }), 404),
        ("staff/me", Member, json!({}), 200),
        ("staff/shops", Member, listing, 200),
        ("staff/shop", Member, shop(), 404),
        ("staff/check-shop", Member, shop(), 404),
        ("staff/refresh-shop", Member, shop(), 404),
        ("staff/reauthorize-shop", Member, shop(), 404),
        ("staff/connect", Member, shop(), 409),
        ("staff/invite-shop", Member, shop(), 409),
        ("staff/team", Member, json!({}), 200),
        ("staff/invite-member", Member, colleague, 404),
        ("staff/tenants", Administrator, json!({}), 403),
        ("staff/create-tenant", Administrator, json!({ "name": "New" }), 403),
        ("staff/end-sessions", Member, bob(), 404),
        ("staff/reset-member", Administrator, bob(), 403),
        ("staff/remove-member", Member, bob(), 404),
        ("connection/disconnect", Merchant, shop(), 200),
        ("connection/connect", Merchant, shop(), 200),
        ("staff/disconnect-shop", Member, json!({ "shop": SHOP, "uninstall": true }), 404),
        ("staff/move-shop", Administrator, json!({ "shop": SHOP, "tenant": "rival" }), 404),
    ]
}

/// The tenant `acme`, with a shop and two members, and the tenant `rival`.
struct Scene {
    world: World,
    app: TestApp,
    shop: TestShop,
    rival_shop: TestShop,
    admin: TestMember,
    ann: TestMember,
    bob: TestMember,
    rival: TestMember,
    /// A browser with no cookie, as the admin's iframe is.
    frame: Browser,
    invitation: String,
}

impl Scene {
    async fn new() -> Self {
        let world = World::new().await;
        let app = world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await;
        let (shop, ann) = (app.connect_in("guarded", "acme").await, app.member("ann", "acme").await);
        Self {
            invitation: token_of(&ann.ask("invite-shop", json!({ "shop": SHOP })).await).to_owned(),
            rival_shop: app.connect_in("other", "rival").await,
            admin: app.administrator().await,
            bob: app.member("bob", "acme").await,
            rival: app.member("eve", "rival").await,
            frame: app.browser(),
            world,
            app,
            shop,
            ann,
        }
    }

    async fn call(&self, (name, _, arguments, _): &Row, browser: &Browser, shop: Option<&TestShop>) -> Reply {
        let (path, method) = server_fn_paths().find(|(path, _)| *path == format!("/api/{name}")).unwrap();
        let request = browser.request(method.clone(), path);
        let mut request =
            if method == Method::GET { request.query(arguments) } else { request.json(arguments) };
        if let Some(shop) = shop {
            request = request.bearer_auth(shop.id_token().await);
        }
        browser.send(request).await
    }

    async fn call_as_owner(&self, row: &Row) {
        let reply = match row.1 {
            Owner::Merchant => self.call(row, &self.frame, Some(&self.shop)).await,
            Owner::Member => self.call(row, &self.ann, None).await,
            Owner::Administrator => self.call(row, &self.admin, None).await,
        };
        assert_eq!(reply.status, 200, "{}: {reply:?}", row.0);
    }

    /// Whatever a stranger's call must leave as it is.
    async fn state(&self) -> Value {
        json!({
            "shop": self.admin.call("shop", json!({ "shop": SHOP })).await.expect(200).json(),
            "team": self.admin.call("team", json!({})).await.expect(200).json(),
            "signed_in": self.bob.is_signed_in().await,
            "invitations": self.world.db.count("invitations").await,
            "grants": self.world.db.count("oauth_states").await,
            "shopify": self.shop.report().await,
        })
    }
}

#[tokio::test]
async fn no_server_function_gives_anything_to_nobody_the_other_kind_of_user_or_another_tenant() {
    let scene = Scene::new().await;
    let table = table(&scene.invitation);
    let listed: BTreeSet<_> = table.iter().map(|(name, ..)| format!("/api/{name}")).collect();
    let registered: BTreeSet<_> = server_fn_paths().map(|(path, _)| path.to_owned()).collect();
    assert_eq!(listed, registered, "each server function needs a row in the table");

    let before = scene.state().await;
    for row @ (name, owner, arguments, status) in &table {
        let nobody = scene.call(row, &scene.frame, None).await;
        let (other_kind, other_tenant) = if *owner == Owner::Merchant {
            (
                scene.call(row, &scene.admin, None).await,
                scene.call(row, &scene.frame, Some(&scene.rival_shop)).await,
            )
        } else {
            (
                scene.call(row, &scene.frame, Some(&scene.shop)).await,
                scene.call(row, &scene.rival, None).await,
            )
        };
        for (reply, status) in [(nobody, 401), (other_kind, 401), (other_tenant, *status)] {
            assert_eq!(reply.status, status, "{name}: {reply:?}");
            // A refusal may repeat what the caller typed.
            let typed = |text: &str| status != 200 && arguments.to_string().contains(text);
            for private in PRIVATE.into_iter().filter(|private| !typed(private)) {
                assert!(!reply.body.contains(private), "{name} gave away {private}: {reply:?}");
            }
        }
        if *owner == Owner::Administrator {
            assert_eq!(scene.call(row, &scene.ann, None).await.status, 403, "{name}");
        }
        assert_eq!(scene.state().await, before, "{name}");
    }
    // Otherwise a refusal could be for the arguments rather than the caller.
    for row in &table {
        scene.call_as_owner(row).await;
    }
}

#[tokio::test]
async fn no_settings_page_shows_anything_to_a_merchant_or_another_tenant() {
    let Scene { app, shop, rival, .. } = &Scene::new().await;
    for page in ["", "?tenant=acme", "/shops/guarded", "/connect", "/team", "/tenants"] {
        let path = format!("/settings{page}");
        assert!(app.call(&path, &shop.id_token().await).await.location().starts_with("/settings/sign-in"));
        let body = rival.get(&path).await.body;
        assert_contains(&body, &rival.email);
        for private in ["Guarded", "ann@example.com", "head-office"] {
            assert_lacks(&body, private);
        }
    }
}

#[tokio::test]
async fn no_response_to_a_browser_holds_a_shopify_token() {
    let scene = Scene::new().await;
    let Scene { shop, admin, ann, frame, .. } = &scene;
    ann.consent(&ann.begin_connecting(SHOP).await).await.expect(302);
    for page in ["", "/shops/guarded", "/connect", "/team", "/tenants"] {
        admin.get(&format!("/settings{page}")).await.expect(200);
    }
    for page in ["/", "/connection"] {
        frame.get(&format!("{page}?embedded=1&id_token={}", shop.id_token().await)).await.expect(200);
    }
    for row in &table(&scene.invitation) {
        scene.call_as_owner(row).await;
    }

    let received = admin.received() + &ann.received() + &frame.received();
    let tokens: Vec<String> = serde_json::from_value(shop.report().await["tokens"].take()).unwrap();
    assert!(tokens.len() >= 6 && received.contains(SHOP));
    for secret in tokens.iter().map(String::as_str).chain([SECRET, KEY]) {
        assert!(!received.contains(secret), "{secret} was sent to a browser");
    }
}
