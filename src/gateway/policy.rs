//! What no key may send. A key acts for one tenant, but Shopify takes its calls for the app's own.

use crate::{
    connections::{Refusal, Served},
    shopify::admin::{document::Document, rest::RestPath},
};

/// Parts of the names of mutations, in lower case, so that kin that Shopify adds later are caught too.
const ON_THE_APP: [&str; 11] = [
    // Shopify would send the caller's server bodies signed with our secret.
    "webhook",
    "eventbridge",
    "pubsub",
    "carrierservice",
    "fulfillmentservice",
    "signature",
    // Code that runs in the app's name.
    "scripttag",
    "pixel",
    "accesstoken",
    "accessscope",
    // It takes another mutation as text.
    "bulkoperationrunmutation",
];
/// Parts of the names of fields that give a token, wherever they stand.
const TOKENS: [&str; 2] = ["accesstoken", "analyticstoken"];
/// Parts of the names of REST resources.
const REST_ON_THE_APP: [&str; 10] = [
    "webhook",
    "carrier_service",
    "fulfillment_service",
    "script_tag",
    "access_token",
    "application_charge",
    "application_credit",
    "usage_charge",
    "api_permission",
    "oauth",
];

fn names_any(name: &str, parts: &[&str]) -> bool {
    let name = name.to_ascii_lowercase();
    parts.iter().any(|part| name.contains(part))
}

/// Billing, scopes and uninstalling are all `appSomething`.
fn acts_on_the_app(mutation: &str) -> bool {
    let is_the_apps = mutation.strip_prefix("app").is_some_and(|rest| rest.starts_with(char::is_uppercase));
    is_the_apps || names_any(mutation, &ON_THE_APP)
}

/// Gives the text to send. Every operation in it counts, whichever is named to run.
pub(super) fn check_graphql(query: &str, can_write: bool) -> Served<String> {
    // Parsers differ on whether a lone carriage return ends a comment.
    let query = query.replace("\r\n", "\n").replace('\r', "\n");
    let document = Document::parse(&query)?;
    if !can_write && !document.only_reads() {
        return Err(read_only());
    }
    let mutations = document.mutation_fields();
    // After `... on` and a comment, our parser takes the type for a field, and so misses those inside it.
    if let Some(name) = mutations.iter().find(|name| name.starts_with(char::is_uppercase)) {
        return Err(Refusal::BadInput(format!(
            "{name} is not a mutation: if it is a fragment's type, remove the comment before it"
        )));
    }
    let mutation = mutations.into_iter().find(|name| acts_on_the_app(name));
    let field = mutation.or_else(|| document.all_fields().into_iter().find(|name| names_any(name, &TOKENS)));
    field.map_or(Ok(query), |field| Err(reserved(field)))
}

pub(super) fn check_rest(method: &str, path: &str, can_write: bool) -> Served<()> {
    let path = RestPath::parse(path)?;
    if !can_write && (method != "GET" || path.has_parameter("_method")) {
        return Err(read_only());
    }
    if names_any(&path.resource.replace('-', "_"), &REST_ON_THE_APP) {
        Err(reserved(&path.resource))
    } else {
        Ok(())
    }
}

fn read_only() -> Refusal {
    Refusal::Forbidden("this key is read-only: make a read-write key to change anything".to_owned())
}

fn reserved(name: &str) -> Refusal {
    Refusal::Forbidden(format!(
        "{name} acts on the app itself, which no API key may: ask the operator, who can send it from the command line"
    ))
}
