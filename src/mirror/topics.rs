use serde::{Deserialize, Serialize};

use crate::{
    feature::{Call, Handler, Outcome, Source, Subject, Topic},
    shopify::payloads::{Absent, Id, OrderBody},
};

pub(super) const ALL: &[Topic] = &[
    of_orders::<Changed>("orders/create"),
    of_orders::<Changed>("orders/updated"),
    of_orders::<Changed>("orders/cancelled"),
    of_orders::<Deleted>("orders/delete"),
    // Each also causes an `orders/updated`, so they are handled if they come, and not asked for.
    Topic { source: Source::TomlOnly, ..of_orders::<Changed>("orders/fulfilled") },
    Topic { source: Source::TomlOnly, ..of_orders::<Changed>("orders/partially_fulfilled") },
    Topic { source: Source::TomlOnly, ..of_orders::<Changed>("orders/paid") },
];

const fn of_orders<Body: Handler>(name: &'static str) -> Topic {
    Topic { shares_commit: true, source: Source::Scope("read_orders"), ..Topic::new::<Body>(name) }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Changed(OrderBody);

impl Handler for Changed {
    fn subject(&self) -> Subject {
        Subject { shop: None, order_id: self.0.id(), customer_id: self.0.customer_id() }
    }

    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        let Some(order) = self.0.order(call.held.triggered_at) else {
            return Ok(Outcome::Ignored("its id or total is not an order's"));
        };
        Ok(Outcome::Commit(Box::new(|tx, held| {
            Box::pin(async move { tx.save_order(&held.shop, &order, held.triggered_at).await })
        })))
    }
}

/// A deletion is for good, so a whole order's body must not pass for one.
#[derive(Serialize, Deserialize)]
struct Deleted {
    id: Id,
    #[serde(default, skip_serializing, rename = "name", alias = "total_price", alias = "updated_at")]
    _whole_object: Absent,
}

impl Handler for Deleted {
    async fn handle(self, _: Call<'_>) -> anyhow::Result<Outcome> {
        Ok(Outcome::Commit(Box::new(move |tx, held| Box::pin(tx.erase_order(&held.shop, self.id.0)))))
    }
}
