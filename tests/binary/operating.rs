//! A server's log, its timeouts, its shutdown and its upgrades.

use std::time::Duration;

use serde_json::{Value, json};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};

use crate::harness::{SHOP, Server, World, assert_mentions, eventually};

#[tokio::test]
async fn the_json_log_gives_each_request_the_id_that_its_caller_was_given() {
    let world = World::new().await;
    let mut process = world.command("serve").env("SHOPMOOR_LOG_JSON", "true").spawn();
    let rest = process.word_after(r#""address":""#).await;
    let server = Server::at(process, format!("http://{}", rest.split('"').next().unwrap()));
    let replies = [server.get("/v1/shops?token=hunter2").await, server.get("/v1/shops").await];
    let ids = replies.map(|reply| reply.headers()["x-request-id"].to_str().unwrap().to_owned());

    let log = server.stop().await.stderr;

    assert_ne!(ids[0], ids[1]);
    assert!(!log.contains("hunter2"), "{log}");
    // The set-up link is for a person to read.
    let lines =
        log.lines().filter(|line| !line.contains("no administrator yet") && !line.contains("/settings/join"));
    let lines: Vec<Value> = lines.map(|line| serde_json::from_str(line).expect(line)).collect();
    for id in ids {
        let line = lines.iter().find(|line| line["span"]["id"] == id).expect(&log);
        assert_eq!((&line["span"]["path"], &line["status"]), (&json!("/v1/shops"), &json!(401)));
        assert!(line["timestamp"].is_string() && line["level"] == "INFO", "{line}");
    }
}

/// Sockets are timed by the real clock.
#[tokio::test]
async fn a_request_whose_headers_or_body_stall_is_ended() {
    let world = World::new().await;
    let server = world.serve().await;
    let answer_to = async |start: &str| {
        let mut socket = TcpStream::connect(server.url.replace("http://", "")).await.unwrap();
        socket.write_all(start.as_bytes()).await.unwrap();
        let mut reply = String::new();
        timeout(Duration::from_secs(45), socket.read_to_string(&mut reply)).await.unwrap().unwrap();
        reply
    };

    let (headers, body) = tokio::join!(
        answer_to("GET /healthz HTTP/1.1\r\nhost: local"),
        answer_to("POST /settings/sign-in HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\n\r\nemail"),
    );

    assert_eq!(headers, "");
    assert!(body.starts_with("HTTP/1.1 408"), "{body}");
    assert_mentions(&body, "more than 15 seconds to arrive: send it again");
}

#[tokio::test]
async fn sigterm_stops_listening_and_finishes_an_api_call_with_its_renewal() {
    let world = World::with_shops(&[SHOP]).await;
    let key = world.command(&format!("api-keys create Stock --tenant {SHOP}")).ok().await.stdout;
    let mut server = world.serve().await;
    world.shopify.act(SHOP, "expire-access-tokens").await;
    let address = server.url.replace("http://", "");
    let _idle = TcpStream::connect(&address).await.unwrap();
    let start = || server.call("/v1/shops/test/rest/shop.json", key.trim());
    let call = world.shopify.hold_grant(SHOP, "refresh", 3000, start).await;

    server.process.signal("TERM");

    eventually("it stops listening", async || TcpStream::connect(&address).await.is_err()).await;
    assert_eq!(call.await.ok()["shop"]["name"], "Test Shop");
    assert!(!server.process.ok().await.stderr.contains("cut off"));
    assert_eq!(world.events(SHOP).await, ["installed", "refreshed"]);
}

#[tokio::test]
async fn an_older_binary_refuses_a_newer_database_before_it_listens() {
    let world = World::new().await;
    world.command("shops list").ok().await;
    let newer = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
        SELECT 9999, 'from the future', success, checksum, 0 FROM _sqlx_migrations WHERE version = 1";
    world.database.execute(newer).await;

    for line in ["serve", "shops list"] {
        let stderr = world.command(line).fails().await.stderr;
        assert_mentions(&stderr, "schema version 9999");
        assert_mentions(&stderr, "run the newer Shopmoor, or restore a backup");
        assert!(!stderr.contains("listening"), "{stderr}");
    }
}
