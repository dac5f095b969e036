//! `/docs`: the OpenAPI document as a page, with no script and nothing from another host.

use std::{collections::BTreeMap, sync::LazyLock};

use axum::{http::StatusCode, response::Response};
use maud::{Markup, html};
use serde_json::Value;

use super::{
    Site, openapi,
    pages::{Framing, PlainPage},
};

static BODY: LazyLock<Markup> = LazyLock::new(|| body(&serde_json::json!(openapi::document())));

/// Its method, its path, and its description in the document.
type Operation<'a> = (&'a str, &'a str, &'a Value);

pub(super) async fn show(site: Site) -> Response {
    let (status, framing) = (StatusCode::OK, &Framing::Never);
    site.bare_page(PlainPage {
        status,
        framing,
        title: "API reference · Shopmoor",
        body: BODY.clone(),
        script: None,
    })
}

fn members(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    object.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
}

fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

fn words(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn body(document: &Value) -> Markup {
    // The shops come first, and what only Shopify and operators call comes last.
    let mut groups = BTreeMap::<(u8, &str), Vec<Operation<'_>>>::new();
    for (path, item) in members(&document["paths"]).chain(members(&document["webhooks"])) {
        for (method, operation) in members(item).filter(|(_, operation)| operation["responses"].is_object()) {
            let is_pushed = !path.starts_with('/');
            let tag = if is_pushed { "What endpoints receive" } else { words(&operation["tags"][0]) };
            let rank = u8::from(tag != "Shops") + u8::from(!is_pushed && !path.starts_with("/v1"));
            groups.entry((rank, tag)).or_default().push((method, path, operation));
        }
    }
    let anchor = |tag: &str| tag.to_lowercase().replace(' ', "-");
    html! {
        header.top-bar { strong { "Shopmoor" } nav aria-label="Site" { a href="/settings" { "Settings" } a href="/openapi.json" { "openapi.json" } } }
        main.page.reference {
            h1 { "API reference" }
            .card {
                p { (words(&document["info"]["description"])) " Make a key under " a href="/settings/api-keys" { "API keys" } ", and send it as " code { "Authorization: Bearer smk_…" } "." }
                p { "Ids and amounts are text, times are RFC 3339 in UTC, and errors are problem+json." }
                nav.actions aria-label="Contents" {
                    @for (_, tag) in groups.keys() { a.button href={ "#" (anchor(tag)) } { (tag) } }
                    a.button href="#objects" { "Objects" }
                }
            }
            @for ((_, tag), operations) in &groups {
                h2 id=(anchor(tag)) { (tag) }
                @for each in operations { (operation(*each)) }
            }
            h2 #objects { "Objects" }
            @for (name, schema) in members(&document["components"]["schemas"]) {
                article.card id={ "object-" (name) } { h3 { code { (name) } } (prose(schema)) (shape(schema)) }
            }
        }
    }
}

fn operation((method, path, about): Operation<'_>) -> Markup {
    let parameters = items(&about["parameters"]);
    html! {
        article.card id=[about["operationId"].as_str()] {
            h3 { (words(&about["summary"])) }
            p { span.badge data-tone=(if method == "get" { "info" } else { "warning" }) { (method.to_uppercase()) } " " code { (path) } }
            (prose(about))
            @if !parameters.is_empty() {
                (table("Parameter", html! {
                    @for each in parameters {
                        @let place = format!("in the {}{}", words(&each["in"]), if each["required"] == true { ", required" } else { "" });
                        (row("Parameter", words(&each["name"]), &place, kind(&each["schema"]), each))
                    }
                }))
            }
            @if about["requestBody"].is_object() { p { "Body: " (content(&about["requestBody"])) } }
            (table("Status", html! {
                @for (status, reply) in members(&about["responses"]) {
                    (row("Status", if status == "default" { "Error" } else { status }, "", content(reply), reply))
                }
            }))
        }
    }
}

fn table(first: &str, rows: Markup) -> Markup {
    html! { table { thead { tr { @for name in [first, "Type", "Meaning"] { th scope="col" { (name) } } } } tbody { (rows) } } }
}

fn row(first: &str, name: &str, remark: &str, kind: Markup, described: &Value) -> Markup {
    html! {
        tr {
            td data-label=(first) { div { code { (name) } p.subdued { (remark) } } }
            td data-label="Type" { div { (kind) } }
            td data-label="Meaning" { div { (prose(described)) } }
        }
    }
}

/// Descriptions use no Markdown but backticks.
fn prose(described: &Value) -> Markup {
    html! {
        @if let Some(text) = described["description"].as_str() {
            p { @for (place, part) in text.split('`').enumerate() { @if place % 2 == 1 { code { (part) } } @else { (part) } } }
        }
    }
}

fn content(message: &Value) -> Markup {
    html! { @for (_, media) in members(&message["content"]).take(1) { (kind(&media["schema"])) } }
}

fn shape(schema: &Value) -> Markup {
    let is_required = |name: &str| items(&schema["required"]).iter().any(|each| each == name);
    html! {
        @if schema["properties"].is_object() {
            (table("Field", html! {
                @for (name, field) in members(&schema["properties"]) {
                    (row("Field", name, if is_required(name) { "" } else { "optional" }, kind(field), field))
                }
            }))
        } @else if schema["allOf"].is_array() {
            @for part in items(&schema["allOf"]) { (shape(part)) }
        } @else {
            p { (kind(schema)) }
        }
    }
}

/// A schema in one line.
fn kind(schema: &Value) -> Markup {
    let joined = |parts: Vec<Markup>, between: &str| html! { @for (place, part) in parts.iter().enumerate() { @if place > 0 { (between) } (part) } };
    let each =
        |list: &str, show: fn(&Value) -> Markup| items(&schema[list]).iter().map(show).collect::<Vec<_>>();
    if let Some(name) = words(&schema["$ref"]).strip_prefix("#/components/schemas/") {
        html! { a href={ "#object-" (name) } { (name) } }
    } else if let Some(list) = ["oneOf", "anyOf"].into_iter().find(|list| schema[list].is_array()) {
        joined(each(list, kind), " or ")
    } else if schema["allOf"].is_array() {
        joined(each("allOf", kind), " with ")
    } else if schema["enum"].is_array() {
        joined(each("enum", |value| html! { code { (words(value)) } }), " or ")
    } else if schema["items"].is_object() {
        html! { "list of " (kind(&schema["items"])) }
    } else if schema["properties"].is_object() {
        let fields =
            members(&schema["properties"]).map(|(name, field)| html! { code { (name) } ": " (kind(field)) });
        html! { "{ " (joined(fields.collect(), ", ")) " }" }
    } else if schema["type"].is_array() {
        joined(each("type", |name| html! { (words(name)) }), " or ")
    } else {
        html! { (schema["type"].as_str().unwrap_or("any")) }
    }
}
