//! No backlog in the other lanes delays a token's renewal or a webhook's handling.

use futures_util::future::join_all;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use crate::{feature::Lane, store::jobs::Kinds, tests::support::*};

/// More shops than any lane has slots.
const CROWD: usize = 40;
/// A job of each lane, with a payload that suits it. The endpoints' jobs belong to no shop, and have tests of their own.
const JOBS: [(Lane, &str, &str); Lane::ALL.len() - 1] = [
    (Lane::Tokens, "check-shop", ""),
    (Lane::Webhooks, "handle-deliveries", ""),
    (Lane::Fetches, "fetch-objects", "orders"),
    (Lane::Syncs, "sync-orders", ""),
    (Lane::Outgoing, "notify", "reconnected"),
    (Lane::Chores, "subscribe-webhooks", ""),
];

/// Fills every lane but `spared` with jobs that wait on Shopify or Slack, and has more wait behind them.
/// Then runs `work`, and checks that those are waiting still.
async fn beside_full_lanes(spared: Lane, work: impl AsyncFnOnce(&TestApp, &TestShop)) {
    let world = World::new().await;
    let quiet = world.start(&[]).await;
    let crowd = join_all((0..CROWD).map(async |n| opened(&world, &quiet, &format!("shop-{n}")).await)).await;
    quiet.work().await;
    // So short that every use renews it.
    world.configure(json!({ "access_token_seconds": 60 })).await;
    let shop = quiet.connect("a").await;

    let silent_slack = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let slack_url = format!("http://{}/", silent_slack.local_addr().unwrap());
    let app = world.start(&[("SLACK_WEBHOOK_URL", &slack_url)]).await;
    let others = JOBS.into_iter().filter(|(lane, ..)| *lane != spared);
    for slow in &crowd {
        slow.fault(json!({ "on": "admin", "delay_ms": 600_000, "times": 0 })).await;
        if spared != Lane::Webhooks {
            Hook::new(slow, "shop/update", shop_body(slow)).send(&app).await.expect(200);
        }
        let prompt =
            "INSERT INTO mirror_prompts (shop, resource, id, asked, lost_a_part, changed_at, due_at)";
        world.db.execute(&format!("{prompt} VALUES ('{}', 'orders', 1, 1, 0, 0, 0)", slow.domain)).await;
        for (_, kind, payload) in others.clone() {
            app.enqueue(kind, slow, payload).await;
        }
    }
    let stop = CancellationToken::new();
    tokio::spawn(app.worker(stop.clone()).await.unwrap().run());
    let _running = stop.drop_guard();
    let count = async |kind, state| world.db.count(&format!("jobs WHERE kind = '{kind}' AND {state}")).await;
    for (lane, kind, _) in others.clone() {
        until(kind, async || count(kind, "lease_owner IS NOT NULL").await == lane.slots() as i64).await;
    }

    work(&app, &shop).await;
    for (_, kind, _) in others {
        assert!(count(kind, "attempts = 0 AND shop <> 'a.myshopify.com'").await > 0, "no {kind} is waiting");
    }
    // Only Slack's short time-out may have freed a slot meanwhile.
    assert_eq!(world.db.count("jobs WHERE last_error IS NOT NULL AND kind <> 'notify'").await, 0);
}

#[tokio::test]
async fn a_token_is_renewed_while_every_other_lane_is_full() {
    beside_full_lanes(Lane::Tokens, async |app, shop| {
        let before = app.record(shop).await.version;
        app.enqueue("check-shop", shop, "").await;
        until("the token is renewed", async || app.record(shop).await.version > before).await;
    })
    .await;
}

#[tokio::test]
async fn a_webhook_is_handled_while_every_other_lane_is_full() {
    beside_full_lanes(Lane::Webhooks, async |app, shop| {
        Hook::new(shop, "orders/create", order_body(7, json!({}))).send(app).await.expect(200);
        until("the order is saved", async || app.store.order(shop, 7).await.unwrap().is_some()).await;
    })
    .await;
}

#[tokio::test]
async fn an_idle_lane_looks_past_anothers_backlog_without_waiting_to_write() {
    let (world, app, shop) = connected().await;
    app.enqueue("sync-orders", &shop, "").await;
    let _writing = app.store.begin().await.unwrap();

    let (kinds, now) = (Kinds::Only(vec!["handle-deliveries"]), world.clock.now());
    assert!(app.store.claim_jobs(&kinds, "owner", now, now + MINUTE, 1).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_job_from_a_newer_version_is_tried_and_says_why_it_fails() {
    let (world, app, shop) = connected().await;
    app.enqueue("from-the-future", &shop, "").await;

    assert_eq!(app.work().await, 1);
    let errors = world.db.texts("SELECT last_error FROM jobs WHERE last_error IS NOT NULL").await;
    assert_eq!(errors, ["this version of Shopmoor does not know the job"]);
}
