mod lock;
mod one_plan;
mod plans;
mod plans_file;
mod usage;

use super::support::*;
use crate::staff::KeyPowers;

/// The shop `a`, in the tenant `acme`.
struct Scene {
    world: World,
    app: TestApp,
    shop: TestShop,
}

impl Scene {
    async fn new(settings: &[(&str, &str)]) -> Self {
        let world = World::new().await;
        let app = world.start(settings).await;
        Self { shop: app.connect_in("a", "acme").await, world, app }
    }

    async fn call(&self, function: &str) -> Reply {
        self.app.post(&format!("/api/{function}"), &self.shop, json!({})).await
    }

    async fn page(&self) -> Value {
        self.call("plan").await.expect(200).json()
    }

    /// Presses Subscribe, answers Shopify's screen, and gives the address that it returns to.
    async fn subscribe(&self, accepted: bool) -> String {
        let screen = self.call("plan/subscribe").await.expect(200).json();
        let (browser, screen) = (self.app.browser(), screen.as_str().unwrap());
        if accepted { browser.approve(screen).await } else { browser.decline(screen).await }
    }

    /// Chooses one of several plans and approves it. The app hears of it.
    async fn choose(&self, handle: &str) {
        self.approve("subscribe", json!({ "handle": handle })).await;
    }

    async fn approve(&self, function: &str, arguments: Value) {
        let screen =
            self.app.post(&format!("/api/plan/{function}"), &self.shop, arguments).await.expect(200).json();
        // A shop's own admin address leads on to the central one.
        let screen =
            screen.as_str().unwrap().replace("/a.myshopify.com/admin/", "/admin.shopify.com/store/a/");
        self.app.browser().approve(&screen).await;
        self.app.hear(&self.shop).await;
    }

    async fn service(&self, can_bill: bool) -> Service {
        let powers = KeyPowers { can_write: !can_bill, can_bill };
        Service::with_powers(powers, &[], &self.world, &self.app, "acme").await
    }

    async fn at_shopify(&self) -> Value {
        self.shop.report().await["subscription"].take()
    }

    async fn on_dashboard(&self) -> Value {
        self.app.figures(&self.shop).await["plan"][0][1].clone()
    }
}
