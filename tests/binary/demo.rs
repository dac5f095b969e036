//! `shopmoor demo`, and commands that act on its shops.

use std::{fs, io::ErrorKind, net::TcpListener, os::unix::fs::PermissionsExt, path::Path};

use futures_util::future::join_all;
use tempfile::TempDir;

use crate::harness::{Command, Database, Server, Shopify, assert_keeps_secret, assert_mentions};

const SHOP: &str = "harbour-goods.myshopify.com";
const DEMO: &str = "demo --port 0 --sandbox-port 0";

async fn start(command: Command) -> (Server, Shopify) {
    let mut process = command.spawn();
    let (shopify, app) = (process.word_after("Open ").await, process.word_after("App: ").await);
    (Server::at(process, app), Shopify::at(shopify))
}

async fn start_with_a_shop(folder: &Path) -> (Server, Shopify) {
    let (demo, shopify) = start(Command::new(folder, DEMO)).await;
    shopify.act(SHOP, "install").await;
    demo.call("/api/shop", &shopify.id_token(SHOP).await).await.ok();
    (demo, shopify)
}

async fn assert_commands_work(folder: &Path) {
    assert_eq!(Command::new(folder, "shops list --json").ok().await.json()[0]["shop"], SHOP);
    Command::new(folder, "shops refresh harbour-goods").ok().await;
    let queries = (0..3).map(|_| Command::new(folder, "graphql harbour-goods {shop{name}}").ok());
    for reply in join_all(queries).await {
        assert_eq!(reply.json()["data"]["shop"]["name"], "Harbour Goods");
    }
}

#[tokio::test]
async fn commands_reach_the_demos_shops_whether_it_is_running_stopped_or_killed() {
    let folder = TempDir::new().unwrap();
    let (demo, _) = start_with_a_shop(folder.path()).await;
    assert_commands_work(folder.path()).await;

    demo.stop().await;
    assert_commands_work(folder.path()).await;

    // The tokens that those commands rotated are known to both sides.
    let (demo, shopify) = start(Command::new(folder.path(), DEMO)).await;
    demo.call("/api/shop", &shopify.id_token(SHOP).await).await.ok();
    assert_eq!(shopify.count(SHOP, "exchange").await, 0);

    demo.kill().await;
    assert_commands_work(folder.path()).await;
}

#[tokio::test]
async fn the_demos_folder_may_have_any_name() {
    let (folder, name) = (TempDir::new().unwrap(), "my démo #1? 100%25");

    let _running = start(Command::new(folder.path(), DEMO).arg("--data").arg(name)).await;

    assert!(folder.path().join(name).join("shopmoor.db").is_file());
    Command::new(folder.path(), "shops list").env("SHOPMOOR_DEMO_DIR", name).ok().await;
}

#[tokio::test]
async fn incomplete_real_settings_do_not_fall_back_on_the_demo() {
    let folder = TempDir::new().unwrap();
    start(Command::new(folder.path(), DEMO)).await.0.stop().await;

    for (name, value) in
        [("SHOPIFY_API_KEY", "real"), ("SHOPIFY_API_SECRET", "real"), ("DATABASE_URL", "sqlite://real.db")]
    {
        let output = Command::new(folder.path(), "shops list").env(name, value).fails().await;
        assert_mentions(&output.stderr, "SHOPIFY_TOKEN_ENCRYPTION_KEY is not set");
    }
}

#[tokio::test]
async fn a_second_demo_in_one_folder_is_refused_and_disturbs_nothing() {
    let folder = TempDir::new().unwrap();
    let _running = start_with_a_shop(folder.path()).await;

    assert_mentions(&Command::new(folder.path(), DEMO).fails().await.stderr, "already running");

    assert_commands_work(folder.path()).await;
}

#[tokio::test]
async fn the_demo_binds_loopback_only_and_leaves_real_settings_alone() {
    let folder = TempDir::new().unwrap();
    let command = Command::new(folder.path(), DEMO).env("SHOPMOOR_BIND", "0.0.0.0");

    let (demo, shopify) = start(command.env("DATABASE_URL", "sqlite://real.db")).await;

    for url in [&demo.url, &shopify.url] {
        let port = url.rsplit(':').next().unwrap();
        // A listener on every address would have this one too.
        let elsewhere = TcpListener::bind(format!("127.0.0.2:{port}"));
        assert!(!elsewhere.is_err_and(|error| error.kind() == ErrorKind::AddrInUse), "{url}");
    }
    assert!(!folder.path().join("real.db").exists());
}

#[tokio::test]
async fn the_demo_keeps_its_secrets_private_and_out_of_its_database() {
    let folder = TempDir::new().unwrap();
    let (demo, shopify) = start_with_a_shop(folder.path()).await;
    let data = folder.path().join(".shopmoor-demo");
    let file = fs::read_to_string(data.join("secrets.env")).unwrap();
    let setting = |name| file.lines().find_map(|line| line.strip_prefix(name)).unwrap().to_owned();
    let mut secrets = shopify.issued(SHOP).await;
    secrets.extend(["SHOPIFY_API_SECRET=", "SHOPIFY_TOKEN_ENCRYPTION_KEY="].map(setting));

    let database = Database::sqlite(&data.join("shopmoor.db")).contents().await;
    let output = demo.stop().await;

    assert_mentions(&database, SHOP);
    for (place, text) in [("the database", database), ("the output", output.stdout + &output.stderr)] {
        secrets.iter().for_each(|secret| assert_keeps_secret(place, &text, secret));
    }
    for path in [data.join("secrets.env"), data.join("shopmoor.db"), data] {
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o077, 0, "{}", path.display());
    }
}
