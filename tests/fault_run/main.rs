//! Real processes under steady load, while replicas are killed, PostgreSQL stops and Shopify loses replies.
//! One tenant takes a flood of webhooks and calls. Another's orders make the round trip: out as events, and
//! back as fulfilments.
//!
//! `SHOPMOOR_FAULT_RUN=long` picks the long form, and `SHOPMOOR_FAULT_SEED` another order of events.
//! It stops the PostgreSQL that all tests share, so it must stay the only test of its crate.

mod door;
mod fleet;
// Public, so that what only the other crate uses is not dead code here.
#[path = "../binary/harness/mod.rs"]
pub mod harness;
mod load;
mod merchants;
mod outage;
mod reader;
mod receiver;
mod round_trip;
mod round_trip_verdict;
mod shops;
mod verdict;

use std::{
    env,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::json;

use door::Door;
use fleet::{Balancer, Fleet};
use harness::{Database, World, eventually, within};
use load::Load;
use outage::Outage;
use round_trip::RoundTrip;
use verdict::Verdict;

const TOKEN_SECONDS: u32 = 5;
const ROUND_TRIP_SHOPS: usize = 5;

/// Measured in events, so that a slow machine takes longer and tests no less.
struct Form {
    shops: usize,
    /// Each stops PostgreSQL once, and then kills replicas.
    rounds: u32,
    /// How many of them at most. Each kill costs up to 20 s, while the dead replica's leases run out.
    kills: usize,
    /// The fewest webhooks acknowledged between two faults. A quarter as many API calls succeed, and
    /// a tenth as many orders are fulfilled.
    stretch: usize,
}

const SHORT: Form = Form { shops: 50, rounds: 1, kills: 1, stretch: 60 };
const LONG: Form = Form { shops: 200, rounds: 8, kills: 2, stretch: 200 };

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn no_shop_webhook_or_order_is_lost_to_kills_outages_and_lost_replies() {
    let form = if env::var("SHOPMOOR_FAULT_RUN").is_ok_and(|form| form == "long") { LONG } else { SHORT };
    let seed = env::var("SHOPMOOR_FAULT_SEED").map_or(1, |seed| seed.parse().expect("a whole number"));
    let (began, mut dice) = (Instant::now(), StdRng::seed_from_u64(seed));
    let balancer = Balancer::default();
    let door = Door::open(balancer.clone()).await;
    let world = World::at(&door.url).await;
    let (database, replicas) = if world.database.is_postgres() { ("PostgreSQL", 2) } else { ("SQLite", 1) };
    println!("\nFault run: {database}, {replicas} replica(s), {} shops, seed {seed}", form.shops);

    let tenants = [
        shops::connect(&world, "shop", form.shops).await,
        shops::connect(&world, "trip", ROUND_TRIP_SHOPS).await,
    ];
    let [flooded, shipping] = &tenants;
    world.shopify.change_app(json!({ "access_token_seconds": TOKEN_SECONDS })).await;
    // The others keep their long tokens: on a slow machine, each step of a fulfilment would outlast a short one.
    for shop in flooded.shops.iter() {
        world.shopify.act(shop, "expire-access-tokens").await;
    }
    verdict::count_order_writes(&world.database).await;
    let mut fleet = Fleet::start(&world, balancer.clone(), replicas).await;
    let mut trip = RoundTrip::start(&world, balancer.clone(), shipping.clone(), &mut dice).await;
    let lose_a_tenth = json!({ "on": "any", "times": 0, "rate": 0.1, "apply": true, "drop": true });
    world.shopify.add_fault(lose_a_tenth).await;
    let load = Load::start(balancer.clone(), flooded.clone(), &mut dice);
    let carry = async |stretch| tokio::join!(load.carry(stretch), trip.carry(stretch / 10));
    let loaded = Instant::now();

    let mut outages = 0;
    for round in 0..form.rounds {
        if world.database.is_postgres() {
            carry(dice.random_range(form.stretch..2 * form.stretch)).await;
            let outage = Outage::begin(if round % 2 == 0 { "crash" } else { "stop" }).await;
            load.meet_outage().await;
            outage.end().await;
            outages += 1;
        }
        for replica in 0..replicas.min(form.kills) {
            carry(dice.random_range(form.stretch..2 * form.stretch)).await;
            fleet.kill_and_restart(replica).await;
        }
    }
    carry(form.stretch).await;
    let handled = format!("deliveries WHERE state = 'done' AND shop LIKE '{}'", flooded.pattern);
    let handled = world.database.count(&handled).await;
    let (tally, placed) = tokio::join!(load.stop(), trip.stop_orders());
    println!("  {:.0?} of load, {} SIGKILL(s), {outages} outage(s)", loaded.elapsed(), fleet.kills);
    println!("  {handled} webhooks were handled by then");

    world.shopify.clear_faults().await;
    let outcome = trip.finish(placed).await;
    let mut verdict = Verdict::on_replies(&tally);
    verdict.check_shops(&world, &tenants, &balancer).await;
    verdict.check_webhooks(&world.database, flooded, &tally).await;
    verdict.check_round_trip(&world.shopify, shipping, &outcome, &door.passed()).await;
    verdict.check_logs(&fleet.stop().await);
    verdict.check_refreshes(&world, &tenants).await;
    println!("  {:.0?} in all", began.elapsed());
    verdict.assert_holds();
}

/// Waits until a count has risen by `more`. `patience` is for each step, so only a standstill fails.
async fn rise(what: &str, more: usize, patience: Duration, read: impl Fn() -> usize) {
    let start = read();
    for step in start..start + more {
        within(patience, what, async || read() > step).await;
    }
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
