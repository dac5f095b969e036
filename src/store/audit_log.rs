use jiff::Timestamp;

use super::{Store, Stored, Tx, fields, sql};
use crate::model::{Event, ShopDomain};

#[derive(Debug, serde::Serialize)]
pub(crate) struct AuditEntry {
    pub at: Timestamp,
    pub event: Event,
    pub actor: String,
    pub detail: String,
}

impl Tx {
    pub(crate) async fn audit(&mut self, shop: &ShopDomain, entry: &AuditEntry) -> Stored<()> {
        sql!(
            "INSERT INTO audit_log (shop, at, event, actor, detail) VALUES ($1, $2, $3, $4, $5)",
            [shop, entry.at, entry.event, entry.actor, entry.detail]
        )
        .run(self.connection())
        .await
    }
}

impl Store {
    /// Newest first. Of the routine refreshes, which would drown the rest, only the last three.
    pub(crate) async fn history(
        &self,
        tenant: &str,
        shop: &ShopDomain,
        limit: i64,
    ) -> Stored<Vec<AuditEntry>> {
        let query = sql!(
            "SELECT at, event, actor, detail FROM audit_log JOIN shops ON domain = shop
             WHERE tenant = $1 AND shop = $2 AND (event <> 'refreshed' OR id IN (
                 SELECT id FROM audit_log WHERE shop = $2 AND event = 'refreshed' ORDER BY id DESC LIMIT 3))
             ORDER BY id DESC LIMIT $3",
            [tenant, shop, limit]
        );
        query.all(&self.reader, |row| fields!(row, AuditEntry { at, event, actor, detail })).await
    }

    pub(crate) async fn prune_refresh_entries(&self, before: Timestamp) -> Stored<()> {
        sql!("DELETE FROM audit_log WHERE event = 'refreshed' AND at < $1", [before]).run(&self.writer).await
    }
}
