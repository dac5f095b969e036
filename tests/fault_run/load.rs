//! Shopify sending webhooks and services calling `/v1`, with a tally of what they were told.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::{Duration, Instant},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use parking_lot::Mutex;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use reqwest::{Client, RequestBuilder};
use serde_json::json;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::{
    fleet::Balancer,
    harness::{CLIENT_SECRET, DEADLINE, http},
    rise,
    shops::Tenant,
};

/// With their pauses, about 50 webhooks and 20 calls a second.
const SENDERS: u64 = 10;
const SENDER_PAUSE_MS: u64 = 200;
const CALLERS: u64 = 20;
const CALLER_PAUSE_MS: u64 = 1000;
/// Shorter than a dead replica's lease, so that some callers hang up on a request under way.
const CALLER_PATIENCE: Duration = Duration::from_secs(8);
/// Only these orders' webhooks are repeated, since a repeat would make up for a loss.
const REPEAT_EVERY: u64 = 4;

/// How many replies had each status. `None` is a broken or abandoned request.
pub type Statuses = BTreeMap<Option<u16>, usize>;

/// An `orders/create` for an order that no other webhook is about.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Webhook {
    pub shop: String,
    pub order: u64,
}

#[derive(Default)]
pub struct Tally {
    pub acknowledged: BTreeSet<Webhook>,
    pub repeats: usize,
    pub webhooks: Statuses,
    /// Of the webhooks that were both sent and answered while the database was down.
    pub in_outages: Statuses,
    pub slowest_in_outages: Duration,
    pub calls: Statuses,
    pub wrong_replies: Vec<String>,
    down_since: Option<Instant>,
}

#[derive(Clone)]
struct Traffic {
    tally: Arc<Mutex<Tally>>,
    balancer: Balancer,
    tenant: Tenant,
    http: Client,
    stop: CancellationToken,
}

pub struct Load {
    traffic: Traffic,
    tasks: JoinSet<()>,
}

impl Load {
    pub fn start(balancer: Balancer, tenant: Tenant, dice: &mut StdRng) -> Self {
        let traffic =
            Traffic { tally: Arc::default(), balancer, tenant, http: http(), stop: CancellationToken::new() };
        let mut tasks = JoinSet::new();
        for sender in 1..=SENDERS {
            tasks.spawn(traffic.clone().send_webhooks(sender * 1_000_000, StdRng::from_rng(dice)));
        }
        for _ in 0..CALLERS {
            tasks.spawn(traffic.clone().call_api(StdRng::from_rng(dice)));
        }
        Self { traffic, tasks }
    }

    /// Waits until this many more webhooks are acknowledged, and a quarter as many calls succeed.
    pub async fn carry(&self, webhooks: usize) {
        tokio::join!(
            self.count("webhooks are acknowledged", webhooks, |tally| tally.acknowledged.len()),
            self.count("calls succeed", webhooks / 4, |tally| *tally.calls.get(&Some(200)).unwrap_or(&0)),
        );
    }

    /// The database must be down from before this is called until after it returns.
    pub async fn meet_outage(&self) {
        self.traffic.tally.lock().down_since = Some(Instant::now());
        self.count("webhooks are answered", SENDERS as usize, |tally| tally.in_outages.values().sum()).await;
        self.traffic.tally.lock().down_since = None;
    }

    async fn count(&self, what: &str, more: usize, reading: fn(&Tally) -> usize) {
        rise(what, more, DEADLINE, || reading(&self.traffic.tally.lock())).await;
    }

    pub async fn stop(self) -> Tally {
        self.traffic.stop.cancel();
        self.tasks.join_all().await;
        std::mem::take(&mut self.traffic.tally.lock())
    }
}

impl Traffic {
    /// Pauses, and gives a replica that is up. None once the load is stopped.
    async fn next_turn(&self, dice: &mut StdRng, mean_pause_ms: u64) -> Option<String> {
        loop {
            let pause = Duration::from_millis(dice.random_range(0..2 * mean_pause_ms));
            self.stop.run_until_cancelled(tokio::time::sleep(pause)).await?;
            if let Some(replica) = self.balancer.pick(dice.random()) {
                return Some(replica);
            }
        }
    }

    /// Sends each webhook until it is acknowledged, as Shopify does, and some again after that.
    async fn send_webhooks(self, first_order: u64, mut dice: StdRng) {
        let mut repeatable = Vec::new();
        for order in first_order.. {
            let webhook = Webhook { shop: self.tenant.shops.choose(&mut dice).unwrap().clone(), order };
            loop {
                let Some(replica) = self.next_turn(&mut dice, SENDER_PAUSE_MS).await else {
                    return;
                };
                if self.deliver(&replica, &webhook).await {
                    break;
                }
            }
            if order % REPEAT_EVERY == 0 {
                repeatable.push(webhook);
                self.repeat(repeatable.choose(&mut dice).unwrap()).await;
            }
        }
    }

    /// Twice at once, on both replicas if there are two.
    async fn repeat(&self, webhook: &Webhook) {
        if let (Some(one), Some(other)) = (self.balancer.pick(0), self.balancer.pick(1)) {
            tokio::join!(self.deliver(&one, webhook), self.deliver(&other, webhook));
        }
    }

    async fn deliver(&self, replica: &str, webhook: &Webhook) -> bool {
        let body = json!({ "id": webhook.order, "total_price": "10.00", "currency": "USD" }).to_string();
        let mac = Hmac::<sha2::Sha256>::new_from_slice(CLIENT_SECRET.as_bytes()).unwrap().chain_update(&body);
        let request = self
            .http
            .post(format!("{replica}/shopify/webhooks"))
            .header("x-shopify-shop-domain", &webhook.shop)
            .header("x-shopify-topic", "orders/create")
            .header("x-shopify-webhook-id", webhook.order)
            .header("x-shopify-hmac-sha256", STANDARD.encode(mac.finalize().into_bytes()));
        let sent = Instant::now();
        let (status, reply) = send(request.body(body)).await;

        let mut tally = self.tally.lock();
        *tally.webhooks.entry(status).or_default() += 1;
        if tally.down_since.is_some_and(|since| since <= sent) {
            *tally.in_outages.entry(status).or_default() += 1;
            tally.slowest_in_outages = tally.slowest_in_outages.max(sent.elapsed());
        }
        match status {
            Some(200) => tally.repeats += usize::from(!tally.acknowledged.insert(webhook.clone())),
            Some(503) | None => {}
            Some(other) => tally.wrong_replies.push(format!("a webhook got {other} {reply}")),
        }
        status == Some(200)
    }

    async fn call_api(self, mut dice: StdRng) {
        while let Some(replica) = self.next_turn(&mut dice, CALLER_PAUSE_MS).await {
            let shop = self.tenant.shops.choose(&mut dice).unwrap();
            let get = |path| self.tenant.get(&self.http, &replica, shop, path);
            let (request, expected) = match dice.random_range(0..5) {
                0 => (get(""), r#""status":"active""#),
                1 => (get("/orders?limit=5"), r#""orders":["#),
                2 => (get("/rest/shop.json"), shop.as_str()),
                _ => (self.tenant.graphql(&self.http, &replica, shop), shop.as_str()),
            };
            let (status, reply) = send(request.timeout(CALLER_PATIENCE)).await;

            let mut tally = self.tally.lock();
            *tally.calls.entry(status).or_default() += 1;
            match status {
                Some(200) if reply.contains(expected) => {}
                Some(503) | None => {}
                Some(other) => tally.wrong_replies.push(format!("a call to {shop} got {other} {reply}")),
            }
        }
    }
}

pub async fn send(request: RequestBuilder) -> (Option<u16>, String) {
    let exchange = async {
        let reply = request.send().await?;
        reqwest::Result::Ok((Some(reply.status().as_u16()), reply.text().await?))
    };
    exchange.await.unwrap_or_default()
}
