//! The staff's list of shops: those that need attention first.

use std::ops::RangeInclusive;

use super::{
    Store, Stored,
    columns::containing,
    shops::{Shop, shop_columns},
};
use crate::model::{Scopes, ShopFilter};

macro_rules! search {
    ($tenant:literal) => {
        concat!(
            "SELECT ", shop_columns!(), ", (SELECT tenants.name FROM tenants WHERE id = tenant) AS tenant_name FROM shops
             WHERE ", $tenant, " AND urgency BETWEEN $2 AND $3
                 AND ($4 = '%%' OR domain LIKE LOWER($4) ESCAPE '!' OR LOWER(shops.name) LIKE LOWER($4) ESCAPE '!')
             ORDER BY urgency, domain LIMIT $5 OFFSET $6"
        )
    };
}

/// The values of the `urgency` column that a filter takes in.
fn urgencies(filter: ShopFilter) -> RangeInclusive<i64> {
    match filter {
        ShopFilter::All => 0..=4,
        ShopFilter::Attention => 0..=2,
        ShopFilter::Invalid => 0..=0,
        ShopFilter::MissingScopes => 1..=1,
        ShopFilter::Paused => 2..=2,
        ShopFilter::Healthy => 3..=3,
        ShopFilter::Revoked => 4..=4,
    }
}

impl Store {
    /// Shops with their tenants' names: one tenant's, or for an administrator everyone's.
    pub(crate) async fn search_shops(
        &self,
        tenant: Option<&str>,
        text: &str,
        filter: ShopFilter,
        (limit, offset): (i64, i64),
    ) -> Stored<Vec<(Shop, String)>> {
        let query = sqlx::query(if tenant.is_some() { search!("tenant = $1") } else { search!("$1 = ''") });
        let (most_urgent, least_urgent) = urgencies(filter).into_inner();
        let query = query.bind(tenant.unwrap_or_default()).bind(most_urgent).bind(least_urgent);
        let rows = query.bind(containing(text)).bind(limit).bind(offset).fetch_all(&self.reader).await?;
        rows.iter().map(|row| Ok((Shop::from_row(row)?, sqlx::Row::try_get(row, "tenant_name")?))).collect()
    }

    /// Brings `lacks_scopes` in line with the settings, which may have changed since it was written.
    pub(crate) async fn mark_lacking_scopes(&self, required: &Scopes) -> Stored<()> {
        let kinds = sqlx::query_as("SELECT DISTINCT scopes, lacks_scopes FROM shops WHERE scopes <> ''");
        let kinds: Vec<(String, i64)> = kinds.fetch_all(&self.reader).await?;
        for (scopes, marked) in kinds {
            let lacks = i64::from(!Scopes::parse(&scopes).missing(required).is_empty());
            if lacks != marked {
                let mark = sqlx::query("UPDATE shops SET lacks_scopes = $2 WHERE scopes = $1");
                mark.bind(scopes).bind(lacks).execute(&self.writer).await?;
            }
        }
        Ok(())
    }
}
