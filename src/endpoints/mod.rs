//! A tenant's endpoints: the addresses to which its events are pushed.

mod deliver;
mod flow;
mod manage;
mod record;
mod replay;
mod report;
mod retention;

use crate::{
    base::{Base, Occasion, Refusal, Served, Start},
    feature::{Feature, Job, Lane},
    model::{events::EndpointId, text::one_line},
    outbound::SigningSecret,
    shopify::admin::TokenError,
    store::{
        Stored,
        endpoints::{DELIVER_EVENTS, Endpoint},
        sealed::ENDPOINT_SECRET,
    },
};
pub(crate) use flow::Flow;
pub(crate) use manage::{Change, TURNED_OFF};
pub(crate) use replay::{Replay, TEST_TYPE};
pub(crate) use report::{AttemptBody, EndpointBody, EndpointWithSecret, Fate, Receipt};

pub(crate) const FEATURE: Feature = Feature {
    topics: &[],
    jobs: &[
        Job {
            name: DELIVER_EVENTS,
            lane: Lane::Endpoints,
            is_timer: true,
            // The store asks for it, in the commit that holds the event.
            starts: |_, _| None,
            run: |run| {
                Box::pin(async move {
                    deliver::one_turn(run.base, run.payload.parse().map_err(anyhow::Error::msg)?).await
                })
            },
        },
        Job {
            name: "prune-events",
            lane: Lane::Chores,
            is_timer: true,
            starts: |occasion, _| (occasion == Occasion::WorkerStarted).then(Start::default),
            run: |run| Box::pin(retention::prune(run.base)),
        },
    ],
};

/// It reaches one tenant's endpoints and no others.
#[derive(Clone, Copy)]
pub(crate) struct Endpoints<'a> {
    pub base: &'a Base,
    pub tenant: &'a str,
}

impl Endpoints<'_> {
    pub(crate) async fn all(self) -> Stored<Vec<Endpoint>> {
        self.base.store.endpoints(self.tenant).await
    }

    pub(crate) async fn find(self, typed: &str) -> Served<Endpoint> {
        let found = find_any(self.base, typed).await?;
        if found.tenant == self.tenant { Ok(found) } else { Err(unknown(typed)) }
    }
}

/// For a caller who goes on to check the tenant.
pub(crate) async fn find_any(base: &Base, typed: &str) -> Served<Endpoint> {
    let id: EndpointId = typed.parse().map_err(|_| unknown(typed))?;
    base.store.endpoint(id).await?.ok_or_else(|| unknown(typed))
}

pub(crate) fn unknown(id: impl ToString) -> Refusal {
    let id = one_line(&id.to_string(), 40);
    Refusal::NotFound(format!("there is no endpoint with the id {id}: see the list of endpoints"))
}

async fn secrets(base: &Base, id: EndpointId) -> Result<Vec<SigningSecret>, TokenError> {
    let open = |sealed: Vec<u8>| base.vault.open_for(&id.to_string(), ENDPOINT_SECRET, &sealed);
    let sealed = base.store.endpoint_secrets(id, base.now()).await?.into_iter();
    Ok(sealed.map(|sealed| open(sealed).map(SigningSecret::from_bytes)).collect::<Result<_, _>>()?)
}
