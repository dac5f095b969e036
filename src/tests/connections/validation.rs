//! When Shopify is asked whether a token works, and what its answer does to the status.

use crate::{model::Reason, tests::support::*};

#[tokio::test]
async fn ordinary_calls_make_no_test_call_and_a_success_is_recorded() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = app.import_legacy("a").await;
    for _ in 0..3 {
        world.clock.advance(DAY * 2);
        let before = shop.count("graphql").await;
        app.query(&shop).await.unwrap();
        app.token(&shop).await.unwrap();
        assert_eq!(shop.count("graphql").await, before + 1);
        assert_eq!(app.record(&shop).await.validated_at, Some(world.clock.now()));
    }
}

#[tokio::test]
async fn a_token_is_tried_before_it_is_handed_out_after_a_long_idle_spell() {
    let world = World::new().await;
    let app = world.start(&[]).await;
    let shop = app.import_legacy("a").await;
    app.query(&shop).await.unwrap();
    for (idle, calls) in [(DAY, 0), (DAY, 1), (HOUR, 0)] {
        world.clock.advance(idle);
        let before = shop.count("graphql").await;
        app.token(&shop).await.unwrap();
        assert_eq!(shop.count("graphql").await, before + calls);
    }
    shop.act("uninstall", json!({ "webhook": false })).await;
    world.clock.advance(DAY * 2);
    assert_eq!(app.token(&shop).await, shop.error(TokenError::NeedsReauthorization));
    assert_eq!(app.status(&shop).await, Status::Invalid);
}

#[tokio::test]
async fn after_a_401_the_token_is_renewed_and_the_call_repeated_once() {
    let (_world, app, shop) = connected().await;
    let before = shop.count("graphql").await;
    shop.act("expire-access-tokens", json!({})).await;
    app.query(&shop).await.unwrap();
    assert_eq!((shop.count("graphql").await, shop.count("refresh").await), (before + 2, 1));

    shop.fault(json!({ "on": "admin", "status": 401, "times": 0 })).await;
    assert_eq!(app.query(&shop).await, shop.error(TokenError::NeedsReauthorization));
    assert_eq!((shop.count("graphql").await, shop.count("refresh").await), (before + 4, 2));
    assert_eq!(app.status(&shop).await, Status::Invalid);
}

#[tokio::test]
async fn one_stray_401_does_not_condemn_a_token_that_cannot_be_renewed() {
    let app = World::new().await.start(&[]).await;
    let shop = app.import_legacy("a").await;
    shop.fault(json!({ "on": "admin", "status": 401 })).await;
    app.query(&shop).await.unwrap();
    assert_eq!(app.events(&shop).await, ["imported"]);
}

#[tokio::test]
async fn a_402_and_a_423_pause_the_shop_with_its_tokens_kept_and_a_200_resumes_it() {
    // After an hour it is the token endpoint that answers.
    for idle in [SECOND, HOUR] {
        let (world, app, shop) = connected().await;
        world.clock.advance(idle);
        for (state, reason) in [("frozen", Reason::Frozen), ("locked", Reason::Locked)] {
            shop.set_state(state).await;
            assert_eq!(app.query(&shop).await, shop.error(TokenError::Paused));
            assert_eq!(app.token(&shop).await, shop.error(TokenError::Paused));
            let record = app.record(&shop).await;
            assert_eq!((record.status, record.reason), (Status::Paused, Some(reason)));
            assert_eq!(world.db.count("tokens").await, 2);
            app.open(&shop).await.expect(200);
        }
        shop.set_state("open").await;
        app.query(&shop).await.unwrap();
        assert_eq!((app.status(&shop).await, shop.count("exchange").await), (Status::Active, 1));
    }
}

#[tokio::test]
async fn an_open_resumes_a_paused_shop_that_works_again() {
    let (_world, app, shop) = connected().await;
    shop.fault(json!({ "on": "admin", "status": 402 })).await;
    app.query(&shop).await.unwrap_err();
    app.open(&shop).await.expect(200);
    assert_eq!(app.events(&shop).await, ["installed", "paused", "resumed"]);
}

#[tokio::test]
async fn a_403_a_404_and_a_5xx_never_change_the_status() {
    let (world, app, shop) = connected().await;
    for status in [403, 404, 500, 530] {
        shop.fault(json!({ "on": "admin", "status": status, "times": 0 })).await;
        app.connections.validate(&shop).await.unwrap_err();
        world.clear_faults().await;
    }
    assert_eq!(app.events(&shop).await, ["installed"]);
}

#[tokio::test]
async fn validating_records_the_time_and_the_scopes() {
    let (world, app, shop) = connected().await;
    shop.act("set-scopes", json!({ "scopes": ["read_orders"] })).await;
    world.clock.advance(MINUTE);
    let record = app.connections.validate(&shop).await.unwrap();
    assert_eq!(
        (record.validated_at, record.scopes.to_string()),
        (Some(world.clock.now()), "read_orders".into())
    );
}

#[tokio::test]
async fn a_disconnect_works_locally_while_the_shop_answers_402_and_says_so() {
    let (world, app, shop) = connected().await;
    shop.set_state("frozen").await;
    let outcome = app.connections.disconnect(&shop, true).await.unwrap();
    for part in ["uninstalling at Shopify failed", "is paused"] {
        assert_contains(outcome.report(&shop), part);
    }
    assert_eq!(
        (app.record(&shop).await.reason, world.db.count("tokens").await),
        (Some(Reason::Disconnected), 0)
    );
}
