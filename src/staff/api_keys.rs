use secrecy::SecretString;

use super::{Reach, Staff};
use crate::{
    base::{Refusal, Served},
    events::read_shops,
    model::{Area, text::one_line},
    store::api_keys::{ApiKey, MOST_FOR_A_TENANT},
    vault::ticket::{Ticket, digest},
};

/// Lets a secret scanner know one of our keys.
const PREFIX: &str = "smk_";
const MOST_LISTED: i64 = 2000;

/// What a key may do besides reading.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyPowers {
    pub can_write: bool,
    pub can_bill: bool,
}

impl Staff<'_> {
    pub(crate) async fn api_keys(&self, reach: Reach<'_>) -> Served<Vec<ApiKey>> {
        if let Some(tenant) = reach.tenant() {
            self.tenant_name(reach, tenant).await?;
        }
        Ok(self.base.store.api_keys(reach.tenant(), MOST_LISTED).await?)
    }

    /// Gives the key itself, which can never be shown again. With no `shops`, it reaches all of the tenant's.
    pub(crate) async fn create_api_key(
        &self,
        reach: Reach<'_>,
        tenant: &str,
        name: &str,
        KeyPowers { can_write, can_bill }: KeyPowers,
        shops: &[String],
    ) -> Served<SecretString> {
        self.tenant_name(reach, tenant).await?;
        if can_bill && reach.tenant().is_some() {
            return Err(Refusal::Forbidden("only an administrator can let a key charge usage".to_owned()));
        }
        let name = one_line(name, 80);
        if name.is_empty() {
            return Err(Refusal::BadInput("the key needs a name: say which service will use it".to_owned()));
        }
        if self.base.store.api_keys(Some(tenant), MOST_FOR_A_TENANT).await?.len() as i64 == MOST_FOR_A_TENANT
        {
            return Err(Refusal::Conflict(format!(
                "a tenant can have {MOST_FOR_A_TENANT} keys: revoke one first"
            )));
        }
        let secret = format!("{PREFIX}{}", Ticket::new().expose());
        let key = ApiKey {
            id: 0,
            tenant: tenant.to_owned(),
            name,
            hint: secret.chars().take(PREFIX.len() + 6).collect(),
            can_write,
            can_bill,
            shops: read_shops(self.base, tenant, shops).await?,
            created_by: self.base.actor.to_string(),
            created_at: self.base.now(),
            last_used_at: None,
        };
        let mut tx = self.base.store.begin().await?;
        tx.add_api_key(&digest(&secret), &key).await?;
        self.commit_logged(tx, Area::Keys, Some(tenant), &format!("made {}", in_words(&key))).await?;
        Ok(secret.into())
    }

    /// Every replica refuses the key from its next request on.
    pub(crate) async fn revoke_api_key(&self, reach: Reach<'_>, id: i64) -> Served<()> {
        let mut tx = self.base.store.begin().await?;
        let key = tx.erase_api_key(reach.tenant(), id).await?.ok_or_else(|| {
            Refusal::NotFound(format!("there is no API key with the id {id}: see the list of keys"))
        })?;
        Ok(self
            .commit_logged(tx, Area::Keys, Some(&key.tenant), &format!("revoked {}", in_words(&key)))
            .await?)
    }
}

fn in_words(ApiKey { name, hint, can_write, can_bill, .. }: &ApiKey) -> String {
    let access = if *can_write { "read-write" } else { "read-only" };
    let billing = if *can_bill { ", which may charge usage" } else { "" };
    format!("the {access} key {name} ({hint}…){billing}")
}
