//! Signatures as the Standard Webhooks specification has them.

use base64::{Engine, engine::general_purpose::STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use secrecy::{ExposeSecret, SecretSlice, SecretString};
use sha2::Sha256;

pub(crate) struct SigningSecret(SecretSlice<u8>);

impl SigningSecret {
    pub(crate) fn new() -> Self {
        Self::from_bytes(rand::random::<[u8; 32]>().into())
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>) -> Self {
        Self(bytes.into())
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.expose_secret()
    }

    /// As a receiver's library takes it.
    pub(crate) fn text(&self) -> SecretString {
        format!("whsec_{}", STANDARD.encode(self.bytes())).into()
    }

    pub(crate) fn sign(&self, id: &str, timestamp: i64, body: &[u8]) -> String {
        let mac = Hmac::<Sha256>::new_from_slice(self.bytes());
        let mac = mac.map(|mac| mac.chain_update(format!("{id}.{timestamp}.")).chain_update(body).finalize());
        format!("v1,{}", mac.map(|mac| STANDARD.encode(mac.into_bytes())).unwrap_or_default())
    }
}
