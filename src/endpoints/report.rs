//! How endpoints are doing, and what has become of an event.

use jiff::Timestamp;
use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;

use super::Endpoints;
use crate::{
    base::Base,
    model::{
        ShopDomain,
        events::{AttemptOutcome, EndpointId},
    },
    store::{
        Stored,
        endpoints::{Attempt, Endpoint},
        events::Head,
        sealed::ENDPOINT_REPLY,
    },
};

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema), schema(as = Endpoint))]
pub(crate) struct EndpointBody {
    pub id: String,
    pub url: String,
    /// Empty for all.
    pub types: Vec<String>,
    /// Empty for all.
    pub shops: Vec<String>,
    pub enabled: bool,
    #[cfg_attr(feature = "ssr", schema(required))]
    pub disabled_reason: Option<String>,
    /// How many events wait for it. They gather while it is disabled too.
    pub backlog: i64,
    /// Since when the oldest of those has waited.
    #[cfg_attr(feature = "ssr", schema(value_type = Option<String>, format = DateTime, required))]
    pub backlog_since: Option<Timestamp>,
    /// Null unless its latest attempt failed.
    #[cfg_attr(feature = "ssr", schema(value_type = Option<String>, format = DateTime, required))]
    pub failing_since: Option<Timestamp>,
    #[cfg_attr(feature = "ssr", schema(value_type = Option<String>, format = DateTime, required))]
    pub last_success_at: Option<Timestamp>,
    #[cfg_attr(feature = "ssr", schema(value_type = String, format = DateTime))]
    pub created_at: Timestamp,
}

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct EndpointWithSecret {
    #[serde(flatten)]
    endpoint: EndpointBody,
    /// It starts with `whsec_`, and is never shown again.
    secret: String,
}

impl EndpointBody {
    pub(crate) fn with_secret(self, secret: &SecretString) -> EndpointWithSecret {
        EndpointWithSecret { endpoint: self, secret: secret.expose_secret().to_owned() }
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema), schema(as = Attempt))]
pub(crate) struct AttemptBody {
    #[serde(skip)]
    pub number: i64,
    /// The event's id.
    pub event: String,
    #[serde(rename = "type")]
    pub kind: String,
    #[cfg_attr(feature = "ssr", schema(value_type = String, format = DateTime))]
    pub at: Timestamp,
    #[cfg_attr(feature = "ssr", schema(schema_with = outcomes))]
    pub outcome: AttemptOutcome,
    /// The reply's HTTP status.
    #[cfg_attr(feature = "ssr", schema(required))]
    pub status: Option<i64>,
    /// Why there was no reply.
    #[cfg_attr(feature = "ssr", schema(required))]
    pub error: Option<String>,
    /// The first 500 characters of the reply's body.
    pub reply: String,
    pub duration_ms: i64,
}

#[cfg(feature = "ssr")]
fn outcomes() -> utoipa::openapi::ObjectBuilder {
    let text = utoipa::openapi::ObjectBuilder::new().schema_type(utoipa::openapi::Type::String);
    text.enum_values(Some(AttemptOutcome::NAMES.iter().copied()))
}

impl AttemptBody {
    pub(crate) fn is_delivered(&self) -> bool {
        self.outcome == AttemptOutcome::Delivered
    }

    /// The status and the reply, or why there was none.
    pub(crate) fn answer(&self) -> String {
        match self.status {
            Some(status) => format!("{status} {}", self.reply).trim_end().to_owned(),
            None => self.error.clone().unwrap_or_default(),
        }
    }

    pub(super) fn of(base: &Base, endpoint: EndpointId, attempt: &Attempt) -> Self {
        let reply = attempt.reply.as_ref();
        let reply = reply.and_then(|reply| {
            base.vault.open_for(&endpoint.to_string(), ENDPOINT_REPLY, &reply.ciphertext).ok()
        });
        Self {
            number: attempt.number,
            event: attempt.event.to_string(),
            kind: attempt.kind.clone(),
            at: attempt.at,
            outcome: attempt.outcome,
            status: attempt.status,
            error: attempt.error.clone(),
            reply: String::from_utf8_lossy(&reply.unwrap_or_default()).into_owned(),
            duration_ms: attempt.took_ms,
        }
    }
}

/// What has become of one event at one endpoint, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fate {
    Delivered(Timestamp),
    Waiting,
    /// With the time of the next try, unless the endpoint is disabled.
    Delayed(Option<Timestamp>),
    GivenUp,
}

/// Whether a tenant's systems have an order.
#[derive(Debug, PartialEq)]
pub(crate) struct Receipt {
    /// The worst of its latest event's fates. None if no endpoint takes it, and no key has read it.
    pub latest: Option<Fate>,
    /// When any of its events first arrived anywhere.
    pub first_received_at: Option<Timestamp>,
}

impl Endpoints<'_> {
    pub(crate) async fn describe(self, endpoint: Endpoint) -> Stored<EndpointBody> {
        let backlog = self.base.store.backlog(endpoint.id).await?;
        Ok(EndpointBody {
            id: endpoint.id.to_string(),
            enabled: endpoint.is_enabled(),
            url: endpoint.url,
            types: endpoint.filter.types,
            shops: endpoint.filter.shops.into_iter().map(String::from).collect(),
            disabled_reason: endpoint.disabled_why,
            backlog: backlog.count,
            backlog_since: backlog.oldest,
            failing_since: endpoint.health.failing_since,
            last_success_at: endpoint.health.succeeded_at,
            created_at: endpoint.created_at,
        })
    }

    pub(crate) async fn describe_all(self) -> Stored<Vec<EndpointBody>> {
        let mut described = Vec::new();
        for endpoint in self.all().await? {
            described.push(self.describe(endpoint).await?);
        }
        Ok(described)
    }

    /// Newest first, from the one before the number `before`.
    pub(crate) async fn attempts(
        self,
        endpoint: &Endpoint,
        before: Option<i64>,
        limit: i64,
    ) -> Stored<Vec<AttemptBody>> {
        let attempts = self.base.store.attempts(endpoint.id, before.unwrap_or(i64::MAX), limit).await?;
        Ok(attempts.iter().map(|attempt| AttemptBody::of(self.base, endpoint.id, attempt)).collect())
    }

    /// Newest first.
    pub(crate) async fn attempts_for(self, endpoint: &Endpoint, event: &Head) -> Stored<Vec<AttemptBody>> {
        let attempts = self.base.store.attempts_for(endpoint.id, &[event.id.seq]).await?;
        Ok(attempts.iter().map(|attempt| AttemptBody::of(self.base, endpoint.id, attempt)).collect())
    }

    /// For each event, its fate at this endpoint, if it was ever queued there.
    pub(crate) async fn fates_at(self, endpoint: &Endpoint, events: &[Head]) -> Stored<Vec<Option<Fate>>> {
        let seqs: Vec<_> = events.iter().map(|event| event.id.seq).collect();
        // In this order, so that one which is settled meanwhile is not missing from both.
        let queued = self.base.store.queued_events(endpoint.id, &seqs).await?;
        let attempts = self.base.store.attempts_for(endpoint.id, &seqs).await?;
        let fate = |seq: &i64| {
            let mut own = attempts.iter().filter(|attempt| attempt.event.seq == *seq).peekable();
            let was_tried = own.peek().is_some();
            let delivered = own.rfind(|attempt| attempt.outcome == AttemptOutcome::Delivered);
            Some(match (delivered, queued.iter().find(|queued| queued.seq == *seq)) {
                (Some(attempt), _) => Fate::Delivered(attempt.at),
                (None, Some(_)) if !endpoint.is_enabled() => Fate::Delayed(None),
                (None, Some(queued)) if queued.tries > 0 || endpoint.health.rest_until > self.base.now() => {
                    Fate::Delayed(queued.due_at.max(Some(endpoint.health.rest_until)))
                }
                (None, Some(_)) => Fate::Waiting,
                (None, None) => was_tried.then_some(Fate::GivenUp)?,
            })
        };
        Ok(seqs.iter().map(fate).collect())
    }

    /// For each event, its fate at every endpoint that it was queued for.
    pub(crate) async fn fates(self, events: &[Head]) -> Stored<Vec<Vec<Fate>>> {
        let mut all = vec![Vec::new(); events.len()];
        for endpoint in self.all().await? {
            all.iter_mut()
                .zip(self.fates_at(&endpoint, events).await?)
                .for_each(|(all, fate)| all.extend(fate));
        }
        Ok(all)
    }

    pub(crate) async fn receipt(self, shop: &ShopDomain, order: i64) -> Stored<Receipt> {
        let events = self.base.store.events_of_order(self.tenant, shop, order).await?;
        let mut fates = self.fates(&events).await?;
        for (fates, event) in fates.iter_mut().zip(&events) {
            fates.extend(event.read_at.map(Fate::Delivered));
        }
        let arrival = |fate: &Fate| if let Fate::Delivered(at) = fate { Some(*at) } else { None };
        Ok(Receipt {
            // A business may take only some types, so the latest that it takes counts.
            latest: fates.iter().find_map(|fates| fates.iter().max().copied()),
            first_received_at: fates.iter().flatten().filter_map(arrival).min(),
        })
    }
}
