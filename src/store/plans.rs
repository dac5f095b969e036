//! Each shop's trial and subscription.

use jiff::Timestamp;
use sqlx::Row;

use super::{
    Store, Stored,
    columns::{Columns, millis},
};
use crate::model::{ShopDomain, subscription::Subscription};

pub(crate) struct Standing {
    pub trial_ends_at: Timestamp,
    pub subscription: Option<Subscription>,
}

impl Store {
    pub(crate) async fn standing(&self, shop: &ShopDomain) -> Stored<Option<Standing>> {
        let query = sqlx::query(
            "SELECT trial_ends_at, subscription_id, subscription_name, is_test, period_ends_at FROM plans WHERE shop = $1",
        );
        let Some(row) = query.bind(shop.as_str()).fetch_optional(&self.reader).await? else {
            return Ok(None);
        };
        let subscription = match row.try_get("subscription_id")? {
            Some(id) => Some(Subscription {
                id,
                name: row.try_get("subscription_name")?,
                is_test: row.try_get::<i64, _>("is_test")? == 1,
                period_ends_at: row.optional_time("period_ends_at")?,
            }),
            None => None,
        };
        Ok(Some(Standing { trial_ends_at: row.time("trial_ends_at")?, subscription }))
    }

    /// A trial that has begun keeps its end.
    pub(crate) async fn save_standing(&self, shop: &ShopDomain, standing: &Standing) -> Stored<()> {
        let subscription = standing.subscription.as_ref();
        sqlx::query(
            "INSERT INTO plans (shop, trial_ends_at, subscription_id, subscription_name, is_test, period_ends_at)
             VALUES ($1, $2, $3, $4, $5, $6)
             ON CONFLICT (shop) DO UPDATE SET subscription_id = $3, subscription_name = $4, is_test = $5, period_ends_at = $6",
        )
        .bind(shop.as_str())
        .bind(millis(standing.trial_ends_at))
        .bind(subscription.map(|subscription| subscription.id.as_str()))
        .bind(subscription.map(|subscription| subscription.name.as_str()))
        .bind(i64::from(subscription.is_some_and(|subscription| subscription.is_test)))
        .bind(subscription.and_then(|subscription| subscription.period_ends_at).map(millis))
        .execute(&self.writer)
        .await?;
        Ok(())
    }

    /// Does nothing if the shop has had a trial.
    pub(crate) async fn start_trial(&self, shop: &ShopDomain, ends_at: Timestamp) -> Stored<()> {
        let start =
            sqlx::query("INSERT INTO plans (shop, trial_ends_at) VALUES ($1, $2) ON CONFLICT DO NOTHING");
        start.bind(shop.as_str()).bind(millis(ends_at)).execute(&self.writer).await?;
        Ok(())
    }
}
