//! A webhook topic, and the handler that a feature gives it.

use futures_util::{FutureExt, future::BoxFuture};
use serde::{Serialize, de::DeserializeOwned};

use super::Share;
use crate::{
    base::Base,
    connections::Connections,
    model::Sealed,
    shopify::admin::AdminError,
    store::{Stored, Tx, deliveries::Held, shops::Shop},
};

/// With the back-off, about five minutes for Shopify to end the token.
const MOST_DOUBTS: u32 = 6;
/// More than half a day. A 404 can pass, but a closed shop gives nothing else and must still be erased.
const TRIES_BEFORE_CLOSED: u32 = 15;

/// A topic's body. Only the fields that it declares are stored, and a body without them is ignored.
pub(crate) trait Handler: Serialize + DeserializeOwned + Send + 'static {
    /// Whom the body is about.
    fn subject(&self) -> Subject {
        Subject::default()
    }

    /// May run more than once. An error is retried with back-off for about a day.
    fn handle(self, call: Call<'_>) -> impl Future<Output = anyhow::Result<Outcome>> + Send;
}

#[derive(Default)]
pub(crate) struct Subject {
    /// The header is unsigned, so a body that names another shop is ignored.
    pub shop: Option<String>,
    /// What a redaction finds the payload by.
    pub order_id: Option<i64>,
    pub customer_id: Option<i64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub base: &'a Base,
    pub connections: &'a Connections,
    pub held: &'a Held,
}

impl Call<'_> {
    /// For news that the app is gone, which can be late or false. None once Shopify has borne it out.
    pub(crate) async fn doubt_uninstall(self) -> Result<Option<Outcome>, AdminError> {
        let has_lasted = self.held.attempts >= TRIES_BEFORE_CLOSED;
        let is_gone = self.connections.confirm_uninstall(&self.held.shop, has_lasted).await?;
        Ok((!is_gone).then(|| self.token_still_works()))
    }

    pub(crate) fn token_still_works(self) -> Outcome {
        if self.held.attempts < MOST_DOUBTS {
            Outcome::NotYet("the shop's token still works")
        } else {
            Outcome::Ignored("the shop's token still works, so the app is installed")
        }
    }
}

pub(crate) enum Outcome {
    Done,
    Ignored(&'static str),
    /// To be tried again shortly, though nothing failed.
    NotYet(&'static str),
    /// Done, with an effect that is written in the transaction that ends the delivery, and so happens once.
    Commit(Effect),
    /// The same, with an effect that is written together with the others of its type.
    Join(Share),
    /// Done, with a result for staff that takes the place of the payload.
    Keep {
        note: String,
        result: Sealed,
        effect: Effect,
    },
}

pub(crate) type Effect =
    Box<dyn for<'a> FnOnce(&'a Base, &'a mut Tx, &'a Shop) -> BoxFuture<'a, Stored<()>> + Send>;

/// Which shops a subscription is made for, when `shopify.app.toml` does not declare the topic.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    AnyShop,
    Scope(&'static str),
    /// Those on a token of this app's, and not a custom app's.
    OwnApp,
    TomlOnly,
}

type Read = (Vec<u8>, Subject);
type Handling<'a> = BoxFuture<'a, anyhow::Result<Outcome>>;

#[derive(Clone, Copy)]
pub(crate) struct Topic {
    pub name: &'static str,
    /// Whether a revoked shop's deliveries still act.
    pub outlives_connection: bool,
    /// Its handler touches nothing itself, so many can be written in one commit.
    pub shares_commit: bool,
    pub source: Source,
    /// Cuts a body down to what its handler uses. None if it does not have this topic's shape.
    pub read: fn(&[u8]) -> Option<Read>,
    pub handle: for<'a> fn(&[u8], Call<'a>) -> Handling<'a>,
}

impl Topic {
    pub(crate) const fn new<Body: Handler>(name: &'static str) -> Self {
        Self {
            name,
            outlives_connection: false,
            shares_commit: false,
            source: Source::AnyShop,
            read: read::<Body>,
            handle: handle::<Body>,
        }
    }

    pub(crate) fn can_be_subscribed(&self, shop: &Shop) -> bool {
        match self.source {
            Source::AnyShop => true,
            Source::Scope(scope) => shop.scopes.allows(scope),
            Source::OwnApp => !shop.has_static_token(),
            Source::TomlOnly => false,
        }
    }
}

fn read<Body: Handler>(body: &[u8]) -> Option<Read> {
    // Serde would also take a list of the fields' values.
    let body: Body =
        serde_json::from_slice(body).ok().filter(|_| body.trim_ascii_start().starts_with(b"{"))?;
    Some((serde_json::to_vec(&body).ok()?, body.subject()))
}

fn handle<'a, Body: Handler>(kept: &[u8], call: Call<'a>) -> Handling<'a> {
    // The parser's message could quote the payload.
    let body = serde_json::from_slice::<Body>(kept)
        .map_err(|_| anyhow::anyhow!("its stored payload cannot be read"));
    async move { body?.handle(call).await }.boxed()
}
