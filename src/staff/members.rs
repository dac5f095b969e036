use super::{Reach, Staff, second_factor::forget_guesses};
use crate::{
    base::{Refusal, Served},
    model::{Area, Member},
    store::{Tx, staff_links::Link},
};

const MOST_LISTED: i64 = 2000;

pub(super) fn normal_email(text: &str) -> Served<String> {
    let email = text.trim().to_lowercase();
    let plain = email.len() <= 254
        && !email.contains(|c: char| c.is_whitespace() || c.is_control() || "<>,;".contains(c));
    let shaped = email
        .split_once('@')
        .is_some_and(|(name, host)| !name.is_empty() && !host.is_empty() && !host.contains('@'));
    if plain && shaped {
        Ok(email)
    } else {
        Err(Refusal::BadInput(
            "that is not an email address: it should look like name@example.com".to_owned(),
        ))
    }
}

impl Staff<'_> {
    pub(crate) async fn members(&self, reach: Reach<'_>) -> Served<Vec<Member>> {
        // A mistyped tenant must not look like one without staff.
        if let Some(tenant) = reach.tenant() {
            self.tenant_name(reach, tenant).await?;
        }
        Ok(self.base.store.members(reach.tenant(), MOST_LISTED).await?)
    }

    /// Adds a member, and gives the link with which they choose a password.
    pub(crate) async fn invite(
        &self,
        reach: Reach<'_>,
        tenant: &str,
        email: &str,
        is_admin: bool,
    ) -> Served<String> {
        if is_admin {
            reach.require_everything()?;
        }
        self.tenant_name(reach, tenant).await?;
        let (email, mut tx) = (normal_email(email)?, self.base.store.begin().await?);
        let id = self.add_member(&mut tx, tenant, &email, is_admin).await?;
        let link = self.add_link(&mut tx, Link { staff_id: Some(id), is_reset: false }).await?;
        let role = if is_admin { "an administrator" } else { "a member" };
        self.commit_logged(tx, Area::Staff, Some(tenant), &format!("invited {email} as {role}")).await?;
        Ok(link)
    }

    pub(super) async fn add_member(
        &self,
        tx: &mut Tx,
        tenant: &str,
        email: &str,
        is_admin: bool,
    ) -> Served<i64> {
        let taken = || {
            Refusal::Conflict(format!(
                "{email} already has an account: an administrator can reset or remove it"
            ))
        };
        tx.add_member(tenant, email, is_admin, self.base.now()).await?.ok_or_else(taken)
    }

    /// Ends every way in which the member signs in, and gives a link with which they choose a password.
    /// Whoever holds that link becomes them, so this is for administrators.
    pub(crate) async fn reset(&self, reach: Reach<'_>, email: &str) -> Served<String> {
        reach.require_everything()?;
        let member = self.managed_member(reach, email).await?;
        let mut tx = self.base.store.begin().await?;
        tx.set_password(member.id, None).await?;
        tx.unbind_subject(member.id).await?;
        tx.erase_second_factor(member.id).await?;
        forget_guesses(&mut tx, &member).await?;
        let link = self.add_link(&mut tx, Link { staff_id: Some(member.id), is_reset: true }).await?;
        self.commit_about(tx, "reset the sign-in of", &member).await?;
        Ok(link)
    }

    pub(crate) async fn remove(&self, reach: Reach<'_>, email: &str) -> Served<()> {
        let member = self.managed_member(reach, email).await?;
        let mut tx = self.base.store.begin().await?;
        tx.remove_member(member.id).await?;
        self.commit_about(tx, "removed", &member).await
    }

    pub(crate) async fn end_sessions(&self, reach: Reach<'_>, email: &str) -> Served<()> {
        let member = self.managed_member(reach, email).await?;
        let mut tx = self.base.store.begin().await?;
        tx.end_sessions_of(member.id, "").await?;
        self.commit_about(tx, "ended the sessions of", &member).await
    }

    /// `what` leads up to the member's address.
    pub(super) async fn commit_about(&self, tx: Tx, what: &str, member: &Member) -> Served<()> {
        let detail = format!("{what} {}", member.email);
        Ok(self.commit_logged(tx, Area::Staff, Some(&member.tenant), &detail).await?)
    }

    async fn managed_member(&self, reach: Reach<'_>, email: &str) -> Served<Member> {
        let email = normal_email(email)?;
        let member = self.base.store.member_by_email(&email).await?.map(|(member, _)| member);
        let unknown = || Refusal::NotFound(format!("{email} is not among the staff: check the address"));
        let member = member.filter(|member| reach.covers(&member.tenant)).ok_or_else(unknown)?;
        if member.is_admin {
            reach.require_everything()?;
        }
        Ok(member)
    }
}
