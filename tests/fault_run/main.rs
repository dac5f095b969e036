//! Real processes under steady load, while replicas are killed, PostgreSQL stops and Shopify loses replies.
//!
//! `SHOPMOOR_FAULT_RUN=long` picks the long form, and `SHOPMOOR_FAULT_SEED` another order of events.
//! It stops the PostgreSQL that all tests share, so it must stay the only test of its crate.

mod fleet;
// Public, so that what only the other crate uses is not dead code here.
#[path = "../binary/harness/mod.rs"]
pub mod harness;
mod load;
mod outage;
mod shops;
mod verdict;

use std::{
    env,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::json;

use fleet::Fleet;
use harness::{Database, World, eventually};
use load::Load;
use outage::Outage;
use verdict::Verdict;

const TOKEN_SECONDS: u32 = 5;

/// Measured in events, so that a slow machine takes longer and tests no less.
struct Form {
    shops: usize,
    /// Each stops PostgreSQL once, and then kills replicas.
    rounds: u32,
    /// How many of them at most. Each kill costs up to 20 s, while the dead replica's leases run out.
    kills: usize,
    /// The fewest webhooks acknowledged between two faults. A quarter as many API calls succeed.
    stretch: usize,
}

const SHORT: Form = Form { shops: 50, rounds: 1, kills: 1, stretch: 60 };
const LONG: Form = Form { shops: 200, rounds: 8, kills: 2, stretch: 200 };

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn no_shop_and_no_acknowledged_webhook_is_lost_to_kills_outages_and_lost_replies() {
    let form = if env::var("SHOPMOOR_FAULT_RUN").is_ok_and(|form| form == "long") { LONG } else { SHORT };
    let seed = env::var("SHOPMOOR_FAULT_SEED").map_or(1, |seed| seed.parse().expect("a whole number"));
    let (began, mut dice) = (Instant::now(), StdRng::seed_from_u64(seed));
    let world = World::new().await;
    let (database, replicas) = if world.database.is_postgres() { ("PostgreSQL", 2) } else { ("SQLite", 1) };
    println!("\nFault run: {database}, {replicas} replica(s), {} shops, seed {seed}", form.shops);

    let tenant = shops::connect(&world, form.shops).await;
    world.shopify.change_app(json!({ "access_token_seconds": TOKEN_SECONDS })).await;
    for shop in tenant.shops.iter() {
        world.shopify.act(shop, "expire-access-tokens").await;
    }
    verdict::count_order_writes(&world.database).await;
    let lose_a_tenth = json!({ "on": "any", "times": 0, "rate": 0.1, "apply": true, "drop": true });
    world.shopify.add_fault(lose_a_tenth).await;
    let mut fleet = Fleet::start(&world, replicas).await;
    let load = Load::start(fleet.balancer(), tenant.clone(), &mut dice);
    let loaded = Instant::now();

    let mut outages = 0;
    for round in 0..form.rounds {
        if world.database.is_postgres() {
            load.carry(dice.random_range(form.stretch..2 * form.stretch)).await;
            let outage = Outage::begin(if round % 2 == 0 { "crash" } else { "stop" }).await;
            load.meet_outage().await;
            outage.end().await;
            outages += 1;
        }
        for replica in 0..replicas.min(form.kills) {
            load.carry(dice.random_range(form.stretch..2 * form.stretch)).await;
            fleet.kill_and_restart(replica).await;
        }
    }
    load.carry(form.stretch).await;
    let handled = world.database.count("deliveries WHERE state = 'done'").await;
    let tally = load.stop().await;
    println!("  {:.0?} of load, {} SIGKILL(s), {outages} outage(s)", loaded.elapsed(), fleet.kills);
    println!("  {handled} webhooks were handled by then");

    world.shopify.clear_faults().await;
    let mut verdict = Verdict::on_replies(&tally);
    verdict.check_shops(&world, &tenant, &fleet.balancer()).await;
    verdict.check_webhooks(&world.database, &tally).await;
    verdict.check_logs(&fleet.stop().await);
    verdict.check_refreshes(&world, &tenant).await;
    println!("  {:.0?} in all", began.elapsed());
    verdict.assert_holds();
}

/// Waits until there are no such rows. The deadline is for each step, so only a standstill fails.
async fn drain(database: &Database, rows: &str) {
    while let left @ 1.. = database.count(rows).await {
        eventually(&format!("there are fewer {rows}"), async || {
            tokio::time::sleep(Duration::from_millis(200)).await;
            database.count(rows).await < left
        })
        .await;
    }
}
