//! Events reach an endpoint signed, and each object's in order.

use std::collections::HashMap;

use parking_lot::Mutex;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use tokio_util::sync::CancellationToken;

use super::{enable, numbers, sorted};
use crate::{keys, tests::support::*};

/// For each secret, whether the library's own signature of the one request is among ours.
fn signed_by<const N: usize>(receiver: &Receiver, secrets: [&str; N]) -> [bool; N] {
    let [request] = &receiver.take()[..] else { panic!("not one request") };
    let header = |name: &str| request.headers[name].to_str().unwrap();
    secrets.map(|secret| {
        let (library, at) =
            (standardwebhooks::Webhook::new(secret).unwrap(), header("webhook-timestamp").parse().unwrap());
        let expected = library.sign(header("webhook-id"), at, request.body.as_bytes()).unwrap();
        header("webhook-signature").split(' ').any(|signature| signature == expected)
    })
}

#[tokio::test]
async fn an_endpoint_gets_the_feeds_event_with_its_id_and_the_attempts_own_time() {
    let linked = Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&[]).await;
    receiver.answer(Answer::Text(500, "Busy".to_owned()));
    linked.new_order().await;
    receiver.answer(Answer::Status(204));
    linked.pass(SECOND * 3).await;
    assert_eq!(receiver.count(), 1);
    linked.pass(SECOND * 2).await;

    let (event, requests) = (linked.news().await.remove(0), receiver.take());
    let now = linked.app.now().as_second();
    assert_eq!(requests.len(), 2);
    for (request, at) in requests.iter().zip([now - 5, now]) {
        assert_eq!(serde_json::from_str::<Value>(&request.body).unwrap(), event);
        assert_eq!(request.headers["webhook-id"], event["id"].as_str().unwrap());
        assert_eq!(request.headers["webhook-timestamp"], at.to_string());
        assert_eq!(request.headers["content-type"], "application/json");
    }
    let first = linked.service.get(&format!("{endpoint}/attempts?limit=1")).await.json();
    let next = format!("{endpoint}/attempts?cursor={}", first["next_cursor"].as_str().unwrap());
    let second = linked.service.get(&next).await.json();
    let told = [first, second]
        .map(|page| ["outcome", "status", "reply", "event"].map(|name| page["attempts"][0][name].clone()));
    assert_eq!(
        json!(told),
        json!([["delivered", 204, "", event["id"]], ["failed", 500, "Busy", event["id"]]])
    );
}

#[tokio::test]
async fn an_endpoint_gets_only_its_types_and_shops_and_nothing_from_before_it() {
    let linked @ Linked { app, .. } = &Linked::new().await;
    linked.new_order().await;
    let other = app.connect_in("b", "acme").await;
    let (all, ..) = linked.endpoint(&[]).await;
    let (some, endpoint, _) = linked.endpoint(&["order.created"]).await;
    linked.send(Method::PATCH, &endpoint, json!({ "shops": ["a"] })).await.expect(200);
    let id = linked.new_order().await;
    linked.happen("cancel-order", json!({ "id": id })).await;
    app.witness(&other, "new-order", json!({})).await;
    app.witness(&app.connect_in("c", "rival").await, "new-order", json!({})).await;

    assert_eq!((all.count(), column(&some.events().into(), "type")), (3, vec!["order.created".to_owned()]));
}

#[tokio::test]
async fn a_failing_event_holds_back_its_own_objects_later_ones_and_no_others() {
    let linked = Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&[]).await;
    receiver.decide(|event| Answer::Status(if event["data"]["count"] == 0 { 500 } else { 200 }));
    linked.append([1, 2, 1, 2, 1]).await;
    linked.app.work().await;
    assert_eq!(sorted(numbers(receiver.events())), [(1, 0), (2, 1), (2, 3)]);
    assert_eq!(linked.service.get(&endpoint).await.json()["backlog"], 3);

    receiver.answer(Answer::Status(200));
    linked.pass(SECOND * 5).await;
    assert_eq!(numbers(receiver.events()), [(1, 0), (1, 2), (1, 4)]);
    assert_eq!(linked.service.get(&endpoint).await.json()["backlog"], 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn with_two_replicas_and_a_third_of_the_replies_failing_each_objects_events_arrive_in_order() {
    let linked = Linked::new().await;
    let (replica, (receiver, ..)) = (linked.world.start(&[LOOPBACK]).await, linked.endpoint(&[]).await);
    let (mut dice, fails) = (StdRng::seed_from_u64(1), Mutex::new(StdRng::seed_from_u64(2)));
    receiver.decide(move |_| Answer::Status(if fails.lock().random_ratio(1, 3) { 500 } else { 200 }));
    let objects: Vec<usize> = (0..400).map(|_| dice.random_range(0..60)).collect();
    linked.append(objects.clone()).await;
    for _ in 0..200 {
        tokio::join!(linked.app.work(), replica.work());
        if linked.world.db.count("outbox").await == 0 {
            break;
        }
        linked.world.clock.advance(MINUTE * 2);
    }

    let mut arrived = HashMap::<_, Vec<_>>::new();
    numbers(receiver.events())
        .into_iter()
        .for_each(|(object, count)| arrived.entry(object).or_default().push(count));
    for (object, mut counts) in arrived.clone() {
        counts.dedup();
        assert!(
            counts.into_iter().eq((0..400).filter(|count| objects[*count as usize] as u64 == object)),
            "{object}"
        );
    }
    assert!(objects.iter().all(|object| arrived.contains_key(&(*object as u64))));
}

#[tokio::test]
async fn requests_that_hang_delay_no_other_object_endpoint_or_renewal() {
    let linked @ Linked { app, shop, .. } = &Linked::new().await;
    let ((dead, ..), (picky, ..), (well, ..)) =
        (linked.endpoint(&[]).await, linked.endpoint(&[]).await, linked.endpoint(&[]).await);
    dead.answer(Answer::Hang);
    picky.decide(|event| if event["data"]["object"] == 0 { Answer::Hang } else { Answer::Status(200) });
    let stop = CancellationToken::new();
    let worker = tokio::spawn(app.worker(stop.clone()).await.unwrap().run());
    linked.append(0..100).await;
    until("the others have theirs", async || (picky.count(), well.count(), dead.count()) == (100, 100, 16))
        .await;
    linked.append([0, 100]).await;
    until("later ones arrive", async || (picky.count(), well.count()) == (101, 102)).await;
    until("they are recorded", async || linked.world.db.count("outbox").await == 102 + 2).await;
    let renewals = shop.count("refresh").await;
    app.connections.refresh(shop).await.unwrap();

    assert_eq!((dead.count(), shop.count("refresh").await), (16, renewals + 1));
    stop.cancel();
    worker.await.unwrap();
    // What was cut off is sent again by whoever takes over.
    picky.answer(Answer::Status(200));
    dead.answer(Answer::Status(200));
    picky.take();
    app.work().await;
    assert_eq!(numbers(picky.events()), [(0, 0), (0, 0)]);
}

#[tokio::test]
async fn a_replay_while_the_latest_event_is_on_its_way_still_ends_with_the_latest() {
    let (linked, release) = (Linked::new().await, CancellationToken::new());
    let (receiver, endpoint, _) = linked.endpoint(&["order.*"]).await;
    let slow = Answer::After(release.clone());
    receiver
        .decide(move |event| if event["data"]["count"] == 2 { slow.clone() } else { Answer::Status(200) });
    linked.append([1, 1, 1]).await;
    tokio::join!(linked.app.work(), async {
        until("the latest is on its way", async || receiver.count() == 3).await;
        linked
            .send(Method::POST, &format!("{endpoint}/replay"), json!({ "since": "2020-01-01" }))
            .await
            .expect(200);
        release.cancel();
    });
    assert_eq!(numbers(receiver.events()), [(1, 0), (1, 1), (1, 2), (1, 0), (1, 1), (1, 2)]);
}

#[tokio::test]
async fn an_old_secret_signs_beside_the_new_one_for_a_day() {
    let linked = Linked::new().await;
    let (receiver, endpoint, old) = linked.endpoint(&["order.*"]).await;
    let rotated =
        linked.send(Method::POST, &format!("{endpoint}/rotate-secret"), json!({})).await.expect(200).json();
    let new = rotated["secret"].as_str().unwrap();
    for (wait, expected) in [(DAY - MINUTE, [true, true]), (MINUTE, [false, true])] {
        linked.world.clock.advance(wait);
        linked.append([1]).await;
        linked.app.work().await;
        assert_eq!(signed_by(&receiver, [&old, new]), expected);
    }
    let stored = linked.world.db.dump().await;
    for text in [stored, linked.service.get(&endpoint).await.body, linked.service.get("endpoints").await.body]
    {
        assert_lacks(text, &new["whsec_".len()..]);
    }
}

const NEW_KEY: &str = "ffeeddccbbaa99887766554433221100ffeeddccbbaa99887766554433221100";

/// An endpoint that has refused a relayed body once, with a reply.
async fn with_every_kind_of_secret() -> (Linked, Receiver, String, String) {
    let linked = Linked::new().await;
    let (receiver, endpoint, secret) = linked.endpoint(&["shopify.*", "order.*"]).await;
    receiver.answer(Answer::Text(500, "Not Quillfeather".to_owned()));
    linked.relay(&["collections/update"]).await;
    linked.app.deliver(&linked.shop, "collections/update", json!({ "id": 1, "title": "Quillfeather" })).await;
    assert_lacks(linked.world.db.dump().await, "Quillfeather");
    receiver.take();
    receiver.answer(Answer::Status(200));
    (linked, receiver, endpoint, secret)
}

#[tokio::test]
async fn changing_the_encryption_key_covers_secrets_relayed_bodies_and_replies() {
    let (Linked { world, mut service, .. }, receiver, endpoint, secret) = with_every_kind_of_secret().await;
    let both = world
        .start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY), ("SHOPIFY_OLD_TOKEN_ENCRYPTION_KEYS", KEY)])
        .await;
    assert_eq!(keys::count_under_old(&both).await, Ok(5));
    keys::rotate(&both, Result::unwrap).await.unwrap();
    assert_eq!(keys::count_under_old(&both).await, Ok(0));

    let app = world.start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY), LOOPBACK]).await;
    keys::check(&app).await.unwrap();
    service.url.clone_from(&app.url);
    assert_contains(service.get("events?type=shopify.*").await.body, "Quillfeather");
    assert_contains(service.get(&format!("{endpoint}/attempts")).await.body, "Not Quillfeather");
    world.clock.advance(MINUTE);
    app.work().await;
    assert_eq!(signed_by(&receiver, [&secret]), [true]);
}

#[tokio::test]
async fn a_lost_encryption_key_disables_the_endpoint_until_it_has_a_new_secret() {
    let (mut linked, receiver, endpoint, _) = with_every_kind_of_secret().await;
    linked.world.db.execute("DELETE FROM tokens").await;
    linked.app = linked.world.start(&[("SHOPIFY_TOKEN_ENCRYPTION_KEY", NEW_KEY), LOOPBACK]).await;
    linked.service.url.clone_from(&linked.app.url);
    assert!(keys::check(&linked.app).await.is_err());
    keys::forget_lost(&linked.app).await.unwrap();
    keys::check(&linked.app).await.unwrap();
    linked.append([1]).await;
    linked.pass(MINUTE).await;
    assert_contains(&linked.service.get(&endpoint).await.json()["disabled_reason"], "rotate its secret");
    assert_eq!(receiver.count(), 0);

    let rotated = linked.send(Method::POST, &format!("{endpoint}/rotate-secret"), json!({})).await.json();
    enable(&linked, &endpoint, true).await;
    assert_eq!(signed_by(&receiver, [rotated["secret"].as_str().unwrap()]), [true]);
}
