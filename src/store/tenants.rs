use jiff::Timestamp;

use super::{Store, Stored, Tx, columns::millis};
use crate::model::{ShopDomain, Tenant};

impl Store {
    pub(crate) async fn tenant_name(&self, id: &str) -> Stored<Option<String>> {
        Ok(sqlx::query_scalar("SELECT name FROM tenants WHERE id = $1")
            .bind(id)
            .fetch_optional(&self.reader)
            .await?)
    }

    /// The tenants that someone made or that have staff or keys, leaving out those that merely hold an uninvited shop.
    pub(crate) async fn tenants(&self, limit: i64) -> Stored<Vec<Tenant>> {
        let rows: Vec<(String, String, i64, i64)> = sqlx::query_as(
            "SELECT id, name, (SELECT COUNT(*) FROM shops WHERE tenant = tenants.id),
                 (SELECT COUNT(*) FROM staff WHERE tenant = tenants.id)
             FROM tenants WHERE id NOT LIKE '%.%' OR id IN (SELECT tenant FROM staff UNION SELECT tenant FROM api_keys)
             ORDER BY id LIMIT $1",
        )
        .bind(limit)
        .fetch_all(&self.reader)
        .await?;
        Ok(rows.into_iter().map(|(id, name, shops, staff)| Tenant { id, name, shops, staff }).collect())
    }

    /// Whether the shop is in a tenant other than `tenant` that has staff or an API key.
    pub(crate) async fn is_taken(&self, shop: &ShopDomain, tenant: &str) -> Stored<bool> {
        Ok(taken(shop, tenant).fetch_optional(&self.reader).await?.is_some())
    }
}

fn taken<'a>(shop: &'a ShopDomain, tenant: &'a str) -> super::Query<'a> {
    sqlx::query(
        "SELECT 1 FROM shops WHERE domain = $1 AND tenant <> $2
             AND (EXISTS (SELECT 1 FROM staff WHERE staff.tenant = shops.tenant)
                 OR EXISTS (SELECT 1 FROM api_keys WHERE api_keys.tenant = shops.tenant))",
    )
    .bind(shop.as_str())
    .bind(tenant)
}

impl Tx {
    /// False if the id is taken.
    pub(crate) async fn add_tenant(&mut self, id: &str, name: &str, now: Timestamp) -> Stored<bool> {
        let add = sqlx::query(
            "INSERT INTO tenants (id, name, created_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        );
        Ok(add.bind(id).bind(name).bind(millis(now)).execute(self.connection()).await?.rows_affected() == 1)
    }

    pub(crate) async fn is_taken(&mut self, shop: &ShopDomain, tenant: &str) -> Stored<bool> {
        Ok(taken(shop, tenant).fetch_optional(self.connection()).await?.is_some())
    }

    pub(crate) async fn move_shop(&mut self, shop: &ShopDomain, tenant: &str) -> Stored<()> {
        let update = sqlx::query("UPDATE shops SET tenant = $2 WHERE domain = $1");
        update.bind(shop.as_str()).bind(tenant).execute(self.changing_shop()).await?;
        self.drop_own_tenant(shop).await
    }

    /// Removes the tenant that was made for this shop alone, if nothing is left in it.
    pub(super) async fn drop_own_tenant(&mut self, shop: &ShopDomain) -> Stored<()> {
        sqlx::query(
            "DELETE FROM tenants WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM shops WHERE tenant = $1)
                 AND NOT EXISTS (SELECT 1 FROM staff WHERE tenant = $1)
                 AND NOT EXISTS (SELECT 1 FROM api_keys WHERE tenant = $1)",
        )
        .bind(shop.as_str())
        .execute(self.connection())
        .await?;
        Ok(())
    }
}
