//! The audit log of what belongs to a tenant and to no one shop: its endpoints and topics.

use jiff::Timestamp;

use super::{Store, Stored, Tx, fields, sql};

pub(crate) struct TenantEntry {
    pub at: Timestamp,
    pub actor: String,
    pub detail: String,
}

impl Tx {
    pub(crate) async fn audit_tenant(&mut self, tenant: &str, entry: &TenantEntry) -> Stored<()> {
        let add = sql!(
            "INSERT INTO tenant_log (tenant, at, actor, detail) VALUES ($1, $2, $3, $4)",
            [tenant, entry.at, entry.actor, entry.detail]
        );
        add.run(self.connection()).await
    }
}

impl Store {
    /// Newest first.
    pub(crate) async fn tenant_history(&self, tenant: &str, limit: i64) -> Stored<Vec<TenantEntry>> {
        let query = "SELECT at, actor, detail FROM tenant_log WHERE tenant = $1 ORDER BY id DESC LIMIT $2";
        sql!(query, [tenant, limit])
            .all(&self.reader, |row| fields!(row, TenantEntry { at, actor, detail }))
            .await
    }

    pub(crate) async fn prune_tenant_log(&self, before: Timestamp) -> Stored<()> {
        sql!("DELETE FROM tenant_log WHERE at < $1", [before]).run(&self.writer).await
    }
}
