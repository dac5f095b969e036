//! One-time links with which a person chooses their own password. There is no default one.

use std::time::Duration;

use secrecy::SecretString;

use super::{Admission, Staff, members::normal_email, sessions::needs_sso, tenants::name_and_id};
use crate::{
    base::{Actor, Refusal, Served},
    model::{Area, Member, SignInMethod},
    store::{Stored, Tx, staff_links::Link, staff_sessions::Session},
    vault::ticket::{Ticket, digest},
};

const LINK_LIFETIME: Duration = Duration::from_secs(3 * 24 * 60 * 60);

pub(crate) enum LinkPurpose {
    FirstAdministrator,
    Password(Member),
    /// An invitation, where passwords let nobody in.
    Sso(Member),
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
        let mut tx = self.base.store.begin().await?;
        let link = self.add_link(&mut tx, Link::default()).await?;
        tx.commit().await.map(|()| Some(link))
    }

    pub(super) async fn add_link(&self, tx: &mut Tx, link: Link) -> Stored<String> {
        let ticket = Ticket::new();
        let issuer = if let Actor::Staff(email) = &self.base.actor { Some(email.as_str()) } else { None };
        tx.add_link(&ticket.digest(), link, issuer, self.base.now() + LINK_LIFETIME).await?;
        Ok(format!("{}/settings/join?token={}", self.base.settings.app_url, ticket.expose()))
    }

    pub(crate) async fn link_purpose(&self, token: &str) -> Served<LinkPurpose> {
        Ok(self.read_link(token).await?.1)
    }

    /// With how a session that it starts has begun.
    async fn read_link(&self, token: &str) -> Served<(SignInMethod, LinkPurpose)> {
        let link = self.base.store.link(&digest(token), self.base.now()).await?.ok_or_else(spent)?;
        let needs_sso = self.base.store.sign_in_rules().await?.sso;
        let purpose = match link.staff_id {
            Some(id) => {
                let member = self.base.store.member(id).await?.ok_or_else(spent)?;
                if needs_sso && !link.is_reset {
                    LinkPurpose::Sso(member)
                } else {
                    LinkPurpose::Password(member)
                }
            }
            // With no administrator left, nobody else could lift the rule.
            None => LinkPurpose::FirstAdministrator,
        };
        Ok((if needs_sso { SignInMethod::Reset } else { SignInMethod::Password }, purpose))
    }

    pub(crate) async fn join(&self, token: &str, joining: Joining<'_>, client: &str) -> Served<Admission> {
        let (session, hash) = self.redeem_link(token, joining).await?;
        self.admit(session, &hash, client).await
    }

    /// Spends the link and sets the password, whose hash it gives. Bad input leaves the link unspent.
    pub(crate) async fn redeem_link(&self, token: &str, joining: Joining<'_>) -> Served<(Session, String)> {
        let (method, holder) = match self.read_link(token).await? {
            (method, LinkPurpose::Password(member)) => (method, Some(member)),
            (method, LinkPurpose::FirstAdministrator) => (method, None),
            (_, LinkPurpose::Sso(_)) => return Err(needs_sso()),
        };
        let hash = self.hash_password(joining.password).await?;
        let mut tx = self.base.store.begin().await?;
        if !tx.spend_link(&digest(token), holder.as_ref().map(|member| member.id)).await? {
            return Err(spent());
        }
        let (id, email, tenant, what) = match holder {
            Some(Member { id, email, tenant, .. }) => (id, email, tenant, "chose a password"),
            None => {
                let ((name, tenant), email) = (name_and_id(joining.business)?, normal_email(joining.email)?);
                tx.add_tenant(&tenant, &name, self.base.now()).await?;
                let id = self.add_member(&mut tx, &tenant, &email, true).await?;
                (id, email, tenant, "became the first administrator")
            }
        };
        tx.set_password(id, Some(&hash)).await?;
        let base = &self.base.acting_as(Actor::Staff(email));
        Staff { base }.commit_logged(tx, Area::Staff, Some(&tenant), what).await?;
        let member = self.base.store.member(id).await?.ok_or_else(spent)?;
        Ok((Session { member, method }, hash))
    }
}

fn spent() -> Refusal {
    Refusal::NotFound("this link has been used or has expired: ask for a new one".to_owned())
}
