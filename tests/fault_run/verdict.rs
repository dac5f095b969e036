//! What must hold after the run. Each check prints its figures, and all are made before any fails the test.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
};

use futures_util::{StreamExt, stream};

use crate::{
    drain,
    fleet::Balancer,
    harness::{Database, World, eventually, http},
    load::{Statuses, Tally, send},
    shops::Tenant,
};

/// Saving an order twice leaves no trace in its row, so triggers note every write.
pub async fn count_order_writes(database: &Database) {
    let note = "INSERT INTO order_writes VALUES (NEW.shop || ' ' || NEW.id);";
    let triggers = if database.is_postgres() {
        format!(
            "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {note} RETURN NULL; END $$;
             CREATE TRIGGER written AFTER INSERT OR UPDATE ON orders FOR EACH ROW EXECUTE FUNCTION note()"
        )
    } else {
        format!(
            "CREATE TRIGGER inserted AFTER INSERT ON orders BEGIN {note} END;
             CREATE TRIGGER updated AFTER UPDATE ON orders BEGIN {note} END"
        )
    };
    database.execute(&format!("CREATE TABLE order_writes (written TEXT NOT NULL); {triggers}")).await;
}

#[derive(Default)]
pub struct Verdict {
    breaches: Vec<String>,
}

impl Verdict {
    pub fn on_replies(tally: &Tally) -> Self {
        println!("  API calls: {}", in_words(&tally.calls));
        println!("  Webhooks: {}", in_words(&tally.webhooks));
        if !tally.in_outages.is_empty() {
            let (statuses, slowest) = (in_words(&tally.in_outages), tally.slowest_in_outages);
            println!("  Webhooks while the database was down: {statuses}; the slowest in {slowest:.1?}");
        }
        let mut verdict = Self::default();
        verdict.expect_none("wrong replies", &tally.wrong_replies);
        let not_refused = tally.in_outages.iter().filter(|(status, _)| **status != Some(503));
        verdict.expect_none("statuses other than 503 while the database was down", not_refused);
        verdict
    }

    /// With every access token ended, only a shop whose refresh token survived can answer.
    pub async fn check_shops(&mut self, world: &World, tenants: &[Tenant], balancer: &Balancer) {
        let (http, replica) = (http(), balancer.pick(0).unwrap());
        let check = async |(tenant, shop): (&Tenant, &String)| {
            world.shopify.act(shop, "expire-access-tokens").await;
            let mut answer = (None, String::new());
            eventually("a shop's call is not put off", async || {
                answer = send(tenant.graphql(&http, &replica, shop)).await;
                answer.0 != Some(503)
            })
            .await;
            let works = answer.0 == Some(200) && answer.1.contains(shop);
            (!works).then(|| (shop.clone(), answer))
        };
        let shops = tenants.iter().flat_map(|tenant| tenant.shops.iter().map(move |shop| (tenant, shop)));
        let checks = stream::iter(shops).map(check);
        let lost: Vec<_> = checks.buffer_unordered(32).collect().await;
        self.expect_none("shops lost", lost.into_iter().flatten());

        let upsets = "SELECT shop || ' ' || event || ': ' || detail FROM audit_log
            WHERE event NOT IN ('installed', 'refreshed', 'change-sent')";
        self.expect_none("changes of a shop's status", world.database.texts(upsets).await);
    }

    pub async fn check_webhooks(&mut self, database: &Database, tenant: &Tenant, tally: &Tally) {
        drain(database, "deliveries WHERE state = 'waiting'").await;
        let (mut writes, pattern) = (BTreeMap::<String, u32>::new(), &tenant.pattern);
        let written = format!("SELECT written FROM order_writes WHERE written LIKE '{pattern}'");
        for order in database.texts(&written).await {
            *writes.entry(order).or_default() += 1;
        }
        let stored = format!("SELECT shop || ' ' || id FROM orders WHERE shop LIKE '{pattern}'");
        let stored = BTreeSet::from_iter(database.texts(&stored).await);
        let (acknowledged, repeats) = (tally.acknowledged.len(), tally.repeats);
        println!("  Orders: {acknowledged} acknowledged, {repeats} repeats, {} stored", stored.len());
        assert!(repeats > 0, "no repeat was acknowledged");
        assert!(writes.keys().eq(&stored), "the triggers missed a write");

        let acknowledged = tally.acknowledged.iter().map(|sent| format!("{} {}", sent.shop, sent.order));
        self.expect_none("acknowledged webhooks lost", acknowledged.filter(|order| !stored.contains(order)));
        self.expect_none("webhooks applied twice", writes.iter().filter(|(_, times)| **times > 1));
        let dead = database.texts("SELECT identity FROM jobs WHERE dead_at IS NOT NULL").await;
        self.expect_none("jobs given up", dead);
    }

    /// Shows that replies were lost. No replica may be running.
    pub async fn check_refreshes(&mut self, world: &World, tenants: &[Tenant]) {
        let mut asked = 0;
        for shop in tenants.iter().flat_map(|tenant| tenant.shops.iter()) {
            asked += world.shopify.count(shop, "refresh").await;
        }
        let stored = world.database.count("audit_log WHERE event = 'refreshed'").await;
        println!("  Refreshes: {asked} reached Shopify, {stored} stored");
        self.expect_some("refresh lost its reply", asked.saturating_sub(stored) as usize);
    }

    pub fn check_logs(&mut self, logs: &str) {
        self.expect_none("panics", logs.lines().filter(|line| line.contains("panicked")));
    }

    pub fn assert_holds(self) {
        assert!(self.breaches.is_empty(), "{}", self.breaches.join("\n"));
    }

    /// A fault that never happened has tested nothing.
    pub fn expect_some(&mut self, what: &str, count: usize) {
        if count == 0 {
            self.breaches.push(format!("no {what}"));
        }
    }

    pub fn expect_none(&mut self, what: &str, found: impl IntoIterator<Item: Debug>) {
        let found = Vec::from_iter(found);
        println!("    {} {what}", found.len());
        if !found.is_empty() {
            self.breaches.push(format!("{} {what}: {:#?}", found.len(), &found[..found.len().min(10)]));
        }
    }
}

fn in_words(statuses: &Statuses) -> String {
    let counts = statuses.iter().map(|(status, count)| match status {
        Some(status) => format!("{count} got {status}"),
        None => format!("{count} got no reply"),
    });
    counts.collect::<Vec<_>>().join(", ")
}
