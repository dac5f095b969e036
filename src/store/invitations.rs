use jiff::Timestamp;

use super::{
    Store, Stored, Tx,
    columns::{Columns, millis},
    staff::{member, member_columns},
};
use crate::model::{Member, ShopDomain};

impl Store {
    pub(crate) async fn add_invitation(
        &self,
        digest: &str,
        shop: &ShopDomain,
        staff_id: i64,
        until: Timestamp,
    ) -> Stored<()> {
        let add = sqlx::query(
            "INSERT INTO invitations (digest, shop, staff_id, expires_at) VALUES ($1, $2, $3, $4)",
        );
        add.bind(digest).bind(shop.as_str()).bind(staff_id).bind(millis(until)).execute(&self.writer).await?;
        Ok(())
    }

    /// The shop that is invited, and who invited it into their tenant.
    pub(crate) async fn invitation(
        &self,
        digest: &str,
        now: Timestamp,
    ) -> Stored<Option<(ShopDomain, Member)>> {
        let query = sqlx::query(concat!(
            "SELECT shop, ",
            member_columns!(),
            " FROM invitations JOIN staff ON staff.id = staff_id
             JOIN tenants ON tenants.id = staff.tenant WHERE digest = $1 AND expires_at > $2"
        ));
        let row = query.bind(digest).bind(millis(now)).fetch_optional(&self.reader).await?;
        row.map(|row| Ok((row.parsed("shop")?, member(&row)?))).transpose()
    }
}

impl Tx {
    /// False if it was spent already.
    pub(crate) async fn spend_invitation(&mut self, digest: &str) -> Stored<bool> {
        let spend = sqlx::query("DELETE FROM invitations WHERE digest = $1").bind(digest);
        Ok(spend.execute(self.connection()).await?.rows_affected() == 1)
    }
}
