use jiff::Timestamp;
use sqlx::Row;

use super::{
    Store, Stored, Tx,
    columns::{Columns, millis},
};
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
        sqlx::query("INSERT INTO audit_log (shop, at, event, actor, detail) VALUES ($1, $2, $3, $4, $5)")
            .bind(shop.as_str())
            .bind(millis(entry.at))
            .bind(entry.event.as_ref())
            .bind(&entry.actor)
            .bind(&entry.detail)
            .execute(self.connection())
            .await?;
        Ok(())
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
        let rows = sqlx::query(
            "SELECT at, event, actor, detail FROM audit_log JOIN shops ON domain = shop
             WHERE tenant = $1 AND shop = $2 AND (event <> 'refreshed' OR id IN (
                 SELECT id FROM audit_log WHERE shop = $2 AND event = 'refreshed' ORDER BY id DESC LIMIT 3))
             ORDER BY id DESC LIMIT $3",
        )
        .bind(tenant)
        .bind(shop.as_str())
        .bind(limit)
        .fetch_all(&self.reader)
        .await?;
        let entry = |row: &sqlx::any::AnyRow| {
            Ok(AuditEntry {
                at: row.time("at")?,
                event: row.parsed("event")?,
                actor: row.try_get("actor")?,
                detail: row.try_get("detail")?,
            })
        };
        rows.iter().map(entry).collect()
    }

    pub(crate) async fn prune_refresh_entries(&self, before: Timestamp) -> Stored<()> {
        let prune = sqlx::query("DELETE FROM audit_log WHERE event = 'refreshed' AND at < $1");
        prune.bind(millis(before)).execute(&self.writer).await?;
        Ok(())
    }
}
