//! One-time links with which a person chooses their own password. There is no default one.

use std::time::Duration;

use secrecy::SecretString;

use super::{Staff, members::normal_email, tenants::name_and_id};
use crate::{
    base::{Actor, Refusal, Served},
    model::Member,
    store::{Stored, Tx},
    vault::ticket::{Ticket, digest},
};

const LINK_LIFETIME: Duration = Duration::from_secs(3 * 24 * 60 * 60);

pub(crate) enum LinkPurpose {
    FirstAdministrator,
    Password(Member),
}

/// What the person behind a link types. Only the first administrator gives a business and an email.
pub(crate) struct Joining<'a> {
    pub business: &'a str,
    pub email: &'a str,
    pub password: SecretString,
}

impl Staff<'_> {
    /// A link that makes the first administrator, while there is none.
    pub(crate) async fn set_up_link(&self) -> Stored<Option<String>> {
        if self.base.store.has_administrator().await? {
            return Ok(None);
        }
        self.commit_with_link(self.base.store.begin().await?, None).await.map(Some)
    }

    pub(super) async fn commit_with_link(&self, mut tx: Tx, staff_id: Option<i64>) -> Stored<String> {
        let ticket = Ticket::new();
        let issuer = if let Actor::Staff(email) = &self.base.actor { Some(email.as_str()) } else { None };
        tx.add_link(&ticket.digest(), staff_id, issuer, self.base.now() + LINK_LIFETIME).await?;
        tx.commit().await?;
        Ok(format!("{}/settings/join?token={}", self.base.settings.app_url, ticket.expose()))
    }

    pub(crate) async fn link_purpose(&self, token: &str) -> Served<LinkPurpose> {
        match self.base.store.link_holder(&digest(token), self.base.now()).await?.ok_or_else(spent)? {
            Some(id) => Ok(LinkPurpose::Password(self.base.store.member(id).await?.ok_or_else(spent)?)),
            None => Ok(LinkPurpose::FirstAdministrator),
        }
    }

    /// Spends the link, sets the password and starts a session. Bad input leaves the link unspent.
    pub(crate) async fn join(&self, token: &str, joining: Joining<'_>) -> Served<Ticket> {
        let holder = match self.link_purpose(token).await? {
            LinkPurpose::Password(member) => Some(member.id),
            LinkPurpose::FirstAdministrator => None,
        };
        let hash = self.hash_password(joining.password).await?;
        let mut tx = self.base.store.begin().await?;
        if !tx.spend_link(&digest(token), holder).await? {
            return Err(spent());
        }
        let id = match holder {
            Some(id) => id,
            None => {
                let ((name, tenant), now) = (name_and_id(joining.business)?, self.base.now());
                tx.add_tenant(&tenant, &name, now).await?;
                self.add_member(&mut tx, &tenant, &normal_email(joining.email)?, true).await?
            }
        };
        tx.set_password(id, Some(&hash)).await?;
        tx.commit().await?;
        Ok(self.start_session(id, &hash).await?)
    }
}

fn spent() -> Refusal {
    Refusal::NotFound("this link has been used or has expired: ask for a new one".to_owned())
}
