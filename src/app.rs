//! The services, built once from the settings.

use crate::{
    config::Settings,
    connections::{Actor, Connections},
    shopify::urls::Urls,
};

#[derive(Clone)]
pub(crate) struct App {
    pub connections: Connections,
}

impl App {
    pub(crate) fn new(connections: Connections) -> Self {
        Self { connections }
    }

    /// The same services, with their changes put down to `actor`.
    pub(crate) fn acting_as(&self, actor: Actor) -> Self {
        Self { connections: self.connections.acting_as(actor) }
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.connections.settings()
    }

    pub(crate) fn urls(&self) -> &Urls {
        &self.connections.shopify().urls
    }
}
