//! Staff and tenants: who may sign in, and which shops are theirs.

mod activity;
mod api_keys;
mod apps;
mod connect;
mod links;
mod members;
mod overview;
mod password;
mod provider;
mod rules;
mod second_factor;
mod sessions;
mod shops;
mod sso;
mod tenants;

use crate::{
    base::{Base, Refusal, Served},
    model::{Area, Member, Page},
    store::{Stored, Tx, tenant_log::TenantEntry},
};
pub(crate) use api_keys::KeyPowers;
pub(crate) use apps::NewApp;
pub(crate) use links::{Joining, LinkPurpose};
pub(crate) use overview::{Concern, Hour, Overview};
pub(crate) use second_factor::Enrolment;
pub(crate) use sessions::{Admission, SESSION_LIFETIME, Standing};
pub(crate) use sso::{Callback, SSO_LIFETIME};
pub(crate) use tenants::tenant_id;

#[derive(Clone, Copy)]
pub(crate) struct Staff<'a> {
    pub base: &'a Base,
}

impl Staff<'_> {
    /// Commits a change together with its entry in the audit log.
    async fn commit_logged(&self, mut tx: Tx, area: Area, tenant: Option<&str>, detail: &str) -> Stored<()> {
        tx.audit_tenant(&self.base.entry(area, tenant, detail)).await?;
        tx.commit().await
    }

    pub(crate) async fn audit_log(
        &self,
        reach: Reach<'_>,
        area: Option<Area>,
        page: u32,
    ) -> Served<Page<TenantEntry>> {
        reach.require_everything()?;
        Ok(Page::fetch(page, |window| self.base.store.audit_entries(area, window)).await?)
    }
}

/// Which tenants a caller may see and change.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    /// An administrator, or the operator at the command line.
    Everything,
    Tenant(&'a str),
}

impl<'a> Reach<'a> {
    pub(crate) fn of(member: &'a Member) -> Self {
        if member.is_admin { Self::Everything } else { Self::Tenant(&member.tenant) }
    }

    pub(crate) fn tenant(self) -> Option<&'a str> {
        match self {
            Self::Everything => None,
            Self::Tenant(tenant) => Some(tenant),
        }
    }

    pub(crate) fn covers(self, tenant: &str) -> bool {
        self.tenant().is_none_or(|own| own == tenant)
    }

    fn require_everything(self) -> Served<()> {
        self.tenant()
            .map_or(Ok(()), |_| Err(Refusal::Forbidden("only an administrator can do that".to_owned())))
    }
}
