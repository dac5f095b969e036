use jiff::Timestamp;

/// A shop's active subscription to the app.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subscription {
    /// Shopify's global id.
    pub id: String,
    pub name: String,
    pub is_test: bool,
    pub period_ends_at: Option<Timestamp>,
}
