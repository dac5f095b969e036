//! The replicas, and a stand-in for the load balancer in front of them.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::harness::{Server, World};

/// The addresses of the replicas that are up.
#[derive(Clone, Default)]
pub struct Balancer(Arc<Mutex<Vec<String>>>);

impl Balancer {
    pub fn pick(&self, roll: u32) -> Option<String> {
        let up = self.0.lock();
        Some(up[(roll as usize).checked_rem(up.len())?].clone())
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
    pub async fn start(world: &'a World, size: usize) -> Self {
        let replicas = futures_util::future::join_all((0..size).map(|_| world.serve())).await;
        let balancer = Balancer::default();
        balancer.0.lock().extend(replicas.iter().map(|replica| replica.url.clone()));
        Self { kills: 0, world, replicas, balancer, logs: String::new() }
    }

    pub fn balancer(&self) -> Balancer {
        self.balancer.clone()
    }

    /// Requests under way break. No new one goes to its port, which another program may take.
    pub async fn kill_and_restart(&mut self, index: usize) {
        let doomed = &mut self.replicas[index];
        self.balancer.0.lock().retain(|url| *url != doomed.url);
        doomed.process.signal("KILL");
        doomed.process.ended().await;
        self.logs += &doomed.process.output().stderr;
        self.kills += 1;
        self.replicas[index] = self.world.serve().await;
        self.balancer.0.lock().push(self.replicas[index].url.clone());
    }

    /// Gives all that any replica logged.
    pub async fn stop(mut self) -> String {
        for replica in self.replicas {
            self.logs += &replica.stop().await.stderr;
        }
        self.logs
    }
}
