//! A handler for each topic. To add one, implement [`Handler`] for its body and list it in [`ALL`].

mod compliance;
mod installation;
mod orders;

use futures_util::{FutureExt, future::BoxFuture};
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    connections::Connections,
    model::order::Order,
    store::{deliveries::Held, shops::Shop, tokens::Sealed},
};

pub(super) const ALL: &[Topic] = &[
    Topic::new::<installation::Uninstalled>("app/uninstalled").outlives_connection(),
    Topic::new::<installation::ScopesUpdate>("app/scopes_update").source(Source::OwnApp),
    Topic::new::<installation::ShopUpdate>("shop/update"),
    Topic::new::<installation::SubscriptionUpdate>("app_subscriptions/update").source(Source::OwnApp),
    Topic::new::<orders::Changed>("orders/create").of_orders(),
    Topic::new::<orders::Changed>("orders/updated").of_orders(),
    Topic::new::<orders::Changed>("orders/cancelled").of_orders(),
    Topic::new::<orders::Deleted>("orders/delete").of_orders(),
    // Each also causes an `orders/updated`, so they are handled if they come, and not asked for.
    Topic::new::<orders::Changed>("orders/fulfilled").of_orders().source(Source::TomlOnly),
    Topic::new::<orders::Changed>("orders/partially_fulfilled").of_orders().source(Source::TomlOnly),
    Topic::new::<orders::Changed>("orders/paid").of_orders().source(Source::TomlOnly),
    Topic::new::<compliance::DataRequest>("customers/data_request").of_compliance(),
    Topic::new::<compliance::RedactCustomer>("customers/redact").of_compliance(),
    Topic::new::<compliance::RedactShop>("shop/redact").of_compliance(),
];

/// A topic's body. Only the fields that it declares are stored, and a body without them is ignored.
trait Handler: Serialize + DeserializeOwned + Send + 'static {
    /// Whom the body is about.
    fn subject(&self) -> Subject {
        Subject::default()
    }

    /// May run more than once. An error is retried with back-off for about a day.
    fn handle(self, call: Call<'_>) -> impl Future<Output = anyhow::Result<Outcome>> + Send;
}

#[derive(Default)]
struct Subject {
    /// The header is unsigned, so a body that names another shop is ignored.
    shop: Option<String>,
    /// What a redaction finds the payload by.
    order_id: Option<i64>,
    customer_id: Option<i64>,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub connections: &'a Connections,
    pub held: &'a Held,
}

pub(super) enum Outcome {
    Done,
    Ignored(&'static str),
    /// To be tried again shortly, though nothing failed.
    NotYet(&'static str),
    SaveOrder(Box<Order>),
    DeleteOrder(i64),
    /// These orders and all of this customer's, with every payload about them.
    Erase {
        orders: Vec<i64>,
        customer: Option<i64>,
    },
    Export {
        note: String,
        sealed: Sealed,
    },
}

/// Which shops a subscription is made for, when `shopify.app.toml` does not declare the topic.
#[derive(Clone, Copy)]
enum Source {
    AnyShop,
    Scope(&'static str),
    /// Those on a token of this app's, and not a custom app's.
    OwnApp,
    TomlOnly,
}

/// A body, cut down to what its handler uses.
pub(super) struct Read {
    pub kept: Vec<u8>,
    pub shop: Option<String>,
    pub order_id: Option<i64>,
    pub customer_id: Option<i64>,
}

type Handling<'a> = BoxFuture<'a, anyhow::Result<Outcome>>;

pub(super) struct Topic {
    pub name: &'static str,
    /// Whether a revoked shop's deliveries still act.
    pub outlives_connection: bool,
    /// Its handler touches nothing itself, so many can be written in one commit.
    pub shares_commit: bool,
    source: Source,
    read: fn(&[u8]) -> Option<Read>,
    handle: for<'a> fn(&[u8], Call<'a>) -> Handling<'a>,
}

pub(super) fn named(name: &str) -> Option<&'static Topic> {
    ALL.iter().find(|topic| topic.name == name)
}

impl Topic {
    const fn new<Body: Handler>(name: &'static str) -> Self {
        Self {
            name,
            outlives_connection: false,
            shares_commit: false,
            source: Source::AnyShop,
            read: read::<Body>,
            handle: handle::<Body>,
        }
    }

    const fn source(self, source: Source) -> Self {
        Self { source, ..self }
    }

    const fn outlives_connection(self) -> Self {
        Self { outlives_connection: true, ..self }
    }

    const fn of_orders(self) -> Self {
        Self { shares_commit: true, ..self }.source(Source::Scope("read_orders"))
    }

    const fn of_compliance(self) -> Self {
        self.outlives_connection().source(Source::TomlOnly)
    }

    pub(super) fn can_be_subscribed(&self, shop: &Shop) -> bool {
        match self.source {
            Source::AnyShop => true,
            Source::Scope(scope) => shop.scopes.allows(scope),
            Source::OwnApp => !shop.has_static_token(),
            Source::TomlOnly => false,
        }
    }

    /// None if the body does not have this topic's shape.
    pub(super) fn read(&self, body: &[u8]) -> Option<Read> {
        (self.read)(body)
    }

    pub(super) fn handle<'a>(&self, kept: &[u8], call: Call<'a>) -> Handling<'a> {
        (self.handle)(kept, call)
    }
}

fn read<Body: Handler>(body: &[u8]) -> Option<Read> {
    // Serde would also take a list of the fields' values.
    let body: Body =
        serde_json::from_slice(body).ok().filter(|_| body.trim_ascii_start().starts_with(b"{"))?;
    let Subject { shop, order_id, customer_id } = body.subject();
    Some(Read { kept: serde_json::to_vec(&body).ok()?, shop, order_id, customer_id })
}

fn handle<'a, Body: Handler>(kept: &[u8], call: Call<'a>) -> Handling<'a> {
    // The parser's message could quote the payload.
    let body = serde_json::from_slice::<Body>(kept)
        .map_err(|_| anyhow::anyhow!("its stored payload cannot be read"));
    async move { body?.handle(call).await }.boxed()
}
