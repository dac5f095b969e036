//! The topics that a tenant has relayed. `webhooks` subscribes its shops to them, and makes each body an event.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::{
    base::{Base, Occasion, Refusal, Served},
    feature::{Feature, Job, Lane, Next, Run},
    model::{
        Status,
        text::{nearest, one_line},
    },
    shopify::topics::ShopifyTopic,
    store::{Stored, shops::Shop},
    webhooks::SUBSCRIBE,
};

const MOST_TOPICS: usize = 50;
const SHOPS_AT_ONCE: i64 = 200;
const MOST_NAMED: usize = 20;

const SPREAD: Job = Job {
    name: "spread-topics",
    lane: Lane::Chores,
    is_timer: true,
    // It is asked for with each change, with the tenant's id.
    starts: |_, _| None,
    run: |run| Box::pin(spread(run)),
};

pub(crate) const FEATURE: Feature = Feature { topics: &[], jobs: &[SPREAD] };

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct Topics {
    pub topics: Vec<String>,
    /// The topics that some shops cannot be subscribed to.
    pub missing_scopes: Vec<MissingScope>,
    /// The shops at which Shopify has refused a subscription, at most twenty.
    pub refusals: Vec<RefusedSubscription>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct MissingScope {
    pub topic: String,
    /// Any one of these will do.
    pub scopes: Vec<String>,
    /// The first twenty of the shops that lack them.
    pub shops: Vec<String>,
    pub shop_count: usize,
    /// The cause and the cure, for a person.
    pub detail: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "ssr", derive(utoipa::ToSchema))]
pub(crate) struct RefusedSubscription {
    pub shop: String,
    pub detail: String,
}

#[derive(Clone, Copy)]
pub(crate) struct Relay<'a> {
    pub base: &'a Base,
    pub tenant: &'a str,
}

impl Relay<'_> {
    pub(crate) async fn set(self, typed: &[String]) -> Served<Topics> {
        let named = self.read_topics(typed)?;
        self.change(|topics| *topics = named).await
    }

    pub(crate) async fn add(self, typed: &[String]) -> Served<Topics> {
        let named = self.read_topics(typed)?;
        self.change(|topics| topics.extend(named)).await
    }

    pub(crate) async fn remove(self, typed: &[String]) -> Served<Topics> {
        let relayed = self.base.store.relayed_topics(self.tenant).await?;
        // One that is relayed may have become unknown, and must still be removable.
        let (mut named, others): (Vec<_>, Vec<_>) =
            typed.iter().cloned().partition(|name| relayed.contains(name));
        named.extend(self.read_topics(&others)?);
        self.change(|topics| topics.retain(|topic| !named.contains(topic))).await
    }

    fn read_topics(self, typed: &[String]) -> Served<BTreeSet<String>> {
        if typed.len() > MOST_TOPICS {
            return Err(too_many());
        }
        typed.iter().map(|typed| self.read_topic(typed).map(str::to_owned)).collect()
    }

    async fn change(self, change: impl FnOnce(&mut BTreeSet<String>)) -> Served<Topics> {
        let mut tx = self.base.store.begin().await?;
        tx.lock_feed(self.tenant, 0).await?;
        let mut topics = BTreeSet::from_iter(tx.relayed_topics(self.tenant).await?);
        change(&mut topics);
        if topics.len() > MOST_TOPICS {
            return Err(too_many());
        }
        let topics = Vec::from_iter(topics);
        tx.set_relayed_topics(self.tenant, &topics).await?;
        tx.enqueue(SPREAD.name, None, self.tenant, self.base.now()).await?;
        let list = if topics.is_empty() { "none".to_owned() } else { topics.join(", ") };
        self.base.log_for_tenant(&mut tx, self.tenant, format!("set the relayed topics to {list}")).await?;
        tx.commit().await?;
        Ok(self.chosen().await?)
    }

    pub(crate) async fn chosen(self) -> Stored<Topics> {
        let topics = self.base.store.relayed_topics(self.tenant).await?;
        let known = topics.iter().filter_map(|name| ShopifyTopic::named(name));
        let mut lacking: Vec<_> = known.map(|topic| (topic, Vec::new(), 0)).collect();
        let mut shops = if topics.is_empty() { Vec::new() } else { self.shops_after(None).await? };
        let has_shops = !shops.is_empty();
        while !shops.is_empty() {
            for (topic, named, count) in &mut lacking {
                for shop in shops
                    .iter()
                    .filter(|shop| shop.status != Status::Revoked && !topic.is_open_to(&shop.scopes))
                {
                    named.extend((*count < MOST_NAMED).then(|| shop.domain.to_string()));
                    *count += 1;
                }
            }
            shops = self.shops_after(shops.last()).await?;
        }
        // Any other fault is the operator's business.
        let errors = self.base.store.job_errors(SUBSCRIBE, self.tenant).await?.into_iter();
        let refusals = errors.filter(|(_, error)| error.starts_with("Shopify answered"));
        Ok(Topics {
            missing_scopes: lacking
                .into_iter()
                .filter_map(|(topic, shops, count)| self.missing(topic, shops, count, has_shops))
                .collect(),
            refusals: refusals
                .map(|(shop, detail)| RefusedSubscription { shop: shop.into(), detail })
                .collect(),
            topics,
        })
    }

    /// Even with no shop yet, a scope that the app never asks for is worth naming.
    fn missing(
        self,
        topic: ShopifyTopic,
        shops: Vec<String>,
        shop_count: usize,
        has_shops: bool,
    ) -> Option<MissingScope> {
        let settings = &self.base.settings;
        let asked = topic
            .scopes()
            .find(|scope| settings.scopes.allows(scope) || settings.optional_scopes.allows(scope));
        let scope = asked.or(topic.scopes().next())?;
        let who = match (shops.first(), shop_count) {
            (Some(only), 1) => format!("{only} has"),
            (Some(_), _) => format!("{shop_count} shops have"),
            (None, _) if asked.is_none() && !has_shops => "the app has".to_owned(),
            (None, _) => return None,
        };
        let cure = match asked {
            Some(_) => "the merchant can grant it on the app's Connection page",
            None => "the operator must first add it to the app's scopes or optional scopes",
        };
        Some(MissingScope {
            topic: topic.name.to_owned(),
            scopes: topic.scopes().map(str::to_owned).collect(),
            detail: format!("{} needs the scope {scope}, which {who} not got: {cure}", topic.name),
            shops,
            shop_count,
        })
    }

    /// Takes a topic as Shopify's GraphQL spells it too, or as the type of its event.
    fn read_topic(self, typed: &str) -> Served<&'static str> {
        let (typed, settings) = (one_line(typed, 100), &self.base.settings);
        let spelling = ShopifyTopic::enum_name(typed.strip_prefix("shopify.").unwrap_or(&typed));
        let fault = match ShopifyTopic::all().find(|topic| ShopifyTopic::enum_name(topic.name) == spelling) {
            Some(topic) if topic.is_about_the_app() => {
                "it is about the app itself. Use the shop.* events".to_owned()
            }
            Some(topic) if topic.name.starts_with("audit_events/") => {
                "Shopify sends it only to Google Pub/Sub and Amazon EventBridge".to_owned()
            }
            Some(ShopifyTopic { name, .. })
                if name.starts_with("metaobjects/")
                    && !settings.app_toml.declares(name, &settings.app_url) =>
            {
                "Shopify wants a filter with it, so the operator must first declare it in shopify.app.toml"
                    .to_owned()
            }
            Some(topic) => return Ok(topic.name),
            None if ["customers/data_request", "customers/redact", "shop/redact"]
                .contains(&typed.as_str()) =>
            {
                "it arrives as a privacy.* event already".to_owned()
            }
            None => match nearest(&typed.to_lowercase(), ShopifyTopic::all().map(|topic| topic.name)) {
                Some(guess) => format!("Shopify has no such topic. Did you mean {guess}?"),
                None => "Shopify has no such topic. Give one such as refunds/create".to_owned(),
            },
        };
        Err(Refusal::BadInput(format!("\"{typed}\" cannot be relayed: {fault}")))
    }

    async fn shops_after(self, last: Option<&Shop>) -> Stored<Vec<Shop>> {
        let after = last.map_or("", |shop| shop.domain.as_str());
        self.base.store.shops_after(Some(self.tenant), after, SHOPS_AT_ONCE).await
    }
}

fn too_many() -> Refusal {
    Refusal::BadInput(format!("a tenant can relay {MOST_TOPICS} topics: name fewer"))
}

async fn spread(Run { base, payload: tenant, .. }: Run<'_>) -> Next {
    let relay = Relay { base, tenant };
    let mut shops = relay.shops_after(None).await?;
    while !shops.is_empty() {
        for shop in shops.iter().filter(|shop| shop.status != Status::Revoked) {
            base.announce_alone(Some(&shop.domain), Occasion::TopicsChosen).await?;
        }
        shops = relay.shops_after(shops.last()).await?;
    }
    Ok(None)
}
