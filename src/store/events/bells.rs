//! Wakes those in this process who wait for a tenant's next event.

use std::collections::HashMap;

use parking_lot::Mutex;
use tokio::sync::watch;

use crate::store::Store;

#[derive(Default)]
pub(in crate::store) struct Bells(Mutex<HashMap<String, watch::Sender<()>>>);

impl Bells {
    pub(in crate::store) fn ring(&self, tenant: &str) {
        let mut bells = self.0.lock();
        if bells.get(tenant).is_some_and(|bell| bell.send(()).is_err()) {
            bells.remove(tenant);
        }
    }
}

impl Store {
    /// It changes when this process commits an event of the tenant's. Another replica's must be asked for.
    pub(crate) fn bell(&self, tenant: &str) -> watch::Receiver<()> {
        self.bells.0.lock().entry(tenant.to_owned()).or_default().subscribe()
    }
}
