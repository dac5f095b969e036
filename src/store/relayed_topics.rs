use super::{Store, Stored, Tx, scalar, sql};

const OF_TENANT: &str = "SELECT topic FROM relayed_topics WHERE tenant = $1 ORDER BY topic";

impl Store {
    pub(crate) async fn relayed_topics(&self, tenant: &str) -> Stored<Vec<String>> {
        sql!(OF_TENANT, [tenant]).all(&self.reader, scalar).await
    }
}

impl Tx {
    pub(crate) async fn relayed_topics(&mut self, tenant: &str) -> Stored<Vec<String>> {
        sql!(OF_TENANT, [tenant]).all(self.connection(), scalar).await
    }

    pub(crate) async fn set_relayed_topics(&mut self, tenant: &str, topics: &[String]) -> Stored<()> {
        sql!("DELETE FROM relayed_topics WHERE tenant = $1", [tenant]).run(self.connection()).await?;
        for topic in topics {
            let add = sql!("INSERT INTO relayed_topics (tenant, topic) VALUES ($1, $2)", [tenant, topic]);
            add.run(self.connection()).await?;
        }
        Ok(())
    }
}
