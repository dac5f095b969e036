mod delivery;
mod failures;
mod managing;
mod receipts;
mod verdicts;

use crate::tests::support::*;

/// The `object` and `count` of events that [`Linked::append`] made.
fn numbers(events: Vec<Value>) -> Vec<(u64, u64)> {
    let number = |event: &Value, name| event["data"][name].as_u64().unwrap();
    events.iter().map(|event| (number(event, "object"), number(event, "count"))).collect()
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

async fn enable(linked: &Linked, endpoint: &str, enabled: bool) {
    linked.send(Method::PATCH, endpoint, json!({ "enabled": enabled })).await.expect(200);
    linked.app.work().await;
}
