//! Each shop's trial and subscription.

use jiff::Timestamp;
use sqlx::any::AnyRow;

use super::{Store, Stored, fields, get, sql};
use crate::model::{ShopDomain, subscription::Subscription};

pub(crate) struct Standing {
    pub trial_ends_at: Timestamp,
    pub subscription: Option<Subscription>,
}

fn standing(row: &AnyRow) -> Stored<Standing> {
    let subscription = |id| -> Stored<_> {
        fields!(row, Subscription { is_test, period_ends_at; id, name: get(row, "subscription_name")? })
    };
    let subscription = get::<Option<_>>(row, "subscription_id")?.map(subscription).transpose()?;
    fields!(row, Standing { trial_ends_at; subscription })
}

impl Store {
    pub(crate) async fn standing(&self, shop: &ShopDomain) -> Stored<Option<Standing>> {
        let query = sql!(
            "SELECT trial_ends_at, subscription_id, subscription_name, is_test, period_ends_at FROM plans WHERE shop = $1",
            [shop]
        );
        query.first(&self.reader, standing).await
    }

    /// A trial that has begun keeps its end.
    pub(crate) async fn save_standing(&self, shop: &ShopDomain, standing: &Standing) -> Stored<()> {
        let subscription = standing.subscription.as_ref();
        sql!(
            "INSERT INTO plans (shop, trial_ends_at, subscription_id, subscription_name, is_test,
                 period_ends_at)
             VALUES ($1, $2, $3, $4, $5, $6)
             ON CONFLICT (shop) DO UPDATE SET subscription_id = $3, subscription_name = $4, is_test = $5,
                 period_ends_at = $6",
            [
                shop,
                standing.trial_ends_at,
                subscription.map(|subscription| subscription.id.as_str()),
                subscription.map(|subscription| subscription.name.as_str()),
                subscription.is_some_and(|subscription| subscription.is_test),
                subscription.and_then(|subscription| subscription.period_ends_at)
            ]
        )
        .run(&self.writer)
        .await
    }

    /// Does nothing if the shop has had a trial.
    pub(crate) async fn start_trial(&self, shop: &ShopDomain, ends_at: Timestamp) -> Stored<()> {
        let start = sql!(
            "INSERT INTO plans (shop, trial_ends_at) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            [shop, ends_at]
        );
        start.run(&self.writer).await
    }
}
