//! Shopify's scopes and statuses in plain words. Its lists grow, so each has a way to show one that is new.

use fluent_bundle::FluentArgs;

use super::Locale;
use crate::model::{Scopes, order::in_words};

impl Locale {
    fn known(self, id: &str) -> Option<String> {
        self.catalogue().format(id, &FluentArgs::new())
    }

    /// What a scope lets the app do.
    pub(crate) fn scope(self, name: &str) -> String {
        self.known(&format!("scope-{name}")).unwrap_or_else(|| {
            let (verb, subject) = name.split_once('_').unwrap_or_default();
            match (verb, self.known(&format!("data-{subject}"))) {
                ("read", Some(data)) => self.say_with("access-read", &[("data", &data)]),
                ("write", Some(data)) => self.say_with("access-write", &[("data", &data)]),
                ("unauthenticated", _) => self.say_with("access-storefront", &[("name", name)]),
                ("customer", _) => self.say_with("access-customer", &[("name", name)]),
                _ => self.say_with("access-other", &[("name", name)]),
            }
        })
    }

    pub(crate) fn scopes(self, scopes: &Scopes) -> Vec<String> {
        scopes.without_implied().map(|scope| self.scope(scope)).collect()
    }

    /// An order's payment status, and what that means.
    pub(crate) fn payment(self, status: &str) -> (String, String) {
        self.status("payment", status)
    }

    /// The same for its fulfilment status, or for `cancelled` or `closed`.
    pub(crate) fn progress(self, status: &str) -> (String, String) {
        // Shopify has replaced these, and may still send them.
        let status = match status {
            "open" | "restocked" => "unfulfilled",
            "pending_fulfillment" => "in_progress",
            current => current,
        };
        self.status("progress", status)
    }

    fn status(self, family: &str, status: &str) -> (String, String) {
        let name = self.known(&format!("{family}-{status}")).unwrap_or_else(|| in_words(status));
        (name, self.known(&format!("{family}-{status}-text")).unwrap_or_default())
    }
}
