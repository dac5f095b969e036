//! Limits on a body's size, a query's nesting and the headers.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::tests::support::*;

const LARGEST_API_BODY: usize = 2 * 1024 * 1024;

/// Sends the start of a request and no more, so only a refusal that does not wait can answer it.
async fn answer_to(app: &TestApp, start: &str) -> String {
    let mut socket = TcpStream::connect(app.url.strip_prefix("http://").unwrap()).await.unwrap();
    socket.write_all(start.as_bytes()).await.unwrap();
    let mut reply = String::new();
    socket.read_to_string(&mut reply).await.unwrap();
    reply
}

fn head(path: &str, bearer: &str, framing: &str) -> String {
    format!(
        "POST {path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\nauthorization: Bearer {bearer}\r\n{framing}\r\n\r\n"
    )
}

#[tokio::test]
async fn a_body_that_declares_itself_too_large_is_refused_unread_with_the_limit() {
    let (_world, app, shop, service) = with_key(true).await;
    for (path, bearer, kilobytes) in [
        ("/v1/shops/a/graphql", &service.key, 2048),
        ("/v1/shops/a/rest/orders.json", &service.key, 2048),
        ("/api/orders", &shop.id_token().await, 64),
        ("/settings/sign-in", &String::new(), 64),
    ] {
        let reply =
            answer_to(&app, &head(path, bearer, &format!("content-length: {}", kilobytes * 1024 + 1))).await;
        assert!(reply.starts_with("HTTP/1.1 413"), "{path}: {reply}");
        assert_contains(&reply, &format!("limit of {kilobytes} kB: send less"));
        assert_eq!(reply.contains("application/problem+json"), path.starts_with("/v1"), "{reply}");
    }
}

#[tokio::test]
async fn a_body_at_the_limit_is_taken_and_one_in_chunks_is_cut_off_past_it() {
    let (_world, app, _shop, service) = with_key(false).await;
    let query = r#"{ "query": "{ shop { name } }" }"#;
    let body = query.to_owned() + &" ".repeat(LARGEST_API_BODY - query.len());
    service.request(Method::POST, "shops/a/graphql").body(body.clone()).fetch().await.expect(200);

    let head = head("/v1/shops/a/graphql", &service.key, "transfer-encoding: chunked");
    let reply = answer_to(&app, &format!("{head}{:x}\r\n{body} ", LARGEST_API_BODY + 1)).await;
    assert!(reply.starts_with("HTTP/1.1 413"), "{reply}");
}

#[tokio::test]
async fn a_query_or_its_json_that_is_too_deep_or_too_long_is_refused_before_shopify() {
    let (_world, _app, shop, service) = with_key(true).await;
    let nested = |levels: usize| "{a".repeat(levels) + &"}".repeat(levels);
    service.graphql(&nested(32)).await.expect(200);
    let before = admin_calls(&shop).await;

    for query in [nested(33), nested(50_000), format!("{{ a(b: {}) }}", "[".repeat(100_000))] {
        assert_contains(problem(&service.graphql(&query).await, 400, "bad_request"), "limit of 32 levels");
    }
    let long = service.graphql(&format!("{{ {} }}", "a ".repeat(140_000))).await;
    assert_contains(problem(&long, 400, "bad_request"), "move data into variables");
    for path in ["shops/a/graphql", "shops/a/rest/orders.json"] {
        let body = format!(r#"{{ "query": "{{ a }}", "variables": {}"#, "[".repeat(100_000));
        let reply = service.request(Method::POST, path).body(body).fetch().await;
        assert_contains(problem(&reply, 400, "bad_request"), "recursion limit");
    }
    assert_eq!(admin_calls(&shop).await, before);
}

#[tokio::test]
async fn headers_are_refused_once_they_reach_64_kb() {
    let app = World::new().await.start(&[]).await;
    app.get("/healthz").header("cookie", "a".repeat(60 * 1024)).fetch().await.expect(200);

    let start = "GET /healthz HTTP/1.1\r\ncookie: ";
    let reply = answer_to(&app, &(start.to_owned() + &"a".repeat(64 * 1024 - start.len()))).await;

    assert!(reply.starts_with("HTTP/1.1 431"), "{reply}");
}

#[tokio::test]
async fn a_client_that_is_still_sending_gets_its_refusal() {
    let (_world, app, _shop, service) = with_key(false).await;
    let body = || vec![b'a'; 9 * 1024 * 1024];
    for _ in 0..3 {
        app.request(Method::POST, "/settings/sign-in").body(body()).fetch().await.expect(413);
        app.request(Method::POST, "/v1/shops/a/graphql").body(body()).fetch().await.expect(401);
        app.request(Method::POST, "/shopify/webhooks").body(body()).fetch().await.expect(401);
        service.request(Method::POST, "shops/a/graphql").body(body()).fetch().await.expect(413);
        app.get("/healthz").header("cookie", "a".repeat(100_000)).fetch().await.expect(431);
    }
}
