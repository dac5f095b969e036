use jiff::Timestamp;

use super::{
    Store, Stored, Tx, get, sql,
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
        let add = sql!(
            "INSERT INTO invitations (digest, shop, staff_id, expires_at) VALUES ($1, $2, $3, $4)",
            [digest, shop, staff_id, until]
        );
        add.run(&self.writer).await
    }

    /// The shop that is invited, and who invited it into their tenant.
    pub(crate) async fn invitation(
        &self,
        digest: &str,
        now: Timestamp,
    ) -> Stored<Option<(ShopDomain, Member)>> {
        let query = sql!(
            concat!(
                "SELECT shop, ",
                member_columns!(),
                " FROM invitations JOIN staff ON staff.id = staff_id
             JOIN tenants ON tenants.id = staff.tenant WHERE digest = $1 AND expires_at > $2"
            ),
            [digest, now]
        );
        query.first(&self.reader, |row| Ok((get(row, "shop")?, member(row)?))).await
    }
}

impl Tx {
    /// False if it was spent already.
    pub(crate) async fn spend_invitation(&mut self, digest: &str) -> Stored<bool> {
        sql!("DELETE FROM invitations WHERE digest = $1", [digest]).changes_a_row(self.connection()).await
    }
}
