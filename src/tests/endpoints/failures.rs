//! Endpoints that fail: retries, rests, disabling and giving up.

use super::{enable, numbers, sorted};
use crate::tests::support::*;

async fn with_slack() -> (Linked, Slack, Receiver, String) {
    let slack = Slack::start().await;
    let linked = Linked::with(&[("SLACK_WEBHOOK_URL", &slack.url), ("SHOPMOOR_METRICS_TOKEN", "t")]).await;
    let (receiver, endpoint, _) = linked.endpoint(&["order.*"]).await;
    slack.take();
    (linked, slack, receiver, endpoint)
}

#[tokio::test]
async fn one_that_is_down_for_two_days_is_disabled_staff_are_told_and_enabling_it_sends_the_backlog_in_order()
{
    let (linked, slack, receiver, endpoint) = with_slack().await;
    receiver.answer(Answer::Status(503));
    linked.append([1, 1, 2]).await;
    for hours in 0..48 {
        linked.pass(HOUR).await;
        assert!(hours > 30 || linked.service.get(&endpoint).await.json()["enabled"] == true);
    }
    linked.append([3, 3]).await;
    let state = linked.service.get(&endpoint).await.json();
    assert_eq!((&state["enabled"], &state["backlog"]), (&json!(false), &json!(5)));
    let [notice] = &slack.take()[..] else { panic!("not one notice") };
    assert_contains(notice, "at 127.0.0.1 is disabled, because it has failed for 36 hours");
    assert_lacks(notice, "/events ");
    let (ann, eve) = (linked.app.member("ann", "acme").await, linked.app.member("eve", "rival").await);
    assert_contains(ann.get("/settings").await.body, "Events are not reaching");
    assert_lacks(eve.get("/settings").await.body, "Events are not reaching");
    let metrics = linked.app.get("/metrics").bearer_auth("t").fetch().await.body;
    assert_contains(&metrics, "shopmoor_event_backlog{state=\"disabled\"} 5");
    assert_contains(&metrics, "shopmoor_event_backlog_age_seconds{state=\"disabled\"} 172800");

    receiver.take();
    receiver.answer(Answer::Status(200));
    linked.pass(HOUR).await;
    assert_eq!(receiver.count(), 0);
    enable(&linked, &endpoint, true).await;
    let mut arrived = numbers(receiver.events());
    arrived.sort_by_key(|(object, _)| *object);
    assert_eq!(arrived, [(1, 0), (1, 1), (2, 2), (3, 0), (3, 1)]);
    assert_lacks(ann.get("/settings").await.body, "Events are not reaching");
}

#[tokio::test]
async fn a_410_disables_it_at_once_and_keeps_the_event() {
    let (linked, slack, receiver, endpoint) = with_slack().await;
    receiver.answer(Answer::Status(410));
    linked.append([1]).await;
    linked.pass(SECOND).await;
    linked.pass(HOUR).await;
    let state = linked.service.get(&endpoint).await.json();
    assert_eq!((&state["disabled_reason"], &state["backlog"]), (&json!("it answered 410 Gone"), &json!(1)));
    assert_eq!((receiver.count(), slack.take().len()), (1, 1));
}

#[tokio::test]
async fn retry_after_rests_the_whole_endpoint_for_that_long_and_at_most_four_hours() {
    for (status, asked, wait) in [(429, "600", MINUTE * 10), (503, "999999999", HOUR * 4)] {
        let (linked, _slack, receiver, _) = with_slack().await;
        receiver.answer(Answer::Header(status, "retry-after", asked.to_owned()));
        linked.append([1]).await;
        linked.app.work().await;
        receiver.answer(Answer::Status(200));
        linked.append([2]).await;
        linked.pass(wait - SECOND).await;
        assert_eq!(receiver.take().len(), 1);
        linked.pass(SECOND).await;
        assert_eq!(sorted(numbers(receiver.events())), [(1, 0), (2, 0)]);
    }
}

#[tokio::test]
async fn an_event_that_a_working_endpoint_refuses_for_over_a_day_is_given_up_and_frees_its_object() {
    let (linked, slack, receiver, endpoint) = with_slack().await;
    let is_poison = |event: &Value| event["data"] == json!({ "object": 1, "count": 0 });
    receiver.decide(move |event| Answer::Status(if is_poison(event) { 422 } else { 200 }));
    linked.append([1, 1]).await;
    let (began, mut tries) = (linked.app.now(), 0);
    loop {
        linked.append([2]).await;
        linked.app.work().await;
        let events = receiver.events();
        tries += events.iter().filter(|event| is_poison(event)).count();
        if numbers(events).contains(&(1, 1)) {
            break;
        }
        assert!(tries < 22);
        linked.world.clock.advance(time_until(&linked.world, "jobs WHERE kind = 'deliver-events'").await);
    }
    assert_eq!(tries, 22);
    assert!((began + DAY..began + DAY * 2).contains(&linked.app.now()));
    assert_contains(linked.service.get(&format!("{endpoint}/attempts")).await.body, "given_up");
    linked.pass(HOUR).await;
    assert_contains(slack.take().concat(), "They were given up");
    assert_eq!(linked.service.get(&endpoint).await.json()["enabled"], true);
}

#[tokio::test]
async fn a_dead_endpoint_with_a_long_backlog_gets_few_requests_and_all_of_it_once_it_is_back() {
    let (linked, _slack, receiver, _) = with_slack().await;
    receiver.answer(Answer::Status(404));
    linked.append(0..1000).await;
    linked.app.work().await;
    assert!(receiver.take().len() < 200);
    for _ in 0..3 {
        linked.pass(MINUTE).await;
        assert_eq!(receiver.take().len(), 16);
    }
    receiver.answer(Answer::Status(200));
    linked.pass(MINUTE).await;
    assert!(sorted(numbers(receiver.events())).into_iter().map(|(object, _)| object).eq(0..1000));
}

#[tokio::test]
async fn an_address_that_is_no_longer_allowed_gets_no_connection_by_number_or_by_name() {
    let linked = Linked::new().await;
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let port = listener.local_addr().unwrap().port();
    for start in ["https://localhost", "http://localhost", "https://127.1", "http://[::ffff:127.0.0.1]"] {
        linked
            .send(Method::POST, "endpoints", json!({ "url": format!("{start}:{port}/") }))
            .await
            .expect(201);
    }
    linked.append([1]).await;
    linked.world.start(&[("SHOPMOOR_ALLOWED_NETWORKS", "192.0.2.0/24")]).await.work().await;

    assert_eq!(listener.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
    assert_eq!(linked.world.db.count("attempts WHERE error LIKE '%private or reserved%'").await, 4);
}

#[tokio::test]
async fn a_backlog_ends_with_its_events_and_frees_the_newer_ones() {
    let (linked, _slack, receiver, endpoint) = with_slack().await;
    receiver.answer(Answer::Status(500));
    linked.append([1, 1]).await;
    linked.app.work().await;
    enable(&linked, &endpoint, false).await;
    linked.pass(DAY * 29).await;
    linked.append([5, 1]).await;
    linked.pass(DAY + HOUR).await;
    assert_eq!(linked.service.get(&endpoint).await.json()["backlog"], 2);
    assert_eq!(linked.world.db.count("attempts").await + linked.world.db.count("attempt_tallies").await, 0);

    receiver.take();
    receiver.answer(Answer::Status(200));
    enable(&linked, &endpoint, true).await;
    assert_eq!(sorted(numbers(receiver.events())), [(1, 1), (5, 0)]);
}
