//! Several plans: choosing, changing, and what services are told.

use super::Scene;
use crate::tests::support::*;

impl Scene {
    async fn relations(&self) -> Vec<String> {
        column(&self.page().await["plans"], "relation")
    }
}

#[tokio::test]
async fn an_upgrade_and_a_downgrade_replace_the_plan_and_services_hear_of_each() {
    let scene = Scene::new(&[PLANS]).await;
    let service = scene.service(false).await;
    let plan = async || service.get("shops/a").await.expect(200).json()["plan"].take();
    assert_eq!((scene.relations().await, plan().await), (vec!["first".to_owned(); 3], Value::Null));

    scene.choose("basic").await;
    assert_eq!(scene.relations().await, ["current", "dearer", "other"]);
    scene.choose("pro").await;
    assert_eq!(scene.relations().await, ["cheaper", "current", "other"]);
    let pro = json!({
        "handle": "pro", "name": "Pro", "price": "29.00", "currency": "USD", "interval": "monthly", "test": false,
        "usage_cap": "50.00",
    });
    assert_eq!(plan().await, pro);
    scene.choose("basic").await;
    scene.call("plan/cancel").await.expect(200);

    let updates = service.events("shop.updated").await;
    let handles = Vec::from_iter(updates.iter().map(|event| event["data"]["plan"]["handle"].as_str()));
    assert_eq!(handles, [Some("basic"), Some("pro"), Some("basic"), None]);
    assert!(updates.iter().all(|event| event["changed"] == json!(["plan"])));
}

#[tokio::test]
async fn the_current_plan_an_unknown_one_and_none_cannot_be_chosen() {
    let scene = Scene::new(&[PLANS]).await;
    scene.choose("basic").await;
    for (handle, status) in [(json!("basic"), 409), (json!("gold"), 404), (Value::Null, 404)] {
        scene.app.post("/api/plan/subscribe", &scene.shop, json!({ "handle": handle })).await.expect(status);
    }
}

#[tokio::test]
async fn each_plans_trial_counts_from_the_first_install() {
    let scene = Scene::new(&[PLANS]).await;
    scene.world.clock.advance(DAY * 10);
    for (handle, days) in [("basic", 4), ("pro", 20), ("basic", 4)] {
        scene.choose(handle).await;
        assert_eq!(scene.at_shopify().await["trial_days"], days);
    }
}

#[tokio::test]
async fn a_year_that_is_paid_for_runs_out_before_a_monthly_plan_is_charged() {
    let scene = Scene::new(&[PLANS, ("SHOPMOOR_TRIAL_DAYS", "0")]).await;
    scene.choose("basic-annual").await;
    let page = scene.page().await;
    assert_eq!(page["offer"], json!(["Basic for a year", "$90.00 a year"]));
    assert_contains(&page["plans"][0]["notes"], "when the year that is paid for ends");

    scene.world.clock.advance(DAY);
    scene.choose("basic").await;

    assert_contains(&scene.page().await["summary"][1], "to Basic. The next charge is on Nov 2, 2027");
}

#[tokio::test]
async fn if_shopify_lists_a_waiting_subscription_too_the_older_one_is_the_plan() {
    let scene = Scene::new(&[PLANS]).await;
    let listed = |name, year| json!({ "id": name, "name": name, "status": "ACTIVE", "test": false, "createdAt": format!("{year}-01-01T00:00:00Z") });
    let body = json!({ "data": { "currentAppInstallation": { "activeSubscriptions": [listed("Basic", 2026), listed("Pro", 2025)] } } });
    scene
        .shop
        .fault(
            json!({ "on": "admin", "operation": "Subscriptions", "status": 200, "body": body.to_string() }),
        )
        .await;
    assert_eq!(scene.relations().await, ["other", "current", "other"]);
}

#[tokio::test]
async fn a_subscriber_keeps_their_handle_and_price_when_the_plan_is_renamed_and_repriced() {
    let mut scene = Scene::new(&[PLANS]).await;
    scene.choose("basic").await;
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = std::fs::read_to_string(PLANS.1)
        .unwrap()
        .replace("\"Basic\"", "\"Starter\"")
        .replace("\"9.00", "\"12.00");
    std::fs::write(&file, text).unwrap();

    scene.app = scene.world.start(&[(PLANS.0, file.path().to_str().unwrap())]).await;

    assert_eq!(scene.relations().await, ["current", "dearer", "other"]);
    let plan = scene.service(false).await.get("shops/a").await.json()["plan"].take();
    assert_eq!((&plan["handle"], &plan["price"]), (&json!("basic"), &json!("9.00")));
}

#[tokio::test]
async fn an_uninstall_ends_the_plan_and_a_lost_webhook_is_made_good_within_a_day() {
    let scene = Scene::new(&[PLANS]).await;
    let (Scene { world, app, shop }, service) = (&scene, scene.service(false).await);
    scene.choose("basic").await;
    world.configure(json!({ "deliver_webhooks": false })).await;
    scene.choose("pro").await;
    assert_eq!(service.get("shops/a").await.json()["plan"]["handle"], "basic");
    pass_days(world, app, 2).await;
    assert_eq!(service.get("shops/a").await.json()["plan"]["handle"], "pro");

    world.configure(json!({ "deliver_webhooks": true })).await;
    app.witness(shop, "uninstall", json!({})).await;
    assert_eq!(service.get("shops/a").await.json()["plan"], Value::Null);
}

#[tokio::test]
async fn a_hosted_plan_has_shopifys_handle() {
    let scene = Scene::new(&[("SHOPMOOR_HOSTED_PRICING", "shopmoor")]).await;
    scene.shop.act("choose-plan", json!({ "plan_handle": "pro" })).await;
    scene.page().await;
    assert_eq!(scene.service(false).await.get("shops/a").await.json()["plan"]["handle"], "pro");
}
