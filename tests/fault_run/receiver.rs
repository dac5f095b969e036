//! A warehouse's endpoint, which ships each paid order that it hears of, and fails a fifth of its requests.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use axum::{
    Router,
    body::Bytes,
    extract::State,
    http::{HeaderMap, StatusCode},
    routing::post,
};
use parking_lot::{Mutex, MutexGuard};
use rand::{rngs::StdRng, seq::SliceRandom};
use reqwest::{Client, Method};
use serde_json::{Value, json};
use standardwebhooks::Webhook;
use tokio::net::TcpListener;

use crate::{fleet::Balancer, harness::http, shops::Tenant};

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Accepted,
    FailedBeforeWork,
    FailedAfterWork,
    /// Shopmoor hung up while the work went on.
    Unanswered,
}

#[derive(Clone)]
pub struct Arrival {
    pub event: Value,
    pub fate: Fate,
}

/// The maps are by the order's id.
#[derive(Clone, Default)]
pub struct Received {
    pub arrivals: BTreeMap<String, Vec<Arrival>>,
    /// Each different body that came with a 201.
    pub shipments: BTreeMap<String, BTreeSet<String>>,
    pub confirmations: usize,
    pub repeats: usize,
    pub refusals: Vec<String>,
    pub unverified: Vec<String>,
}

impl Received {
    pub fn last_accepted(&self, order: &str) -> Option<&Value> {
        let arrival = self.arrivals.get(order)?.iter().rfind(|arrival| arrival.fate == Fate::Accepted)?;
        Some(&arrival.event["data"])
    }
}

/// Deals fates from shuffled packs of ten, so that even a short run has both kinds of failure.
struct Luck {
    dice: StdRng,
    pack: Vec<Fate>,
}

impl Luck {
    fn deal(&mut self) -> Fate {
        if self.pack.is_empty() {
            self.pack = [&[Fate::Accepted; 8][..], &[Fate::FailedBeforeWork, Fate::FailedAfterWork]].concat();
            self.pack.shuffle(&mut self.dice);
        }
        self.pack.pop().unwrap()
    }
}

pub struct Receiver {
    /// The endpoint's, under `/v1/`.
    path: String,
    received: Mutex<Received>,
    /// None once it is mended.
    luck: Mutex<Option<Luck>>,
    verifier: Webhook,
    balancer: Balancer,
    tenant: Tenant,
    http: Client,
}

impl Receiver {
    /// Adds itself as the tenant's endpoint, and keeps its port until the test ends.
    pub async fn start(balancer: Balancer, tenant: Tenant, dice: StdRng) -> Arc<Self> {
        let (listener, http) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), http());
        let wanted =
            json!({ "url": format!("http://{}/", listener.local_addr().unwrap()), "types": ["order.*"] });
        let add = |replica: &str| tenant.request(&http, Method::POST, replica, "endpoints").json(&wanted);
        let endpoint = balancer.insist(add).await.json();
        let receiver = Arc::new(Self {
            path: format!("endpoints/{}", endpoint["id"].as_str().unwrap()),
            received: Mutex::default(),
            luck: Mutex::new(Some(Luck { dice, pack: Vec::new() })),
            verifier: Webhook::new(endpoint["secret"].as_str().unwrap()).unwrap(),
            balancer,
            tenant,
            http,
        });
        let routes = Router::new().route("/", post(receive)).with_state(receiver.clone());
        tokio::spawn(axum::serve(listener, routes).into_future());
        receiver
    }

    pub fn received(&self) -> MutexGuard<'_, Received> {
        self.received.lock()
    }

    pub fn stop_failing(&self) {
        *self.luck.lock() = None;
    }

    /// Has whatever waits for a retry sent at once. Gives the endpoint's backlog.
    pub async fn ask_for_retries(&self) -> u64 {
        let enable = |replica: &str| {
            self.tenant
                .request(&self.http, Method::PATCH, replica, &self.path)
                .json(&json!({ "enabled": true }))
        };
        self.balancer.insist(enable).await.json()["backlog"].as_u64().unwrap()
    }

    /// It never looks at what it has shipped before: only the key stands between a repeat and a second parcel.
    async fn ship(self: Arc<Self>, shop: String, order: String) {
        let (path, parcel) =
            (format!("shops/{shop}/orders/{order}/fulfillments"), json!({ "tracking": { "number": order } }));
        let fulfil = |replica: &str| {
            let request = self.tenant.request(&self.http, Method::POST, replica, &path);
            request.header("idempotency-key", format!("ship-{order}")).json(&parcel)
        };
        let answer = self.balancer.insist(fulfil).await;

        let mut received = self.received();
        received.repeats += answer.repeats;
        if answer.status == 201 {
            received.confirmations += 1;
            received.shipments.entry(order).or_default().insert(answer.body);
        } else {
            received.refusals.push(format!("{path} got {} {}", answer.status, answer.body));
        }
    }
}

async fn receive(State(receiver): State<Arc<Receiver>>, headers: HeaderMap, body: Bytes) -> StatusCode {
    if let Err(error) = receiver.verifier.verify(&body, &headers) {
        receiver.received().unverified.push(format!("{error}: {headers:?}"));
        return StatusCode::UNAUTHORIZED;
    }
    let event: Value = serde_json::from_slice(&body).unwrap();
    let (shop, data) = (event["shop"].as_str().unwrap(), &event["data"]);
    let order = data["id"].as_str().unwrap();
    let place = {
        let mut received = receiver.received();
        let arrivals = received.arrivals.entry(order.to_owned()).or_default();
        arrivals.push(Arrival { event: event.clone(), fate: Fate::Unanswered });
        arrivals.len() - 1
    };
    let fate = receiver.luck.lock().as_mut().map_or(Fate::Accepted, Luck::deal);
    if fate != Fate::FailedBeforeWork && data["financial_status"] == "paid" && data["state"] == "waiting" {
        // In a task, so that the work goes on if Shopmoor hangs up, and may meet its own repeat.
        tokio::spawn(receiver.clone().ship(shop.to_owned(), order.to_owned())).await.unwrap();
    }
    receiver.received().arrivals.get_mut(order).unwrap()[place].fate = fate;
    if fate == Fate::Accepted { StatusCode::OK } else { StatusCode::INTERNAL_SERVER_ERROR }
}
