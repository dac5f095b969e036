use serde::{Deserialize, Serialize};

use super::{Call, Handler, Outcome, Subject};
use crate::shopify::payloads::{Absent, Id, OrderBody};

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Changed(OrderBody);

impl Handler for Changed {
    fn subject(&self) -> Subject {
        Subject { shop: None, order_id: self.0.id(), customer_id: self.0.customer_id() }
    }

    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        let order = self.0.order(call.held.triggered_at).map(Box::new);
        Ok(order.map_or(Outcome::Ignored("its id or total is not an order's"), Outcome::SaveOrder))
    }
}

/// A deletion is for good, so a whole order's body must not pass for one.
#[derive(Serialize, Deserialize)]
pub(super) struct Deleted {
    id: Id,
    #[serde(default, skip_serializing, rename = "name", alias = "total_price", alias = "updated_at")]
    _whole_object: Absent,
}

impl Handler for Deleted {
    async fn handle(self, _: Call<'_>) -> anyhow::Result<Outcome> {
        Ok(Outcome::DeleteOrder(self.id.0))
    }
}
