use std::ops::Deref;

use reqwest::Method;
use serde_json::{Value, json};

use super::{AdminError, Claims, TokenError, World};
use crate::{clock::Clock, model::ShopDomain};

/// A shop in the sandbox. Its actions and faults are those of `docs/reference/sandbox.md`.
#[derive(Clone)]
pub(crate) struct TestShop {
    pub domain: ShopDomain,
    pub(super) world: World,
}

impl Deref for TestShop {
    type Target = ShopDomain;

    fn deref(&self) -> &ShopDomain {
        &self.domain
    }
}

impl TestShop {
    pub async fn act(&self, action: &str, fields: Value) -> Value {
        self.world.control(Method::POST, &format!("shops/{}/{action}", self.domain), fields).await
    }

    /// Uninstalls and installs again, and the app hears of neither.
    pub async fn reinstall_unheard(&self) {
        self.act("uninstall", json!({ "webhook": false })).await;
        self.act("install", json!({})).await;
    }

    pub async fn set_state(&self, state: &str) {
        self.act("set-state", json!({ "state": state })).await;
    }

    pub async fn fault(&self, mut fault: Value) {
        fault["shop"] = self.domain.as_str().into();
        self.world.fault(fault).await;
    }

    pub async fn report(&self) -> Value {
        self.world.control(Method::GET, &format!("shops/{}", self.domain), Value::Null).await
    }

    /// How many requests of one kind have arrived. The set-up makes Admin calls of its own,
    /// so compare those with an earlier reading.
    pub async fn count(&self, kind: &str) -> u64 {
        self.report().await["counts"][kind].as_u64().unwrap()
    }

    /// The error of a call to this shop, such as `shop.error(TokenError::Paused)`.
    pub fn error<T>(&self, reason: fn(ShopDomain) -> TokenError) -> Result<T, AdminError> {
        Err(reason(self.domain.clone()).into())
    }

    /// A fresh one from the sandbox, for user 42.
    pub async fn id_token(&self) -> String {
        self.id_token_of(42).await
    }

    pub async fn id_token_of(&self, user: u64) -> String {
        self.token_from("id-token", json!({ "user": user })).await
    }

    /// The `token` that an action returns.
    pub async fn token_from(&self, action: &str, fields: Value) -> String {
        self.act(action, fields).await["token"].as_str().unwrap().to_owned()
    }

    /// For an ID token that Shopify would not issue.
    pub fn claims(&self) -> Claims {
        Claims::new(&self.domain, self.world.clock.now())
    }
}
