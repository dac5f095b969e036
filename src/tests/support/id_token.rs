use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use jiff::Timestamp;
use serde_json::{Value, json};
use sha2::{Sha256, Sha512};

use super::{CLIENT_ID, SECRET};
use crate::model::ShopDomain;

/// An ID token in the making. Unchanged, it is what App Bridge would give user 42.
#[derive(Clone, Debug)]
pub(crate) struct Claims(Value);

impl Claims {
    pub(super) fn new(shop: &ShopDomain, now: Timestamp) -> Self {
        let now = now.as_second();
        Self(json!({
            "iss": format!("https://{shop}/admin"),
            "dest": format!("https://{shop}"),
            "aud": CLIENT_ID,
            "sub": "42",
            "exp": now + 60,
            "nbf": now,
            "iat": now,
            "jti": hex::encode(rand::random::<[u8; 16]>()),
            "sid": "session",
        }))
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0[name] = value.into();
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.as_object_mut().unwrap().remove(name);
        self
    }

    pub fn sign(&self) -> String {
        self.sign_with("HS256", SECRET)
    }

    /// `none` has no signature, and any other name but `HS512` is signed as HS256.
    pub fn sign_with(&self, algorithm: &str, secret: &str) -> String {
        let parts = [&json!({ "alg": algorithm, "typ": "JWT" }), &self.0];
        let message = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let signature = match algorithm {
            "none" => Vec::new(),
            "HS512" => mac::<Hmac<Sha512>>(secret, &message),
            _ => mac::<Hmac<Sha256>>(secret, &message),
        };
        format!("{message}.{}", URL_SAFE_NO_PAD.encode(signature))
    }
}

fn mac<M: KeyInit + Mac>(secret: &str, message: &str) -> Vec<u8> {
    M::new_from_slice(secret.as_bytes()).unwrap().chain_update(message).finalize().into_bytes().to_vec()
}
