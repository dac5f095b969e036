//! Argon2id, off the async threads.

use std::time::Duration;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Semaphore;

use super::Staff;
use crate::base::{Refusal, Served};

const SHORTEST: usize = 12;
const LONGEST: usize = 256;
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// Each hash takes 19 MB and a core, so a flood of sign-ins queues rather than starving the shops.
static HASHING: Semaphore = Semaphore::const_new(2);

impl Staff<'_> {
    pub(super) async fn hash_password(&self, password: SecretString) -> Served<String> {
        if !(SHORTEST..=LONGEST).contains(&password.expose_secret().chars().count()) {
            return Err(Refusal::BadInput(format!(
                "a password must have {SHORTEST} to {LONGEST} characters"
            )));
        }
        self.in_turn(move || hash(&password)).await?.ok_or_else(busy)
    }

    /// Takes as long when there is no hash, so that timing does not show who has an account.
    pub(super) async fn password_matches(
        &self,
        password: SecretString,
        stored: Option<String>,
    ) -> Served<bool> {
        self.in_turn(move || match stored.as_deref().map(PasswordHash::new) {
            Some(Ok(stored)) => {
                Argon2::default().verify_password(password.expose_secret().as_bytes(), &stored).is_ok()
            }
            _ => {
                std::hint::black_box(hash(&password));
                false
            }
        })
        .await
    }

    async fn in_turn<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Served<T> {
        let turn = tokio::time::timeout(LONGEST_WAIT, HASHING.acquire()).await.map_err(|_| busy())?;
        let done = tokio::task::spawn_blocking(move || turn.map(|_turn| work())).await;
        done.ok().and_then(Result::ok).ok_or_else(busy)
    }
}

fn hash(password: &SecretString) -> Option<String> {
    let hashed: Result<PasswordHash, _> =
        Argon2::default().hash_password(password.expose_secret().as_bytes());
    hashed.ok().map(|hash| hash.to_string())
}

fn busy() -> Refusal {
    Refusal::TooMany("the server is too busy to check a password: try again in a minute".to_owned())
}
