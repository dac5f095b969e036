//! `events tail`, `endpoints` and `topics`, on the demo as the README has it.

use std::{path::Path, sync::Arc};

use axum::{Router, http::HeaderMap};
use parking_lot::Mutex;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::net::TcpListener;

use crate::harness::{Command, Server, Shopify, assert_keeps_secret, assert_mentions, eventually, http};

const SHOP: &str = "harbour-goods.myshopify.com";

#[derive(Clone, Default)]
struct Receiver(Arc<Mutex<Vec<(HeaderMap, String)>>>);

impl Receiver {
    async fn start() -> (Self, String) {
        let (this, listener) = (Self::default(), TcpListener::bind("127.0.0.1:0").await.unwrap());
        let (url, kept) = (format!("http://{}/", listener.local_addr().unwrap()), this.clone());
        let router = Router::new().fallback(async move |headers, body| kept.0.lock().push((headers, body)));
        tokio::spawn(async { axum::serve(listener, router).await.unwrap() });
        (this, url)
    }

    /// The next event, once the specification's own library has verified it.
    async fn next(&self, secret: &str) -> Value {
        eventually("an event arrives", async || !self.0.lock().is_empty()).await;
        let (headers, body) = self.0.lock().remove(0);
        standardwebhooks::Webhook::new(secret.trim()).unwrap().verify(body.as_bytes(), &headers).unwrap();
        serde_json::from_str(&body).unwrap()
    }
}

/// With the app installed on one shop, and the key that it printed.
async fn demo(command: Command) -> (Server, Shopify, String) {
    let mut process = command.spawn();
    let (shopify, key) =
        (Shopify::at(process.word_after("Open ").await), process.word_after("API key: ").await);
    let app = process.word_after("App: ").await;
    let demo = Server::at(process, app);
    shopify.act(SHOP, "install").await;
    demo.call("/api/shop", &shopify.id_token(SHOP).await).await.ok();
    let is_subscribed =
        async || shopify.report(SHOP).await["webhook_subscriptions"].to_string().contains("orders/create");
    eventually("the shop is subscribed", is_subscribed).await;
    (demo, shopify, key)
}

fn demo_in(folder: &Path) -> Command {
    Command::new(folder, "demo --port 0 --sandbox-port 0")
}

#[tokio::test]
async fn the_demos_key_reaches_its_shops_at_once_and_tail_shows_and_forwards_an_order() {
    let folder = TempDir::new().unwrap();
    let (server, shopify, key) = demo(demo_in(folder.path())).await;
    let shop =
        http().get(format!("{}/v1/shops/harbour-goods", server.url)).bearer_auth(&key).send().await.unwrap();
    assert_eq!(shop.status(), 200);
    let (receiver, url) = Receiver::start().await;
    let mut tail =
        Command::new(folder.path(), &format!("events tail --type order.* --forward-to {url}")).spawn();
    let secret = tail.word_after("signed with ").await;
    tail.word_after("Waiting for the events of ").await;

    let order = shopify.act(SHOP, "new-order").await;

    let event = receiver.next(&secret).await;
    assert_eq!((&event["type"], &event["data"]["id"]), (&json!("order.created"), &order["id"]));
    assert_eq!(tail.word_after("  -> ").await, "200");
    tail.signal("INT");
    assert_mentions(
        &tail.ok().await.stdout,
        &format!("order.created            {}", order["name"].as_str().unwrap()),
    );

    // With the demo stopped it shows the past, and does not keep the demo from starting.
    server.stop().await;
    let mut past =
        Command::new(folder.path(), "events tail --json --since 2020-01-01 --type order.created").spawn();
    past.word_after("order.created").await;
    assert_eq!(past.output().json_lines(), [event]);
    let mut mistyped = Command::new(folder.path(), "events tail --shop harbor-goods").spawn();
    assert_eq!(mistyped.word_after("harbor-goods.myshopify.com is ").await, "not");
    assert_eq!(demo_in(folder.path()).spawn().word_after("API key: ").await, key);
}

#[tokio::test]
async fn commands_manage_an_endpoint_that_a_server_then_reaches_without_the_environments_proxy() {
    let folder = TempDir::new().unwrap();
    let ((receiver, url), (proxy, proxy_url)) = (Receiver::start().await, Receiver::start().await);
    let (server, shopify, _) =
        demo(demo_in(folder.path()).env("ALL_PROXY", &proxy_url).env("HTTP_PROXY", &proxy_url)).await;
    let run = async |line: String| Command::new(folder.path(), &line).ok().await;
    let made =
        run(format!("endpoints create {url} --type order.* --type shopify.* --shop harbour-goods --json"))
            .await;
    assert_mentions(&made.stderr, "No relayed topic gives shopify.*");
    let made = made.json();
    let (id, secret) = (made["id"].as_str().unwrap(), made["secret"].as_str().unwrap());

    assert_eq!(run(format!("endpoints test {id}")).await.stdout, "200\n");
    assert_eq!(receiver.next(secret).await["type"], "endpoint.test");
    run(format!("endpoints disable {id}")).await;
    shopify.act(SHOP, "new-order").await;
    eventually("it waits", async || run(format!("endpoints show {id}")).await.json()["backlog"] == 1).await;
    assert_mentions(&run("endpoints list".to_owned()).await.stdout, "disabled: it was turned off");
    run(format!("endpoints enable {id}")).await;
    let event = receiver.next(secret).await;
    let recorded =
        async || run(format!("endpoints attempts {id} --json")).await.json()[0]["event"] == event["id"];
    eventually("the attempt is recorded", recorded).await;

    let rotated = run(format!("endpoints rotate-secret {id}")).await.stdout;
    run(format!("endpoints replay {id} --event {}", event["id"].as_str().unwrap())).await;
    assert_eq!(receiver.next(&rotated).await, event);

    let topics = run("topics add refunds/create,themes/publish".to_owned()).await;
    assert_eq!(topics.lines(), ["refunds/create", "themes/publish"]);
    assert_mentions(&topics.stderr, "needs the scope read_themes");
    assert_eq!(run("topics remove themes/publish".to_owned()).await.lines(), ["refunds/create"]);
    shopify.act_with(SHOP, "send-webhook", json!({ "topic": "refunds/create", "body": { "id": 1 } })).await;
    assert_eq!(receiver.next(secret).await["type"], "shopify.refunds.create");

    run("tenants create Rival".to_owned()).await;
    assert_mentions(&Command::new(folder.path(), "topics list").fails().await.stderr, "--tenant");
    run(format!("endpoints delete {id} --yes")).await;
    assert_eq!(run("endpoints list --tenant demo-company --json".to_owned()).await.json(), json!([]));
    assert!(proxy.0.lock().is_empty());
    assert_keeps_secret("the log", &server.stop().await.stderr, secret);
}
