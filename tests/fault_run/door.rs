//! The app's public address. Replicas change their ports, so Shopify's webhooks reach them through this.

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
use parking_lot::Mutex;
use reqwest::Client;
use tokio::net::TcpListener;

use crate::{fleet::Balancer, harness::http, load::send};

const PATH: &str = "/shopify/webhooks";

/// What the door saw of Shopify's webhooks.
#[derive(Clone, Default)]
pub struct Passed {
    /// Their ids, whatever the answer.
    pub sent: BTreeSet<String>,
    /// These two count only what was acknowledged.
    pub repeated: usize,
    pub overtaken: usize,
    acknowledged: BTreeSet<String>,
    /// For each shop, when its newest was triggered. The times have one length, so they sort as text.
    newest: BTreeMap<String, String>,
}

#[derive(Clone)]
pub struct Door {
    pub url: String,
    passed: Arc<Mutex<Passed>>,
    balancer: Balancer,
    http: Client,
}

impl Door {
    /// It keeps its port until the test ends, so no webhook reaches a stranger.
    pub async fn open(balancer: Balancer) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let door = Self { url, passed: Arc::default(), balancer, http: http() };
        let routes = Router::new().route(PATH, post(pass_on)).with_state(door.clone());
        tokio::spawn(axum::serve(listener, routes).into_future());
        door
    }

    pub fn passed(&self) -> Passed {
        self.passed.lock().clone()
    }
}

async fn pass_on(State(door): State<Door>, headers: HeaderMap, body: Bytes) -> StatusCode {
    let [id, shop, triggered] = ["x-shopify-webhook-id", "x-shopify-shop-domain", "x-shopify-triggered-at"]
        .map(|name| headers[name].to_str().unwrap().to_owned());
    door.passed.lock().sent.insert(id.clone());
    let Some(replica) = door.balancer.pick(rand::random()) else {
        return StatusCode::BAD_GATEWAY;
    };
    let (status, _) = send(door.http.post(format!("{replica}{PATH}")).headers(headers).body(body)).await;
    if status == Some(200) {
        let mut passed = door.passed.lock();
        if !passed.acknowledged.insert(id) {
            passed.repeated += 1;
        } else if passed.newest.get(&shop).is_some_and(|newest| *newest > triggered) {
            passed.overtaken += 1;
        } else {
            passed.newest.insert(shop, triggered);
        }
    }
    status.map_or(StatusCode::BAD_GATEWAY, |status| StatusCode::from_u16(status).unwrap())
}
