//! Shopify's refusals, in its own words and with the cure where we know one.

use serde_json::Value;

use crate::{
    model::{ShopDomain, text::one_line},
    shopify::reply::{ALLOWLIST, Reply},
};

pub(super) fn of(reply: &Reply, shop: &ShopDomain) -> String {
    let body = serde_json::from_slice::<Value>(&reply.body).unwrap_or_default();
    let message = match (body.get("errors").or(body.get("error")), redirected_shop(reply)) {
        (Some(errors), _) => describe(errors),
        (None, Some(other)) if other != *shop => {
            format!(
                "a redirect to {other}, which is never followed: if that is the shop's permanent name, use it"
            )
        }
        (None, _) if reply.status < 400 => "a redirect, which is never followed".to_owned(),
        (None, _) => "no explanation".to_owned(),
    };
    with_cure(reply.status, message)
}

fn redirected_shop(reply: &Reply) -> Option<ShopDomain> {
    ShopDomain::parse(url::Url::parse(reply.header("location")?).ok()?.host_str()?).ok()
}

pub(super) fn with_cure(status: u16, message: String) -> String {
    let cure = if message.contains("Non-expiring access tokens") {
        "Run `shopmoor shops migrate`.".to_owned()
    } else if is_about_protected_data(&message) {
        "Ask for protected customer data in the app's settings at Shopify.".to_owned()
    } else if status == 403 {
        format!("Unless that names the cause, {ALLOWLIST}.")
    } else {
        return message;
    };
    format!("{}. {cure}", message.trim_end_matches('.'))
}

/// The first wording refuses a whole object, and the second one field.
pub(in crate::shopify) fn is_about_protected_data(message: &str) -> bool {
    message.contains("not approved to access")
        || (message.contains("not approved to use the") && message.contains(" field"))
}

/// Shopify's `errors` is a string, a list of strings or of objects, or an object of fields.
pub(super) fn describe(errors: &Value) -> String {
    let text = match errors {
        Value::String(text) => text.clone(),
        Value::Array(list) => list.iter().map(describe).collect::<Vec<_>>().join("; "),
        other => {
            other.get("message").and_then(Value::as_str).map_or_else(|| other.to_string(), str::to_owned)
        }
    };
    one_line(&text, 1000)
}
