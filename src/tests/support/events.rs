//! A shop that is linked to a business, and that business's view of its events.

use parking_lot::Mutex;

use super::{
    ALL_SCOPES, Fetch, MINUTE, Method, Receiver, Reply, Service, TestApp, TestShop, Value, World, json,
};

pub(crate) const LOOPBACK: (&str, &str) = ("SHOPMOOR_ALLOWED_NETWORKS", "127.0.0.0/8");

/// The shop `a` with every scope, in the tenant `acme`, and a read-write key. It connected a minute ago.
pub(crate) struct Linked {
    pub world: World,
    pub app: TestApp,
    pub shop: TestShop,
    pub service: Service,
    cursor: Mutex<String>,
}

impl Linked {
    pub async fn new() -> Self {
        Self::with(&[]).await
    }

    pub async fn with(settings: &[(&str, &str)]) -> Self {
        let world = World::new().await;
        let app = world.start(&[settings, &[LOOPBACK]].concat()).await;
        let shop = app.connect_in("a", "acme").await;
        app.witness(&shop, "set-scopes", json!({ "scopes": ALL_SCOPES, "webhook": true })).await;
        world.clock.advance(MINUTE);
        let service = Service::new(&world, &app, "acme", true).await;
        let this = Self { world, app, shop, service, cursor: Mutex::default() };
        this.news().await;
        this
    }

    /// The events since this was last called.
    pub async fn news(&self) -> Vec<Value> {
        let cursor = self.cursor.lock().clone();
        let mut page =
            self.service.get(&format!("events?limit=250&cursor={cursor}")).await.expect(200).json();
        assert_eq!(page["has_more"], false);
        *self.cursor.lock() = page["next_cursor"].as_str().unwrap().to_owned();
        serde_json::from_value(page["events"].take()).unwrap()
    }

    pub async fn types(&self) -> Vec<String> {
        super::column(&self.news().await.into(), "type")
    }

    /// A little later something happens at Shopify, and the app hears of it if a webhook is sent.
    pub async fn happen(&self, action: &str, fields: Value) -> Value {
        self.world.clock.advance(super::SECOND * 2);
        let result = self.shop.act(action, fields).await;
        self.app.hear(&self.shop).await;
        result
    }

    pub async fn new_order(&self) -> String {
        self.happen("new-order", json!({})).await["id"].as_str().unwrap().to_owned()
    }

    pub async fn pass(&self, time: std::time::Duration) {
        self.world.clock.advance(time);
        self.app.work().await;
    }

    pub async fn send(&self, method: Method, path: &str, body: Value) -> Reply {
        self.service.request(method, path).json(&body).fetch().await
    }

    pub async fn relay(&self, topics: &[&str]) -> Value {
        let reply = self.send(Method::PUT, "topics", json!({ "topics": topics })).await.expect(200).json();
        self.app.work().await;
        reply
    }

    /// A receiver with an endpoint for these types. Also gives the endpoint's path below `/v1/`, and its secret.
    pub async fn endpoint(&self, types: &[&str]) -> (Receiver, String, String) {
        let receiver = Receiver::start().await;
        let made = self.send(Method::POST, "endpoints", json!({ "url": receiver.url, "types": types })).await;
        let made = made.expect(201).json();
        (
            receiver,
            format!("endpoints/{}", made["id"].as_str().unwrap()),
            made["secret"].as_str().unwrap().to_owned(),
        )
    }

    /// Appends an `order.updated` for each of these objects, in one commit. Its data has the object and a count.
    pub async fn append(&self, objects: impl IntoIterator<Item = usize>) {
        let mut tx = self.app.store.begin().await.unwrap();
        let shop = tx.lock_shop(&self.shop).await.unwrap().unwrap();
        for (count, object) in objects.into_iter().enumerate() {
            let data = json!({ "object": object, "count": count });
            crate::events::Draft::new("order.updated", &object.to_string(), data).append(
                &mut tx,
                &shop,
                self.app.now(),
            );
        }
        tx.commit().await.unwrap();
    }
}
