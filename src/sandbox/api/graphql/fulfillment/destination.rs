//! Where an order goes, and the protected fields that an app can be refused one by one.

use async_graphql::{Context, Enum, Error, ErrorExtensions, Object, Result};
use serde_json::Value;

use crate::sandbox::{
    api::graphql::common::caller,
    state::{orders::Order, payloads},
};

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum CountryCode {
    Us,
}

/// The same as the `shipping_address` of the order's webhooks.
pub(super) struct FulfillmentOrderDestination {
    customer: Value,
}

impl FulfillmentOrderDestination {
    pub fn of(order: &Order) -> Self {
        Self { customer: payloads::customer(order.customer_id) }
    }
}

/// A field is refused even when it is empty.
fn protected<'a>(context: &Context<'_>, permission: &str, value: Option<&'a str>) -> Result<Option<&'a str>> {
    if !caller(context)?.denied_fields.contains(&format!("protected_{permission}")) {
        return Ok(value);
    }
    let error = Error::new(format!("This app is not approved to use the {} field.", context.field().name()));
    // Shopify's documentation shows it without a code, and reports have shown it with one.
    if permission == "phone" {
        return Err(error);
    }
    Err(error.extend_with(|_, extensions| extensions.set("code", "ACCESS_DENIED")))
}

#[Object]
impl FulfillmentOrderDestination {
    async fn first_name(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "name", self.customer["first_name"].as_str())
    }

    async fn last_name(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "name", self.customer["last_name"].as_str())
    }

    async fn company(&self) -> Option<&str> {
        None
    }

    async fn address1(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "address", Some("1 Example Street"))
    }

    async fn address2(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "address", None)
    }

    async fn city(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "address", Some("Exampleton"))
    }

    async fn province(&self) -> Option<&str> {
        Some("Oregon")
    }

    async fn zip(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "address", Some("00000"))
    }

    async fn country_code(&self) -> Option<CountryCode> {
        Some(CountryCode::Us)
    }

    async fn phone(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "phone", self.customer["phone"].as_str())
    }

    async fn email(&self, context: &Context<'_>) -> Result<Option<&str>> {
        protected(context, "email", self.customer["email"].as_str())
    }
}
