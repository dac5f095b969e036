use jiff::Timestamp;

use super::{Stored, Tx, columns::millis};

impl Tx {
    /// False if the id is taken.
    pub(crate) async fn add_tenant(&mut self, id: &str, name: &str, now: Timestamp) -> Stored<bool> {
        let added = sqlx::query(
            "INSERT INTO tenants (id, name, created_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        )
        .bind(id)
        .bind(name)
        .bind(millis(now))
        .execute(self.connection())
        .await?;
        Ok(added.rows_affected() == 1)
    }
}
