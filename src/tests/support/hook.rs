use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};
use sha2::Sha256;

use super::{Fetch, Reply, SECRET, TestApp, TestShop, World, until};
use crate::{clock::HOUR, model::ShopDomain};

/// A delivery that the sandbox would not send, or not at this moment.
#[derive(Clone)]
pub(crate) struct Hook {
    pub shop: String,
    pub topic: String,
    pub id: String,
    pub signature: String,
    pub body: String,
}

impl Hook {
    /// With a new id, and signed with the app's secret.
    pub fn new(shop: &ShopDomain, topic: &str, body: impl ToString) -> Self {
        let hook = Self {
            shop: shop.to_string(),
            topic: topic.to_owned(),
            id: hex::encode(rand::random::<[u8; 16]>()),
            signature: String::new(),
            body: body.to_string(),
        };
        hook.signed_with(SECRET)
    }

    pub fn signed_with(self, secret: &str) -> Self {
        let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(&self.body);
        Self { signature: BASE64_STANDARD.encode(mac.finalize().into_bytes()), ..self }
    }

    /// An empty value leaves its header out.
    pub fn headers(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = [
            ("x-shopify-shop-domain", self.shop.as_str()),
            ("x-shopify-topic", &self.topic),
            ("x-shopify-webhook-id", &self.id),
            ("x-shopify-hmac-sha256", &self.signature),
        ];
        all.into_iter().filter(|(_, value)| !value.is_empty())
    }

    pub fn request(&self, app: &TestApp, path: &str) -> RequestBuilder {
        let request = app.request(Method::POST, path).body(self.body.clone());
        self.headers().fold(request, |request, (name, value)| request.header(name, value))
    }

    pub async fn send(&self, app: &TestApp) -> Reply {
        self.request(app, "/shopify/webhooks").fetch().await
    }

    pub async fn send_to_flow(&self, app: &TestApp) -> Reply {
        self.request(app, "/shopify/flow").fetch().await
    }
}

/// An action as Flow sends it, signed with the default app's secret.
pub(crate) fn flow_action(shop: &ShopDomain, run: &str, properties: &str) -> Hook {
    let body = format!(
        r#"{{"shop_id":1,"shopify_domain":"{shop}","handle":"print","action_run_id":"{run}","properties":{properties}}}"#
    );
    Hook { shop: String::new(), id: String::new(), ..Hook::new(shop, "", body) }
}

/// The body of a paid, unfulfilled order named `#{id}`, with `changes` over it.
pub(crate) fn order_body(id: i64, changes: Value) -> Value {
    let mut body = json!({
        "id": id,
        "name": format!("#{id}"),
        "created_at": "2026-11-01T12:00:00Z",
        "updated_at": "2026-11-01T12:00:00Z",
        "financial_status": "paid",
        "fulfillment_status": null,
        "currency": "USD",
        "total_price": "10.00",
        "customer": { "id": 7, "email": "maud@example.com", "last_name": "Quillfeather" },
        "shipping_address": { "address1": "9 Lantern Walk" },
        "line_items": [{ "title": "Walnut spoon", "sku": "SPOON", "quantity": 1, "price": "10.00" }],
    });
    body.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    body
}

impl TestShop {
    /// Waits until the app has accepted every webhook that the sandbox has for it.
    pub async fn delivered(&self) {
        until("the webhooks are delivered", async || {
            self.report().await["deliveries"].as_array().unwrap().iter().all(|each| each["status"] == 200)
        })
        .await;
    }

    /// Places an order, and gives its id.
    pub async fn order(&self, fields: Value) -> String {
        self.act("new-order", fields).await["id"].as_str().unwrap().to_owned()
    }
}

impl TestApp {
    /// A well-signed delivery arrives, and is worked on.
    pub async fn deliver(&self, shop: &ShopDomain, topic: &str, body: Value) {
        Hook::new(shop, topic, body).send(self).await.expect(200);
        self.work().await;
    }

    /// The sandbox's webhooks arrive, and are worked on.
    pub async fn hear(&self, shop: &TestShop) {
        shop.delivered().await;
        self.work().await;
    }

    /// Something happens at Shopify, and the app hears of it.
    pub async fn witness(&self, shop: &TestShop, action: &str, fields: Value) {
        shop.act(action, fields).await;
        self.hear(shop).await;
    }

    /// The state of each of the shop's deliveries, oldest first.
    pub async fn delivery_states(&self, shop: &ShopDomain) -> Vec<String> {
        self.world.db.texts(&format!("SELECT state FROM deliveries WHERE shop = '{shop}' ORDER BY id")).await
    }

    /// One page of `/orders`.
    pub async fn search(&self, shop: &TestShop, text: &str, status: &str, page: u32) -> Value {
        let listing = json!({ "listing": { "text": text, "status": status, "tenant": "", "page": page } });
        self.post("/api/orders", shop, listing).await.expect(200).json()
    }

    /// One field of each order on the first page of `/orders`.
    pub async fn listed(&self, shop: &TestShop, field: &str) -> Vec<String> {
        column(&self.search(shop, "", "", 1).await["items"], field)
    }

    pub async fn order_page(&self, shop: &TestShop, id: &str) -> Reply {
        self.post("/api/order", shop, json!({ "id": id })).await
    }

    /// The order's first fulfilment form, as it is drawn: with everything chosen.
    pub async fn fulfilment_form(&self, shop: &TestShop, id: &str) -> Value {
        let parcel = self.order_page(shop, id).await.expect(200).json()["parcels"][0].take();
        let all: Value =
            parcel["lines"].as_array().unwrap().iter().map(|line| json!([line[0], line[2]])).collect();
        json!({
            "order": id, "remaining": parcel["remaining"], "quantities": all,
            "company": "", "number": "", "url": "", "notify": false,
        })
    }

    pub async fn figures(&self, shop: &TestShop) -> Value {
        self.call("/api/figures", &shop.id_token().await).await.expect(200).json()
    }
}

/// One text field, or a badge's words, of each object in a list.
#[track_caller]
pub(crate) fn column(list: &Value, field: &str) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[field].get(1).unwrap_or(&item[field]).as_str().unwrap().to_owned())
        .collect()
}

/// The body of `shop/update`, and of `app/uninstalled` too.
pub(crate) fn shop_body(shop: &TestShop) -> Value {
    json!({ "id": 1, "name": "A", "myshopify_domain": shop.as_str() })
}

pub(crate) fn shop_redaction(shop: &TestShop) -> Value {
    json!({ "shop_id": 1, "shop_domain": shop.as_str() })
}

/// Lets each of the next `turns` retries come due, however far it has backed off.
pub(crate) async fn retry(world: &World, app: &TestApp, turns: u32) {
    for _ in 0..turns {
        world.clock.advance(HOUR * 4);
        app.work().await;
    }
}
