//! `/v1/endpoints`.

use futures_util::future::join_all;

use super::{enable, numbers, sorted};
use crate::tests::support::*;

#[tokio::test]
async fn a_refused_address_type_or_shop_gets_400_and_changes_nothing() {
    let (_world, app, _shop, service) = with_key(true).await;
    app.connect_in("b", "rival").await;
    let receiver = Receiver::start().await;
    for (body, advice) in [
        (json!({ "url": receiver.url }), "SHOPMOOR_ALLOWED_NETWORKS"),
        (
            json!({ "url": receiver.url.replace("http://127.0.0.1", "https://localhost") }),
            "private or reserved",
        ),
        (json!({ "url": "nowhere" }), "whole address"),
        (json!({ "url": receiver.url, "types": ["order.paid"] }), "no event has the type order.paid"),
        (json!({ "url": receiver.url, "type": "order.*" }), "unknown field `type`"),
        (json!({ "url": receiver.url, "types": "order.*" }), "the body's `types` is wrong"),
        (json!({}), "missing field `url`"),
    ] {
        let reply = service.request(Method::POST, "endpoints").json(&body).fetch().await;
        assert_contains(problem(&reply, 400, "bad_request"), advice);
    }
    assert_eq!(service.get("endpoints").await.json(), json!({ "endpoints": [], "next_cursor": null }));

    let linked = Linked::new().await;
    linked.app.connect_in("b", "rival").await;
    let (_receiver, endpoint, _) = linked.endpoint(&["order.*"]).await;
    let before = linked.service.get(&endpoint).await.json();
    for change in [
        json!({ "shops": ["b"] }),
        json!({ "url": "ftp://127.0.0.1/", "enabled": false }),
        json!({ "types": [" "] }),
    ] {
        problem(&linked.send(Method::PATCH, &endpoint, change).await, 400, "bad_request");
    }
    assert_eq!(linked.service.get(&endpoint).await.json(), before);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_tenant_gets_ten_endpoints_however_many_it_asks_for_at_once() {
    let (linked, receiver) = (Linked::new().await, Receiver::start().await);
    let replies =
        join_all((0..12).map(|_| linked.send(Method::POST, "endpoints", json!({ "url": receiver.url }))))
            .await;
    let refused: Vec<_> = replies.iter().filter(|reply| reply.status != 201).collect();
    assert_eq!(refused.len(), 2);
    assert_contains(problem(refused[0], 409, "conflict"), "10 endpoints: delete one first");
    let first = linked.service.get("endpoints?limit=7").await.json();
    let rest = linked
        .service
        .get(&format!("endpoints?cursor={}", first["next_cursor"].as_str().unwrap()))
        .await
        .json();
    assert_eq!((column(&rest["endpoints"], "id").len(), &rest["next_cursor"]), (3, &Value::Null));
}

#[tokio::test]
async fn another_tenants_endpoint_is_as_unknown_as_none() {
    let linked @ Linked { world, app, .. } = &Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&[]).await;
    app.connect_in("b", "rival").await;
    let rival = Service::new(world, app, "rival", true).await;
    let routes = [
        ("GET", ""),
        ("PATCH", ""),
        ("DELETE", ""),
        ("GET", "/attempts"),
        ("POST", "/test"),
        ("POST", "/replay"),
        ("POST", "/rotate-secret"),
    ];
    for (method, rest) in routes {
        for endpoint in [endpoint.as_str(), "endpoints/ep_0000000000000000", "endpoints/x"] {
            let reply = rival
                .request(method.parse().unwrap(), &format!("{endpoint}{rest}"))
                .json(&json!({}))
                .fetch()
                .await;
            assert_contains(problem(&reply, 404, "not_found"), "no endpoint");
        }
    }
    assert_eq!((rival.get("endpoints").await.json()["endpoints"].take(), receiver.count()), (json!([]), 0));
}

#[tokio::test]
async fn a_test_event_is_sent_at_once_and_its_failure_counts_for_nothing() {
    let linked = Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&["order.*"]).await;
    receiver.answer(Answer::Text(410, "<b>No</b>".to_owned()));
    let attempt = linked.send(Method::POST, &format!("{endpoint}/test"), json!({})).await.expect(200).json();
    assert_eq!((&attempt["outcome"], &attempt["reply"]), (&json!("failed"), &json!("<b>No</b>")));
    linked.pass(HOUR).await;

    assert_eq!(column(&receiver.events().into(), "type"), ["endpoint.test"]);
    assert_eq!(
        linked.service.get(&format!("{endpoint}/attempts")).await.json()["attempts"],
        json!([attempt])
    );
    let state = linked.service.get(&endpoint).await.json();
    assert_eq!((&state["enabled"], &state["failing_since"]), (&json!(true), &Value::Null));
    assert!(linked.types().await.is_empty());
}

#[tokio::test]
async fn a_replay_sends_one_event_or_all_since_a_time_even_from_before_the_endpoint() {
    let linked = Linked::new().await;
    linked.append(0..50).await;
    linked.world.clock.advance(HOUR);
    linked.append([50]).await;
    linked.world.clock.advance(SECOND);
    let since = linked.app.now();
    linked.append([51, 51, 52]).await;
    linked.happen("rename", json!({ "name": "Ark", "webhook": true })).await;
    let (events, (receiver, endpoint, _)) = (linked.news().await, linked.endpoint(&["order.*"]).await);
    let replay = async |body: Value| linked.send(Method::POST, &format!("{endpoint}/replay"), body).await;

    for _ in 0..2 {
        assert_eq!(replay(json!({ "since": since })).await.expect(200).json(), json!({ "queued": 3 }));
    }
    linked.app.work().await;
    let mut arrived = numbers(receiver.events());
    arrived.sort_by_key(|(object, _)| *object);
    assert_eq!(arrived, [(51, 0), (51, 1), (52, 2)]);

    replay(json!({ "event": events[3]["id"] })).await.expect(200);
    linked.app.work().await;
    assert_eq!(receiver.events(), [events[3].clone()]);
    assert_eq!(replay(json!({ "since": "2020-01-01" })).await.json()["queued"], 54);

    let forged = format!("evt_{}{}", "0".repeat(16), &events[3]["id"].as_str().unwrap()[20..]);
    for id in [&events[54]["id"], &json!(forged)] {
        problem(&replay(json!({ "event": id })).await, 404, "not_found");
    }
    for body in [
        json!({}),
        json!({ "since": "soon" }),
        json!({ "event": "1" }),
        json!({ "since": since, "event": forged }),
    ] {
        problem(&replay(body).await, 400, "bad_request");
    }
}

#[tokio::test]
async fn a_new_address_gets_what_the_old_one_refused_at_once() {
    let (linked, new) = (Linked::new().await, Receiver::start().await);
    let (old, endpoint, _) = linked.endpoint(&[]).await;
    old.answer(Answer::Status(404));
    linked.append([1, 2]).await;
    linked.app.work().await;
    linked.send(Method::PATCH, &endpoint, json!({ "url": new.url })).await.expect(200);
    linked.app.work().await;
    assert_eq!(sorted(numbers(new.events())), [(1, 0), (2, 1)]);
}

#[tokio::test]
async fn deleting_an_endpoint_leaves_nothing_of_it() {
    let linked = Linked::new().await;
    let (receiver, endpoint, _) = linked.endpoint(&[]).await;
    linked.append([1]).await;
    linked.app.work().await;
    enable(&linked, &endpoint, false).await;
    linked.append(0..2500).await;
    linked.service.request(Method::DELETE, &endpoint).fetch().await.expect(204);
    linked.app.work().await;

    linked.service.get(&endpoint).await.expect(404);
    assert_eq!(receiver.count(), 1);
    for table in
        ["endpoint_secrets", "outbox", "attempts", "attempt_tallies", "jobs WHERE kind = 'deliver-events'"]
    {
        assert_eq!(linked.world.db.count(table).await, 0, "{table}");
    }
}
