//! The whole loop: an order changes at Shopify, its event goes out, and its fulfilment comes back.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use rand::{SeedableRng, rngs::StdRng};
use serde_json::json;

use crate::{
    fleet::Balancer,
    harness::World,
    merchants::{Merchants, Order, Progress},
    reader::{Read, Reader},
    receiver::{Received, Receiver},
    rise,
    shops::Tenant,
};

/// A tenth each are dropped, repeated and late.
const UNRELIABLE_WEBHOOKS: f64 = 0.3;
/// The first fulfilments lose their replies for certain, and later ones by chance, as any request does.
const FULFILMENTS_UNANSWERED: usize = 3;
/// An event may wait a minute for its fetch, behind the flood's, and then for a dead replica's leases and a retry.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Outcome {
    pub orders: Vec<Order>,
    pub received: Received,
    pub read: Read,
}

pub struct RoundTrip<'a> {
    world: &'a World,
    tenant: Tenant,
    merchants: Merchants,
    receiver: Arc<Receiver>,
    reader: Reader,
}

impl<'a> RoundTrip<'a> {
    /// Call it before adding a fault that matches every request, since the first fault to match is used.
    pub async fn start(world: &'a World, balancer: Balancer, tenant: Tenant, dice: &mut StdRng) -> Self {
        for shop in tenant.shops.iter() {
            // Or the run would mostly wait for the rate limit.
            world.shopify.act_with(shop, "set-bucket", json!({ "restore_rate": 2000 })).await;
        }
        world.shopify.change_app(json!({ "unreliable_webhooks": UNRELIABLE_WEBHOOKS })).await;
        let lose_the_first = json!({
            "on": "admin", "operation": "fulfillmentCreate", "times": FULFILMENTS_UNANSWERED, "apply": true, "drop": true,
        });
        world.shopify.add_fault(lose_the_first).await;
        let receiver = Receiver::start(balancer.clone(), tenant.clone(), StdRng::from_rng(dice)).await;
        let reader = Reader::start(balancer, tenant.clone());
        let merchants = Merchants::start(&world.shopify, &tenant.shops, &receiver, dice);
        Self { world, tenant, merchants, receiver, reader }
    }

    /// Waits until this many more orders are fulfilled, so that the next fault meets a loop that is moving.
    pub async fn carry(&self, orders: usize) {
        rise("orders are fulfilled", orders, PATIENCE, || self.receiver.received().shipments.len()).await;
    }

    pub async fn stop_orders(&mut self) -> Vec<Order> {
        self.merchants.stop().await
    }

    /// Ends the faults, and lets the loop catch up. One pass must make up for every dropped webhook.
    pub async fn finish(self, orders: Vec<Order>) -> Outcome {
        let (began, unfinished) = (Instant::now(), self.unfinished(&orders));
        self.receiver.stop_failing();
        self.world.shopify.change_app(json!({ "unreliable_webhooks": 0 })).await;
        for shop in self.tenant.shops.iter() {
            self.world.command(&format!("sync {shop} --resource orders")).ok().await;
        }
        self.catch_up(&orders).await;
        println!("  {unfinished} orders were under way by then, and took {:.0?} more", began.elapsed());
        let read = self.reader.stop().await;
        Outcome { orders, received: self.receiver.received().clone(), read }
    }

    /// It gives up at a standstill, so that the verdict can name what is missing.
    async fn catch_up(&self, orders: &[Order]) {
        let (mut fewest, mut moved) = (usize::MAX, Instant::now());
        while moved.elapsed() < PATIENCE {
            let left = self.unfinished(orders);
            if self.receiver.ask_for_retries().await == 0 && left == 0 {
                return;
            }
            if left < fewest {
                (fewest, moved) = (left, Instant::now());
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }

    fn unfinished(&self, orders: &[Order]) -> usize {
        let received = self.receiver.received();
        let progress = |order: &Order| received.last_accepted(&order.id).map(Progress::of);
        orders.iter().filter(|order| progress(order) != Some(Progress::FINAL)).count()
    }
}
