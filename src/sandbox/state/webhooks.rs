//! Webhooks: who is subscribed to what, and so where each event goes.

use axum::body::Bytes;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{App, Shop, push_bounded, traffic::DeliveryRecord};
use crate::sandbox::signing::random_uuid;

/// The subscriptions of `shopify.app.toml`.
const APP_TOPICS: [&str; 4] =
    ["app/uninstalled", "app/scopes_update", "shop/update", "app_subscriptions/update"];
const MAX_RECORDS: usize = 1000;

/// A subscription made through the API.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Hook {
    pub id: u64,
    pub topic: String,
    pub uri: String,
    pub filter: Option<String>,
    pub include_fields: Vec<String>,
    pub of_custom_app: bool,
}

pub(crate) struct Event {
    topic: String,
    body: Value,
    /// `None` is the app's own address.
    hook: Option<Hook>,
    /// Ordered by name, and so sent even while webhooks are turned off.
    ordered: bool,
}

pub(crate) struct Delivery {
    pub id: String,
    pub event_id: String,
    pub shop: String,
    pub topic: String,
    pub url: String,
    pub body: Bytes,
    pub triggered_at: Timestamp,
    pub hook_id: Option<u64>,
    /// Signs in place of the app's secret.
    pub own_secret: Option<String>,
}

impl Shop {
    /// Tells whoever is subscribed at this moment.
    pub fn announce(&mut self, topic: &str, body: Value) {
        self.queue(topic, &body, self.installed && APP_TOPICS.contains(&topic), false);
    }

    /// Sends a topic whether or not the app is installed, as a late delivery would arrive.
    pub fn send_webhook(&mut self, topic: &str, body: &Value) {
        let needs_subscription = topic.starts_with("orders/");
        self.queue(topic, body, !needs_subscription, true);
    }

    fn queue(&mut self, topic: &str, body: &Value, to_app: bool, ordered: bool) {
        let permitted = !topic.starts_with("orders/") || self.scopes.allows("read_orders");
        let hooks = self.hooks.iter().filter(|hook| hook.topic == topic && (permitted || hook.of_custom_app));
        for hook in to_app.then_some(None).into_iter().chain(hooks.cloned().map(Some)) {
            let mut body = body.clone();
            if let (Some(hook), Some(fields)) = (&hook, body.as_object_mut())
                && !hook.include_fields.is_empty()
            {
                fields.retain(|name, _| hook.include_fields.contains(name));
            }
            self.events.push(Event { topic: topic.to_owned(), body, hook, ordered });
        }
    }
}

/// Turns the shop's waiting events into deliveries, and records each.
pub(crate) fn address_events(shop: &mut Shop, app: &App, now: Timestamp) -> Vec<Delivery> {
    let mut events = std::mem::take(&mut shop.events);
    events.retain(|event| app.deliver_webhooks || event.ordered);
    let event_id = random_uuid();
    let address = |event: Event| {
        let id = random_uuid();
        let record = DeliveryRecord { id: id.clone(), topic: event.topic.clone(), attempts: 0, status: None };
        push_bounded(&mut shop.traffic.deliveries, record, MAX_RECORDS);
        let hook = event.hook.as_ref();
        Delivery {
            id,
            event_id: event_id.clone(),
            shop: shop.domain(),
            url: hook.map_or_else(|| format!("{}/shopify/webhooks", app.url), |hook| hook.uri.clone()),
            hook_id: hook.map(|hook| hook.id),
            own_secret: hook.filter(|hook| hook.of_custom_app).map(|_| shop.custom_app_secret.clone()),
            topic: event.topic,
            body: Bytes::from(escape_like_shopify(&event.body)),
            triggered_at: now,
        }
    };
    events.into_iter().map(address).collect()
}

/// These escapes make a receiver fail if it signs a re-encoded body rather than the raw one.
fn escape_like_shopify(body: &Value) -> String {
    body.to_string()
        .replace('/', "\\/")
        .replace('&', "\\u0026")
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
}
