//! Prints a connected shop's name and its orders, with the same settings as the server.
//!
//!     cargo run --example query_shop -- my-shop

use serde_json::json;
use shopmoor::{Connections, Settings, ShopDomain};

const ORDERS: &str = "query Orders($after: String) {
    orders(first: 100, after: $after) { nodes { name } pageInfo { hasNextPage endCursor } }
}";

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let shop: ShopDomain = std::env::args().nth(1).unwrap_or_default().parse()?;
    let connections = Connections::builder(Settings::from_env()?).open().await?;
    let admin = connections.admin(&shop);

    let reply = admin.graphql("{ shop { name } }", json!({})).await?;
    println!("{}", reply.data["shop"]["name"]);

    // Tokens are renewed, and rate limits waited out, between pages as needed.
    let mut pages = admin.graphql_pages(ORDERS, json!({}))?;
    while let Some(page) = pages.next_page().await? {
        for order in page.decode::<serde_json::Value>()?["orders"]["nodes"].as_array().into_iter().flatten() {
            println!("{}", order["name"]);
        }
    }

    connections.close().await;
    Ok(())
}
