use jiff::Timestamp;
use sqlx::any::AnyRow;

use super::{Store, Stored, fields, scalar, sql};
use crate::model::ShopDomain;

/// A code grant that has begun.
pub(crate) struct OauthState {
    /// Who pressed Connect or Reauthorize in the settings, if anyone did.
    pub staff_id: Option<i64>,
    /// The tenant that the shop is to join.
    pub tenant: Option<String>,
    pub return_to: String,
}

/// What must all match for a callback to be this grant's.
pub(crate) struct StateKey<'a> {
    pub digest: String,
    pub browser_digest: String,
    pub shop: &'a ShopDomain,
}

impl Store {
    pub(crate) async fn add_oauth_state(
        &self,
        key: &StateKey<'_>,
        state: &OauthState,
        until: Timestamp,
    ) -> Stored<()> {
        sql!(
            "INSERT INTO oauth_states (digest, browser_digest, shop, staff_id, tenant, return_to, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)",
            [
                key.digest,
                key.browser_digest,
                key.shop,
                state.staff_id,
                state.tenant.as_deref(),
                state.return_to,
                until
            ]
        )
        .run(&self.writer)
        .await
    }

    pub(crate) async fn shop_of_oauth_state(
        &self,
        digest: &str,
        browser_digest: &str,
        now: Timestamp,
    ) -> Stored<Option<String>> {
        let query = sql!(
            "SELECT shop FROM oauth_states WHERE digest = $1 AND browser_digest = $2 AND expires_at > $3",
            [digest, browser_digest, now]
        );
        query.first(&self.reader, scalar).await
    }

    /// Works once. A try from another browser does not spend it.
    pub(crate) async fn spend_oauth_state(
        &self,
        key: &StateKey<'_>,
        now: Timestamp,
    ) -> Stored<Option<OauthState>> {
        let spend = sql!(
            "DELETE FROM oauth_states WHERE digest = $1 AND browser_digest = $2 AND shop = $3
                 AND expires_at > $4
             RETURNING staff_id, tenant, return_to",
            [key.digest, key.browser_digest, key.shop, now]
        );

        let state = |row: &AnyRow| fields!(row, OauthState { staff_id, tenant, return_to });
        Ok(spend.all(&self.writer, state).await?.pop())
    }
}
