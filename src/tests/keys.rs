//! Changing the encryption key and the client secret, with no downtime.

use tokio::sync::Notify;

use super::support::*;
use crate::{keys, model::Sealed};

const NEW_KEY: &str = "ffeeddccbbaa99887766554433221100ffeeddccbbaa99887766554433221100";

async fn start_with_keys(world: &World, current: &str, old: &str) -> TestApp {
    world
        .start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", current), ("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", old)])
        .await
}

async fn rotate(app: &TestApp) -> Vec<Result<(), String>> {
    let mut outcomes = Vec::new();
    keys::rotate(app, |outcome| outcomes.push(outcome)).await.unwrap();
    outcomes
}

#[tokio::test]
async fn replicas_at_each_step_of_a_key_rotation_read_each_others_tokens() {
    let world = World::new().await;
    let (learned, switched) =
        (start_with_keys(&world, KEY, NEW_KEY).await, start_with_keys(&world, NEW_KEY, KEY).await);
    let shops = [learned.connect("a").await, switched.connect("b").await];
    for shop in &shops {
        assert_eq!((learned.query(shop).await, switched.query(shop).await), (Ok(()), Ok(())));
    }
    assert_eq!(keys::count_under_old(&switched).await, Ok(2));
    assert_eq!(rotate(&switched).await, [Ok(()), Ok(())]);
    assert_eq!((keys::count_under_old(&switched).await, rotate(&switched).await), (Ok(0), vec![]));

    let finished = start_with_keys(&world, NEW_KEY, "").await;
    keys::check(&finished).await.unwrap();
    for shop in &shops {
        finished.query(shop).await.unwrap();
        finished.connections.refresh(shop).await.unwrap();
    }
}

#[tokio::test]
async fn an_interrupted_rotation_is_finished_by_the_next() {
    let (world, old, shop) = connected().await;
    let shops = [shop, old.connect("b").await, old.connect("c").await];
    let (app, begun) = (start_with_keys(&world, NEW_KEY, KEY).await, Notify::new());

    tokio::select! {
        biased;
        () = begun.notified() => {}
        outcome = keys::rotate(&app, |_| begun.notify_one()) => outcome.unwrap(),
    }
    for shop in &shops {
        app.query(shop).await.unwrap();
    }
    rotate(&app).await;
    assert_eq!(keys::count_under_old(&app).await, Ok(0));
}

#[tokio::test]
async fn a_rotation_does_not_put_back_a_token_that_was_refreshed_meanwhile() {
    let (world, app, shop) = connected().await;
    let store = &app.store;
    let read = store.tokens_under_other_keys("new", ("", ""), 10).await.unwrap();
    app.connections.refresh(&shop).await.unwrap();
    for row in read {
        let stale = Sealed { key_id: "new".into(), ciphertext: row.ciphertext.clone() };
        store.reseal_token(&row, &stale).await.unwrap();
    }
    assert_eq!(world.db.count("tokens WHERE key_id = 'new'").await, 0);
}

#[tokio::test]
async fn a_damaged_secret_is_named_and_the_rest_are_rotated() {
    let (world, old, _) = connected().await;
    old.connect("b").await;
    let damage = "UPDATE tokens SET ciphertext = substr(ciphertext, 1, 20) WHERE shop = 'a.myshopify.com' AND purpose = 'access'";
    world.db.execute(damage).await;
    let app = start_with_keys(&world, NEW_KEY, KEY).await;
    let outcomes = rotate(&app).await;
    assert_contains(outcomes[0].as_ref().unwrap_err(), "a.myshopify.com");
    assert_eq!((outcomes.len(), keys::count_under_old(&app).await), (4, Ok(1)));
}

#[tokio::test]
async fn a_wrong_key_is_a_clear_error_and_destroys_nothing() {
    let (world, app, shop) = connected().await;
    let wrong = start_with_keys(&world, NEW_KEY, "").await;
    world.clock.advance(DAY);
    let error = keys::check(&wrong).await.unwrap_err();
    assert_contains(&error, "SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS");
    assert_eq!(wrong.query(&shop).await, Err(error.clone().into()));
    assert_eq!(keys::rotate(&wrong, |_| ()).await, Err(error));
    wrong.open(&shop).await.expect(500);
    wrong.work().await;
    assert_eq!(app.events(&shop).await, ["installed"]);
    app.query(&shop).await.unwrap();
}

#[tokio::test]
async fn a_refresh_moves_a_shop_onto_the_new_client_secret_and_one_left_behind_heals_itself() {
    let (world, old, moved) = connected().await;
    let left_behind = old.connect("b").await;
    world.configure(json!({ "client_secret": "new-secret" })).await;
    let app = world.start(&[("SHOPIFY_API_SECRET", "new-secret"), ("SHOPIFY_OLD_API_SECRET", SECRET)]).await;
    app.connections.refresh(&moved).await.unwrap();
    world.configure(json!({ "revoke_old_secret": true })).await;
    for (shop, calls) in [(moved, 1), (left_behind, 2)] {
        let before = shop.count("graphql").await;
        app.query(&shop).await.unwrap();
        assert_eq!((shop.count("graphql").await, shop.count("refresh").await), (before + calls, 1));
    }
}
