//! A service that follows `GET /v1/events`, from whichever replica is up.

use reqwest::Method;
use serde_json::Value;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;

use crate::{fleet::Balancer, harness::http, shops::Tenant};

#[derive(Default)]
pub struct Read {
    pub events: Vec<Value>,
    pub repeats: usize,
}

pub struct Reader {
    task: JoinHandle<Read>,
    stop: CancellationToken,
}

impl Reader {
    pub fn start(balancer: Balancer, tenant: Tenant) -> Self {
        let stop = CancellationToken::new();
        Self { task: tokio::spawn(follow(balancer, tenant, stop.clone())), stop }
    }

    /// Reads to the end first.
    pub async fn stop(self) -> Read {
        self.stop.cancel();
        self.task.await.unwrap()
    }
}

async fn follow(balancer: Balancer, tenant: Tenant, stop: CancellationToken) -> Read {
    let (http, mut read, mut cursor) = (http(), Read::default(), String::new());
    loop {
        let (is_last, path) = (stop.is_cancelled(), format!("events?type=order.*&wait=1{cursor}"));
        let answer = balancer.insist(|replica| tenant.request(&http, Method::GET, replica, &path)).await;
        let page = answer.json();
        read.repeats += answer.repeats;
        read.events.extend_from_slice(page["events"].as_array().unwrap());
        cursor = format!("&cursor={}", page["next_cursor"].as_str().unwrap());
        if is_last && page["has_more"] == false {
            return read;
        }
    }
}
