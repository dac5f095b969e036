//! `GET /v1/events`.

use std::collections::BTreeSet;

use futures_util::future::join_all;

use crate::{events::Draft, tests::support::*};

async fn page(service: &Service, query: &str) -> Value {
    service.get(&format!("events?{query}")).await.expect(200).json()
}

fn cursor(page: &Value) -> &str {
    page["next_cursor"].as_str().unwrap()
}

#[tokio::test]
async fn pages_follow_one_another_oldest_first_and_the_last_still_has_a_cursor() {
    let linked @ Linked { service, .. } = &Linked::new().await;
    let mut last = page(service, "cursor=now").await;
    linked.append(0..5).await;
    let mut pages = Vec::new();
    for _ in 0..4 {
        last = page(service, &format!("limit=2&cursor={}", cursor(&last))).await;
        let objects = last["events"].as_array().unwrap().iter().map(|event| &event["data"]["object"]);
        pages.push(json!([Vec::from_iter(objects), last["has_more"]]));
    }
    assert_eq!(json!(pages), json!([[[0, 1], true], [[2, 3], true], [[4], false], [[], false]]));
}

#[tokio::test]
async fn a_filter_takes_types_families_and_shops_and_finds_one_event_among_many() {
    let linked @ Linked { app, service, .. } = &Linked::new().await;
    linked.append(0..12_000).await;
    app.connect_in("b", "acme").await;
    let found = page(service, "type=shop.connected,privacy.*&shop=b").await;
    assert_eq!(
        (column(&found["events"], "shop"), &found["has_more"]),
        (vec!["b.myshopify.com".to_owned()], &json!(false))
    );
    assert_eq!(column(&page(service, "type=order.*&limit=1").await["events"], "type"), ["order.updated"]);
    assert_eq!(page(service, "type=order.created").await["events"], json!([]));
}

#[tokio::test]
async fn a_slip_in_a_request_is_named() {
    let Linked { service, .. } = &Linked::new().await;
    for (query, advice) in [
        ("type=orders.*", "did you mean order.*?"),
        ("type=order", "did you mean order.*?"),
        ("type=order.craeted", "did you mean order.created?"),
        ("type=refunds/create", "did you mean shopify.refunds.create?"),
        ("type=%00", "no event has the type"),
        ("shop=example.com", "custom domain"),
        ("wait=31", "from 0 to 30"),
        ("wait=soon", "from 0 to 30"),
        ("limit=0", "from 1 to 250"),
        ("cursor=12", "next_cursor"),
        ("cursor=e-1", "next_cursor"),
        ("cursor=e9223372036854775807", "ahead of the log"),
        ("types=order.*", "does not take types"),
    ] {
        assert_contains(problem(&service.get(&format!("events?{query}")).await, 400, "bad_request"), advice);
    }
}

#[tokio::test]
async fn a_cursor_that_retention_has_overtaken_gets_410_and_one_that_missed_nothing_goes_on() {
    let linked @ Linked { service, .. } = &Linked::new().await;
    let early = page(service, "cursor=now").await;
    linked.append(0..1500).await;
    let caught_up = page(service, "cursor=now").await;
    linked.pass(DAY * 29).await;
    assert_eq!(page(service, &format!("cursor={}", cursor(&early))).await["has_more"], true);
    linked.append([7]).await;
    linked.pass(DAY + HOUR).await;

    let gone = service.get(&format!("events?cursor={}", cursor(&early))).await;
    assert_contains(problem(&gone, 410, "cursor_expired"), "updated_since");
    for query in [format!("cursor={}", cursor(&caught_up)), String::new()] {
        assert_eq!(page(service, &query).await["events"].as_array().unwrap().len(), 1);
    }
}

#[tokio::test]
async fn a_waiting_reader_wakes_for_its_own_event_on_this_replica_or_another() {
    let linked @ Linked { world, app, shop, service, .. } = &Linked::new().await;
    let replica = world.start(&[]).await;
    for writer in [app, &replica] {
        let query = format!("wait=30&type=sync.*&cursor={}", cursor(&page(service, "cursor=now").await));
        let write = async {
            // The reader has a head start, though the outcome must be the same without it.
            linked.append([1]).await;
            service.get("shops").await;
            let mut tx = writer.store.begin().await.unwrap();
            let row = tx.lock_shop(shop).await.unwrap().unwrap();
            Draft::new("sync.completed", "shop", json!({})).append(&mut tx, &row, app.now());
            tx.commit().await.unwrap();
        };
        let (woken, ()) =
            tokio::time::timeout(SECOND * 25, async { tokio::join!(page(service, &query), write) })
                .await
                .unwrap();
        assert_eq!(column(&woken["events"], "type"), ["sync.completed"]);
    }
    assert_eq!(page(service, "wait=1&cursor=now").await["events"], json!([]));
}

#[tokio::test]
async fn a_tenant_may_have_32_waiting_readers_and_a_shutdown_answers_them() {
    let Linked { world, app, service, .. } = Linked::new().await;
    app.connect_in("b", "rival").await;
    let rival = Service::new(&world, &app, "rival", false).await;
    let read = |_| tokio::spawn(service.request(Method::GET, "events?wait=30&cursor=now").fetch());
    let (refused, _, waiting) = futures_util::future::select_all((0..33).map(read)).await;

    assert_contains(problem(&refused.unwrap(), 429, "too_many_waiting"), "32");
    page(&service, "cursor=now").await;
    page(&rival, "wait=1&cursor=now").await;
    app.stop().await;
    for reply in join_all(waiting).await {
        assert_eq!(reply.unwrap().expect(200).json()["events"], json!([]));
    }
}

/// On PostgreSQL the writers' transactions really overlap, and each holds its own open for a different time.
#[tokio::test(flavor = "multi_thread")]
async fn a_reader_misses_nothing_and_repeats_nothing_while_replicas_append_at_once() {
    const EACH: usize = 40;
    let Linked { world, app, service, .. } = &Linked::with(&[("SHOPMOOR_API_RATE", "1000000")]).await;
    let (replica, mut shops) = (world.start(&[]).await, Vec::new());
    for name in ["b", "c", "d", "e", "f", "g"] {
        shops.push(app.connect_in(name, "acme").await);
    }
    let mut last = page(service, "cursor=now").await;
    let write = async |(number, shop): (usize, &TestShop)| {
        for count in 0..EACH {
            let mut tx = [app, &replica][number % 2].store.begin().await.unwrap();
            let row = tx.lock_shop(shop).await.unwrap().unwrap();
            // Larger ones take longer between their number and their commit.
            let data = json!({ "count": count, "padding": "x".repeat((count * 7 + number) % 5 * 50_000) });
            Draft::new("order.updated", "1", data).append(&mut tx, &row, app.now());
            tx.commit().await.unwrap();
        }
    };
    let read = async {
        let mut seen = Vec::new();
        while seen.len() < shops.len() * EACH {
            last = page(service, &format!("wait=20&cursor={}", cursor(&last))).await;
            let events = last["events"].as_array().unwrap();
            assert!(!events.is_empty(), "only {} events came", seen.len());
            seen.extend(
                events
                    .iter()
                    .map(|event| (event["shop"].to_string(), event["data"]["count"].as_u64().unwrap())),
            );
        }
        seen
    };
    let (_, seen) = tokio::join!(join_all(shops.iter().enumerate().map(write)), read);

    assert_eq!(BTreeSet::from_iter(&seen).len(), shops.len() * EACH);
    for shop in &shops {
        let own = seen.iter().filter(|(name, _)| name.contains(shop.as_str())).map(|(_, count)| *count);
        assert!(own.eq(0..EACH as u64));
    }
}

#[tokio::test]
async fn a_later_number_cannot_be_read_while_an_earlier_one_is_uncommitted() {
    let linked @ Linked { app, .. } = &Linked::new().await;
    let mut earlier = app.store.begin().await.unwrap();
    let number = earlier.lock_feed("acme", 1).await.unwrap().unwrap();
    let mut later = Box::pin(linked.append([1]));
    assert!(tokio::time::timeout(SECOND / 3, &mut later).await.is_err());
    assert_eq!(app.store.feed_bounds("acme").await.unwrap().last_seq, number - 1);

    earlier.commit().await.unwrap();
    later.await;
    assert_eq!(app.store.feed_bounds("acme").await.unwrap().last_seq, number + 1);
}

#[tokio::test]
async fn a_page_of_large_events_is_cut_by_its_size() {
    let linked @ Linked { app, shop, service, .. } = &Linked::new().await;
    linked.relay(&["refunds/create"]).await;
    for id in 1..=4 {
        app.deliver(shop, "refunds/create", json!({ "id": id, "note": "x".repeat(1_500_000) })).await;
    }
    let first = page(service, "type=shopify.*").await;
    let second = page(service, &format!("type=shopify.*&cursor={}", cursor(&first))).await;
    assert_eq!([&first, &second].map(|page| page["events"].as_array().unwrap().len()), [3, 1]);
}
