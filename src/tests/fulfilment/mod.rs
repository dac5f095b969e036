mod form;
mod keys;
mod listing;
mod lost_replies;
mod shipping;
mod tracking;

use reqwest::RequestBuilder;

use super::support::*;

/// An order, and a service with a read-write key.
struct Warehouse {
    world: World,
    app: TestApp,
    shop: TestShop,
    service: Service,
    order: String,
}

impl Warehouse {
    /// The order's lines have quantities 2, 1 and 3.
    async fn new(mut order: Value) -> Self {
        let (world, app, shop, service) = with_key(true).await;
        if order["line_items"].is_null() {
            order["line_items"] = 3.into();
        }
        let order = shop.order(order).await;
        app.hear(&shop).await;
        Self { world, app, shop, service, order }
    }

    fn path(&self, rest: &str) -> String {
        format!("shops/a/orders/{}/{rest}", self.order)
    }

    async fn list(&self) -> Value {
        self.service.get(&self.path("fulfillment-orders")).await.expect(200).json()
    }

    /// A line of the first location.
    async fn line(&self, index: usize) -> Value {
        self.list().await["fulfillment_orders"][0]["line_items"][index].take()
    }

    /// A request that Shopify would accept three times.
    async fn one_of_three(&self) -> Value {
        json!({ "line_items": [{ "id": self.line(2).await["id"], "quantity": 1 }] })
    }

    fn request_to(&self, app: &TestApp, key: &str, body: &Value) -> RequestBuilder {
        let request = app.request(Method::POST, &format!("/v1/{}", self.path("fulfillments")));
        request.bearer_auth(&self.service.key).header("idempotency-key", key).json(body)
    }

    async fn ship(&self, key: &str, body: &Value) -> Reply {
        self.request_to(&self.app, key, body).fetch().await
    }

    async fn fulfilments(&self) -> u64 {
        self.shop.report().await["fulfillments_by_order"][&self.order].as_u64().unwrap_or(0)
    }

    async fn fail(&self, operation: &str, mut fault: Value) {
        (fault["on"], fault["operation"]) = ("admin".into(), operation.into());
        self.shop.fault(fault).await;
    }

    /// Something happens to the order at Shopify.
    async fn act(&self, action: &str, mut fields: Value) -> Value {
        fields["id"] = self.order.as_str().into();
        self.shop.act(action, fields).await
    }

    async fn grant(&self, scope: &str) {
        self.shop.act("grant-scopes", json!({ "scopes": [scope] })).await;
    }

    async fn audited(&self) -> Vec<String> {
        self.world.db.texts("SELECT detail FROM audit_log WHERE event = 'change-sent' ORDER BY id").await
    }
}

/// The ids of the fulfilments in a 201.
#[track_caller]
fn made(reply: Reply) -> Vec<String> {
    column(&reply.expect(201).json()["fulfillments"], "id")
}
