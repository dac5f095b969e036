//! The memory that all request bodies in flight share.
//!
//! A webhook is known to be signed only once all of it has come, so no share can be fenced off
//! for those that are. Instead a body that is still arriving or unverified can be made to give
//! way: when there is no room, the oldest of them is refused. Shopify's are quick, so they are
//! never the oldest for long.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use parking_lot::Mutex;
use tokio_util::sync::CancellationToken;

use crate::model::ShopDomain;

const MB: usize = 1024 * 1024;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Sender {
    Webhook,
    /// Anyone's form, such as the one for signing in.
    Stranger,
    /// All of a tenant's keys, by its id.
    Keys(String),
    Merchant(ShopDomain),
    Member(i64),
}

/// A part of the budget with a limit of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Share {
    Of(Sender),
    /// Every tenant's keys.
    Services,
    /// Merchants and members, whom no service can crowd out.
    People,
    Whole,
}

impl Share {
    fn limit(&self) -> usize {
        match self {
            Self::Of(Sender::Stranger) | Self::People => 4 * MB,
            Self::Of(Sender::Keys(_)) => 12 * MB,
            Self::Of(_) => MB,
            Self::Services => 28 * MB,
            // The shares above leave 28 MB of it for webhooks.
            Self::Whole => 64 * MB,
        }
    }
}

impl Sender {
    /// Narrowest first.
    fn shares(self) -> Vec<Share> {
        match self {
            Self::Webhook => vec![Share::Whole],
            Self::Stranger => vec![Share::Of(self), Share::Whole],
            Self::Keys(_) => vec![Share::Of(self), Share::Services, Share::Whole],
            _ => vec![Share::Of(self), Share::People, Share::Whole],
        }
    }
}

#[derive(Default)]
pub(crate) struct Budget(Mutex<Ledger>);

#[derive(Default)]
struct Ledger {
    accounts: HashMap<Share, Account>,
    bodies: HashMap<u64, Entry>,
    last_id: u64,
}

#[derive(Default)]
struct Account {
    bytes: usize,
    /// The bodies that would give way, oldest first.
    yielding: BTreeMap<u64, CancellationToken>,
}

struct Entry {
    shares: Vec<Share>,
    bytes: usize,
}

/// One body's place in the budget, until it is dropped.
pub(crate) struct Place {
    budget: Arc<Budget>,
    id: u64,
    pub displaced: CancellationToken,
}

impl Budget {
    pub(crate) fn enter(self: &Arc<Self>, sender: Sender) -> Place {
        let mut ledger = self.0.lock();
        ledger.last_id += 1;
        let id = ledger.last_id;
        ledger.bodies.insert(id, Entry { shares: sender.shares(), bytes: 0 });
        Place { budget: self.clone(), id, displaced: CancellationToken::new() }
    }
}

impl Place {
    /// False if there is no room, even after older bodies have given way.
    pub(crate) fn grow(&self, bytes: usize) -> bool {
        let mut ledger = self.budget.0.lock();
        let Some(shares) = ledger.bodies.get(&self.id).map(|entry| entry.shares.clone()) else {
            return false;
        };
        if !shares.iter().all(|share| ledger.make_room(share, bytes, self.id)) {
            return false;
        }
        ledger.bodies.entry(self.id).and_modify(|entry| entry.bytes += bytes);
        let is_verified = shares.contains(&Share::Services) || shares.contains(&Share::People);
        for share in shares {
            // A verified caller gives way to its like alone.
            let yields = !(is_verified && share == Share::Whole);
            let account = ledger.accounts.entry(share).or_default();
            account.bytes += bytes;
            account.yielding.extend(yields.then(|| (self.id, self.displaced.clone())));
        }
        true
    }

    /// The body is whole and its sender is accepted, so it no longer gives way.
    pub(crate) fn settle(&self) {
        let Ledger { accounts, bodies, .. } = &mut *self.budget.0.lock();
        for share in bodies.get(&self.id).into_iter().flat_map(|entry| &entry.shares) {
            accounts.get_mut(share).and_then(|account| account.yielding.remove(&self.id));
        }
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.budget.0.lock().remove(self.id);
    }
}

impl Ledger {
    fn make_room(&mut self, share: &Share, bytes: usize, for_id: u64) -> bool {
        while let Some(full) =
            self.accounts.get(share).filter(|account| account.bytes + bytes > share.limit())
        {
            let Some((&oldest, displaced)) = full.yielding.range(..for_id).next() else {
                return false;
            };
            displaced.cancel();
            self.remove(oldest);
        }
        true
    }

    fn remove(&mut self, id: u64) {
        let Some(Entry { shares, bytes }) = self.bodies.remove(&id) else { return };
        for share in shares {
            let Some(account) = self.accounts.get_mut(&share) else { continue };
            account.bytes -= bytes;
            account.yielding.remove(&id);
            if account.bytes == 0 {
                self.accounts.remove(&share);
            }
        }
    }
}
