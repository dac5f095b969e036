//! `/plan`: the trial and the subscription.

use super::Scene;
use crate::{config::Settings, tests::support::*};

const PLAN: &[(&str, &str)] = &[("SHOPMOOR_PLAN_PRICE", "19.9"), ("SHOPMOOR_PLAN_NAME", "Harbour")];

#[tokio::test]
async fn without_a_plan_nothing_is_shown_or_charged() {
    let scene = Scene::new(&[]).await;
    assert_eq!((scene.page().await, scene.on_dashboard().await), (Value::Null, Value::Null));
    scene.call("plan/subscribe").await.expect(404);
    scene.call("plan/cancel").await.expect(404);
    assert_eq!(scene.at_shopify().await, Value::Null);
}

#[tokio::test]
async fn an_approved_subscription_is_shown_cannot_be_doubled_and_can_be_cancelled() {
    let scene = Scene::new(PLAN).await;
    let page = scene.page().await;
    assert_eq!(page["offer"], json!(["Harbour", "$19.90 every 30 days"]));
    assert_contains(&page["summary"][1], "14 days are left");

    assert_contains(scene.subscribe(true).await, &format!("/store/a/apps/{CLIENT_ID}/plan?charge_id="));
    assert_eq!(scene.page().await["is_subscribed"], true);
    scene.call("plan/subscribe").await.expect(409);

    for _ in 0..2 {
        scene.call("plan/cancel").await.expect(200);
    }
    assert_eq!(scene.at_shopify().await["status"], "CANCELLED");
    assert_eq!(scene.on_dashboard().await, "Trial");
}

#[tokio::test]
async fn a_subscription_gets_only_the_days_that_are_left_of_the_trial() {
    let scene = Scene::new(PLAN).await;
    for (wait, days) in [(DAY * 4 + HOUR, 10), (DAY * 9, 1), (DAY, 0)] {
        scene.world.clock.advance(wait);
        scene.subscribe(false).await;
        assert_eq!(scene.at_shopify().await["trial_days"], days);
    }
    assert_eq!(scene.on_dashboard().await, "Trial ended");
}

#[tokio::test]
async fn while_the_set_up_fails_the_trial_is_stored_and_no_second_job_fails() {
    let world = World::new().await;
    let app = world.start(PLAN).await;
    let shop = opened(&world, &app, "a").await;
    shop.fault(json!({ "on": "admin", "status": 500, "times": 0 })).await;
    app.work().await;

    assert_eq!(world.db.count(&format!("{SET_UP} AND last_error IS NOT NULL")).await, 1);
    assert_eq!(
        (world.db.count("plans").await, world.db.count("jobs WHERE kind LIKE '%-plan'").await),
        (1, 0)
    );
}

#[tokio::test]
async fn neither_a_return_address_nor_a_webhooks_word_makes_a_subscription() {
    let scene = Scene::new(PLAN).await;
    let Scene { app, shop, .. } = &scene;
    let back = scene.subscribe(false).await;
    let path = &back[back.find("/plan?charge_id=").unwrap()..];
    assert_lacks(app.load(shop, path, &shop.id_token().await).await.expect(200).body, "Subscribed");
    app.deliver(shop, "app_subscriptions/update", json!({ "app_subscription": { "status": "ACTIVE" } }))
        .await;
    assert_eq!(scene.on_dashboard().await, "Trial");
    assert_eq!(scene.page().await["is_subscribed"], false);
}

#[tokio::test]
async fn a_webhook_brings_the_subscription_and_a_reinstall_ends_it() {
    let scene = Scene::new(PLAN).await;
    let Scene { world, app, shop } = &scene;
    scene.subscribe(true).await;
    app.hear(shop).await;
    assert_eq!(scene.on_dashboard().await, "Subscribed");

    app.witness(shop, "uninstall", json!({})).await;
    world.clock.advance(DAY * 4);
    shop.act("install", json!({})).await;
    app.open(shop).await.expect(200);
    app.work().await;
    assert_eq!(scene.on_dashboard().await, "Trial");
    scene.subscribe(true).await;
    assert_eq!(scene.at_shopify().await["trial_days"], 10);
}

#[tokio::test]
async fn the_plan_changes_only_while_the_connection_is_active() {
    let scene = Scene::new(PLAN).await;
    scene.subscribe(true).await;
    scene.app.hear(&scene.shop).await;
    scene.shop.set_state("frozen").await;
    assert_eq!(scene.app.query(&scene.shop).await, scene.shop.error(TokenError::Paused));
    let mutations = scene.shop.count("mutation").await;

    for function in ["plan/subscribe", "plan/cancel"] {
        assert_contains(scene.call(function).await.expect(409).body, "connection is active");
    }
    let page = scene.page().await;
    assert_eq!(page["is_subscribed"], true);
    assert_contains(&page["warning"], "connection is active");

    scene.shop.set_state("open").await;
    scene.app.connections.disconnect(&scene.shop, false).await.unwrap();
    assert!((400..500).contains(&scene.call("plan/cancel").await.status));
    assert_eq!(scene.shop.count("mutation").await, mutations);
}

#[tokio::test]
async fn an_approval_page_outside_the_shops_admin_is_not_opened() {
    let scene = Scene::new(PLAN).await;
    let body =
        json!({ "data": { "result": { "confirmationUrl": "https://other.invalid/pay", "userErrors": [] } } });
    scene
        .shop
        .fault(json!({ "on": "admin", "operation": "Subscribe", "status": 200, "body": body.to_string() }))
        .await;
    assert_lacks(scene.call("plan/subscribe").await.expect(409).body, "other.invalid");
}

#[tokio::test]
async fn hosted_pricing_links_to_shopifys_page_and_makes_no_charge() {
    let scene = Scene::new(&[("SHOPMOOR_HOSTED_PRICING", "my-app")]).await;
    let page = scene.page().await;
    let address =
        format!("{}/admin.shopify.com/store/a/charges/my-app/pricing_plans", scene.world.sandbox_url);
    assert_eq!((&page["pricing_page"], &page["offer"]), (&json!(address), &Value::Null));
    scene.call("plan/subscribe").await.expect(409);
    assert_eq!(scene.at_shopify().await, Value::Null);
}

#[test]
fn a_price_that_is_none_or_two_kinds_of_pricing_stop_the_start() {
    let refusal = |pairs: &[(&str, &str)]| Settings::from_pairs(pairs.iter().copied()).unwrap_err();
    for price in ["0.00", "-5", "$5", "5,00", "1e3"] {
        assert_contains(refusal(&[("SHOPMOOR_PLAN_PRICE", price)]), "an amount above zero");
    }
    assert_contains(refusal(&[PLAN[0], ("SHOPMOOR_HOSTED_PRICING", "my-app")]), "both set");
}

#[tokio::test]
async fn a_development_store_alone_gets_a_test_charge_by_itself() {
    for is_development in [true, false] {
        let scene = Scene::new(PLAN).await;
        scene.shop.act("set-development-store", json!({ "enabled": is_development })).await;
        scene.subscribe(true).await;
        let summary = scene.page().await["summary"].take();
        assert_eq!(summary[0][1], "Subscribed");
        assert_eq!(summary[1].to_string().contains("It is a test"), is_development);
    }
}

#[tokio::test]
async fn a_hosted_plan_is_learned_from_the_merchants_return_or_within_a_day_with_no_webhook() {
    let scene = Scene::new(&[("SHOPMOOR_HOSTED_PRICING", "shopmoor")]).await;
    let Scene { world, app, shop } = &scene;
    world.configure(json!({ "hosted_pricing": true })).await;
    let plan = async || app.figures(shop).await["plan"][1].to_string().to_lowercase();

    let back = shop.act("choose-plan", json!({ "plan_handle": "basic" })).await;
    assert_lacks(plan().await, "basic");
    app.load(shop, back["return_path"].as_str().unwrap(), &shop.id_token().await).await.expect(200);
    assert_contains(plan().await, "basic");

    app.load(shop, "/?plan_handle=pro", &shop.id_token().await).await.expect(200);
    assert_contains(plan().await, "basic");

    shop.act("choose-plan", json!({ "plan_handle": "pro" })).await;
    world.clock.advance(DAY);
    app.work().await;
    assert_contains(plan().await, "to pro");
}

#[tokio::test]
async fn a_development_store_that_goes_live_is_offered_the_real_charge() {
    let scene = Scene::new(PLAN).await;
    scene.shop.act("set-development-store", json!({ "enabled": true })).await;
    scene.subscribe(true).await;
    scene.app.hear(&scene.shop).await;
    assert_eq!(scene.on_dashboard().await, "Subscribed");

    scene.shop.act("set-development-store", json!({ "enabled": false })).await;
    scene.world.clock.advance(DAY);
    scene.app.work().await;

    assert_eq!(scene.on_dashboard().await, "Trial");
    scene.subscribe(true).await;
    let summary = scene.page().await["summary"].take();
    assert_eq!(summary[0][1], "Subscribed");
    assert_lacks(&summary[1], "It is a test");
}
