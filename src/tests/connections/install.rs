//! The first open: verify, claim, exchange and store.

use futures_util::future::join_all;

use crate::{
    config::DEFAULT_SCOPES,
    connections::AuthError,
    model::{Scopes, TokenKind},
    tests::support::*,
};

#[tokio::test]
async fn the_first_open_connects_the_shop_with_an_expiring_pair_in_a_tenant_of_its_own() {
    let (world, app, shop) = connected().await;
    let (record, now) = (app.record(&shop).await, world.clock.now());
    assert_eq!((record.status, record.token_kind), (Status::Active, Some(TokenKind::Expiring)));
    assert_eq!(record.scopes, Scopes::parse(DEFAULT_SCOPES));
    assert_eq!(
        (record.access_expires_at, record.refresh_expires_at),
        (Some(now + HOUR), Some(now + DAY * 90))
    );
    assert_eq!(shop.report().await["non_expiring_grants"], 0);
    let other = app.connect("b").await;
    assert_ne!(app.record(&other).await.tenant, record.tenant);
    app.query(&shop).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn ten_parallel_first_requests_on_two_replicas_make_one_exchange_and_one_set_up() {
    let world = World::new().await;
    let (apps, shop) = ([world.start(&[]).await, world.start(&[]).await], world.shop("a").await);
    shop.fault(json!({ "on": "token", "delay_ms": 200 })).await;
    let token = shop.id_token().await;
    for reply in join_all((0..10).map(|n| apps[n % 2].call("/api/connection", &token))).await {
        assert_eq!(reply.expect(200).json()["status"], "active");
    }
    assert_eq!((shop.count("exchange").await, world.db.count("shops").await), (1, 1));
    assert_eq!(world.db.count("jobs WHERE kind = 'set-up-shop' AND generation = 0").await, 1);
    assert_eq!(apps[0].events(&shop).await, ["installed"]);
}

#[tokio::test]
async fn one_token_serves_many_requests_and_none_of_them_calls_shopify() {
    let (world, app, shop) = connected().await;
    let (token, before) = (shop.id_token().await, shop.report().await);
    let claims = world.db.count("replay_ledger").await;
    for _ in 0..3 {
        app.load(&shop, "/", &token).await.expect(200);
        app.call("/api/connection", &token).await.expect(200);
    }
    assert_eq!((shop.report().await, world.db.count("replay_ledger").await), (before, claims));
}

#[tokio::test]
async fn a_failed_exchange_gives_shopifys_status_and_code_and_spends_the_token_on_every_replica() {
    let world = World::new().await;
    let (app, replica, shop) = (world.start(&[]).await, world.start(&[]).await, world.shop("a").await);
    shop.fault(json!({ "on": "token", "status": 400, "body": r#"{"error":"invalid_subject_token"}"# })).await;
    let token = shop.claims().with("jti", "the-jti").sign();
    assert_eq!(
        app.connections.authenticate(&token, None).await.unwrap_err(),
        AuthError::ExchangeFailed { status: Some(400), code: Some("invalid_subject_token".into()) }
    );
    assert_eq!(replica.connections.authenticate(&token, None).await.unwrap_err(), AuthError::Replay);
    assert!(app.call("/api/connection", &token).await.asks_for_a_new_id_token());
    assert_eq!((shop.count("exchange").await, world.db.count("shops").await), (1, 0));

    assert_eq!(world.db.texts("SELECT claim FROM replay_ledger").await, ["shopify:a.myshopify.com:the-jti"]);
    let expiry = (world.clock.now() + SECOND * 70).as_millisecond();
    assert_eq!(world.db.number("SELECT expires_at FROM replay_ledger").await, expiry);
    app.open(&shop).await.expect(200);
}

#[tokio::test]
async fn one_claim_covers_the_retries_after_a_transient_failure() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    shop.fault(json!({ "on": "token", "status": 503 })).await;
    shop.fault(json!({ "on": "token", "drop": true, "apply": true })).await;
    app.open(&shop).await.expect(200);
    assert_eq!((shop.count("exchange").await, world.db.count("replay_ledger").await), (3, 1));
    app.connections.refresh(&shop).await.unwrap();
}

#[tokio::test]
async fn after_a_failed_exchange_the_page_says_so_and_waits_for_another_token() {
    for status in [400, 503] {
        let world = World::new().await;
        let (app, shop) = (world.start(&[]).await, world.shop("a").await);
        let body = r#"{"error":"invalid_subject_token"}"#;
        shop.fault(json!({ "on": "token", "status": status, "body": body, "times": 0 })).await;
        let (token, mut pages) = (shop.id_token().await, Vec::new());
        // The second load is App Bridge handing back the token that the first one spent.
        for _ in 0..2 {
            let reply = app.load(&shop, "/", &token).await;
            pages.push(if reply.status == 302 { app.get(reply.location()).fetch().await } else { reply });
            world.clear_faults().await;
        }
        for page in &pages {
            assert_contains(&page.body, "Reconnecting to Shopify");
            assert_lacks(&page.body, &token);
            assert_eq!(page.attribute("data-refused").unwrap().len(), 16);
        }
        let target = pages[1].attribute("data-target").unwrap();
        app.get(&format!("{target}&id_token={}", shop.id_token().await)).fetch().await.expect(200);
        assert_eq!(app.status(&shop).await, Status::Active);
    }
}

#[tokio::test]
async fn a_redirect_from_the_token_endpoint_is_not_followed() {
    let world = World::new().await;
    let (app, shop, other) = (world.start(&[]).await, world.shop("a").await, world.shop("b").await);
    let location = format!("{}/b.myshopify.com/admin/oauth/access_token", world.sandbox_url);
    shop.fault(json!({ "on": "token", "status": 307, "headers": { "location": location }, "times": 0 }))
        .await;
    app.call("/api/connection", &shop.id_token().await).await.expect(503);
    assert_eq!(other.count("exchange").await, 0);
}

#[tokio::test]
async fn the_connection_survives_a_restart() {
    let (world, app, shop) = connected().await;
    app.stop().await;
    let app = world.start(&[]).await;
    app.open(&shop).await.expect(200);
    app.query(&shop).await.unwrap();
    assert_eq!((shop.count("exchange").await, &app.url), (1, &world.app_url));
}

#[tokio::test]
async fn a_disconnected_shop_stays_so_when_it_is_opened() {
    let (world, app, shop) = connected().await;
    app.connections.disconnect(&shop, false).await.unwrap();
    assert_contains(app.open(&shop).await.expect(403).body, "This shop is disconnected");
    assert_eq!((app.status(&shop).await, shop.count("exchange").await), (Status::Revoked, 1));
    assert_eq!(world.db.count("tokens").await, 0);
    assert_eq!(app.query(&shop).await, shop.error(TokenError::NotConnected));
}

#[tokio::test]
async fn a_reinstall_after_an_uninstall_reconnects_by_itself() {
    let (_world, app, shop) = connected().await;
    app.connections.disconnect(&shop, true).await.unwrap();
    assert_eq!(shop.report().await["installed"], false);
    shop.act("install", json!({})).await;
    app.open(&shop).await.expect(200);
    app.query(&shop).await.unwrap();
    assert_eq!(app.events(&shop).await, ["installed", "uninstalled", "installed"]);
}

#[tokio::test]
async fn no_secret_reaches_the_log_the_html_or_the_database() {
    let (log, world) = (Log::capture(), World::new().await);
    let (app, shop) = (world.start(&[("SHOPMOOR_ONLINE_TOKENS", "true")]).await, world.shop("a").await);
    let (mut secrets, mut shown) = (vec![SECRET.to_owned(), KEY.to_owned()], String::new());
    // A description could quote whatever was sent.
    let quoting = json!({ "error": "invalid_request", "error_description": SECRET }).to_string();
    let failures =
        [json!({ "on": "token", "status": 400, "body": quoting }), json!({ "on": "any", "drop": true })];
    for failure in failures.iter().cycle().take(4) {
        shop.fault(failure.clone()).await;
        for _ in 0..2 {
            let token = shop.id_token().await;
            shown += &format!("{:?}", app.load(&shop, "/", &token).await);
            shown += &format!("{:?}", app.call("/api/shop", &token).await);
            shown += &format!("{:?}", app.connections.authenticate(&token, None).await);
            secrets.push(token.rsplit('.').next().unwrap().to_owned());
        }
        app.work().await;
        world.clock.advance(HOUR);
    }
    assert_contains(log.text(), "a token could not be renewed");
    assert!(app.events(&shop).await.contains(&"refreshed".to_owned()));
    secrets.extend(serde_json::from_value::<Vec<String>>(shop.report().await["tokens"].take()).unwrap());
    shown += &format!("{:?}", &app.settings);
    let stored = world.db.dump().await;
    assert_contains(&stored, "a.myshopify.com");
    for secret in secrets {
        assert_lacks(log.text(), &secret);
        assert_lacks(&shown, &secret);
        assert!(!stored.contains(&secret), "{secret} is in the database");
    }
}
