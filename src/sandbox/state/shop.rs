//! A shop and the app's installation on it.

use std::collections::{BTreeMap, VecDeque};

use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use super::{
    Event, Hook,
    billing::Subscription,
    bulk::Bulk,
    catalogue::Catalogue,
    domain_of,
    limits::Limits,
    money::Currency,
    orders::Order,
    payloads,
    products::{Location, Product},
    scopes::Scopes,
    timestamp,
    tokens::Tokens,
    traffic::Traffic,
};
use crate::sandbox::signing::random_token;

/// The staff user who is signed in to every admin.
pub(crate) const OWNER_ID: u64 = 42;
const FIRST_SHOP_ID: u64 = 70_000_000_000;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    #[default]
    Open,
    Frozen,
    Locked,
    Closed,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Shop {
    pub serial: u64,
    pub handle: String,
    /// A second myshopify name, which Shopify answers to but never gives.
    pub friendly_domain: Option<String>,
    pub name: String,
    pub currency: Currency,
    pub timezone: String,
    pub catalogue: Catalogue,
    pub own_organization: bool,
    #[serde(default)]
    pub development_store: bool,
    /// The language that its staff user has chosen for the admin. None is `en`.
    #[serde(default)]
    pub staff_locale: Option<String>,
    pub standing: Standing,
    pub updated_at: i64,

    pub installed: bool,
    /// Which app all that follows is about. A shop here has one at a time.
    #[serde(default)]
    pub has_second_app: bool,
    pub scopes: Scopes,
    pub withheld_scopes: Scopes,
    pub user_scopes: BTreeMap<u64, Scopes>,
    /// GraphQL fields that are refused whatever the scopes.
    #[serde(default)]
    pub denied_fields: Vec<String>,
    pub tokens: Tokens,
    /// Signs the webhooks of the merchant's own custom app.
    pub custom_app_secret: String,

    pub orders: BTreeMap<u64, Order>,
    pub orders_placed: u64,
    #[serde(default)]
    pub products: BTreeMap<u64, Product>,
    #[serde(default)]
    pub products_made: u64,
    /// By number. One that is left out is as every shop has it.
    #[serde(default)]
    pub changed_locations: BTreeMap<u16, Location>,
    pub hooks: Vec<Hook>,
    pub subscriptions: VecDeque<Subscription>,
    ids_issued: u64,

    #[serde(skip)]
    pub bulk: Bulk,
    #[serde(skip)]
    pub limits: Limits,
    #[serde(skip)]
    pub traffic: Traffic,
    /// What has happened and is not yet on its way to the app.
    #[serde(skip)]
    pub events: Vec<Event>,
}

impl Shop {
    pub fn new(serial: u64, handle: &str, now: i64) -> Self {
        Self {
            serial,
            handle: handle.to_owned(),
            name: title_case(handle),
            timezone: "America/New_York".into(),
            updated_at: now,
            custom_app_secret: random_token("shpss_"),
            ..Self::default()
        }
    }

    pub fn id(&self) -> u64 {
        FIRST_SHOP_ID + self.serial
    }

    pub fn domain(&self) -> String {
        domain_of(&self.handle)
    }

    pub fn email(&self) -> String {
        format!("owner@{}.example", self.handle)
    }

    /// Formats a moment in the shop's time zone.
    pub fn local_time(&self, second: i64, format: &str) -> String {
        let zone = TimeZone::get(&self.timezone).unwrap_or(TimeZone::UTC);
        timestamp(second).to_zoned_datetime(zone).strftime(format).to_string()
    }

    pub fn next_id(&mut self) -> u64 {
        self.ids_issued += 1;
        self.serial * 1_000_000_000 + self.ids_issued
    }

    pub fn check_room_for(&self, is_second_app: bool) -> Result<(), &'static str> {
        if self.installed && self.has_second_app != is_second_app {
            return Err("A shop in the sandbox has one app at a time: uninstall the other first.");
        }
        Ok(())
    }

    /// Those of `wanted` that a consent would add.
    pub fn grantable(&self, wanted: &Scopes) -> Scopes {
        wanted.without(&self.withheld_scopes).keeping(|scope| !self.scopes.allows(scope))
    }

    /// Installs the app, or replaces its scopes, without telling it.
    pub fn install(&mut self, scopes: &Scopes) {
        self.installed = true;
        self.scopes = scopes.without(&self.withheld_scopes);
    }

    /// The merchant agrees to `scopes`, on top of any that the app has.
    pub fn consent(&mut self, scopes: &Scopes, now: i64) {
        if self.installed {
            self.change_scopes(self.scopes.union(&self.grantable(scopes)), now);
        } else {
            self.install(scopes);
        }
    }

    pub fn change_scopes(&mut self, scopes: Scopes, now: i64) {
        let previous = std::mem::replace(&mut self.scopes, scopes);
        if previous != self.scopes {
            self.announce("app/scopes_update", payloads::scopes_update(self, &previous, now));
        }
    }

    pub fn uninstall(&mut self, now: i64) {
        self.cancel_subscriptions(now);
        self.announce("app/uninstalled", payloads::shop(self));
        self.installed = false;
        self.scopes = Scopes::default();
        self.tokens.revoke_installation();
        self.hooks.retain(|hook| hook.of_custom_app);
    }
}

fn title_case(handle: &str) -> String {
    let words = handle.split(['-', '_']).filter_map(|word| word.split_at_checked(1));
    words.map(|(initial, rest)| initial.to_uppercase() + rest).collect::<Vec<_>>().join(" ")
}
