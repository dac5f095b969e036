//! Asking for a token gives a working one or a typed reason.

use crate::tests::support::*;

#[tokio::test]
async fn a_token_is_refreshed_five_minutes_early_and_no_sooner() {
    let (world, app, shop) = connected().await;
    let first = app.token(&shop).await.unwrap();
    world.clock.advance(MINUTE * 55 - SECOND);
    assert_eq!(app.token(&shop).await.unwrap(), first);
    world.clock.advance(SECOND);
    assert_ne!(app.token(&shop).await.unwrap(), first);
    assert_eq!(app.record(&shop).await.access_expires_at, Some(world.clock.now() + HOUR));
    assert_eq!(shop.count("refresh").await, 1);
}

#[tokio::test]
async fn an_open_refreshes_rather_than_exchanges() {
    let (world, app, shop) = connected().await;
    world.clock.advance(DAY * 89);
    app.open(&shop).await.expect(200);
    assert_eq!((shop.count("refresh").await, shop.count("exchange").await), (1, 1));
}

#[tokio::test]
async fn an_open_after_the_refresh_token_has_run_out_exchanges() {
    let (world, app, shop) = connected().await;
    world.clock.advance(DAY * 91);
    app.open(&shop).await.expect(200);
    assert_eq!(shop.count("exchange").await, 2);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_rotation_whose_reply_is_lost_is_repeated_with_the_same_refresh_token() {
    let (world, app, shop) = connected().await;
    for mut fault in [
        json!({ "status": 520, "body": "error code: 520" }),
        json!({ "drop": true }),
        json!({ "body": "{}" }),
    ] {
        (fault["on"], fault["apply"]) = (json!("token"), json!(true));
        shop.fault(fault).await;
        world.clock.advance(HOUR);
        let before = shop.count("refresh").await;
        app.query(&shop).await.unwrap();
        assert_eq!(shop.count("refresh").await, before + 2);
    }
}

#[tokio::test]
async fn a_rotation_whose_every_reply_is_lost_is_recovered_days_and_a_restart_later() {
    let (world, app, shop) = connected().await;
    shop.fault(json!({ "on": "token", "drop": true, "apply": true, "times": 3 })).await;
    assert!(matches!(app.connections.refresh(&shop).await, Err(TokenError::Unreachable(_))));
    app.stop().await;
    world.clock.advance(DAY * 3);
    world.start(&[]).await.query(&shop).await.unwrap();
}

#[tokio::test]
async fn transient_failures_back_off_and_never_change_the_status() {
    let (world, app, shop) = connected().await;
    world.clock.advance(HOUR);
    for status in [500, 503, 429, 408, 404] {
        shop.fault(json!({ "on": "token", "status": status, "times": 3 })).await;
        let cause = format!("the token endpoint answered {status}");
        assert_eq!(app.token(&shop).await, Err(TokenError::Unreachable(cause).into()));
        let waits = world.clock.take_waits();
        assert!(matches!(waits[..], [first, second] if first < second), "{waits:?}");
    }
    assert_eq!(app.events(&shop).await, ["installed"]);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn the_token_endpoints_retry_after_is_honoured_unless_it_is_long() {
    let (world, app, shop) = connected().await;
    let busy = |seconds| json!({ "on": "token", "status": 429, "headers": { "retry-after": seconds } });
    shop.fault(busy("2.0")).await;
    app.connections.refresh(&shop).await.unwrap();
    shop.fault(busy("3600")).await;
    assert!(matches!(app.connections.refresh(&shop).await, Err(TokenError::Unreachable(_))));
    assert_eq!((world.clock.take_waits(), shop.count("refresh").await), (vec![SECOND * 2], 3));
}

#[tokio::test]
async fn the_old_token_is_lent_while_it_lasts_if_its_early_renewal_fails() {
    for status in [503, 403] {
        let (world, app, shop) = connected().await;
        let old = app.token(&shop).await.unwrap();
        shop.fault(json!({ "on": "token", "status": status, "times": 0 })).await;
        world.clock.advance(MINUTE * 56);
        assert_eq!(app.token(&shop).await.unwrap(), old);
        world.clock.advance(MINUTE * 4);
        app.token(&shop).await.unwrap_err();
        assert_eq!(app.status(&shop).await, Status::Active);
    }
}

#[tokio::test]
async fn a_token_endpoint_that_hangs_holds_up_no_call_and_no_page_while_the_old_token_lasts() {
    let (world, app, shop) = connected().await;
    shop.fault(json!({ "on": "token", "delay_ms": 60_000, "times": 0 })).await;
    world.clock.advance(MINUTE * 56);
    let both = async { tokio::join!(app.query(&shop), app.open(&shop)) };
    let (called, page) = tokio::time::timeout(SECOND * 9, both).await.unwrap();
    assert_eq!((called, page.status), (Ok(()), 200));
}

#[tokio::test]
async fn a_connected_shops_page_opens_during_an_outage() {
    let (world, app, shop) = connected().await;
    shop.fault(json!({ "on": "any", "status": 503, "times": 0 })).await;
    world.clock.advance(DAY);
    app.open(&shop).await.expect(200);
    assert_eq!((app.status(&shop).await, shop.count("exchange").await), (Status::Active, 1));
}

#[tokio::test]
async fn a_refused_refresh_token_makes_the_shop_invalid_until_the_merchant_opens_the_app() {
    for (status, code) in [(401, "invalid_request"), (400, "invalid_grant")] {
        let (world, app, shop) = connected().await;
        shop.fault(json!({ "on": "token", "status": status, "body": json!({ "error": code }).to_string() }))
            .await;
        app.connections.refresh(&shop).await.unwrap_err();
        assert_eq!((app.status(&shop).await, world.db.count("tokens").await), (Status::Invalid, 2));
        assert_eq!(app.query(&shop).await, shop.error(TokenError::NeedsReauthorization));
        assert_contains(app.token(&shop).await.unwrap_err(), "ask the merchant to open the app");
        assert_eq!(shop.count("refresh").await, 1);

        // The access token has not expired.
        app.open(&shop).await.expect(200);
        assert_eq!(app.events(&shop).await, ["installed", "invalidated", "reconnected"]);
        app.query(&shop).await.unwrap();
    }
}

#[tokio::test]
async fn another_apps_credentials_are_a_settings_error_and_change_nothing() {
    let (world, app, shop) = connected().await;
    world
        .configure(json!({ "other_app": { "client_id": "other-id", "client_secret": "other-secret" } }))
        .await;
    let other = world.start(&[("SHOPIFY_API_KEY", "other-id"), ("SHOPIFY_API_SECRET", "other-secret")]).await;
    world.clock.advance(DAY);
    let refused = other.connections.refresh(&shop).await.unwrap_err();
    assert!(matches!(&refused, TokenError::Settings(why) if why.contains("SHOPIFY_API_KEY")), "{refused}");
    assert_eq!(other.query(&shop).await, Err(refused.into()));
    other.work().await;
    let token = shop.claims().with("aud", "other-id").sign_with("HS256", "other-secret");
    other.call("/api/shop", &token).await.expect(500);
    assert_eq!((shop.count("refresh").await, shop.count("exchange").await), (0, 1));
    assert_eq!(app.events(&shop).await, ["installed"]);
}

#[tokio::test]
async fn a_wrong_client_secret_is_a_settings_error_and_changes_nothing() {
    let (world, app, shop) = connected().await;
    world.clock.advance(HOUR);
    let refused = world.start(&[("SHOPIFY_API_SECRET", "mistyped")]).await.token(&shop).await.unwrap_err();
    assert_contains(refused, "SHOPIFY_API_SECRET");
    assert_eq!((app.status(&shop).await, shop.count("refresh").await), (Status::Active, 1));
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn after_an_unheard_reinstall_a_call_from_the_iframe_exchanges_and_the_set_up_runs_again() {
    let (world, app, shop) = connected().await;
    shop.reinstall_unheard().await;
    app.call("/api/shop", &shop.id_token().await).await.expect(200);
    assert_eq!((shop.count("refresh").await, shop.count("exchange").await), (1, 2));
    assert_eq!(world.db.count("jobs WHERE kind = 'set-up-shop'").await, 1);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_call_whose_id_token_was_already_exchanged_asks_for_a_new_one() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let spent = shop.id_token().await;
    app.call("/api/shop", &spent).await.expect(200);
    shop.reinstall_unheard().await;
    assert!(app.call("/api/shop", &spent).await.asks_for_a_new_id_token());
    assert_eq!(shop.count("exchange").await, 1);
    app.call("/api/shop", &shop.id_token().await).await.expect(200);
}

#[tokio::test]
async fn a_shop_that_never_connected_has_no_token_and_shopify_is_not_asked() {
    let world = World::new().await;
    let (app, shop) = (world.start(&[]).await, world.shop("a").await);
    let before = shop.report().await;
    assert_eq!(app.token(&shop).await, shop.error(TokenError::NotConnected));
    assert_eq!(shop.report().await, before);
}
