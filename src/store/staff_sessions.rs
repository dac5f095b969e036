use jiff::Timestamp;

use super::{
    Store, Stored,
    columns::millis,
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
        sqlx::query(
            "INSERT INTO staff_sessions (digest, staff_id, expires_at)
             SELECT $1, id, $4 FROM staff WHERE id = $2 AND password_hash = $3",
        )
        .bind(digest)
        .bind(staff_id)
        .bind(password_hash)
        .bind(millis(until))
        .execute(&self.writer)
        .await?;
        Ok(())
    }

    pub(crate) async fn session_member(&self, digest: &str, now: Timestamp) -> Stored<Option<Member>> {
        let query = sqlx::query(concat!(
            "SELECT ",
            member_columns!(),
            " FROM staff_sessions JOIN staff ON staff.id = staff_id
             JOIN tenants ON tenants.id = staff.tenant WHERE digest = $1 AND expires_at > $2"
        ));
        query
            .bind(digest)
            .bind(millis(now))
            .fetch_optional(&self.reader)
            .await?
            .as_ref()
            .map(member)
            .transpose()
    }

    pub(crate) async fn end_session(&self, digest: &str) -> Stored<()> {
        sqlx::query("DELETE FROM staff_sessions WHERE digest = $1")
            .bind(digest)
            .execute(&self.writer)
            .await?;
        Ok(())
    }

    pub(crate) async fn end_sessions_of(&self, staff_id: i64) -> Stored<()> {
        sqlx::query("DELETE FROM staff_sessions WHERE staff_id = $1")
            .bind(staff_id)
            .execute(&self.writer)
            .await?;
        Ok(())
    }
}
