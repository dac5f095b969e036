//! One-time links for choosing a password. A link with no member makes the first administrator.

use jiff::Timestamp;

use super::{Store, Stored, Tx, fields, scalar, sql};

#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub staff_id: Option<i64>,
    pub is_reset: bool,
}

impl Store {
    /// None unless it still works.
    pub(crate) async fn link(&self, digest: &str, now: Timestamp) -> Stored<Option<Link>> {
        let query = sql!(
            "SELECT staff_id, is_reset FROM staff_links WHERE digest = $1 AND expires_at > $2
                 AND (staff_id IS NOT NULL OR NOT EXISTS (SELECT 1 FROM staff WHERE is_admin = 1))",
            [digest, now]
        );
        query.first(&self.reader, |row| fields!(row, Link { staff_id, is_reset })).await
    }
}

impl Tx {
    pub(crate) async fn add_link(
        &mut self,
        digest: &str,
        Link { staff_id, is_reset }: Link,
        issuer_email: Option<&str>,
        until: Timestamp,
    ) -> Stored<()> {
        let add = sql!(
            "INSERT INTO staff_links (digest, staff_id, expires_at, issued_by, is_reset)
             VALUES ($1, $2, $3, (SELECT id FROM staff WHERE email = $4), $5)",
            [digest, staff_id, until, issuer_email, is_reset]
        );
        add.run(self.connection()).await
    }

    /// Spends the link with all its like, since each replica prints a set-up link. False if it was spent already.
    pub(crate) async fn spend_link(&mut self, digest: &str, holder: Option<i64>) -> Stored<bool> {
        let spend =
            sql!("DELETE FROM staff_links WHERE staff_id IS NOT DISTINCT FROM $1 RETURNING digest", [holder]);
        let spent: Vec<String> = spend.all(self.connection(), scalar).await?;
        Ok(spent.iter().any(|spent| spent == digest))
    }
}
