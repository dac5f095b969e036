//! What the tests drive. Every child is killed when its handle is dropped.

mod database;
mod process;
mod server;
mod shopify;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use serde_json::Value;
use tempfile::TempDir;

pub use database::Database;
pub use process::{Command, Process};
pub use server::Server;
pub use shopify::Shopify;

pub const SHOP: &str = "test.myshopify.com";
pub const OTHER_SHOP: &str = "other.myshopify.com";
pub const CLIENT_ID: &str = "test-client-id";
pub const CLIENT_SECRET: &str = "the-client-secret-of-these-tests";
pub const KEY: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";
/// Servers pick their own ports. Nothing can listen on this one, so no webhook reaches a stranger.
const APP_URL: &str = "http://127.0.0.1:0";
/// Only a failing test waits this long.
pub const DEADLINE: Duration = Duration::from_secs(60);

/// One installation of the app: a Shopify, an empty database and a working folder.
pub struct World {
    pub shopify: Shopify,
    pub database: Database,
    app_url: String,
    _sandbox: Process,
    folder: TempDir,
}

impl World {
    pub async fn new() -> Self {
        Self::at(APP_URL).await
    }

    /// Shopify sends its webhooks to `app_url`, on which the test must listen.
    pub async fn at(app_url: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let line = format!(
            "sandbox --port 0 --app-url {app_url} --client-id {CLIENT_ID} --client-secret {CLIENT_SECRET}"
        );
        let mut sandbox = Command::new(folder.path(), &line).spawn();
        let database = Database::new(&folder.path().join("shopmoor.db")).await;
        let shopify = Shopify::at(sandbox.word_after("Open ").await);
        Self { shopify, database, app_url: app_url.to_owned(), _sandbox: sandbox, folder }
    }

    /// A world in which these shops are connected and no server runs.
    pub async fn with_shops(shops: &[&str]) -> Self {
        let world = Self::new().await;
        let server = world.serve().await;
        for shop in shops {
            world.connect(&server, shop).await;
        }
        server.stop().await;
        world
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// `shopmoor {line}` with working settings.
    pub fn command(&self, line: &str) -> Command {
        Command::new(self.folder(), line)
            .env("SHOPIFY_API_KEY", CLIENT_ID)
            .env("SHOPIFY_API_SECRET", CLIENT_SECRET)
            .env("SHOPIFY_APP_URL", &self.app_url)
            .env("SHOPIFY_TOKEN_ENCRYPTION_KEY", KEY)
            .env("SHOPMOOR_SHOPIFY_URL", &self.shopify.url)
            .env("DATABASE_URL", &self.database.url)
            .env("PORT", "0")
    }

    pub async fn serve(&self) -> Server {
        Server::start(self.command("serve")).await
    }

    /// Installs and opens the app, then waits for the set-up, so that the worker disturbs no test.
    pub async fn connect(&self, server: &Server, shop: &str) {
        self.shopify.install(shop).await;
        server.call("/api/connection", &self.shopify.id_token(shop).await).await.ok();
        self.finish_jobs().await;
    }

    /// Waits for a running server to do every job that is due.
    pub async fn finish_jobs(&self) {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_millis();
        let due = format!("jobs WHERE dead_at IS NULL AND run_at <= {now}");
        eventually("the worker has caught up", async || self.database.count(&due).await == 0).await;
    }

    pub async fn show(&self, shop: &str) -> Value {
        self.command(&format!("shops show {shop} --json")).ok().await.json()
    }

    /// The shop's audit log, oldest first.
    pub async fn events(&self, shop: &str) -> Vec<String> {
        self.database.texts(&format!("SELECT event FROM audit_log WHERE shop = '{shop}' ORDER BY id")).await
    }

    /// Fails unless Shopify answers a query that the command line sends for the shop.
    pub async fn assert_works(&self, shop: &str) {
        let reply = self.command(&format!("graphql {shop} {{shop{{myshopifyDomain}}}}")).ok().await.json();
        assert_eq!(reply["data"]["shop"]["myshopifyDomain"], shop);
    }
}

pub async fn eventually(what: &str, holds: impl AsyncFnMut() -> bool) {
    within(DEADLINE, what, holds).await;
}

pub async fn within(patience: Duration, what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + patience;
    while !holds().await {
        assert!(Instant::now() < deadline, "timed out waiting until {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// Also in hex, which is how PostgreSQL shows bytes.
#[track_caller]
pub fn assert_keeps_secret(place: &str, text: &str, secret: &str) {
    assert!(!text.contains(secret) && !text.contains(&hex::encode(secret)), "{place} holds {secret}");
}

pub fn http() -> reqwest::Client {
    let builder = reqwest::Client::builder().no_proxy().tls_certs_only([]).timeout(DEADLINE);
    builder.redirect(reqwest::redirect::Policy::none()).build().unwrap()
}
