//! The shop and the app's installation on it.

use serde::Deserialize;
use serde_json::Value;

use super::Payload;
use crate::{
    model::{Scopes, ShopDetails, ShopDomain, text::one_line},
    shopify::admin::{Admin, AdminError},
};

impl Admin {
    pub(crate) async fn shop_details(&self) -> Result<ShopDetails, AdminError> {
        let reply = self.graphql(include_str!("shop_info.graphql"), Value::Null).await?;
        let shop = Value::Object(reply.decode_partial("/shop")?);
        let text = |value: &Value| one_line(value.as_str().unwrap_or_default(), 255);
        Ok(ShopDetails {
            name: text(&shop["name"]),
            email: text(&shop["email"]),
            currency: text(&shop["currencyCode"]),
            timezone: text(&shop["ianaTimezone"]),
            plan: text(&shop["plan"]["publicDisplayName"]),
        })
    }

    /// Such a store can approve only test charges.
    pub(crate) async fn is_development_store(&self) -> Result<bool, AdminError> {
        Ok(self.shop_kind().await?["plan"]["partnerDevelopment"] == true)
    }

    /// A shop answers to its other myshopify.com names too, but sends webhooks under the permanent one alone.
    pub(crate) async fn require_permanent_name(&self) -> Result<(), AdminError> {
        let (kind, given) = (self.shop_kind().await?, self.shop());
        match kind["myshopifyDomain"].as_str().and_then(|name| ShopDomain::parse(name).ok()) {
            Some(permanent) if permanent != *given => Err(AdminError::BadRequest(format!(
                "{given} is another name of {permanent}, and webhooks come under that one: connect it as {permanent}"
            ))),
            _ => Ok(()),
        }
    }

    async fn shop_kind(&self) -> Result<Value, AdminError> {
        let data: Value = self.graphql(include_str!("shop_kind.graphql"), Value::Null).await?.decode()?;
        Ok(data["shop"].clone())
    }

    pub(crate) async fn granted_scopes(&self) -> Result<Scopes, AdminError> {
        #[derive(Deserialize)]
        struct Scope {
            handle: String,
        }
        let reply = self.graphql(include_str!("granted.graphql"), Value::Null).await?;
        let scopes: Vec<Scope> = reply.decode_at("/currentAppInstallation/accessScopes")?;
        Ok(scopes.iter().map(|scope| one_line(&scope.handle, 100)).collect())
    }

    /// Removes the app from the shop, which cannot be undone.
    pub(crate) async fn uninstall(&self) -> Result<(), AdminError> {
        let reply = self.graphql(include_str!("leave.graphql"), Value::Null).await?;
        reply.decode_at::<Payload>("/appUninstall")?.accepted()
    }
}
