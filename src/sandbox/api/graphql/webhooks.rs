//! Webhook subscriptions made through the API. Those of `shopify.app.toml` never show here.

use async_graphql::{Context, Enum, ID, InputObject, MaybeUndefined, Object, Result, SimpleObject};

use super::{
    common::{UserError, caller, global_id, parse_id, split},
    paging::Connection,
    topic::Topic,
};
use crate::sandbox::{
    api::Caller,
    shared::is_loopback,
    state::{Hook, Shop, is_permitted},
};

const MAX_HOOKS: usize = 250;
const PROTECTED: [&str; 4] = ["orders/", "customers/", "checkouts/", "draft_orders/"];

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(name = "WebhookSubscriptionFormat")]
enum Format {
    Json,
}

#[derive(Clone, SimpleObject)]
pub(super) struct WebhookSubscription {
    id: ID,
    topic: Topic,
    uri: String,
    format: Format,
    filter: Option<String>,
    include_fields: Vec<String>,
}

impl WebhookSubscription {
    fn of(hook: &Hook) -> Option<Self> {
        Some(Self {
            id: global_id("WebhookSubscription", hook.id),
            topic: Topic::named(&hook.topic)?,
            uri: hook.uri.clone(),
            format: Format::Json,
            filter: hook.filter.clone(),
            include_fields: hook.include_fields.clone(),
        })
    }
}

#[derive(InputObject)]
struct WebhookSubscriptionInput {
    #[graphql(validator(max_length = 2048))]
    uri: Option<String>,
    #[graphql(name = "format")]
    _format: Option<Format>,
    #[graphql(validator(max_length = 2048))]
    filter: MaybeUndefined<String>,
    #[graphql(validator(max_items = 250))]
    include_fields: Option<Vec<String>>,
}

#[derive(SimpleObject)]
struct WebhookSubscriptionCreatePayload {
    webhook_subscription: Option<WebhookSubscription>,
    user_errors: Vec<UserError>,
}

#[derive(SimpleObject)]
struct WebhookSubscriptionUpdatePayload {
    webhook_subscription: Option<WebhookSubscription>,
    user_errors: Vec<UserError>,
}

#[derive(SimpleObject)]
struct WebhookSubscriptionDeletePayload {
    deleted_webhook_subscription_id: Option<ID>,
    user_errors: Vec<UserError>,
}

#[derive(Default)]
pub(super) struct WebhookQueries;

#[Object]
impl WebhookQueries {
    async fn webhook_subscriptions(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        topics: Option<Vec<Topic>>,
        uri: Option<String>,
    ) -> Result<Connection<WebhookSubscription>> {
        let caller = caller(context)?;
        caller.read(|shop, _| {
            let chosen = hooks_of(shop, caller.is_custom_app)
                .filter_map(WebhookSubscription::of)
                .filter(|each| topics.as_ref().is_none_or(|topics| topics.contains(&each.topic)))
                .filter(|each| uri.as_ref().is_none_or(|uri| *uri == each.uri));
            Connection::page(context, chosen, first, after)
        })?
    }
}

#[derive(Default)]
pub(super) struct WebhookMutations;

#[Object]
impl WebhookMutations {
    async fn webhook_subscription_create(
        &self,
        context: &Context<'_>,
        topic: Topic,
        webhook_subscription: WebhookSubscriptionInput,
    ) -> Result<Option<WebhookSubscriptionCreatePayload>> {
        let caller = caller(context)?;
        let (hook, user_errors) = split(caller.change(|shop, _| {
            let topic = topic.0;
            if !is_permitted(topic, &caller.scopes) {
                return Err(UserError::new(
                    &["topic"],
                    "You cannot create a webhook subscription with the specified topic",
                ));
            }
            if PROTECTED.iter().any(|family| topic.starts_with(family)) && !caller.may_read_protected_data {
                return Err(UserError::new(
                    &["topic"],
                    "This app is not approved to subscribe to webhook topics containing protected customer data.",
                ));
            }
            if shop.hooks.len() >= MAX_HOOKS {
                return Err(UserError::new(&[], "This shop has too many webhook subscriptions"));
            }
            let hook = Hook {
                id: shop.next_id(),
                topic: topic.to_owned(),
                uri: String::new(),
                filter: None,
                include_fields: Vec::new(),
                of_custom_app: caller.is_custom_app,
            };
            store(shop, hook, webhook_subscription)
        })?);
        let webhook_subscription = hook.as_ref().and_then(WebhookSubscription::of);
        Ok(Some(WebhookSubscriptionCreatePayload { webhook_subscription, user_errors }))
    }

    async fn webhook_subscription_update(
        &self,
        context: &Context<'_>,
        id: ID,
        webhook_subscription: WebhookSubscriptionInput,
    ) -> Result<Option<WebhookSubscriptionUpdatePayload>> {
        let caller = caller(context)?;
        let id = parse_id("WebhookSubscription", &id)?;
        let (hook, user_errors) =
            split(caller.change(|shop, _| store(shop, find(shop, caller, id)?, webhook_subscription))?);
        let webhook_subscription = hook.as_ref().and_then(WebhookSubscription::of);
        Ok(Some(WebhookSubscriptionUpdatePayload { webhook_subscription, user_errors }))
    }

    async fn webhook_subscription_delete(
        &self,
        context: &Context<'_>,
        id: ID,
    ) -> Result<Option<WebhookSubscriptionDeletePayload>> {
        let caller = caller(context)?;
        let number = parse_id("WebhookSubscription", &id)?;
        let (deleted_webhook_subscription_id, user_errors) = split(caller.change(|shop, _| {
            find(shop, caller, number)?;
            shop.hooks.retain(|hook| hook.id != number);
            Ok(id)
        })?);
        Ok(Some(WebhookSubscriptionDeletePayload { deleted_webhook_subscription_id, user_errors }))
    }
}

fn hooks_of(shop: &Shop, custom_app: bool) -> impl Iterator<Item = &Hook> {
    shop.hooks.iter().filter(move |hook| hook.of_custom_app == custom_app)
}

fn find(shop: &Shop, caller: &Caller, id: u64) -> Result<Hook, UserError> {
    let hook = hooks_of(shop, caller.is_custom_app).find(|hook| hook.id == id);
    hook.cloned().ok_or_else(|| UserError::new(&["id"], "Webhook subscription does not exist"))
}

fn store(shop: &mut Shop, mut hook: Hook, input: WebhookSubscriptionInput) -> Result<Hook, UserError> {
    hook.uri = input.uri.unwrap_or(hook.uri);
    hook.include_fields = input.include_fields.unwrap_or(hook.include_fields);
    input.filter.update_to(&mut hook.filter);

    let refuse = |message| Err(UserError::new(&["webhookSubscription", "uri"], message));
    match url::Url::parse(&hook.uri).as_ref().map(url::Url::scheme) {
        Ok("https") => {}
        Ok("http") if is_loopback(&hook.uri) => {}
        Ok("http") => return refuse("Address protocol http:// is not supported"),
        _ => return refuse("Address is invalid"),
    }
    if hooks_of(shop, hook.of_custom_app)
        .any(|each| each.id != hook.id && each.topic == hook.topic && each.uri == hook.uri)
    {
        return refuse("Address for this topic has already been taken");
    }
    match shop.hooks.iter_mut().find(|each| each.id == hook.id) {
        Some(stored) => *stored = hook.clone(),
        None => shop.hooks.push(hook.clone()),
    }
    Ok(hook)
}
