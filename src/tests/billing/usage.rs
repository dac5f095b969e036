//! `POST /v1/shops/{shop}/usage`, and the cap.

use futures_util::future::join_all;

use super::Scene;
use crate::tests::support::*;

async fn on_pro() -> (Scene, Service) {
    let scene = Scene::new(&[PLANS]).await;
    scene.choose("pro").await;
    let service = scene.service(true).await;
    (scene, service)
}

async fn send(service: &Service, key: &str, body: Value) -> Reply {
    service.request(Method::POST, "shops/a/usage").header("idempotency-key", key).json(&body).fetch().await
}

async fn charge(service: &Service, key: &str, amount: &str) -> Reply {
    send(service, key, json!({ "amount": amount, "description": "Printing" })).await
}

impl Scene {
    async fn charged(&self) -> Vec<String> {
        column(&self.shop.report().await["usage_charges"], "amount")
    }

    /// Shopify's next replies to a charge are lost. With `apply`, it has acted on each.
    async fn lose_replies(&self, times: u32, apply: bool) {
        let fault = json!({ "on": "admin", "operation": "ChargeUsage", "apply": apply, "drop": true, "times": times });
        self.shop.fault(fault).await;
    }

    async fn hide_records(&self, times: u32) {
        let body = json!({ "data": { "node": { "lineItems": [] } } }).to_string();
        let fault = json!({ "on": "admin", "operation": "UsageRecords", "status": 200, "body": body, "times": times });
        self.shop.fault(fault).await;
    }
}

#[tokio::test]
async fn a_key_charges_once_and_the_merchant_sees_the_balance() {
    let (scene, service) = on_pro().await;
    let first = charge(&service, "job-1", "1.5").await.expect(201);
    let again =
        send(&service, "job-1", json!({ "amount": 1.50, "description": "Printing" })).await.expect(201);

    assert_eq!((&first.json()["amount"], &first.json()["currency"]), (&json!("1.50"), &json!("USD")));
    assert_eq!((&again.body, again.header("idempotent-replayed")), (&first.body, Some("true")));
    problem(&charge(&service, "job-1", "2").await, 422, "idempotency_key_reused");
    charge(&service, "job-2", "1.5").await.expect(201);

    assert_eq!(scene.charged().await, ["1.50", "1.50"]);
    assert_eq!(scene.page().await["usage"]["used"], json!(["$3.00", 6]));
    let logged = scene
        .world
        .db
        .texts("SELECT actor || ': ' || detail FROM audit_log WHERE event = 'change-sent'")
        .await;
    assert_eq!(logged, ["API key Warehouse: Charge 1.50 USD for usage: Printing"; 2]);
}

#[tokio::test]
async fn repeats_that_race_on_two_replicas_charge_once() {
    let (scene, service) = on_pro().await;
    let (replica, mut elsewhere) = (scene.world.start(&[PLANS]).await, scene.service(true).await);
    elsewhere.url.clone_from(&replica.url);

    let replies =
        join_all([&service, &elsewhere].repeat(4).into_iter().map(|service| charge(service, "job", "1")))
            .await;

    for reply in replies.iter().filter(|reply| reply.status != 201) {
        problem(reply, 409, "in_progress");
    }
    assert_eq!(scene.charged().await, ["1.00"]);
}

#[tokio::test]
async fn one_lost_reply_is_made_good_within_the_request() {
    for (apply, ignores_keys) in [(true, false), (false, false), (true, true), (false, true)] {
        let (scene, service) = on_pro().await;
        scene.world.configure(json!({ "ignore_usage_keys": ignores_keys })).await;
        scene.lose_replies(1, apply).await;
        charge(&service, "job", "1").await.expect(201);
        assert_eq!(scene.charged().await, ["1.00"]);
    }
}

#[tokio::test]
async fn a_charge_that_lands_after_it_was_looked_for_is_known_by_its_key() {
    let (scene, service) = on_pro().await;
    scene.lose_replies(1, true).await;
    scene.hide_records(1).await;

    charge(&service, "job", "1").await.expect(201);

    assert_eq!(scene.charged().await, ["1.00"]);
}

#[tokio::test]
async fn a_refused_repeat_is_not_believed_while_the_first_try_may_have_been_charged() {
    for (hidden_looks, status, code) in [(1, 201, Value::Null), (2, 422, json!("needs_review"))] {
        let (scene, service) = on_pro().await;
        // The first try leaves no room under the cap, so the repeat is refused.
        scene.world.configure(json!({ "ignore_usage_keys": true })).await;
        scene.lose_replies(1, true).await;
        scene.hide_records(hidden_looks).await;

        assert_eq!(charge(&service, "job", "50").await.expect(status).json()["code"], code);

        assert_eq!(scene.charged().await, ["50.00"]);
    }
}

#[tokio::test]
async fn a_charge_in_doubt_is_made_once_though_the_subscription_is_replaced_before_the_repeat() {
    for apply in [true, false] {
        let (scene, service) = on_pro().await;
        scene.lose_replies(1, apply).await;
        scene
            .shop
            .fault(json!({ "on": "admin", "operation": "UsageRecords", "drop": true, "times": 100 }))
            .await;
        problem(&charge(&service, "job", "1").await, 502, "outcome_unknown");
        scene.world.clear_faults().await;
        problem(&charge(&service, "job", "2").await, 422, "idempotency_key_reused");
        scene.choose("basic").await;
        scene.choose("pro").await;

        charge(&service, "job", "1").await.expect(201);

        assert_eq!(scene.charged().await, ["1.00"]);
    }
}

#[tokio::test]
async fn a_charge_past_the_cap_has_its_own_code_and_goes_through_once_the_merchant_raises_it() {
    let (scene, service) = on_pro().await;
    charge(&service, "1", "50").await.expect(201);
    assert_contains(
        problem(&charge(&service, "2", "0.01").await, 422, "usage_cap_exceeded"),
        "raised the cap",
    );

    for cap in ["50", "40", "$80", "80.001", ""] {
        let refused = scene.app.post("/api/plan/raise-cap", &scene.shop, json!({ "cap": cap })).await;
        assert_contains(refused.expect(400).body, "more than $50.00");
    }
    scene.approve("raise-cap", json!({ "cap": "80" })).await;

    charge(&service, "2", "0.01").await.expect(201);
    assert_eq!(service.events("shop.updated").await.last().unwrap()["data"]["plan"]["usage_cap"], "80.00");
    scene.world.clock.advance(DAY * 30);
    charge(&service, "3", "80").await.expect(201);
}

#[tokio::test]
async fn a_refusal_in_other_words_is_put_down_to_the_cap_only_if_the_balance_bears_that_out() {
    let (scene, service) = on_pro().await;
    let body =
        json!({ "data": { "result": { "appUsageRecord": null, "userErrors": [{ "message": "No" }] } } });
    let fault = json!({ "on": "admin", "operation": "ChargeUsage", "status": 200, "body": body.to_string(), "times": 2 });
    scene.shop.fault(fault).await;
    problem(&charge(&service, "1", "50.01").await, 422, "usage_cap_exceeded");
    assert_contains(problem(&charge(&service, "1", "50").await, 422, "shopify_refused"), ": No");
}

#[tokio::test]
async fn only_a_key_that_an_administrator_allowed_can_charge() {
    let (scene, service) = on_pro().await;
    let (ann, admin) = (scene.app.member("ann", "acme").await, scene.app.administrator().await);
    let wish = json!({ "name": "Meter", "tenant": "acme", "can_write": true, "can_bill": true });
    ann.call("create-api-key", wish.clone()).await.expect(403);
    problem(&charge(&scene.service(false).await, "1", "1").await, 403, "forbidden");
    problem(&service.graphql(&format!("mutation {{ {FULFIL} }}")).await, 403, "forbidden");

    let mut allowed = service;
    allowed.key = admin.ask("create-api-key", wish).await;
    charge(&allowed, "1", "1").await.expect(201);
    let direct = r#"mutation { appUsageRecordCreate(subscriptionLineItemId: "1", description: "", price: {}) { userErrors { message } } }"#;
    problem(&allowed.graphql(direct).await, 403, "forbidden");
}

#[tokio::test]
async fn bad_input_charges_nothing_and_spends_no_key() {
    let (scene, service) = on_pro().await;
    for amount in ["0", "-1", "1,5", "1e3", "$1", "", "0.001", "9999999999999999999"] {
        assert_contains(problem(&charge(&service, "job", amount).await, 400, "bad_request"), "amount");
    }
    for body in [
        json!({ "amount": "1" }),
        json!({ "amount": "1", "description": " " }),
        json!({ "amount": "1", "description": "x".repeat(256) }),
        json!({ "amount": "1", "description": "x", "currency": "EUR" }),
    ] {
        problem(&send(&service, "job", body).await, 400, "bad_request");
    }
    problem(&charge(&service, "", "1").await, 400, "idempotency_key_required");
    charge(&service, "job", "1").await.expect(201);
    assert_eq!(scene.charged().await, ["1.00"]);
}

#[tokio::test]
async fn without_a_plan_that_has_usage_the_reason_is_given() {
    for (settings, code, reason) in [
        (&[PLANS][..], "no_usage_plan", "Plan page"),
        (&[], "no_usage_plan", "Plan page"),
        (&[("SHOPMOOR_HOSTED_PRICING", "shopmoor")], "hosted_pricing", "App Events API"),
    ] {
        let scene = Scene::new(settings).await;
        assert_contains(problem(&charge(&scene.service(true).await, "1", "1").await, 422, code), reason);
        assert_eq!(scene.world.db.count("idempotency_keys").await, 0);
    }
}

#[tokio::test]
async fn a_locked_shop_takes_no_new_charge_and_still_answers_a_repeat() {
    let scene = Scene::new(&[PLANS, ("SHOPMOOR_REQUIRE_PLAN", "true"), ("SHOPMOOR_TRIAL_DAYS", "0")]).await;
    scene.choose("pro").await;
    let service = scene.service(true).await;
    let first = charge(&service, "1", "1").await.expect(201);
    scene.call("plan/cancel").await.expect(200);

    assert_eq!(charge(&service, "1", "1").await.expect(201).body, first.body);
    problem(&charge(&service, "2", "1").await, 402, "plan_required");
}
