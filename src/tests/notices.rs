//! What `SLACK_WEBHOOK_URL` hears.

use axum::http::StatusCode;

use super::support::*;

async fn listening() -> (World, TestApp, Slack) {
    let (world, slack) = (World::new().await, Slack::start().await);
    let app = world.start(&[("SLACK_WEBHOOK_URL", &slack.url)]).await;
    (world, app, slack)
}

/// What is posted within the next minute.
async fn heard(world: &World, app: &TestApp, slack: &Slack) -> Vec<String> {
    app.work().await;
    world.clock.advance(MINUTE);
    app.work().await;
    slack.take()
}

#[track_caller]
fn assert_one(notices: &[String], part: &str) {
    assert!(
        matches!(notices, [only] if only.contains(part)),
        "{part:?} is not the one notice in {notices:?}"
    );
}

#[tokio::test]
async fn an_install_is_announced_once_with_a_name_that_can_mention_no_channel() {
    let (world, app, slack) = listening().await;
    let shop = world.shop_with("a", json!({ "name": "<!channel> & Sons" })).await;
    for _ in 0..2 {
        app.open(&shop).await.expect(200);
    }
    let text = "a.myshopify.com (&lt;!channel&gt; &amp; Sons) installed the app";
    assert_one(&heard(&world, &app, &slack).await, text);
}

#[tokio::test]
async fn an_uninstall_is_one_notice_though_it_shows_first_as_a_refused_token() {
    let (world, app, slack) = listening().await;
    let shop = app.connect("a").await;
    slack.take();
    app.witness(&shop, "uninstall", json!({})).await;
    assert_one(&heard(&world, &app, &slack).await, "uninstalled the app");
}

#[tokio::test]
async fn each_thing_that_needs_attention_is_announced() {
    let (world, app, slack) = listening().await;
    let shop = app.connect("a").await;
    slack.take();

    app.witness(&shop, "send-webhook", json!({ "topic": "customers/data_request" })).await;
    assert_one(&heard(&world, &app, &slack).await, "data request");

    app.witness(&shop, "remove-scope", json!({})).await;
    assert_one(&heard(&world, &app, &slack).await, "has not granted write_merchant_managed");

    shop.set_state("frozen").await;
    app.query(&shop).await.unwrap_err();
    assert_one(&heard(&world, &app, &slack).await, "is paused");

    let other = app.connect("b").await;
    slack.take();
    other.reinstall_unheard().await;
    app.query(&other).await.unwrap_err();
    assert_one(&heard(&world, &app, &slack).await, "needs reauthorizing");
}

#[tokio::test]
async fn a_delivery_that_fails_for_good_is_announced_once() {
    let (world, app, slack) = listening().await;
    let shop = app.connect("a").await;
    slack.take();
    shop.fault(json!({ "on": "admin", "operation": "ShopInfo", "status": 400, "times": 0 })).await;
    app.witness(&shop, "send-webhook", json!({ "topic": "shop/update" })).await;
    for _ in 0..20 {
        world.clock.advance(HOUR * 4);
        app.work().await;
    }
    assert_one(&slack.take(), "failed for good");
}

#[tokio::test]
async fn a_failing_slack_delays_only_its_notice_and_its_address_is_never_logged_or_stored() {
    let (world, app, slack) = listening().await;
    let log = Log::capture();
    *slack.status.lock() = StatusCode::INTERNAL_SERVER_ERROR;
    let shop = app.connect("a").await;
    assert!(app.record(&shop).await.details.is_some());
    *slack.status.lock() = StatusCode::OK;
    assert_one(&heard(&world, &app, &slack).await, "installed the app");

    slack.stop().await;
    app.witness(&shop, "uninstall", json!({})).await;

    assert_contains(log.text(), "Slack answered 500");
    assert_contains(log.text(), "Slack could not be reached");
    assert_lacks(log.text() + &world.db.dump().await + &format!("{:?}", &app.settings), Slack::PATH);
}

#[tokio::test]
async fn slacks_429_is_named_for_what_it_is_and_its_wait_is_heeded() {
    let (world, app, slack) = listening().await;
    let log = Log::capture();
    *slack.status.lock() = StatusCode::TOO_MANY_REQUESTS;
    app.connect("a").await;
    *slack.status.lock() = StatusCode::OK;

    assert_contains(log.text(), "getting notices too fast");
    assert_lacks(log.text(), "check SLACK_WEBHOOK_URL");
    assert!(heard(&world, &app, &slack).await.is_empty());
    world.clock.advance(MINUTE * 8);
    assert_one(&heard(&world, &app, &slack).await, "installed the app");
}
