//! Settings, and the first moments of a process.

use std::{fs, net::TcpListener};

use futures_util::future::join_all;
use serde_json::json;
use tempfile::TempDir;

use crate::harness::{Command, KEY, SHOP, Server, World, assert_mentions};

#[tokio::test]
async fn processes_that_start_together_on_an_empty_database_all_come_up() {
    // The race is short, so it gets several chances.
    for _ in 0..5 {
        let world = World::new().await;

        let servers = join_all((0..3).map(|_| world.serve()));
        let commands = join_all((0..3).map(|_| world.command("shops list --json").ok()));
        let (servers, listings) = tokio::join!(servers, commands);

        assert!(listings.iter().all(|listing| listing.json() == json!([])));
        world.shopify.install(SHOP).await;
        let id_token = world.shopify.id_token(SHOP).await;
        for server in &servers {
            server.call("/api/connection", &id_token).await.ok();
        }
    }
}

#[tokio::test]
async fn bad_settings_are_all_reported_at_once_before_listening() {
    let folder = TempDir::new().unwrap();
    let bad = [
        ("SHOPIFY_API_KEY", ""),
        ("SHOPIFY_API_SECRET", "hunter 2"),
        ("SHOPIFY_APP_URL", "not an address"),
        ("SHOPIFY_TOKEN_ENCRYPTION_KEY", "hunter3"),
        ("SHOPIFY_API_VERSION", "2026-11"),
        ("DATABASE_URL", "hunter4"),
        ("PORT", "70000"),
    ];
    let serve = Command::new(folder.path(), "serve");

    let output = bad.iter().fold(serve, |serve, (name, value)| serve.env(name, value)).fails().await;

    for (name, _) in bad {
        assert_mentions(&output.stderr, &format!("\n  {name} "));
    }
    assert_mentions(&output.stderr, "SHOPIFY_API_KEY is not set");
    assert!(!output.stderr.contains("hunter") && !output.stderr.contains("listening"), "{}", output.stderr);
    assert_eq!(output.stdout, "");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[tokio::test]
async fn a_dotenv_file_fills_in_what_the_environment_leaves_empty() {
    let world = World::new().await;
    let file = format!("\u{feff}SHOPIFY_TOKEN_ENCRYPTION_KEY={KEY}\r\nSHOPIFY_API_SECRET=overruled\r\n");
    fs::write(world.folder().join(".env"), file).unwrap();

    let server = Server::start(world.command("serve").env("SHOPIFY_TOKEN_ENCRYPTION_KEY", "")).await;

    world.connect(&server, SHOP).await;
    world.assert_works(SHOP).await;
}

#[tokio::test]
async fn a_file_that_is_no_database_is_named_as_such_and_left_alone() {
    let world = World::new().await;
    let (file, notes) = (world.folder().join("notes.txt"), "Order more boxes.\n".repeat(100));
    fs::write(&file, &notes).unwrap();

    let output = world.command("serve").env("DATABASE_URL", "sqlite://notes.txt").fails().await;

    assert_mentions(&output.stderr, "DATABASE_URL");
    assert_mentions(&output.stderr, "file is not a database");
    assert_eq!(fs::read_to_string(file).unwrap(), notes);
}

#[tokio::test]
async fn a_port_in_use_is_an_error_that_names_the_setting() {
    let world = World::new().await;
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();

    let output = world.command("serve").env("PORT", &port).fails().await;

    assert_mentions(&output.stderr, "choose another port with PORT");
}

#[tokio::test]
async fn completions_need_no_settings() {
    let folder = TempDir::new().unwrap();
    for shell in ["bash", "zsh", "fish"] {
        let script = Command::new(folder.path(), "completions").arg(shell).ok().await.stdout;
        for word in ["shopmoor", "disconnect", "paginate"] {
            assert_mentions(&script, word);
        }
    }
}

#[tokio::test]
async fn a_relative_database_path_may_hold_a_space() {
    let folder = TempDir::new().unwrap();
    let list = Command::new(folder.path(), "shops list")
        .env("SHOPIFY_API_KEY", "id")
        .env("SHOPIFY_API_SECRET", "secret")
        .env("SHOPIFY_TOKEN_ENCRYPTION_KEY", KEY)
        .env("DATABASE_URL", "sqlite://my data/shops.db");

    list.ok().await;

    assert!(fs::metadata(folder.path().join("my data/shops.db")).unwrap().len() > 0);
}
