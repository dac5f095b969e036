//! The shop and the app's installation on it.

use serde::Deserialize;
use serde_json::Value;

use super::Payload;
use crate::{
    model::{Scopes, ShopDetails, text::one_line},
    shopify::admin::{Admin, AdminError},
};

impl Admin {
    pub(crate) async fn shop_details(&self) -> Result<ShopDetails, AdminError> {
        #[derive(Deserialize)]
        struct Data {
            shop: serde_json::Map<String, Value>,
        }
        let reply = self.graphql(include_str!("shop_info.graphql"), Value::Null).await?;
        let shop = Value::Object(reply.decode_partial::<Data>()?.shop);
        let text = |value: &Value| one_line(value.as_str().unwrap_or_default(), 255);
        Ok(ShopDetails {
            name: text(&shop["name"]),
            email: text(&shop["email"]),
            currency: text(&shop["currencyCode"]),
            timezone: text(&shop["ianaTimezone"]),
            plan: text(&shop["plan"]["publicDisplayName"]),
        })
    }

    pub(crate) async fn granted_scopes(&self) -> Result<Scopes, AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Data {
            current_app_installation: Installation,
        }
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Installation {
            access_scopes: Vec<Scope>,
        }
        #[derive(Deserialize)]
        struct Scope {
            handle: String,
        }
        let data: Data = self.graphql(include_str!("granted.graphql"), Value::Null).await?.decode()?;
        Ok(data
            .current_app_installation
            .access_scopes
            .iter()
            .map(|scope| one_line(&scope.handle, 100))
            .collect())
    }

    /// Removes the app from the shop, which cannot be undone.
    pub(crate) async fn uninstall(&self) -> Result<(), AdminError> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Data {
            app_uninstall: Payload,
        }
        let data: Data = self.graphql(include_str!("leave.graphql"), Value::Null).await?.decode()?;
        data.app_uninstall.accepted()
    }
}
