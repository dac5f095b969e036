//! The staff's list of shops: those that need attention first.

use std::ops::RangeInclusive;

use super::{
    Store, Stored, get, name_and_number,
    shop_terms::TermRange,
    shops::{Shop, shop_columns},
    sql,
};
use crate::model::{Scopes, ShopFilter};

macro_rules! select_shops {
    ($($rest:expr),+) => {
        concat!(
            "SELECT ", shop_columns!(), ", (SELECT tenants.name FROM tenants WHERE id = tenant) AS tenant_name
             FROM shops WHERE ", $($rest),+, " LIMIT $4 OFFSET $5"
        )
    };
}

/// Goes through the shops in order until the page is full.
macro_rules! walk {
    ($($condition:expr),+) => {
        select_shops!($($condition),+, " AND urgency BETWEEN $2 AND $3 ORDER BY urgency, domain")
    };
}

/// Reads the shop's own few terms. Given `EXISTS` or a bare `term`, PostgreSQL with stale statistics
/// would go through every shop's matching terms for each shop.
macro_rules! has_term {
    () => {
        " AND 1 = (SELECT 1 FROM shop_terms WHERE shop = domain AND term || '' >= $6 AND term || '' < $7 LIMIT 1)"
    };
}

/// The sums keep the database from walking all the shops to have them sorted.
const SORT_MATCHES: &str = select_shops!(
    "domain IN (SELECT shop FROM shop_terms WHERE term >= $6 AND term < $7)
     AND $1 IN (tenant, '') AND urgency + 0 BETWEEN $2 AND $3 ORDER BY urgency + 0, domain"
);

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
        let terms = (!text.is_empty()).then(|| TermRange::starting_with(text));
        let query = match (&terms, tenant) {
            (None, Some(_)) => walk!("tenant = $1"),
            (None, None) => walk!("$1 = ''"),
            (Some(terms), _) if self.has_few_terms_in(terms).await? => SORT_MATCHES,
            (Some(_), Some(_)) => walk!("tenant = $1", has_term!()),
            (Some(_), None) => walk!("$1 = ''", has_term!()),
        };
        let (most_urgent, least_urgent) = urgencies(filter).into_inner();

        let mut query = sql!(query, [tenant.unwrap_or_default(), most_urgent, least_urgent, limit, offset]);
        if let Some(TermRange { first, end }) = terms {
            query = query.bind(&first).bind(&end);
        }
        query.all(&self.reader, |row| Ok((Shop::from_row(row)?, get(row, "tenant_name")?))).await
    }

    /// Brings `lacks_scopes` in line with the settings, which may have changed since it was written.
    pub(crate) async fn mark_lacking_scopes(&self, required: &Scopes) -> Stored<()> {
        let kinds = sql!("SELECT DISTINCT scopes, lacks_scopes FROM shops WHERE scopes <> ''");
        for (scopes, marked) in kinds.all(&self.reader, name_and_number).await? {
            let lacks = i64::from(!Scopes::parse(&scopes).missing(required).is_empty());
            if lacks != marked {
                let mark = sql!("UPDATE shops SET lacks_scopes = $2 WHERE scopes = $1", [scopes, lacks]);
                mark.run(&self.writer).await?;
            }
        }
        Ok(())
    }
}
