use std::time::Duration;

use super::{Clock, DAY, TestApp, TestShop, World};

pub(crate) const SET_UP: &str = "jobs WHERE kind = 'set-up-shop'";

/// A shop whose set-up is waiting.
pub(crate) async fn opened(world: &World, app: &TestApp, name: &str) -> TestShop {
    let shop = world.shop(name).await;
    app.open(&shop).await.expect(200);
    shop
}

pub(crate) async fn time_until(world: &World, job: &str) -> Duration {
    let due = world.db.number(&format!("SELECT run_at FROM {job}")).await;
    Duration::from_millis((due - world.clock.now().as_millisecond()).try_into().unwrap())
}

pub(crate) async fn pass_days(world: &World, app: &TestApp, days: u32) {
    for _ in 0..days {
        world.clock.advance(DAY);
        app.work().await;
    }
}

impl TestApp {
    /// Makes one of the shop's jobs due now.
    pub async fn enqueue(&self, kind: &'static str, shop: &TestShop, payload: &str) {
        let mut tx = self.base.store.begin().await.unwrap();
        tx.enqueue(kind, Some(shop), payload, self.base.now()).await.unwrap();
        tx.commit().await.unwrap();
    }
}
