//! One-time links for choosing a password. A link with no member makes the first administrator.

use jiff::Timestamp;

use super::{Store, Stored, Tx, scalar, sql};

impl Store {
    /// Whose link this is, if it still works.
    pub(crate) async fn link_holder(&self, digest: &str, now: Timestamp) -> Stored<Option<Option<i64>>> {
        let query = sql!(
            "SELECT staff_id FROM staff_links WHERE digest = $1 AND expires_at > $2
                 AND (staff_id IS NOT NULL OR NOT EXISTS (SELECT 1 FROM staff WHERE is_admin = 1))",
            [digest, now]
        );
        query.first(&self.reader, scalar).await
    }
}

impl Tx {
    pub(crate) async fn add_link(
        &mut self,
        digest: &str,
        staff_id: Option<i64>,
        issuer_email: Option<&str>,
        until: Timestamp,
    ) -> Stored<()> {
        let add = sql!(
            "INSERT INTO staff_links (digest, staff_id, expires_at, issued_by)
             VALUES ($1, $2, $3, (SELECT id FROM staff WHERE email = $4))",
            [digest, staff_id, until, issuer_email]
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
