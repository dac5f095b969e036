//! `/_control/shops/{shop}/{action}`: things that happen to a shop.

use axum::{Json, body::Bytes, extract::Path};
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Id, Rejection, Reply,
    fulfillment::{self, Cancellation, HandlingChange, Shipment},
    orders::{self, Choice, NewOrder, OrderChange, OrderEdit, Seeding},
    parse,
    products::{self, LocationChange, NewProduct, ProductChange, ProductSeeding, StockChange},
    shops::check_name,
};
use crate::sandbox::{
    api::token::pair_reply,
    shared::SharedState,
    signing::{buyer_token, random_uuid},
    state::{
        App, OWNER_ID, Shop, Standing,
        bulk::Plan,
        limits::REST_CALLS,
        payloads,
        scopes::Scopes,
        tokens::{Holder, Issue},
    },
};

const MAX_LIMITED_USERS: usize = 1000;
const DENIABLE_FIELDS: [&str; 15] = [
    "orders",
    "order",
    "ordersCount",
    "customer",
    "fulfillmentOrders",
    "fulfillmentOrder",
    "fulfillmentCreate",
    "protected_name",
    "protected_address",
    "protected_phone",
    "protected_email",
    "products",
    "variant",
    "inventoryItems",
    "nodes",
];

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
enum Action {
    Install { scopes: Option<Scopes>, second_app: Option<bool> },
    Uninstall { webhook: Option<bool> },
    IdToken { user: Option<Id>, age_seconds: Option<u32> },
    BuyerToken { customer: Option<Id> },
    RunFlow(FlowRun),
    ExpireAccessTokens {},
    RevokeRefreshTokens {},
    SetScopes { scopes: Scopes, webhook: Option<bool> },
    GrantScopes { scopes: Scopes },
    RemoveScope {},
    WithholdScopes { scopes: Scopes },
    SetUserScopes { user: Id, scopes: Scopes },
    SetState { state: Standing },
    Rename { name: String, webhook: Option<bool> },
    StaticToken { scopes: Option<Scopes> },
    LegacyToken {},
    OfflinePair {},
    SetBucket(BucketChange),
    NewOrder(NewOrder),
    UpdateOrder(OrderChange),
    CancelOrder(Choice),
    DeleteOrder(Choice),
    EditOrder(OrderEdit),
    SeedOrders(Seeding),
    NewProduct(NewProduct),
    UpdateProduct(ProductChange),
    DeleteProduct(Choice),
    SeedProducts(ProductSeeding),
    SetStock(StockChange),
    SetLocation(LocationChange),
    SetBulk(Plan),
    SetFulfillmentOrder(HandlingChange),
    FulfilOrder(Shipment),
    CancelFulfillment(Cancellation),
    DenyFields { fields: Vec<String> },
    SetDevelopmentStore { enabled: bool },
    SetLocale { locale: String },
    ChoosePlan { plan_handle: String },
    SendWebhook { topic: String, body: Option<Value> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BucketChange {
    available: Option<f64>,
    restore_rate: Option<f64>,
    /// How long `restore_rate` holds.
    seconds: Option<u32>,
    rest_used: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FlowRun {
    handle: Option<String>,
    action_run_id: Option<String>,
    properties: Option<Value>,
    /// How often it is sent, as when Flow does not hear the answer.
    times: Option<u8>,
}

pub(crate) async fn perform(
    shared: SharedState,
    Path((domain, name)): Path<(String, String)>,
    body: Bytes,
) -> Reply {
    let action: Action = serde_json::from_value(json!({ name: parse::<Value>(&body)? }))?;
    let now = shared.timestamp();
    if let Action::Install { second_app, .. } = action {
        shared.world().turn_to_app(&domain, second_app == Some(true))?;
    }
    let outcome = if let Action::IdToken { .. } | Action::BuyerToken { .. } = action {
        // Asked for often, and changes nothing that needs saving.
        shared.world().shop_and_app(&domain).map(|(shop, app)| action.apply(shop, app, now))
    } else {
        shared.change_shop(&domain, |shop, app| {
            let announced = action.sends_webhooks();
            let outcome = action.apply(shop, app, now);
            if !announced {
                shop.events.clear();
            }
            outcome
        })
    };
    outcome.ok_or_else(|| Rejection::no_such_shop(&domain))?.map(Json)
}

impl Action {
    fn sends_webhooks(&self) -> bool {
        match self {
            Self::SetScopes { webhook, .. } | Self::Rename { webhook, .. } => webhook.unwrap_or(false),
            Self::Uninstall { webhook }
            | Self::NewOrder(NewOrder { webhook, .. })
            | Self::UpdateOrder(OrderChange { webhook, .. })
            | Self::SetFulfillmentOrder(HandlingChange { webhook, .. })
            | Self::FulfilOrder(Shipment { webhook, .. })
            | Self::CancelFulfillment(Cancellation { webhook, .. })
            | Self::EditOrder(OrderEdit { webhook, .. })
            | Self::NewProduct(NewProduct { webhook, .. })
            | Self::DeleteProduct(Choice { webhook, .. })
            | Self::SetStock(StockChange { webhook, .. })
            | Self::CancelOrder(Choice { webhook, .. })
            | Self::DeleteOrder(Choice { webhook, .. }) => webhook.unwrap_or(true),
            Self::UpdateProduct(change) => change.sends_webhooks(),
            _ => true,
        }
    }

    fn apply(self, shop: &mut Shop, app: &App, timestamp: Timestamp) -> Result<Value, Rejection> {
        let now = timestamp.as_second();
        let issue = Issue { app, secret: &app.secret, now };
        if matches!(self, Self::LegacyToken {} | Self::OfflinePair {}) && !shop.installed {
            shop.install(&app.scopes);
        }
        match self {
            Self::Install { scopes, .. } => shop.install(&scopes.unwrap_or_else(|| app.scopes_at_install())),
            Self::Uninstall { .. } => shop.uninstall(now),
            Self::ExpireAccessTokens {} => shop.tokens.expire_access_tokens(now),
            Self::RevokeRefreshTokens {} => shop.tokens.revoke_refresh_tokens(),
            Self::SetScopes { scopes, .. } => shop.change_scopes(scopes, now),
            Self::GrantScopes { scopes } => shop.consent(&scopes, now),
            Self::RemoveScope {} => return remove_scope(shop, now),
            Self::WithholdScopes { scopes } => shop.withheld_scopes = scopes,
            Self::SetUserScopes { .. } if shop.user_scopes.len() >= MAX_LIMITED_USERS => {
                return Err(format!("at most {MAX_LIMITED_USERS} users can be limited").into());
            }
            Self::SetUserScopes { user, scopes } => shop.user_scopes.extend([(user.0, scopes)]),
            Self::SetState { state } => shop.standing = state,
            Self::Rename { name, .. } => {
                shop.name = check_name(name)?;
                shop.updated_at = now;
                shop.announce("shop/update", payloads::shop(shop));
            }
            Self::SetBucket(change) => change.apply(shop, timestamp),
            Self::IdToken { user, age_seconds } => {
                let issued_at = now - i64::from(age_seconds.unwrap_or(0));
                let user = user.map_or(OWNER_ID, |id| id.0);
                return Ok(json!({ "token": app.id_token(&shop.domain(), user, issued_at) }));
            }
            Self::BuyerToken { customer } => {
                let customer = customer.map(|id| id.0);
                return Ok(
                    json!({ "token": buyer_token(app.signing_secret(), &shop.domain(), &app.client_id, customer, now) }),
                );
            }
            Self::RunFlow(run) => return run.apply(shop),
            Self::StaticToken { scopes } => {
                let holder = Holder::CustomApp(scopes.unwrap_or_else(|| app.scopes.clone()));
                let token = shop.tokens.issue(holder, None, issue);
                return Ok(json!({ "token": token, "webhook_secret": shop.custom_app_secret }));
            }
            Self::LegacyToken {} => {
                return Ok(json!({ "token": shop.tokens.issue_non_expiring(issue) }));
            }
            Self::OfflinePair {} => {
                let pair = shop.tokens.issue_pair(issue);
                return Ok(pair_reply(shop, &pair, now));
            }
            Self::NewOrder(order) => return orders::create(shop, &order, now),
            Self::UpdateOrder(change) => orders::update(shop, &change, now)?,
            Self::CancelOrder(choice) => orders::cancel(shop, choice.id, now)?,
            Self::DeleteOrder(choice) => orders::delete(shop, choice.id)?,
            Self::SeedOrders(seeding) => orders::seed(shop, &seeding, now)?,
            Self::EditOrder(edit) => orders::edit(shop, &edit, now)?,
            Self::NewProduct(product) => return products::create(shop, product, now),
            Self::UpdateProduct(change) => products::update(shop, change, now)?,
            Self::DeleteProduct(choice) => products::delete(shop, choice.id)?,
            Self::SeedProducts(seeding) => products::seed(shop, &seeding, now)?,
            Self::SetStock(change) => products::set_stock(shop, &change, now)?,
            Self::SetLocation(change) => products::set_location(shop, change)?,
            Self::SetBulk(plan) => shop.bulk.plan = plan,
            Self::SetFulfillmentOrder(change) => return fulfillment::set_handling(shop, change, now),
            Self::FulfilOrder(shipment) => return fulfillment::ship(shop, &shipment, now),
            Self::CancelFulfillment(choice) => return fulfillment::cancel(shop, &choice, now),
            Self::DenyFields { fields } => deny_fields(shop, &fields)?,
            Self::SetLocale { locale } => {
                if locale.len() > 35 || !locale.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-') {
                    return Err("a locale looks like de or pt-BR".into());
                }
                shop.staff_locale = Some(locale);
            }
            Self::SetDevelopmentStore { enabled } => shop.development_store = enabled,
            Self::ChoosePlan { plan_handle } => {
                return Ok(json!({ "return_path": shop.choose_hosted_plan(&plan_handle, app, now)? }));
            }
            Self::SendWebhook { topic, body } => send_webhook(shop, &topic, body, now)?,
        }
        Ok(json!({}))
    }
}

impl FlowRun {
    fn apply(self, shop: &mut Shop) -> Result<Value, Rejection> {
        if !shop.installed {
            return Err("Flow runs no action of an app that is not installed".into());
        }
        let (handle, run_id) = (
            self.handle.unwrap_or_else(|| "print-order".into()),
            self.action_run_id.unwrap_or_else(random_uuid),
        );
        let properties = self.properties.unwrap_or_else(|| {
            let newest = shop.orders.keys().next_back().map(|id| format!("gid://shopify/Order/{id}"));
            json!({ "order_id": newest, "copies": 1 })
        });
        (0..self.times.unwrap_or(1)).for_each(|_| shop.run_flow_action(&handle, &run_id, &properties));
        Ok(json!({ "name": handle, "action_run_id": run_id }))
    }
}

impl BucketChange {
    fn apply(self, shop: &mut Shop, now: Timestamp) {
        if let Some(rate) = self.restore_rate {
            let until = self.seconds.map_or(i64::MAX, |seconds| now.as_second() + i64::from(seconds));
            shop.limits.graphql.set_restore_rate(rate, until, now);
        }
        if let Some(available) = self.available {
            shop.limits.graphql.set_available(available, now);
        }
        if let Some(used) = self.rest_used {
            shop.limits.rest.set_available(REST_CALLS - used, now);
        }
    }
}

fn remove_scope(shop: &mut Shop, now: i64) -> Result<Value, Rejection> {
    let removed = shop.scopes.iter().next_back().cloned().ok_or("the app has no scope left")?;
    shop.change_scopes(shop.scopes.keeping(|scope| scope != removed), now);
    Ok(json!({ "name": removed }))
}

fn deny_fields(shop: &mut Shop, fields: &[String]) -> Result<(), Rejection> {
    if !fields.iter().all(|field| DENIABLE_FIELDS.contains(&field.as_str())) {
        return Err(format!("the fields that can be denied are {}", DENIABLE_FIELDS.join(", ")).into());
    }
    let denied = DENIABLE_FIELDS.into_iter().filter(|known| fields.iter().any(|field| field == known));
    shop.denied_fields = denied.map(str::to_owned).collect();
    Ok(())
}

fn send_webhook(shop: &mut Shop, topic: &str, body: Option<Value>, now: i64) -> Result<(), Rejection> {
    if !(1..=100).contains(&topic.len()) || !topic.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err("a topic looks like shop/update".into());
    }
    let body = body.or_else(|| payloads::default_body(topic, shop, now));
    shop.send_webhook(topic, &body.ok_or_else(|| format!("{topic} has no default body: pass one"))?);
    if shop.events.is_empty() {
        return Err(format!("nothing is subscribed to {topic}").into());
    }
    Ok(())
}
