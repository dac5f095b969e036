//! Random secrets that we hand out and know again by their digest: sessions, links, states and keys.

use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};

pub(crate) struct Ticket(SecretString);

impl Ticket {
    pub(crate) fn new() -> Self {
        Self(hex::encode(rand::random::<[u8; 32]>()).into())
    }

    pub(crate) fn expose(&self) -> &str {
        self.0.expose_secret()
    }

    pub(crate) fn digest(&self) -> String {
        digest(self.expose())
    }
}

/// 256 random bits cannot be guessed, so a fast hash will do, and looking it up leaks no timing of use.
pub(crate) fn digest(ticket: &str) -> String {
    hex::encode(Sha256::digest(ticket))
}
