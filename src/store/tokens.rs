//! Ciphertexts. No query for a page touches this table.

use jiff::Timestamp;
use sqlx::Row;

use super::{
    Store, Stored, Tx,
    columns::{Columns, millis},
    shops::{Shop, shop_columns},
};
use crate::model::ShopDomain;

pub(crate) const ACCESS: &str = "access";
pub(crate) const REFRESH: &str = "refresh";
/// A shop's own secret for webhooks. It gives no access, and an uninstall is signed with it, so it outlasts the tokens.
pub(crate) const WEBHOOK_SECRET: &str = "webhook-secret";

/// A ciphertext and the key that opens it.
pub(crate) struct Sealed {
    pub key_id: String,
    pub ciphertext: Vec<u8>,
}

/// A shop's record and its offline pair, as of one moment.
pub(crate) struct ShopWithTokens {
    pub shop: Shop,
    pub access: Option<Vec<u8>>,
    pub refresh: Option<Vec<u8>>,
}

pub(crate) struct TokenRow {
    pub shop: ShopDomain,
    pub purpose: String,
    pub ciphertext: Vec<u8>,
}

impl Store {
    pub(crate) async fn shop_with_tokens(&self, shop: &ShopDomain) -> Stored<Option<ShopWithTokens>> {
        let row = sqlx::query(concat!(
            "SELECT ",
            shop_columns!(),
            ",
                 (SELECT ciphertext FROM tokens WHERE shop = $1 AND purpose = $2) AS access,
                 (SELECT ciphertext FROM tokens WHERE shop = $1 AND purpose = $3) AS refresh
             FROM shops WHERE domain = $1"
        ))
        .bind(shop.as_str())
        .bind(ACCESS)
        .bind(REFRESH)
        .fetch_optional(&self.reader)
        .await?;
        let read = |row| {
            Ok(ShopWithTokens {
                shop: Shop::from_row(&row)?,
                access: row.try_get("access")?,
                refresh: row.try_get("refresh")?,
            })
        };
        row.map(read).transpose()
    }

    /// A ciphertext that has no expiry, or one later than `until`.
    pub(crate) async fn token_lasting(
        &self,
        shop: &ShopDomain,
        purpose: &str,
        until: Timestamp,
    ) -> Stored<Option<Vec<u8>>> {
        let query = sqlx::query_scalar(
            "SELECT ciphertext FROM tokens WHERE shop = $1 AND purpose = $2 AND (expires_at IS NULL OR expires_at > $3)",
        );
        Ok(query.bind(shop.as_str()).bind(purpose).bind(millis(until)).fetch_optional(&self.reader).await?)
    }

    /// How many tokens and webhook payloads each key has sealed.
    pub(crate) async fn secrets_by_key(&self) -> Stored<Vec<(String, i64)>> {
        let query = sqlx::query_as(
            "SELECT key_id, COUNT(*) FROM (
                 SELECT key_id FROM tokens UNION ALL SELECT key_id FROM deliveries WHERE key_id IS NOT NULL
             ) AS secrets GROUP BY key_id ORDER BY key_id",
        );
        Ok(query.fetch_all(&self.reader).await?)
    }

    pub(crate) async fn shop_with_offline_token_under(&self, key_id: &str) -> Stored<Option<ShopDomain>> {
        let query = sqlx::query("SELECT shop FROM tokens WHERE key_id = $1 AND purpose IN ($2, $3) LIMIT 1");
        let row = query.bind(key_id).bind(ACCESS).bind(REFRESH).fetch_optional(&self.reader).await?;
        row.map(|row| row.parsed("shop")).transpose()
    }

    pub(crate) async fn erase_tokens_under(&self, key_id: &str) -> Stored<()> {
        sqlx::query("DELETE FROM tokens WHERE key_id = $1").bind(key_id).execute(&self.writer).await?;
        Ok(())
    }

    /// The next tokens, by shop and purpose, that are under any key but `key_id`.
    pub(crate) async fn tokens_under_other_keys(
        &self,
        key_id: &str,
        after: (&str, &str),
        limit: i64,
    ) -> Stored<Vec<TokenRow>> {
        let rows = sqlx::query(
            "SELECT shop, purpose, ciphertext FROM tokens WHERE key_id <> $1 AND (shop, purpose) > ($2, $3)
             ORDER BY shop, purpose LIMIT $4",
        )
        .bind(key_id)
        .bind(after.0)
        .bind(after.1)
        .bind(limit)
        .fetch_all(&self.reader)
        .await?;
        let read = |row: &sqlx::any::AnyRow| {
            Ok(TokenRow {
                shop: row.parsed("shop")?,
                purpose: row.try_get("purpose")?,
                ciphertext: row.try_get("ciphertext")?,
            })
        };
        rows.iter().map(read).collect()
    }

    /// Changes nothing if the token was replaced since it was read. One statement for each
    /// token, so that a rotation holds no lock while a refresh waits for it.
    pub(crate) async fn reseal_token(&self, old: &TokenRow, new: &Sealed) -> Stored<()> {
        sqlx::query("UPDATE tokens SET key_id = $4, ciphertext = $5 WHERE shop = $1 AND purpose = $2 AND ciphertext = $3")
            .bind(old.shop.as_str())
            .bind(&old.purpose)
            .bind(&old.ciphertext)
            .bind(&new.key_id)
            .bind(&new.ciphertext)
            .execute(&self.writer)
            .await?;
        Ok(())
    }
}

impl Tx {
    pub(crate) async fn put_token(
        &mut self,
        shop: &ShopDomain,
        purpose: &str,
        token: &Sealed,
        expires_at: Option<Timestamp>,
    ) -> Stored<()> {
        sqlx::query(
            "INSERT INTO tokens (shop, purpose, key_id, ciphertext, expires_at) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (shop, purpose) DO UPDATE SET key_id = $3, ciphertext = $4, expires_at = $5",
        )
        .bind(shop.as_str())
        .bind(purpose)
        .bind(&token.key_id)
        .bind(&token.ciphertext)
        .bind(expires_at.map(millis))
        .execute(self.connection())
        .await?;
        Ok(())
    }

    pub(crate) async fn erase_token(&mut self, shop: &ShopDomain, purpose: &str) -> Stored<()> {
        let erase = sqlx::query("DELETE FROM tokens WHERE shop = $1 AND purpose = $2");
        erase.bind(shop.as_str()).bind(purpose).execute(self.connection()).await?;
        Ok(())
    }

    pub(crate) async fn erase_tokens(&mut self, shop: &ShopDomain) -> Stored<()> {
        sqlx::query("DELETE FROM tokens WHERE shop = $1 AND purpose <> $2")
            .bind(shop.as_str())
            .bind(WEBHOOK_SECRET)
            .execute(self.connection())
            .await?;
        Ok(())
    }
}
