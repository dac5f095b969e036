//! The replicas, and a stand-in for the load balancer in front of them.

use std::{sync::Arc, time::Duration};

use parking_lot::Mutex;
use reqwest::RequestBuilder;

use crate::{
    harness::{Server, World},
    load::send,
};

const REPEAT_AFTER: Duration = Duration::from_millis(500);

/// The addresses of the replicas that are up.
#[derive(Clone, Default)]
pub struct Balancer(Arc<Mutex<Vec<String>>>);

impl Balancer {
    pub fn pick(&self, roll: u32) -> Option<String> {
        let up = self.0.lock();
        Some(up[(roll as usize).checked_rem(up.len())?].clone())
    }

    /// Repeats a request, each time on any replica, for as long as the manual tells a client to.
    pub async fn insist(&self, request: impl Fn(&str) -> RequestBuilder) -> Answer {
        let mut repeats = 0;
        loop {
            if let Some(replica) = self.pick(rand::random()) {
                match send(request(&replica)).await {
                    (None | Some(409 | 429 | 500..), _) => repeats += 1,
                    (Some(status), body) => return Answer { status, body, repeats },
                }
            }
            tokio::time::sleep(REPEAT_AFTER).await;
        }
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub body: String,
    pub repeats: usize,
}

impl Answer {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        assert!(matches!(self.status, 200 | 201), "{self:?}");
        serde_json::from_str(&self.body).expect(&self.body)
    }
}

pub struct Fleet<'a> {
    pub kills: u32,
    world: &'a World,
    replicas: Vec<Server>,
    balancer: Balancer,
    logs: String,
}

impl<'a> Fleet<'a> {
    pub async fn start(world: &'a World, balancer: Balancer, size: usize) -> Self {
        let replicas = futures_util::future::join_all((0..size).map(|_| serve(world))).await;
        balancer.0.lock().extend(replicas.iter().map(|replica| replica.url.clone()));
        Self { kills: 0, world, replicas, balancer, logs: String::new() }
    }

    /// Requests under way break. No new one goes to its port, which another program may take.
    pub async fn kill_and_restart(&mut self, index: usize) {
        let doomed = &mut self.replicas[index];
        self.balancer.0.lock().retain(|url| *url != doomed.url);
        doomed.process.signal("KILL");
        doomed.process.ended().await;
        self.logs += &doomed.process.output().stderr;
        self.kills += 1;
        self.replicas[index] = serve(self.world).await;
        self.balancer.0.lock().push(self.replicas[index].url.clone());
    }

    /// Gives all that any replica logged.
    pub async fn stop(mut self) -> String {
        self.balancer.0.lock().clear();
        for replica in self.replicas {
            self.logs += &replica.stop().await.stderr;
        }
        self.logs
    }
}

/// The receiver is on this machine, where no endpoint may be by default.
async fn serve(world: &World) -> Server {
    Server::start(world.command("serve").env("SHOPMOOR_ALLOWED_NETWORKS", "127.0.0.0/8")).await
}
