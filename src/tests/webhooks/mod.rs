//! `POST /shopify/webhooks`, and what the worker does with each delivery.

mod compliance;
mod installation;
mod order_topics;
mod receiving;
mod review;
mod secrets;
mod subscriptions;

use super::support::*;

/// The body of `shop/update`, and of `app/uninstalled` too.
fn shop_body(shop: &TestShop) -> Value {
    json!({ "id": 1, "name": "A", "myshopify_domain": shop.as_str() })
}

fn shop_redaction(shop: &TestShop) -> Value {
    json!({ "shop_id": 1, "shop_domain": shop.as_str() })
}

/// Lets each of the next `turns` retries come due, however far it has backed off.
async fn retry(world: &World, app: &TestApp, turns: u32) {
    for _ in 0..turns {
        world.clock.advance(HOUR * 4);
        app.work().await;
    }
}
