//! Signing in with a password, and what a session is worth under the administrators' rules.

use std::time::Duration;

use secrecy::SecretString;

use super::{Staff, members::normal_email};
use crate::{
    base::{Actor, Refusal, Served},
    model::{Area, Member, SignInMethod},
    store::{Stored, Tx, staff_sessions::Session},
    vault::ticket::{Ticket, digest},
};

pub(crate) const SESSION_LIFETIME: Duration = Duration::from_secs(12 * 60 * 60);
const TIME_FOR_A_CODE: Duration = Duration::from_secs(10 * 60);
pub(super) const WINDOW: Duration = Duration::from_secs(15 * 60);

/// The secret for a browser's cookie.
pub(crate) struct Admission {
    pub ticket: Ticket,
    /// It is no session until a code of the second factor has been given.
    pub needs_code: bool,
}

pub(crate) enum Standing {
    SignedOut,
    /// A second factor is required and the member has none, so they can do nothing but set one up.
    MustEnrol(Session),
    SignedIn(Session),
}

/// What a session that waits for its code is stored under. No query for a whole session can find it.
fn halfway(ticket: &str) -> String {
    format!("halfway:{}", digest(ticket))
}

impl Staff<'_> {
    /// `client` names where the request came from.
    pub(crate) async fn sign_in(
        &self,
        email: &str,
        password: SecretString,
        client: &str,
    ) -> Served<Admission> {
        if self.base.store.sign_in_rules().await?.sso {
            return Err(needs_sso());
        }
        let email = normal_email(email).unwrap_or_default();
        // An account's own limit is the highest, so that a stranger cannot lock its owner out from one address.
        let limits = [
            (format!("client {client}"), 30),
            (format!("pair {client} {email}"), 5),
            (format!("email {email}"), 50),
        ];
        let limits = limits.map(|(key, most_failures)| (digest(&key), most_failures));
        for (key, most_failures) in &limits {
            self.count_guess(key, *most_failures, (WINDOW, "wait 15 minutes and try again")).await?;
        }
        let (member, hash) = self.base.store.member_by_email(&email).await?.unzip();
        let hash = hash.flatten();
        let (member, hash) = match (self.password_matches(password, hash.clone()).await?, member, hash) {
            (true, Some(member), Some(hash)) => (member, hash),
            (_, member, _) => {
                // What was typed for an unknown account is not kept: it may be a password.
                let whose = member.as_ref().map_or("an unknown account", |member| &member.email);
                self.log_refusal(member.as_ref(), client, &format!("a wrong password for {whose}")).await?;
                return Err(Refusal::Forbidden(
                    "that email and password do not match: check both, or ask an administrator for a reset"
                        .to_owned(),
                ));
            }
        };
        for (key, _) in &limits {
            self.base.store.uncount_attempt(key).await?;
        }
        self.admit(Session { member, method: SignInMethod::Password }, &hash, client).await
    }

    /// A guess is counted before its check and taken back after a success, so parallel guesses all count.
    pub(super) async fn count_guess(
        &self,
        key: &str,
        most_failures: i64,
        (window, cure): (Duration, &str),
    ) -> Served<()> {
        let now = self.base.now();
        if self.base.store.count_attempt(key, now, now + window).await? > most_failures {
            return Err(Refusal::TooMany(format!("there have been too many tries: {cure}")));
        }
        Ok(())
    }

    pub(super) async fn log_refusal(&self, member: Option<&Member>, client: &str, what: &str) -> Stored<()> {
        let base = self.base.acting_as(Actor::Visitor(client.to_owned()));
        let tenant = member.map(|member| member.tenant.as_str());
        base.log_alone(&base.entry(Area::SignIns, tenant, &format!("refused: {what}"))).await
    }

    /// Where every way of signing in ends, so that none skips the second factor.
    pub(super) async fn admit(&self, session: Session, credential: &str, client: &str) -> Served<Admission> {
        let mut tx = self.base.store.begin().await?;
        // One may have been set up while the password was being checked.
        let (ticket, needs_code) = (Ticket::new(), tx.lock_member(session.member.id).await?);
        let (digest, lifetime) = if needs_code {
            (halfway(ticket.expose()), TIME_FOR_A_CODE)
        } else {
            (ticket.digest(), SESSION_LIFETIME)
        };
        if !tx.add_session(&digest, &session, credential, self.base.now() + lifetime).await? {
            return Err(lapsed());
        }
        if needs_code {
            tx.commit().await?
        } else {
            self.commit_sign_in(tx, &session, "", client).await?
        }
        Ok(Admission { ticket, needs_code })
    }

    /// Whether this ticket waits for a code.
    pub(crate) async fn is_halfway(&self, ticket: &str) -> Stored<bool> {
        Ok(self.base.store.session(&halfway(ticket), self.base.now()).await?.is_some())
    }

    pub(crate) async fn finish_sign_in(&self, old: &str, code: &str, client: &str) -> Served<Admission> {
        let (old, ticket, now) = (halfway(old), Ticket::new(), self.base.now());
        let session = self.base.store.session(&old, now).await?.ok_or_else(lapsed)?;
        let (mut tx, kind) = self.spend_code(&session.member, code, client).await?;
        if !tx.replace_session(&old, &ticket.digest(), now + SESSION_LIFETIME).await? {
            return Err(lapsed());
        }
        self.commit_sign_in(tx, &session, &format!(" and {kind}"), client).await?;
        Ok(Admission { ticket, needs_code: false })
    }

    async fn commit_sign_in(&self, tx: Tx, session: &Session, code: &str, client: &str) -> Stored<()> {
        let how = match session.method {
            SignInMethod::Password => "a password",
            SignInMethod::Sso => "single sign-on",
            SignInMethod::Reset => "a one-time link",
        };
        let Member { email, tenant, .. } = &session.member;
        let (base, detail) = (
            &self.base.acting_as(Actor::Staff(email.clone())),
            format!("signed in with {how}{code}, from {client}"),
        );
        Staff { base }.commit_logged(tx, Area::SignIns, Some(tenant), &detail).await
    }

    /// The rules are read each time, so a new one holds for sessions that began before it.
    pub(crate) async fn standing(&self, ticket: &str) -> Stored<Standing> {
        let Some(session) = self.base.store.session(&digest(ticket), self.base.now()).await? else {
            return Ok(Standing::SignedOut);
        };
        let rules = self.base.store.sign_in_rules().await?;
        Ok(if rules.sso && session.method == SignInMethod::Password {
            Standing::SignedOut
        } else if rules.second_factor && !session.member.has_second_factor {
            Standing::MustEnrol(session)
        } else {
            Standing::SignedIn(session)
        })
    }

    pub(crate) async fn sign_out(&self, ticket: &str) -> Stored<()> {
        self.base.store.end_session(&halfway(ticket)).await?;
        self.base.store.end_session(&digest(ticket)).await
    }
}

pub(super) fn needs_sso() -> Refusal {
    Refusal::Forbidden("an administrator requires single sign-on, so a password lets nobody in".to_owned())
}

fn lapsed() -> Refusal {
    Refusal::Forbidden("this sign-in has run out of time, or was ended: sign in again".to_owned())
}
