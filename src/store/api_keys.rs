//! Tenants' API keys, found by the SHA-256 of their secret, which is not stored.

use jiff::Timestamp;
use serde::Serialize;
use sqlx::{Row, any::AnyRow};

use super::{
    Store, Stored,
    columns::{Columns, millis},
};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ApiKey {
    pub id: i64,
    pub tenant: String,
    pub name: String,
    /// The secret's first few characters, to tell keys apart by.
    pub hint: String,
    pub can_write: bool,
    pub created_by: String,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
}

macro_rules! select_keys {
    ($rest:literal) => {
        concat!(
            "SELECT id, tenant, name, hint, can_write, created_by, created_at, last_used_at FROM api_keys ",
            $rest
        )
    };
}

fn key(row: &AnyRow) -> Stored<ApiKey> {
    Ok(ApiKey {
        id: row.try_get("id")?,
        tenant: row.try_get("tenant")?,
        name: row.try_get("name")?,
        hint: row.try_get("hint")?,
        can_write: row.try_get::<i64, _>("can_write")? == 1,
        created_by: row.try_get("created_by")?,
        created_at: row.time("created_at")?,
        last_used_at: row.optional_time("last_used_at")?,
    })
}

impl Store {
    /// The database chooses the id.
    pub(crate) async fn add_api_key(&self, digest: &str, key: &ApiKey) -> Stored<()> {
        sqlx::query(
            "INSERT INTO api_keys (digest, tenant, name, hint, can_write, created_by, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)",
        )
        .bind(digest)
        .bind(&key.tenant)
        .bind(&key.name)
        .bind(&key.hint)
        .bind(i64::from(key.can_write))
        .bind(&key.created_by)
        .bind(millis(key.created_at))
        .execute(&self.writer)
        .await?;
        Ok(())
    }

    pub(crate) async fn api_key(&self, digest: &str) -> Stored<Option<ApiKey>> {
        let row =
            sqlx::query(select_keys!("WHERE digest = $1")).bind(digest).fetch_optional(&self.reader).await?;
        row.as_ref().map(key).transpose()
    }

    /// One tenant's, or for an administrator everyone's.
    pub(crate) async fn api_keys(&self, tenant: Option<&str>, limit: i64) -> Stored<Vec<ApiKey>> {
        let query = sqlx::query(select_keys!("WHERE $1 IN (tenant, '') ORDER BY tenant, id LIMIT $2"));
        query
            .bind(tenant.unwrap_or_default())
            .bind(limit)
            .fetch_all(&self.reader)
            .await?
            .iter()
            .map(key)
            .collect()
    }

    /// False if the tenant has no such key.
    pub(crate) async fn erase_api_key(&self, tenant: Option<&str>, id: i64) -> Stored<bool> {
        let erase = sqlx::query("DELETE FROM api_keys WHERE $1 IN (tenant, '') AND id = $2");
        Ok(erase.bind(tenant.unwrap_or_default()).bind(id).execute(&self.writer).await?.rows_affected() == 1)
    }

    pub(crate) async fn mark_key_used(&self, id: i64, now: Timestamp) -> Stored<()> {
        let mark = sqlx::query("UPDATE api_keys SET last_used_at = $2 WHERE id = $1");
        mark.bind(id).bind(millis(now)).execute(&self.writer).await?;
        Ok(())
    }
}
