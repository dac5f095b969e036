//! The shops of the run, and a service's calls to them.

use std::{
    sync::Arc,
    time::{Duration, UNIX_EPOCH},
};

use futures_util::{StreamExt, stream};
use reqwest::{Client, Method, RequestBuilder};
use serde_json::json;

use crate::{
    drain,
    harness::{World, eventually},
};

#[derive(Clone)]
pub struct Tenant {
    pub shops: Arc<[String]>,
    /// For SQL's `LIKE`: any text that starts with one of its shops.
    pub pattern: String,
    key: String,
}

/// Installs the app on new shops, and waits for their set-up: behind that, no webhook would be
/// handled until the faults were over.
pub async fn connect(world: &World, name: &str, count: usize) -> Tenant {
    let shops: Arc<[String]> = (0..count).map(|number| format!("{name}-{number}.myshopify.com")).collect();
    let server = world.serve().await;
    let install = async |shop: &String| {
        world.shopify.create(shop, json!({ "orders": 0 })).await;
        world.shopify.act(shop, "install").await;
        eventually("a shop is connected", async || {
            server.call("/api/connection", &world.shopify.id_token(shop).await).await.status == Some(200)
        })
        .await;
    };
    stream::iter(shops.iter()).for_each_concurrent(16, install).await;
    let soon = (UNIX_EPOCH.elapsed().unwrap() + Duration::from_secs(600)).as_millis();
    // The overview's readings are no part of setting up, and the next is never far off.
    drain(&world.database, &format!("jobs WHERE run_at < {soon} AND kind <> 'take-pulse'")).await;
    server.stop().await;

    let printed = async |line: &str| world.command(line).ok().await.stdout.trim().to_owned();
    let tenant = printed(&format!("tenants create {name}")).await;
    let pattern = format!("{name}-%");
    // `tenants move` would take a process for each shop.
    world
        .database
        .execute(&format!("UPDATE shops SET tenant = '{tenant}' WHERE domain LIKE '{pattern}'"))
        .await;
    Tenant { shops, pattern, key: printed(&format!("api-keys create load --tenant {tenant} --write")).await }
}

impl Tenant {
    /// Asks Shopify for the shop's domain.
    pub fn graphql(&self, http: &Client, replica: &str, shop: &str) -> RequestBuilder {
        let query = json!({ "query": "{ shop { myshopifyDomain } }" });
        http.post(format!("{replica}/v1/shops/{shop}/graphql")).bearer_auth(&self.key).json(&query)
    }

    pub fn get(&self, http: &Client, replica: &str, shop: &str, path: &str) -> RequestBuilder {
        http.get(format!("{replica}/v1/shops/{shop}{path}")).bearer_auth(&self.key)
    }

    /// `path` is what follows `/v1/`.
    pub fn request(&self, http: &Client, method: Method, replica: &str, path: &str) -> RequestBuilder {
        http.request(method, format!("{replica}/v1/{path}")).bearer_auth(&self.key)
    }
}
