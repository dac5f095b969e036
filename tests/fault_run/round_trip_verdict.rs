//! What must hold of the orders that made the round trip.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::{
    door::Passed,
    harness::Shopify,
    merchants::{Order, Progress},
    receiver::{Arrival, Fate, Received},
    round_trip::Outcome,
    shops::Tenant,
    verdict::Verdict,
};

impl Verdict {
    pub async fn check_round_trip(
        &mut self,
        shopify: &Shopify,
        tenant: &Tenant,
        outcome: &Outcome,
        passed: &Passed,
    ) {
        self.check_mishaps(&outcome.orders, passed);
        self.check_arrivals(outcome);
        self.check_final_states(shopify, tenant, outcome).await;
        self.check_fulfilments(shopify, tenant, outcome).await;
        self.check_feed(outcome);
    }

    fn check_mishaps(&mut self, orders: &[Order], Passed { sent, repeated, overtaken, .. }: &Passed) {
        // Each order's fulfilment causes one more.
        let owed: usize = orders.iter().map(|order| order.webhooks + 1).sum();
        let dropped = owed.saturating_sub(sent.len());
        let unannounced = orders.iter().filter(|order| order.webhooks == 0).count();
        println!("  Round trip: {} orders, {unannounced} of them placed without any webhook", orders.len());
        println!(
            "  Their webhooks: {owed} owed, {dropped} dropped, {repeated} repeated, {overtaken} overtaken"
        );
        self.expect_some("webhook was dropped", dropped);
        self.expect_some("webhook was repeated", *repeated);
        self.expect_some("webhook was overtaken", *overtaken);
    }

    fn check_arrivals(&mut self, Outcome { orders, received, .. }: &Outcome) {
        let [accepted, before, after, unanswered] =
            [Fate::Accepted, Fate::FailedBeforeWork, Fate::FailedAfterWork, Fate::Unanswered]
                .map(|fate| with_fate(received, fate).count());
        println!(
            "  Deliveries: {accepted} accepted, {before} failed before the work, {after} after it, \
             {unanswered} broken off"
        );
        self.expect_some("delivery failed before the work", before);
        self.expect_some("delivery failed after the work", after);
        self.expect_none("signatures refused", &received.unverified);

        // Failed ones count too, since a receiver may have acted on them.
        let pairs = received.arrivals.values().flat_map(|arrivals| arrivals.windows(2));
        let pairs = pairs.map(|pair| (&pair[0].event, &pair[1].event));
        let overtaken = pairs.clone().filter(|(first, next)| number(next) < number(first));
        self.expect_none("events that came after a later one", overtaken.map(in_brief));
        let progress = |event: &Value| Progress::of(&event["data"]);
        let backwards = pairs.filter(|(first, next)| progress(next).is_behind(progress(first)));
        self.expect_none("states that went backwards", backwards.map(in_brief));

        let is_created_once = |order: &&Order| {
            let arrivals = received.arrivals.get(&order.id).map_or(&[][..], Vec::as_slice);
            let events = arrivals.iter().map(|arrival| &arrival.event);
            let created = events.filter(|event| event["type"] == "order.created").map(number);
            let first = arrivals.first().map(|first| number(&first.event));
            first.is_some_and(|first| BTreeSet::from_iter(created) == BTreeSet::from([first]))
        };
        let wrong = orders.iter().filter(|order| !is_created_once(order)).map(|order| &order.id);
        self.expect_none("orders that did not begin with their only order.created", wrong);
    }

    async fn check_final_states(&mut self, shopify: &Shopify, tenant: &Tenant, outcome: &Outcome) {
        let mut stale = Vec::new();
        for shop in tenant.shops.iter() {
            let token = shopify.token(shop, "static-token").await;
            for Order { id, .. } in outcome.orders.iter().filter(|order| order.shop == *shop) {
                let query = format!(
                    r#"{{ order(id: "gid://shopify/Order/{id}") {{ displayFinancialStatus displayFulfillmentStatus tags }} }}"#
                );
                let order = &shopify.graphql(shop, &token, &query).await["order"];
                let status = |field: &str| order[field].as_str().unwrap().to_lowercase();
                let truth = json!([
                    status("displayFinancialStatus"),
                    status("displayFulfillmentStatus"),
                    order["tags"]
                ]);
                let last = outcome.received.last_accepted(id).unwrap_or_default();
                let heard = json!([last["financial_status"], last["fulfillment_status"], last["tags"]]);
                if heard != truth || Progress::of(last) != Progress::FINAL {
                    stale.push(format!("{shop} {id} is {truth}, and was last heard of as {heard}"));
                }
            }
        }
        self.expect_none("final states that did not arrive", stale);
    }

    async fn check_fulfilments(&mut self, shopify: &Shopify, tenant: &Tenant, outcome: &Outcome) {
        let mut made = BTreeMap::<String, u64>::new();
        for shop in tenant.shops.iter() {
            let counts = shopify.report(shop).await["fulfillments_by_order"].take();
            made.append(&mut serde_json::from_value(counts).unwrap());
        }
        let Received { shipments, confirmations, repeats, refusals, .. } = &outcome.received;
        let total: u64 = made.values().sum();
        println!(
            "  Fulfilments: {total} made, {confirmations} requests got 201, {repeats} had to be sent again"
        );
        self.expect_some("fulfilment was asked for twice", confirmations - shipments.len());
        let counts = outcome.orders.iter().map(|order| (&order.id, made.get(&order.id)));
        self.expect_none("orders not fulfilled exactly once", counts.filter(|(_, count)| *count != Some(&1)));
        // Shopify refuses to ship an order twice, so a key that was forgotten would show here.
        self.expect_none("fulfilments refused", refusals);
        self.expect_none("keys with two answers", shipments.values().filter(|bodies| bodies.len() > 1));
    }

    fn check_feed(&mut self, Outcome { received, read, .. }: &Outcome) {
        println!("  Feed: {} events read, {} requests had to be sent again", read.events.len(), read.repeats);
        let pairs = read.events.windows(2).map(|pair| (&pair[0], &pair[1]));
        let disordered = pairs.filter(|(first, next)| number(next) <= number(first));
        self.expect_none("events read twice or out of order", disordered.map(in_brief));
        let read: BTreeSet<_> = read.events.iter().map(Value::to_string).collect();
        let accepted: BTreeSet<_> =
            with_fate(received, Fate::Accepted).map(|arrival| arrival.event.to_string()).collect();
        self.expect_none("events accepted and not read", accepted.difference(&read));
        self.expect_none("events read and not accepted", read.difference(&accepted));
    }
}

fn with_fate(received: &Received, fate: Fate) -> impl Iterator<Item = &Arrival> {
    received.arrivals.values().flatten().filter(move |arrival| arrival.fate == fate)
}

/// Its place in the log, with which its id ends.
fn number(event: &Value) -> u64 {
    let digits = event["id"].as_str().and_then(|id| id.strip_prefix("evt_")).unwrap();
    u64::from_str_radix(&digits[16..], 16).expect(digits)
}

fn in_brief((first, next): (&Value, &Value)) -> String {
    let words = |event: &Value| {
        let order = &event["data"];
        json!([number(event), order["id"], order["tags"], order["financial_status"], order["state"]])
    };
    format!("{} and then {}", words(first), words(next))
}
