use jiff::Timestamp;

use super::{
    Store, Stored, sql,
    staff::{member, member_columns},
};
use crate::model::Member;

impl Store {
    /// Adds nothing if the password has been changed since it was checked.
    pub(crate) async fn add_session(
        &self,
        digest: &str,
        staff_id: i64,
        password_hash: &str,
        until: Timestamp,
    ) -> Stored<()> {
        sql!(
            "INSERT INTO staff_sessions (digest, staff_id, expires_at)
             SELECT $1, id, $4 FROM staff WHERE id = $2 AND password_hash = $3",
            [digest, staff_id, password_hash, until]
        )
        .run(&self.writer)
        .await
    }

    pub(crate) async fn session_member(&self, digest: &str, now: Timestamp) -> Stored<Option<Member>> {
        let query = sql!(
            concat!(
                "SELECT ",
                member_columns!(),
                " FROM staff_sessions JOIN staff ON staff.id = staff_id
             JOIN tenants ON tenants.id = staff.tenant WHERE digest = $1 AND expires_at > $2"
            ),
            [digest, now]
        );
        query.first(&self.reader, member).await
    }

    pub(crate) async fn end_session(&self, digest: &str) -> Stored<()> {
        sql!("DELETE FROM staff_sessions WHERE digest = $1", [digest]).run(&self.writer).await
    }

    pub(crate) async fn end_sessions_of(&self, staff_id: i64) -> Stored<()> {
        sql!("DELETE FROM staff_sessions WHERE staff_id = $1", [staff_id]).run(&self.writer).await
    }
}
