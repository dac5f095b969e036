//! Which secrets may sign a delivery, and how its payload is kept.

use crate::{keys, tests::support::*};

const OWN: &str = "the secret of one shop";
const NEW_KEY: &str = "ffeeddccbbaa99887766554433221100ffeeddccbbaa99887766554433221100";

fn new_order(shop: &TestShop) -> Hook {
    Hook::new(shop, "orders/create", order_body(1, json!({})))
}

#[tokio::test]
async fn the_previous_secret_signs_for_as_long_as_it_is_in_the_settings() {
    let (world, app, shop) = connected().await;
    app.stop().await;
    world.configure(json!({ "client_secret": "newer" })).await;
    let app = world.start(&[("SHOPIFY_API_SECRET", "newer"), ("SHOPIFY_OLD_API_SECRET", SECRET)]).await;

    app.witness(&shop, "new-order", json!({})).await;
    new_order(&shop).signed_with("newer").send(&app).await.expect(200);
    app.work().await;
    assert_eq!(app.delivery_states(&shop).await, ["done", "done"]);

    new_order(&shop).send(&world.start(&[("SHOPIFY_API_SECRET", "newer")]).await).await.expect(401);
}

#[tokio::test]
async fn a_shops_own_secret_is_stored_encrypted_and_vouches_for_that_shop_alone() {
    let (world, app, shop) = connected().await;
    let other = app.connect("b").await;
    new_order(&shop).signed_with(OWN).send(&app).await.expect(401);
    app.webhooks().set_secret(&shop, Some(&OWN.into())).await.unwrap();

    new_order(&shop).signed_with(OWN).send(&app).await.expect(200);
    new_order(&shop).send(&app).await.expect(200);
    new_order(&other).signed_with(OWN).send(&app).await.expect(401);

    assert!(app.delivery_states(&other).await.is_empty());
    assert_lacks(world.db.dump().await, OWN);
    app.webhooks().set_secret(&shop, None).await.unwrap();
    new_order(&shop).signed_with(OWN).send(&app).await.expect(401);
}

#[tokio::test]
async fn a_payload_is_encrypted_while_it_waits_and_no_name_or_address_is_ever_stored() {
    let (world, app, shop) = connected().await;
    let log = Log::capture();
    new_order(&shop).send(&app).await.expect(200);
    assert_eq!(world.db.count("deliveries WHERE payload IS NOT NULL").await, 1);
    assert_lacks(world.db.dump().await, "Walnut spoon");

    app.work().await;
    assert_eq!(world.db.count("deliveries WHERE payload IS NOT NULL OR customer_id IS NOT NULL").await, 0);
    let kept = world.db.dump().await + &log.text();
    assert_contains(&kept, "Walnut spoon");
    for personal in ["maud@example.com", "Quillfeather", "Lantern Walk"] {
        assert_lacks(&kept, personal);
    }
}

#[tokio::test]
async fn a_key_rotation_covers_waiting_payloads_and_a_shops_own_secret() {
    let (world, app, shop) = connected().await;
    app.webhooks().set_secret(&shop, Some(&OWN.into())).await.unwrap();
    new_order(&shop).send(&app).await.expect(200);
    let new_key = ("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY);
    let both = world.start(&[new_key, ("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", KEY)]).await;
    assert_eq!(keys::count_under_old(&both).await, Ok(4));

    keys::rotate(&both, |outcome| outcome.unwrap()).await.unwrap();

    let finished = world.start(&[new_key]).await;
    keys::check(&finished).await.unwrap();
    new_order(&shop).signed_with(OWN).send(&finished).await.expect(200);
    finished.work().await;
    assert_eq!(finished.delivery_states(&shop).await, ["done", "done"]);
}

#[tokio::test]
async fn giving_up_a_lost_key_gives_up_its_payloads_too() {
    let (world, app, shop) = connected().await;
    new_order(&shop).send(&app).await.expect(200);
    let keyless = world.start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY)]).await;
    keys::forget_lost(&keyless).await.unwrap();
    keys::check(&keyless).await.unwrap();
    assert_eq!(keyless.delivery_states(&shop).await, ["ignored"]);
}
