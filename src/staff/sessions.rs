use std::time::Duration;

use secrecy::SecretString;

use super::{Staff, members::normal_email};
use crate::{
    base::{Refusal, Served},
    model::Member,
    store::Stored,
    vault::ticket::{Ticket, digest},
};

pub(crate) const SESSION_LIFETIME: Duration = Duration::from_secs(12 * 60 * 60);
const WINDOW: Duration = Duration::from_secs(15 * 60);

impl Staff<'_> {
    /// `client` names where the request came from.
    pub(crate) async fn sign_in(&self, email: &str, password: SecretString, client: &str) -> Served<Ticket> {
        let email = normal_email(email).unwrap_or_default();
        // An account's own limit is the highest, so that a stranger cannot lock its owner out from one address.
        let limits = [
            (format!("client {client}"), 30),
            (format!("pair {client} {email}"), 5),
            (format!("email {email}"), 50),
        ];
        let limits = limits.map(|(key, most_failures)| (digest(&key), most_failures));
        let now = self.base.now();
        // Counted before the check and taken back after a success, so parallel guesses all count.
        for (key, most_failures) in &limits {
            if self.base.store.count_attempt(key, now, now + WINDOW).await? > *most_failures {
                return Err(Refusal::TooMany(
                    "there have been too many tries: wait 15 minutes and try again".to_owned(),
                ));
            }
        }
        let (member, hash) = self.base.store.member_by_email(&email).await?.unzip();
        let hash = hash.flatten();
        let (true, Some(member), Some(hash)) =
            (self.password_matches(password, hash.clone()).await?, member, hash)
        else {
            return Err(Refusal::Forbidden(
                "that email and password do not match: check both, or ask an administrator for a reset"
                    .to_owned(),
            ));
        };
        for (key, _) in &limits {
            self.base.store.uncount_attempt(key).await?;
        }
        Ok(self.start_session(member.id, &hash).await?)
    }

    pub(super) async fn start_session(&self, staff_id: i64, password_hash: &str) -> Stored<Ticket> {
        let session = Ticket::new();
        self.base
            .store
            .add_session(&session.digest(), staff_id, password_hash, self.base.now() + SESSION_LIFETIME)
            .await?;
        Ok(session)
    }

    pub(crate) async fn signed_in(&self, session: &str) -> Stored<Option<Member>> {
        self.base.store.session_member(&digest(session), self.base.now()).await
    }

    pub(crate) async fn sign_out(&self, session: &str) -> Stored<()> {
        self.base.store.end_session(&digest(session)).await
    }
}
