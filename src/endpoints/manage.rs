//! Making, changing and deleting endpoints. Each change goes into the tenant's audit log.

use std::time::Duration;

use secrecy::SecretString;

use super::{Endpoints, unknown};
use crate::{
    base::{Refusal, Served},
    clock::DAY,
    events::{read_filter, read_shops},
    model::events::{EndpointId, EventFilter},
    outbound::SigningSecret,
    shopify::admin::TokenError,
    store::{
        Stored, Tx,
        endpoints::{DELIVER_EVENTS, Endpoint, Health},
        sealed::ENDPOINT_SECRET,
    },
};

const MOST_ENDPOINTS: usize = 10;
/// Why an endpoint is disabled, when that is someone's choice.
pub(crate) const TURNED_OFF: &str = "it was turned off";
/// How long a secret goes on signing after it has been replaced.
const OVERLAP: Duration = DAY;

/// What is absent stays as it is.
#[derive(Default)]
pub(crate) struct Change {
    pub url: Option<String>,
    pub types: Option<Vec<String>>,
    pub shops: Option<Vec<String>>,
    pub enabled: Option<bool>,
}

impl Endpoints<'_> {
    /// Gives its secret, which can never be shown again.
    pub(crate) async fn create(
        self,
        url: &str,
        types: &[String],
        shops: &[String],
    ) -> Served<(Endpoint, SecretString)> {
        let types = read_filter(self.base, types, &[])?.types;
        let endpoint = Endpoint {
            id: EndpointId(rand::random()),
            tenant: self.tenant.to_owned(),
            url: self.vet(url).await?,
            filter: EventFilter { types, shops: read_shops(self.base, self.tenant, shops).await? },
            created_at: self.base.now(),
            disabled_why: None,
            health: Health::default(),
            last_attempt: 0,
        };
        let mut tx = self.base.store.begin().await?;
        // Under this lock no other endpoint is being added, and no event, which this one could miss.
        tx.lock_feed(self.tenant, 0).await?;
        if tx.endpoints(self.tenant).await?.len() >= MOST_ENDPOINTS {
            return Err(Refusal::Conflict(format!(
                "a tenant can have {MOST_ENDPOINTS} endpoints: delete one first"
            )));
        }
        tx.save_endpoint(&endpoint).await?;
        let secret = self.add_secret(&mut tx, endpoint.id).await?;
        self.commit(tx, &endpoint, "added").await?;
        Ok((endpoint, secret))
    }

    pub(crate) async fn change(self, id: EndpointId, change: Change) -> Served<Endpoint> {
        let types = change.types.map(|types| read_filter(self.base, &types, &[])).transpose()?;
        let (mut url, mut shops) = (None, None);
        if let Some(typed) = &change.url {
            url = Some(self.vet(typed).await?);
        }
        if let Some(typed) = &change.shops {
            shops = Some(read_shops(self.base, self.tenant, typed).await?);
        }
        let (mut tx, before) = self.lock(id).await?;
        let mut after = Endpoint {
            url: url.unwrap_or_else(|| before.url.clone()),
            filter: EventFilter {
                types: types.map_or_else(|| before.filter.types.clone(), |filter| filter.types),
                shops: shops.unwrap_or_else(|| before.filter.shops.clone()),
            },
            ..before.clone()
        };
        match change.enabled {
            Some(true) => after.disabled_why = None,
            Some(false) => _ = after.disabled_why.get_or_insert_with(|| TURNED_OFF.to_owned()),
            None => {}
        }
        // Someone has mended it, so what failed need not wait for its next try.
        if after.is_enabled() && (change.enabled.is_some() || after.url != before.url) {
            after.health = Health { succeeded_at: before.health.succeeded_at, ..Health::default() };
            tx.restart_events(id).await?;
            self.wake(&mut tx, id).await?;
        }
        tx.save_endpoint(&after).await?;
        let verb = match (before.is_enabled(), after.is_enabled()) {
            (false, true) => "enabled",
            (true, false) => "disabled",
            _ => "changed",
        };
        self.commit(tx, &after, verb).await?;
        Ok(after)
    }

    pub(crate) async fn rotate_secret(self, id: EndpointId) -> Served<SecretString> {
        let (mut tx, endpoint) = self.lock(id).await?;
        let secret = self.add_secret(&mut tx, id).await?;
        self.commit(tx, &endpoint, "rotated the secret of").await?;
        Ok(secret)
    }

    pub(crate) async fn delete(self, id: EndpointId) -> Served<()> {
        let (mut tx, endpoint) = self.lock(id).await?;
        tx.erase_endpoint(id).await?;
        // Its job clears away the backlog and the attempts.
        self.wake(&mut tx, id).await?;
        Ok(self.commit(tx, &endpoint, "deleted").await?)
    }

    async fn vet(self, url: &str) -> Served<String> {
        Ok(self
            .base
            .outbound
            .vet(url)
            .await
            .map_err(|refused| Refusal::BadInput(refused.to_string()))?
            .into())
    }

    async fn add_secret(self, tx: &mut Tx, id: EndpointId) -> Result<SecretString, TokenError> {
        let secret = SigningSecret::new();
        let sealed = self.base.vault.seal_for(&id.to_string(), ENDPOINT_SECRET, secret.bytes())?;
        tx.add_endpoint_secret(id, &sealed, self.base.now() + OVERLAP).await?;
        Ok(secret.text())
    }

    pub(super) async fn lock(self, id: EndpointId) -> Served<(Tx, Endpoint)> {
        let mut tx = self.base.store.begin().await?;
        let endpoint = tx.lock_endpoint(id).await?.filter(|endpoint| endpoint.tenant == self.tenant);
        Ok((tx, endpoint.ok_or_else(|| unknown(id))?))
    }

    pub(super) async fn wake(self, tx: &mut Tx, id: EndpointId) -> Stored<()> {
        tx.enqueue(DELIVER_EVENTS, None, &id.to_string(), self.base.now()).await
    }

    pub(super) async fn commit(self, mut tx: Tx, endpoint: &Endpoint, did: &str) -> Stored<()> {
        self.base.log_for_tenant(&mut tx, self.tenant, format!("{did} {}", endpoint.name())).await?;
        tx.commit().await
    }
}
