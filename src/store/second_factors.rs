//! Members' TOTP secrets, and the digests of their recovery codes.

use super::{Store, Stored, Tx, scalar, sql};
use crate::model::{Member, Sealed};

impl Store {
    /// None too if its encryption key was given up.
    pub(crate) async fn second_factor(&self, staff_id: i64) -> Stored<Option<Vec<u8>>> {
        let query = sql!("SELECT secret FROM second_factors WHERE staff_id = $1", [staff_id]);
        Ok(query.first(&self.reader, scalar::<Option<Vec<u8>>>).await?.flatten())
    }

    pub(crate) async fn count_recovery_codes(&self, staff_id: i64) -> Stored<i64> {
        sql!("SELECT COUNT(*) FROM recovery_codes WHERE staff_id = $1", [staff_id])
            .one(&self.reader, scalar)
            .await
    }
}

impl Tx {
    /// False if the member has one already.
    pub(crate) async fn add_second_factor(
        &mut self,
        member: &Member,
        secret: &Sealed,
        step: i64,
    ) -> Stored<bool> {
        let add = sql!(
            "INSERT INTO second_factors (staff_id, email, key_id, secret, last_step) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT DO NOTHING",
            [member.id, member.email, secret.key_id, secret.ciphertext, step]
        );
        add.changes_a_row(self.connection()).await
    }

    /// Its recovery codes go with it.
    pub(crate) async fn erase_second_factor(&mut self, staff_id: i64) -> Stored<()> {
        sql!("DELETE FROM second_factors WHERE staff_id = $1", [staff_id]).run(self.connection()).await
    }

    /// False if a code of this step, or of a later one, has been accepted.
    pub(crate) async fn spend_step(&mut self, staff_id: i64, step: i64) -> Stored<bool> {
        let spend = sql!(
            "UPDATE second_factors SET last_step = $2 WHERE staff_id = $1 AND last_step < $2",
            [staff_id, step]
        );
        spend.changes_a_row(self.connection()).await
    }

    pub(crate) async fn spend_recovery_code(&mut self, staff_id: i64, digest: &str) -> Stored<bool> {
        let spend =
            sql!("DELETE FROM recovery_codes WHERE staff_id = $1 AND digest = $2", [staff_id, digest]);
        spend.changes_a_row(self.connection()).await
    }

    pub(crate) async fn replace_recovery_codes(&mut self, staff_id: i64, digests: &[String]) -> Stored<()> {
        sql!("DELETE FROM recovery_codes WHERE staff_id = $1", [staff_id]).run(self.connection()).await?;
        for digest in digests {
            let add =
                sql!("INSERT INTO recovery_codes (staff_id, digest) VALUES ($1, $2)", [staff_id, digest]);
            add.run(self.connection()).await?;
        }
        Ok(())
    }
}
