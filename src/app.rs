//! The services, built once from the settings.

use crate::{
    billing::Billing,
    config::Settings,
    connections::{Actor, Connections},
    orders::Orders,
    shopify::urls::Urls,
    staff::Staff,
    webhooks::Webhooks,
};

#[derive(Clone)]
pub(crate) struct App {
    pub connections: Connections,
    pub staff: Staff,
}

impl App {
    pub(crate) fn new(connections: Connections) -> Self {
        Self { staff: Staff::new(connections.clone()), connections }
    }

    /// The same services, with their changes put down to `actor`.
    pub(crate) fn acting_as(&self, actor: Actor) -> Self {
        let connections = self.connections.acting_as(actor);
        Self { staff: self.staff.on(connections.clone()), connections }
    }

    pub(crate) fn orders(&self) -> Orders<'_> {
        Orders::new(&self.connections)
    }

    pub(crate) fn billing(&self) -> Billing<'_> {
        Billing::new(&self.connections)
    }

    pub(crate) fn webhooks(&self) -> Webhooks<'_> {
        Webhooks::new(&self.connections)
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.connections.settings()
    }

    pub(crate) fn urls(&self) -> &Urls {
        &self.connections.shopify().urls
    }
}
