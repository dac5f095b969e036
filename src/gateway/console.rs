//! The staff's query console, under the policy of a key.

use serde_json::value::RawValue;

use super::{policy, require_unlocked};
use crate::{
    base::{Base, Refusal, Served},
    connections::Connections,
    model::Area,
    shopify::admin::{
        GraphqlReply,
        document::{self, Part},
    },
    store::{shops::Shop, tenant_log::TenantEntry},
};

const MOST_NAMED: usize = 30;

/// Each query is logged before it is sent, as is each that the policy refuses.
pub(crate) async fn ask_as_staff(
    (base, connections): (&Base, &Connections),
    shop: &Shop,
    (query, variables): (&str, Option<&RawValue>),
    can_write: bool,
) -> Served<GraphqlReply> {
    require_unlocked(base, shop).await?;
    let checked = policy::check_graphql(query, variables, can_write);
    let what = match &checked {
        Ok((_, mutations)) if mutations.is_empty() => "ran a query",
        Ok(_) => "ran a mutation",
        Err(_) => "was refused a request",
    };
    let detail = format!("{what} on {}: {}", shop.domain, field_names(query));
    let entry = base.entry(Area::Console, Some(&shop.tenant), &detail);
    base.log_alone(&TenantEntry { shop: Some(shop.domain.clone()), ..entry }).await?;

    let (query, mutations) = checked.map_err(|_| {
        let why = "the console is read-only: tick Allow changes to send a mutation";
        // The switch is the cure only if nothing else stands in the way.
        policy::check_graphql(query, variables, true)
            .err()
            .unwrap_or_else(|| Refusal::Forbidden(why.to_owned()))
    })?;
    if !mutations.is_empty() {
        base.note_change(&shop.domain, &mutations).await?;
    }
    Ok(connections.admin(&shop.domain).graphql_operation(&query, None, variables).await?)
}

/// Arguments are left out, since a search can name a customer.
fn field_names(query: &str) -> String {
    let mut names = Vec::new();
    let read = document::read(query, |part| match part {
        Part::Field { name, .. } if names.len() < MOST_NAMED && !names.contains(&name) => names.push(name),
        _ => {}
    });
    if read.is_ok() { names.join(", ") } else { "not GraphQL".to_owned() }
}
