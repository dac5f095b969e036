use jiff::Timestamp;

use crate::{
    model::{Sealed, events::EndpointId},
    store::{Store, Stored, Tx, scalar, sql},
};

/// Each makes every request longer by a signature.
const MOST_IN_USE: i64 = 4;

impl Store {
    /// The ciphertexts that still sign, newest first.
    pub(crate) async fn endpoint_secrets(&self, id: EndpointId, now: Timestamp) -> Stored<Vec<Vec<u8>>> {
        let query = sql!(
            "SELECT secret FROM endpoint_secrets WHERE endpoint = $1 AND (expires_at IS NULL OR expires_at > $2)
             ORDER BY number DESC",
            [id, now]
        );
        query.all(&self.reader, scalar).await
    }
}

impl Tx {
    /// The one that it replaces signs too, until `overlap_ends`.
    pub(crate) async fn add_endpoint_secret(
        &mut self,
        id: EndpointId,
        secret: &Sealed,
        overlap_ends: Timestamp,
    ) -> Stored<()> {
        let statements = [
            sql!(
                "UPDATE endpoint_secrets SET expires_at = $2 WHERE endpoint = $1 AND expires_at IS NULL",
                [id, overlap_ends]
            ),
            sql!(
                "INSERT INTO endpoint_secrets (endpoint, number, key_id, secret)
                 SELECT $1, COALESCE(MAX(number), 0) + 1, $2, $3 FROM endpoint_secrets WHERE endpoint = $1",
                [id, secret.key_id, secret.ciphertext]
            ),
            sql!(
                "DELETE FROM endpoint_secrets
                 WHERE endpoint = $1 AND number <= (SELECT MAX(number) FROM endpoint_secrets WHERE endpoint = $1) - $2",
                [id, MOST_IN_USE]
            ),
        ];
        for statement in statements {
            statement.run(self.connection()).await?;
        }
        Ok(())
    }
}
