//! Orders being placed and changed at Shopify.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::{harness::Shopify, receiver::Receiver};

/// An order's one tag counts its changes, so that any two of its states can be put in order.
const LAST_STEP: u32 = 4;
/// Around the second that Shopmoor leaves between two fetches, so that some changes merge and some do not.
const LONGEST_PAUSE_MS: u64 = 1200;
/// No order is placed while this many wait to be shipped, or a slow machine would fall ever further behind.
const MOST_WAITING: usize = 12;

pub struct Order {
    pub shop: String,
    pub id: String,
    /// How many Shopify owed for what the merchant did.
    pub webhooks: usize,
}

/// How far an order has come. No part of it ever goes back at Shopify.
#[derive(Clone, Copy, PartialEq)]
pub struct Progress {
    step: u32,
    is_paid: bool,
    is_fulfilled: bool,
}

impl Progress {
    pub const FINAL: Self = Self { step: LAST_STEP, is_paid: true, is_fulfilled: true };

    /// `order` is an event's data.
    pub fn of(order: &Value) -> Self {
        Self {
            step: order["tags"][0].as_str().map_or(0, |tag| tag.parse().expect(tag)),
            is_paid: order["financial_status"] == "paid",
            is_fulfilled: order["state"] == "fulfilled",
        }
    }

    pub fn is_behind(self, other: Self) -> bool {
        self.step < other.step
            || (other.is_paid && !self.is_paid)
            || (other.is_fulfilled && !self.is_fulfilled)
    }
}

/// One for each shop.
pub struct Merchants {
    tasks: JoinSet<Vec<Order>>,
    stop: CancellationToken,
}

impl Merchants {
    pub fn start(shopify: &Shopify, shops: &[String], receiver: &Arc<Receiver>, dice: &mut StdRng) -> Self {
        let (mut tasks, stop, placed) = (JoinSet::new(), CancellationToken::new(), Arc::default());
        for shop in shops {
            let (shopify, dice) = (Shopify::at(shopify.url.clone()), StdRng::from_rng(dice));
            let merchant = Merchant { shopify, shop: shop.clone(), dice, stop: stop.clone() };
            tasks.spawn(merchant.trade(Arc::clone(&placed), receiver.clone()));
        }
        Self { tasks, stop }
    }

    /// Every order has then had its last change.
    pub async fn stop(&mut self) -> Vec<Order> {
        self.stop.cancel();
        std::mem::take(&mut self.tasks).join_all().await.into_iter().flatten().collect()
    }
}

struct Merchant {
    shopify: Shopify,
    shop: String,
    dice: StdRng,
    stop: CancellationToken,
}

impl Merchant {
    async fn trade(mut self, placed: Arc<AtomicUsize>, receiver: Arc<Receiver>) -> Vec<Order> {
        let mut orders = Vec::new();
        while !self.stop.is_cancelled() {
            // A few never get shipped before the pass, since the webhook of their payment was dropped.
            let due = placed.load(Ordering::Relaxed) * 9 / 10;
            if due < receiver.received().shipments.len() + MOST_WAITING {
                placed.fetch_add(1, Ordering::Relaxed);
                orders.push(self.sell(true).await);
            } else {
                self.pause().await;
            }
        }
        // Chance seldom drops all of an order's webhooks, and only the pass can find such a one.
        orders.push(self.sell(false).await);
        orders
    }

    async fn sell(&mut self, webhook: bool) -> Order {
        let paid_at = self.dice.random_range(0..=LAST_STEP);
        // The sandbox places every order as paid, so one that is to be paid later is not announced yet.
        let is_announced = webhook && paid_at == 0;
        let placed = self.shopify.act_with(&self.shop, "new-order", json!({ "webhook": is_announced })).await;
        let id = placed["id"].as_str().unwrap().to_owned();
        for step in 1..=LAST_STEP {
            let status = if step < paid_at { "pending" } else { "paid" };
            let change = json!({ "id": id, "financial_status": status, "tags": [step.to_string()], "webhook": webhook });
            self.shopify.act_with(&self.shop, "update-order", change).await;
            self.pause().await;
        }
        let webhooks = usize::from(is_announced) + if webhook { LAST_STEP as usize } else { 0 };
        Order { shop: self.shop.clone(), id, webhooks }
    }

    async fn pause(&mut self) {
        let pause = Duration::from_millis(self.dice.random_range(0..LONGEST_PAUSE_MS));
        self.stop.run_until_cancelled(tokio::time::sleep(pause)).await;
    }
}
