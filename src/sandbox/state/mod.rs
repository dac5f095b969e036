//! Everything that Shopify knows, and the rules for changing it. No HTTP here.

pub(super) mod allowlist;
mod app;
pub(super) mod billing;
pub(super) mod bulk;
pub(super) mod catalogue;
pub(super) mod demo;
pub(super) mod fulfillment;
pub(super) mod handling;
pub(super) mod limits;
pub(super) mod money;
pub(super) mod orders;
pub(super) mod payloads;
pub(super) mod product_payloads;
pub(super) mod products;
pub(super) mod scopes;
mod shop;
pub(super) mod tokens;
pub(super) mod traffic;
mod webhooks;

use std::collections::{BTreeMap, VecDeque};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(super) use app::{APP_HANDLE, APP_NAME, App, Credentials, Distribution, RefreshRefusal};
pub(super) use shop::{OWNER_ID, Shop, Standing};
pub(super) use webhooks::{Delivery, Event, Hook, address_events, is_permitted, topics};

pub(super) const DAY: i64 = 24 * 60 * 60;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct World {
    /// Comes from the options at every start, since the app's port or scopes may have changed.
    #[serde(skip)]
    pub app: App,
    pub shops: BTreeMap<String, Shop>,
    shops_created: u64,
}

impl World {
    /// The permanent name of the shop that has this friendly one; any other name is left as it is.
    pub fn permanent_domain(&self, domain: &str) -> String {
        self.shop(domain).map_or_else(|| domain.to_owned(), Shop::domain)
    }

    /// By either of its names.
    pub fn shop(&self, domain: &str) -> Option<&Shop> {
        let is_called_so = |shop: &&Shop| shop.friendly_domain.as_deref() == Some(domain);
        self.shops.get(domain).or_else(|| self.shops.values().find(is_called_so))
    }

    /// A shop with ids of its own, not yet among `shops`.
    pub fn new_shop(&mut self, handle: &str, now: i64) -> Shop {
        self.shops_created += 1;
        Shop::new(self.shops_created, handle, now)
    }
}

pub(super) fn domain_of(handle: &str) -> String {
    format!("{handle}.myshopify.com")
}

pub(super) fn timestamp(second: i64) -> Timestamp {
    Timestamp::from_second(second).unwrap_or_default()
}

/// Appends, forgetting the oldest item once there are `limit`.
pub(super) fn push_bounded<T>(items: &mut VecDeque<T>, item: T, limit: usize) {
    if items.len() >= limit {
        items.pop_front();
    }
    items.push_back(item);
}
