//! The admin's panel of things that go wrong in real life. Most buttons are one control request.

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::sandbox::state::Shop;

const TROUBLE_SECONDS: u32 = 20;
/// The last is one that the app lacks.
const LOCALES: [(&str, &str); 7] = [
    ("en", "English"),
    ("en-GB", "English (UK)"),
    ("de", "Deutsch"),
    ("fr", "Français"),
    ("es", "Español"),
    ("ja", "日本語"),
    ("pt-BR", "Português (Brasil)"),
];

/// `done` is the toast to show, where `{name}` stands for the reply's `name`.
fn button(label: &str, path: &str, body: &Value, done: &str) -> Markup {
    html! { button type="button" data-path=(path) data-body=(body) data-done=(done) { (label) } }
}

fn group(title: &str, buttons: &[Markup]) -> Markup {
    html! {
        h3.caption { (title) }
        div.buttons { @for button in buttons { (button) } }
    }
}

pub(super) fn panel(shop: &Shop, locale: &str) -> Markup {
    let domain = shop.domain();
    let act =
        |label, action, body: Value, done| button(label, &format!("shops/{domain}/{action}"), &body, done);
    let fault = |label, mut body: Value, done| {
        body["shop"] = json!(domain);
        button(label, "faults", &body, done)
    };
    let send = |label, topic| act(label, "send-webhook", json!({ "topic": topic }), "Webhook sent");
    let stand = |label, state, done| act(label, "set-state", json!({ "state": state }), done);
    let uninstall = |label, webhook| {
        html! {
            button.danger type="button" data-path={ "shops/" (domain) "/uninstall" }
                data-body=(json!({ "webhook": webhook })) data-reload { (label) }
        }
    };
    let refusal = json!({ "error": "invalid_subject_token", "error_description": "Refused to order" });

    let store = [
        act("New order", "new-order", json!({}), "Order {name} placed"),
        act("New product", "new-product", json!({}), "{name} added"),
        act("Run Flow action", "run-flow", json!({ "times": 2 }), "Flow sent {name}, twice"),
        stand("Freeze shop", "frozen", "Shopify now answers 402"),
        stand("Lock shop", "locked", "Shopify now answers 423"),
        stand("Reopen shop", "open", "The shop is open"),
    ];
    let session = [
        html! { button #expire-id-token type="button" { "Expire ID token" } },
        html! { button #reload-frame type="button" { "Reload frame" } },
    ];
    let tokens = [
        act("Expire access token", "expire-access-tokens", json!({}), "The access token has expired"),
        act("Revoke refresh token", "revoke-refresh-tokens", json!({}), "The refresh token is revoked"),
        fault(
            "Fail next exchange",
            json!({ "on": "token", "operation": "exchange", "status": 400, "body": refusal.to_string() }),
            "The next exchange will fail",
        ),
        fault(
            "Lose next refresh reply",
            json!({ "on": "token", "operation": "refresh", "apply": true, "drop": true }),
            "The next refresh reply will be lost",
        ),
    ];
    let outages = [
        fault(
            "Answer 5xx for a while",
            json!({ "on": "any", "status": 503, "times": 0, "seconds": TROUBLE_SECONDS }),
            "Shopify answers 503 for a while",
        ),
        act(
            "Throttle",
            "set-bucket",
            json!({ "available": 0, "restore_rate": 1, "seconds": TROUBLE_SECONDS, "rest_used": 40 }),
            "The API is throttled for a while",
        ),
    ];
    let privacy = [
        send("Send data request", "customers/data_request"),
        send("Redact customer", "customers/redact"),
        send("Redact shop", "shop/redact"),
    ];
    let installation = [
        act("Remove a scope", "remove-scope", json!({}), "Removed {name}"),
        uninstall("Uninstall", true),
        uninstall("Uninstall without webhook", false),
    ];
    html! {
        section #controls aria-label="Sandbox controls" {
            h2 { "Sandbox controls" }
            p.subdued { "Make things happen, and go wrong, as they do in real life." }
            label.language {
                "Admin language"
                select #locale autocomplete="off" {
                    @for (tag, name) in LOCALES { option value=(tag) lang=(tag) selected[tag == locale] { (name) } }
                }
            }
            (group("Store", &store))
            (group("Browser", &session))
            (group("Tokens", &tokens))
            (group("Outages", &outages))
            (group("Privacy webhooks", &privacy))
            (group("Installation", &installation))
        }
    }
}
