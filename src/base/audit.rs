//! Writing the two audit logs: each shop's own, and the administrators'.

use super::{Base, Occasion};
use crate::{
    model::{Area, Event, ShopDomain, text::one_line},
    store::{Stored, Tx, audit_log::AuditEntry, tenant_log::TenantEntry},
};

const LONGEST_DETAIL: usize = 2000;

impl Base {
    /// An entry for the administrators' log. With no `tenant`, it concerns the whole server.
    pub(crate) fn entry(&self, area: Area, tenant: Option<&str>, detail: &str) -> TenantEntry {
        let (actor, detail) = (self.actor.to_string(), one_line(detail, LONGEST_DETAIL));
        tracing::info!(%area, tenant, actor, detail, "noted for the audit log");
        TenantEntry { at: self.now(), area, tenant: tenant.map(str::to_owned), shop: None, actor, detail }
    }

    /// Notes a change to a tenant's endpoints or topics.
    pub(crate) async fn log_for_tenant(&self, tx: &mut Tx, tenant: &str, detail: String) -> Stored<()> {
        tx.audit_tenant(&self.entry(Area::Endpoints, Some(tenant), &detail)).await
    }

    /// For an entry that goes with no change of ours.
    pub(crate) async fn log_alone(&self, entry: &TenantEntry) -> Stored<()> {
        let mut tx = self.store.begin().await?;
        tx.audit_tenant(entry).await?;
        tx.commit().await
    }

    /// Puts a change that a key or the console sends in the shop's audit log. It comes before the call, so that a crash cannot hide one.
    pub(crate) async fn note_change(&self, shop: &ShopDomain, what: &str) -> Stored<()> {
        let (actor, detail) = (self.actor.to_string(), one_line(what, 300));
        let mut tx = self.store.begin().await?;
        tx.audit(shop, &AuditEntry { at: self.now(), event: Event::ChangeSent, actor, detail }).await?;
        tx.commit().await
    }

    /// Adds to the shop's audit log.
    pub(crate) async fn log(&self, tx: &mut Tx, shop: &ShopDomain, event: Event, detail: &str) -> Stored<()> {
        let entry =
            AuditEntry { at: self.now(), event, actor: self.actor.to_string(), detail: detail.to_owned() };
        tracing::info!(%shop, %event, actor = entry.actor, detail, "a connection changed");
        self.announce(tx, shop, Occasion::Logged(event)).await?;
        tx.audit(shop, &entry).await
    }
}
