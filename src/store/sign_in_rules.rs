use super::{Store, Stored, Tx, scalar, sql};
use crate::model::SignInRules;

const SECOND_FACTOR: &str = "second-factor";
const SSO: &str = "sso";

impl Store {
    pub(crate) async fn sign_in_rules(&self) -> Stored<SignInRules> {
        let rows: Vec<String> =
            sql!("SELECT requirement FROM sign_in_rules").all(&self.reader, scalar).await?;
        let has = |requirement| rows.iter().any(|row| row == requirement);
        Ok(SignInRules { second_factor: has(SECOND_FACTOR), sso: has(SSO) })
    }
}

impl Tx {
    pub(crate) async fn set_sign_in_rules(&mut self, rules: SignInRules) -> Stored<()> {
        for (requirement, holds) in [(SECOND_FACTOR, rules.second_factor), (SSO, rules.sso)] {
            let statement = match holds {
                true => "INSERT INTO sign_in_rules (requirement) VALUES ($1) ON CONFLICT DO NOTHING",
                false => "DELETE FROM sign_in_rules WHERE requirement = $1",
            };
            sql!(statement, [requirement]).run(self.connection()).await?;
        }
        Ok(())
    }
}
