//! What a query costs: scalars nothing, objects 1, mutations 10, and a connection 2 plus its nodes.

use serde_json::Value;

use super::outline::{Outline, Selected};

const CONNECTIONS: [&str; 4] = ["orders", "lineItems", "fulfillmentOrders", "webhookSubscriptions"];
const CONNECTION_COST: u64 = 2;
const MUTATION_COST: u64 = 10;

/// The price before running, as if every connection were full.
pub(super) fn requested(outline: &Outline) -> u64 {
    sum(outline.fields.iter().map(|field| at_root(outline, field_at_most(field)))).max(1)
}

/// The price of what came back.
pub(super) fn actual(outline: &Outline, data: &Value) -> u64 {
    sum(outline.fields.iter().map(|field| at_root(outline, field_in(field, &data[&field.key])))).max(1)
}

fn at_root(outline: &Outline, cost: u64) -> u64 {
    if outline.is_mutation { cost.max(MUTATION_COST) } else { cost }
}

fn sum(costs: impl Iterator<Item = u64>) -> u64 {
    costs.fold(0, u64::saturating_add)
}

fn own_cost(field: &Selected) -> u64 {
    match field.name.as_str() {
        name if CONNECTIONS.contains(&name) => CONNECTION_COST,
        "edges" | "pageInfo" => 0,
        _ => u64::from(!field.fields.is_empty()),
    }
}

fn field_at_most(field: &Selected) -> u64 {
    let times = if CONNECTIONS.contains(&field.name.as_str()) { field.first } else { 1 };
    sum(field.fields.iter().map(field_at_most)).saturating_mul(times).saturating_add(own_cost(field))
}

fn field_in(field: &Selected, value: &Value) -> u64 {
    match value {
        Value::Array(items) => sum(items.iter().map(|item| field_in(field, item))),
        Value::Object(_) => {
            own_cost(field) + sum(field.fields.iter().map(|each| field_in(each, &value[&each.key])))
        }
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use async_graphql::{Request, Variables};
    use serde_json::json;

    use super::*;

    fn outline(query: &str) -> Option<Outline> {
        Outline::of(&mut Request::new(query).variables(Variables::from_json(json!({ "n": 50 })))).ok()
    }

    fn price(query: &str) -> u64 {
        requested(&outline(query).unwrap())
    }

    #[test]
    fn objects_cost_one_and_mutations_ten() {
        assert_eq!(price("{ shop { name plan { shopifyPlus } } }"), 2);
        assert_eq!(price("mutation { appUninstall { app { id } } }"), 10);
    }

    #[test]
    fn connections_multiply_through_variables_and_fragments() {
        let query = "query($n: Int, $m: Int = 10) { orders(first: $n) { edges { node { ...Lines } } pageInfo { endCursor } } }
            fragment Lines on Order { lineItems(first: $m) { nodes { id } } }";
        assert_eq!(price(query), 2 + 50 * (1 + 2 + 10));
    }

    #[test]
    fn only_what_came_back_is_charged() {
        let outline = outline("{ mine: orders(first: 100) { nodes { id } } }").unwrap();
        assert_eq!(actual(&outline, &json!({ "mine": { "nodes": [{ "id": 1 }, { "id": 2 }] } })), 4);
    }

    #[test]
    fn endless_and_very_deep_queries_are_refused() {
        assert!(outline("{ ...A } fragment A on QueryRoot { ...A ...A }").is_none());
        assert!(outline(&"{ a(b: \"}\") ".repeat(5000)).is_none());
    }
}
