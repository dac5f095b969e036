use jiff::{Timestamp, tz::TimeZone};
use sqlx::{Row, any::AnyRow};

use super::{
    Store, Stored, Tx,
    columns::{Columns, millis},
};
use crate::model::{Reason, Scopes, ShopDetails, ShopDomain, Status, TokenKind};

/// Named, never `*`: a running replica's prepared statements must outlive a newer one's migration.
macro_rules! shop_columns {
    () => {
        "domain, tenant, status, reason, status_since, scopes, scopes_asked, token_kind, client_id,
         access_expires_at, refresh_expires_at, version, failed_grants, last_failure, installed_at,
         validated_at, shops.name, shops.email, currency, timezone, plan"
    };
}
pub(super) use shop_columns;

/// Rows of the shop `$2`, provided that it belongs to the tenant `$1`.
macro_rules! tenants_shop {
    () => {
        "shop = (SELECT domain FROM shops WHERE tenant = $1 AND domain = $2)"
    };
}
pub(super) use tenants_shop;

/// A shop's record. It holds no secret.
#[derive(Clone, Debug)]
pub(crate) struct Shop {
    pub domain: ShopDomain,
    pub tenant: String,
    pub status: Status,
    pub reason: Option<Reason>,
    pub status_since: Timestamp,
    pub scopes: Scopes,
    pub scopes_asked: Option<String>,
    pub token_kind: Option<TokenKind>,
    pub client_id: Option<String>,
    pub access_expires_at: Option<Timestamp>,
    pub refresh_expires_at: Option<Timestamp>,
    pub version: i64,
    pub failed_grants: i64,
    pub last_failure: Option<String>,
    pub installed_at: Timestamp,
    pub validated_at: Option<Timestamp>,
    /// Absent until the set-up has fetched them.
    pub details: Option<ShopDetails>,
}

impl Shop {
    pub(crate) fn is_renewable(&self) -> bool {
        matches!(self.token_kind, Some(TokenKind::Expiring | TokenKind::ClientCredentials))
    }

    pub(crate) fn has_static_token(&self) -> bool {
        self.token_kind.is_some_and(TokenKind::is_static)
    }

    /// UTC until the shop's own is known.
    pub(crate) fn zone(&self) -> TimeZone {
        let named = self.details.as_ref().and_then(|details| TimeZone::get(&details.timezone).ok());
        named.unwrap_or(TimeZone::UTC)
    }

    pub(super) fn from_row(row: &AnyRow) -> Stored<Self> {
        let details = match row.try_get("name")? {
            Some(name) => Some(ShopDetails {
                name,
                email: row.try_get("email")?,
                currency: row.try_get("currency")?,
                timezone: row.try_get("timezone")?,
                plan: row.try_get("plan")?,
            }),
            None => None,
        };
        Ok(Self {
            domain: row.parsed("domain")?,
            tenant: row.try_get("tenant")?,
            status: row.parsed("status")?,
            reason: row.optional("reason")?,
            status_since: row.time("status_since")?,
            scopes: Scopes::parse(row.try_get("scopes")?),
            scopes_asked: row.try_get("scopes_asked")?,
            token_kind: row.optional("token_kind")?,
            client_id: row.try_get("client_id")?,
            access_expires_at: row.optional_time("access_expires_at")?,
            refresh_expires_at: row.optional_time("refresh_expires_at")?,
            version: row.try_get("version")?,
            failed_grants: row.try_get("failed_grants")?,
            last_failure: row.try_get("last_failure")?,
            installed_at: row.time("installed_at")?,
            validated_at: row.optional_time("validated_at")?,
            details,
        })
    }
}

/// What a shop's record says of its offline tokens.
pub(crate) struct TokenFacts<'a> {
    pub kind: TokenKind,
    /// The app that they were issued to; none for a custom app's static token.
    pub client_id: Option<&'a str>,
    pub access_expires_at: Option<Timestamp>,
    pub refresh_expires_at: Option<Timestamp>,
    pub validated_at: Option<Timestamp>,
    pub installed_at: Timestamp,
}

impl Store {
    pub(crate) async fn shop(&self, shop: &ShopDomain) -> Stored<Option<Shop>> {
        let query = sqlx::query(concat!("SELECT ", shop_columns!(), " FROM shops WHERE domain = $1"));
        query.bind(shop.as_str()).fetch_optional(&self.reader).await?.as_ref().map(Shop::from_row).transpose()
    }

    /// A page of shops by domain: one tenant's, or for the operator everyone's.
    pub(crate) async fn shops_after(
        &self,
        tenant: Option<&str>,
        after: &str,
        limit: i64,
    ) -> Stored<Vec<Shop>> {
        let query = match tenant {
            Some(tenant) => sqlx::query(concat!(
                "SELECT ",
                shop_columns!(),
                " FROM shops WHERE tenant = $1 AND domain > $2 ORDER BY domain LIMIT $3"
            ))
            .bind(tenant),
            None => sqlx::query(concat!(
                "SELECT ",
                shop_columns!(),
                " FROM shops WHERE domain > $1 ORDER BY domain LIMIT $2"
            )),
        };
        query.bind(after).bind(limit).fetch_all(&self.reader).await?.iter().map(Shop::from_row).collect()
    }

    pub(crate) async fn mark_validated(&self, shop: &ShopDomain, version: i64, now: Timestamp) -> Stored<()> {
        let mark = sqlx::query("UPDATE shops SET validated_at = $3 WHERE domain = $1 AND version = $2");
        mark.bind(shop.as_str()).bind(version).bind(millis(now)).execute(&self.writer).await?;
        Ok(())
    }

    pub(crate) async fn mark_scopes_asked(&self, shop: &ShopDomain, missing: &str) -> Stored<()> {
        let mark = sqlx::query("UPDATE shops SET scopes_asked = $2 WHERE domain = $1");
        mark.bind(shop.as_str()).bind(missing).execute(&self.writer).await?;
        Ok(())
    }

    pub(crate) async fn note_failed_grant(&self, shop: &ShopDomain, cause: &str) -> Stored<()> {
        let note = sqlx::query(
            "UPDATE shops SET failed_grants = failed_grants + 1, last_failure = $2 WHERE domain = $1",
        );
        note.bind(shop.as_str()).bind(cause).execute(&self.writer).await?;
        Ok(())
    }

    pub(crate) async fn save_details(&self, shop: &ShopDomain, details: &ShopDetails) -> Stored<()> {
        let mut tx = self.begin().await?;
        if tx.lock_shop(shop).await?.is_none_or(|row| row.details.as_ref() == Some(details)) {
            return tx.commit().await;
        }
        sqlx::query("UPDATE shops SET name = $2, email = $3, currency = $4, timezone = $5, plan = $6 WHERE domain = $1")
            .bind(shop.as_str())
            .bind(&details.name)
            .bind(&details.email)
            .bind(&details.currency)
            .bind(&details.timezone)
            .bind(&details.plan)
            .execute(tx.changing_shop())
            .await?;
        tx.index_shop(shop, &details.name).await?;
        tx.commit().await
    }
}

impl Tx {
    /// The shop's record, which nobody else can change until this transaction ends.
    pub(crate) async fn lock_shop(&mut self, shop: &ShopDomain) -> Stored<Option<Shop>> {
        let query = match self.backend {
            super::Backend::Sqlite => concat!("SELECT ", shop_columns!(), " FROM shops WHERE domain = $1"),
            super::Backend::Postgres => {
                concat!("SELECT ", shop_columns!(), " FROM shops WHERE domain = $1 FOR NO KEY UPDATE")
            }
        };
        let row = sqlx::query(query).bind(shop.as_str()).fetch_optional(self.connection()).await?;
        row.as_ref().map(Shop::from_row).transpose()
    }

    /// Adds a record with no tokens, in a tenant of its own. False if the shop has one already.
    pub(crate) async fn add_shop(&mut self, shop: &ShopDomain, now: Timestamp) -> Stored<bool> {
        self.add_tenant(shop.as_str(), shop.name(), now).await?;
        // Versions start at the time, so that a shop erased and added again never repeats one.
        let added = sqlx::query(
            "INSERT INTO shops (domain, tenant, status, status_since, version, installed_at)
             VALUES ($1, $1, 'revoked', $2, $2, $2) ON CONFLICT DO NOTHING",
        )
        .bind(shop.as_str())
        .bind(millis(now))
        .execute(self.changing_shop())
        .await?;
        let is_new = added.rows_affected() == 1;
        if is_new {
            self.index_shop(shop, "").await?;
        }
        Ok(is_new)
    }

    /// Erases the shop's record, and with it every row that belongs to the shop.
    pub(crate) async fn erase_shop(&mut self, shop: &ShopDomain) -> Stored<()> {
        let erasures = [
            "DELETE FROM invitations WHERE shop = $1",
            "DELETE FROM oauth_states WHERE shop = $1",
            "DELETE FROM shops WHERE domain = $1",
        ];
        for erase in erasures {
            sqlx::query(erase).bind(shop.as_str()).execute(self.changing_shop()).await?;
        }
        self.drop_own_tenant(shop).await
    }

    pub(crate) async fn set_status(
        &mut self,
        shop: &ShopDomain,
        status: Status,
        reason: Option<Reason>,
        now: Timestamp,
    ) -> Stored<()> {
        sqlx::query("UPDATE shops SET status = $2, reason = $3, status_since = $4 WHERE domain = $1")
            .bind(shop.as_str())
            .bind(status.as_ref())
            .bind(reason.map(|reason| reason.to_string()))
            .bind(millis(now))
            .execute(self.changing_shop())
            .await?;
        Ok(())
    }

    pub(crate) async fn set_token_facts(&mut self, shop: &ShopDomain, facts: &TokenFacts<'_>) -> Stored<()> {
        sqlx::query(
            "UPDATE shops SET token_kind = $2, client_id = $3, access_expires_at = $4, refresh_expires_at = $5,
                 validated_at = $6, installed_at = $7, last_failure = NULL, version = version + 1
             WHERE domain = $1",
        )
        .bind(shop.as_str())
        .bind(facts.kind.as_ref())
        .bind(facts.client_id)
        .bind(facts.access_expires_at.map(millis))
        .bind(facts.refresh_expires_at.map(millis))
        .bind(facts.validated_at.map(millis))
        .bind(millis(facts.installed_at))
        .execute(self.changing_shop())
        .await?;
        Ok(())
    }

    pub(crate) async fn clear_token_facts(&mut self, shop: &ShopDomain) -> Stored<()> {
        sqlx::query(
            "UPDATE shops SET token_kind = NULL, client_id = NULL, access_expires_at = NULL, refresh_expires_at = NULL,
                 scopes = '', scopes_asked = NULL, last_failure = NULL, version = version + 1
             WHERE domain = $1",
        )
        .bind(shop.as_str())
        .execute(self.changing_shop())
        .await?;
        Ok(())
    }

    /// Once nothing is lacking, a later loss is asked about afresh.
    pub(crate) async fn set_scopes(
        &mut self,
        shop: &ShopDomain,
        scopes: &Scopes,
        lacking: bool,
    ) -> Stored<()> {
        let set = sqlx::query(
            "UPDATE shops SET scopes = $2, lacks_scopes = $3, scopes_asked = CASE WHEN $3 = 1 THEN scopes_asked END
             WHERE domain = $1",
        );
        set.bind(shop.as_str())
            .bind(scopes.to_string())
            .bind(i64::from(lacking))
            .execute(self.changing_shop())
            .await?;
        Ok(())
    }
}
