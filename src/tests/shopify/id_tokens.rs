//! Which ID tokens are accepted, and the reason given for each of the rest.

use crate::{connections::AuthError, shopify::id_token::IdTokenError, tests::support::*};

async fn refusal(app: &TestApp, token: &str) -> IdTokenError {
    match app.connections.authenticate(token, None).await {
        Err(AuthError::IdToken(error)) => error,
        other => panic!("not refused: {other:?}"),
    }
}

fn invalid(why: &str) -> IdTokenError {
    IdTokenError::Invalid(why.to_owned())
}

#[tokio::test]
async fn a_good_token_names_its_shop_and_user() {
    let (_world, app, shop) = connected().await;
    let merchant = app.connections.authenticate(&shop.id_token_of(7).await, None).await.unwrap();
    assert_eq!((merchant.shop(), merchant.user_id(), merchant.status()), (&shop.domain, "7", Status::Active));
    assert!(merchant.scopes().allows("read_orders"));
}

#[tokio::test]
async fn each_bad_token_has_a_typed_refusal_and_causes_no_outgoing_request() {
    use IdTokenError::{Audience, Destination, MissingJti, UnsupportedAlgorithm};

    let world = World::new().await;
    let (app, shop, other) = (world.start(&[]).await, world.shop("a").await, world.shop("b").await);
    let with = |name, value: &str| shop.claims().with(name, value).sign();
    let without = |name| shop.claims().without(name).sign();
    let foreign =
        shop.claims().with("iss", "https://other.invalid/admin").with("dest", "https://other.invalid");
    let buyer = shop.claims().with("iss", "https://a.myshopify.com/checkouts");
    let cases = [
        (shop.claims().sign_with("none", SECRET), UnsupportedAlgorithm),
        (shop.claims().sign_with("HS512", SECRET), UnsupportedAlgorithm),
        (shop.claims().sign_with("RS256", SECRET), UnsupportedAlgorithm),
        (
            shop.claims().sign_with("HS256", "guess"),
            invalid("its signature does not match SHOPIFY_API_SECRET"),
        ),
        (with("aud", "another-app"), Audience),
        (without("aud"), Audience),
        (without("exp"), invalid("exp is missing or not a time")),
        (shop.claims().with("exp", 1e300).sign(), invalid("exp is missing or not a time")),
        (without("nbf"), invalid("nbf is missing or not a time")),
        (without("iat"), invalid("iat is missing or not a time")),
        (without("jti"), MissingJti),
        (with("jti", ""), MissingJti),
        (with("jti", "a\0b"), invalid("jti is malformed")),
        (with("iss", "https://b.myshopify.com/admin"), Destination),
        (with("dest", "https://other.invalid"), Destination),
        (without("dest"), Destination),
        (foreign.sign(), Destination),
        (without("iss"), invalid("iss is not a shop's admin")),
        (buyer.with("sub", "gid://shopify/Customer/7").sign(), invalid("iss is not a shop's admin")),
        (with("sub", "gid://shopify/Customer/7"), invalid("sub is not a staff user's id")),
        (without("sub"), invalid("sub is not a staff user's id")),
        (with("padding", &"x".repeat(5000)), invalid("it is not a well-formed JWT")),
        ("a.b.c".to_owned(), invalid("it is not a well-formed JWT")),
        ("junk".to_owned(), invalid("it is not a well-formed JWT")),
    ];
    let before = (shop.report().await, other.report().await);
    for (token, reason) in cases {
        assert_eq!(refusal(&app, &token).await, reason, "{token}");
        assert!(app.call("/api/shop", &token).await.asks_for_a_new_id_token(), "{reason}");
    }
    assert_eq!((shop.report().await, other.report().await), before);
    assert_eq!((world.db.count("shops").await, world.db.count("replay_ledger").await), (0, 0));
}

#[tokio::test]
async fn three_seconds_of_skew_pass_and_sixty_are_refused_with_the_distance_in_the_log() {
    let (world, app, shop) = connected().await;
    let (log, now) = (Log::capture(), world.clock.now().as_second());
    for (claim, direction, word) in [("nbf", 1, "ahead"), ("iat", 1, "ahead"), ("exp", -1, "past")] {
        let skewed = |seconds: i64| shop.claims().with(claim, now + direction * seconds).sign();
        app.call("/api/connection", &skewed(3)).await.expect(200);
        assert!(app.call("/api/connection", &skewed(60)).await.asks_for_a_new_id_token());
        assert_contains(log.text(), &format!("{claim} is 60 s {word}"));
    }
}

#[tokio::test]
async fn the_leeway_is_ten_seconds_unless_set() {
    let (world, _app, shop) = connected().await;
    for (setting, seconds) in [("", 10), ("0", 0), ("90", 90)] {
        let app = world.start(&[("SHOPMOOR_LEEWAY_SECONDS", setting)]).await;
        let token = shop.id_token().await;
        world.clock.advance(SECOND * (59 + seconds));
        app.connections.authenticate(&token, None).await.unwrap();
        world.clock.advance(SECOND);
        assert_eq!(refusal(&app, &token).await, invalid(&format!("exp is {seconds} s past")));
    }
}

#[tokio::test]
async fn a_token_for_another_shop_than_the_expected_one_is_refused() {
    let (world, app, shop) = connected().await;
    let (token, other) = (shop.id_token().await, world.shop("b").await);
    app.connections.authenticate(&token, Some(&shop)).await.unwrap();
    let refused = app.connections.authenticate(&token, Some(&other)).await.unwrap_err();
    assert_eq!(refused, AuthError::IdToken(IdTokenError::Destination));
}

#[tokio::test]
async fn one_shops_token_shows_and_changes_nothing_of_the_shop_in_the_query() {
    let (world, app, shop) = connected().await;
    let (other, unopened) = (app.connect("bravo").await, world.shop("charlie").await);
    let (token, before) = (shop.id_token().await, other.report().await);
    for named in [&other, &unopened] {
        assert_lacks(app.load(named, "/", &token).await.expect(401).body, named.name());
        let answer = app.call(&format!("/api/connection?shop={}", named.domain), &token).await;
        assert_eq!(answer.json()["shop"], "a.myshopify.com");
    }
    assert_eq!(other.report().await, before);
    assert_eq!((unopened.count("exchange").await, world.db.count("shops").await), (0, 2));
}

#[tokio::test]
async fn the_previous_secret_still_verifies_and_the_new_one_is_sent() {
    let world = World::new().await;
    world.configure(json!({ "client_secret": "new-secret", "sign_with_old_secret": true })).await;
    let app = world.start(&[("SHOPIFY_API_SECRET", "new-secret"), ("SHOPIFY_OLD_API_SECRET", SECRET)]).await;
    let shop = app.connect("a").await;
    assert_eq!(shop.report().await["last_client_secret"], "new-secret");
    app.call("/api/connection", &shop.claims().sign_with("HS256", "new-secret")).await.expect(200);

    let finished = world.start(&[("SHOPIFY_API_SECRET", "new-secret")]).await;
    assert!(finished.call("/api/connection", &shop.claims().sign()).await.asks_for_a_new_id_token());
}
