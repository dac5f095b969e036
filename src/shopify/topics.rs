//! The topics that an app can subscribe a shop to.

use std::{collections::BTreeMap, sync::LazyLock};

use crate::model::Scopes;

/// On each line a topic, and the scopes of which it needs any one. A test compares it with Shopify's schema.
static ALL: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    include_str!("topics.txt").lines().map(|line| line.split_once(' ').unwrap_or((line, ""))).collect()
});

#[derive(Clone, Copy)]
pub(crate) struct ShopifyTopic {
    pub name: &'static str,
    scopes: &'static str,
}

impl ShopifyTopic {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        ALL.iter().map(|(name, scopes)| Self { name, scopes })
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        ALL.get_key_value(name).map(|(name, scopes)| Self { name, scopes })
    }

    /// Such as `ORDERS_CREATE`.
    pub(crate) fn enum_name(topic: &str) -> String {
        topic.replace(['/', '.'], "_").to_ascii_uppercase()
    }

    pub(crate) fn scopes(self) -> impl Iterator<Item = &'static str> {
        self.scopes.split_whitespace()
    }

    pub(crate) fn is_open_to(self, granted: &Scopes) -> bool {
        self.scopes.is_empty() || self.scopes().any(|scope| granted.allows(scope))
    }

    /// Its installation, scopes and billing, which are no one tenant's business.
    pub(crate) fn is_about_the_app(self) -> bool {
        self.name.starts_with("app/") || self.name.starts_with("app_")
    }

    /// The type of the event that relays it.
    pub(crate) fn event_type(self) -> String {
        format!("shopify.{}", self.name.replace('/', "."))
    }
}
