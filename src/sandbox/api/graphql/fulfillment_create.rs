//! The mutations that make a fulfillment and change its tracking, and their refusals.

use std::collections::BTreeMap;

use async_graphql::{Context, ID, InputObject, Object, Result, SimpleObject};

use super::{
    common::{Url, UserError, parse_id, split},
    fulfillment::{Fulfillment, require_any_location},
    orders,
};
use crate::sandbox::{
    api::Caller,
    state::{
        Shop,
        fulfillment::{self, Stage, Tracking},
        orders::{Order, order_id_of},
    },
};

const MAX_TRACKING_BYTES: usize = 2048;

#[derive(InputObject)]
struct FulfillmentInput {
    #[graphql(validator(max_items = 250))]
    line_items_by_fulfillment_order: Vec<FulfillmentOrderLineItemsInput>,
    #[graphql(default_with = "Some(false)")]
    notify_customer: Option<bool>,
    tracking_info: Option<FulfillmentTrackingInput>,
}

#[derive(InputObject)]
struct FulfillmentOrderLineItemsInput {
    fulfillment_order_id: ID,
    #[graphql(validator(max_items = 250))]
    fulfillment_order_line_items: Option<Vec<FulfillmentOrderLineItemInput>>,
}

#[derive(InputObject)]
struct FulfillmentOrderLineItemInput {
    id: ID,
    quantity: i32,
}

#[derive(InputObject)]
struct FulfillmentTrackingInput {
    company: Option<String>,
    number: Option<String>,
    url: Option<Url>,
    #[graphql(validator(max_items = 250))]
    numbers: Option<Vec<String>>,
    #[graphql(validator(max_items = 250))]
    urls: Option<Vec<Url>>,
}

#[derive(SimpleObject)]
struct FulfillmentCreatePayload {
    fulfillment: Option<Fulfillment>,
    user_errors: Vec<UserError>,
}

#[derive(SimpleObject)]
struct FulfillmentTrackingInfoUpdatePayload {
    fulfillment: Option<Fulfillment>,
    user_errors: Vec<UserError>,
}

/// What is asked of one fulfillment order; no lines means all that remain.
struct Wanted {
    id: u64,
    lines: Vec<(u64, i32)>,
}

#[derive(Default)]
pub(super) struct FulfillmentMutations;

#[Object]
impl FulfillmentMutations {
    async fn fulfillment_create(
        &self,
        context: &Context<'_>,
        fulfillment: FulfillmentInput,
    ) -> Result<Option<FulfillmentCreatePayload>> {
        let caller = require_any_location(context, "write")?;
        let wanted = fulfillment.line_items_by_fulfillment_order.iter().map(parse_wanted);
        let wanted = wanted.collect::<Result<Vec<_>>>()?;
        let notify = fulfillment.notify_customer == Some(true);
        let outcome = caller.change(|shop, _| {
            let tracking = fulfillment.tracking_info.map(read_tracking).transpose()?;
            fulfil(shop, caller, &wanted, tracking, notify)
        })?;
        let (made, user_errors) = split(outcome);
        Ok(Some(FulfillmentCreatePayload { fulfillment: shown(caller, made)?, user_errors }))
    }

    async fn fulfillment_tracking_info_update(
        &self,
        context: &Context<'_>,
        fulfillment_id: ID,
        tracking_info_input: FulfillmentTrackingInput,
        notify_customer: Option<bool>,
    ) -> Result<Option<FulfillmentTrackingInfoUpdatePayload>> {
        let caller = require_any_location(context, "write")?;
        let (id, notify) = (parse_id("Fulfillment", &fulfillment_id)?, notify_customer == Some(true));
        let outcome = caller
            .change(|shop, _| retrack(shop, caller, id, read_tracking(tracking_info_input)?, notify))?;
        let (changed, user_errors) = split(outcome);
        Ok(Some(FulfillmentTrackingInfoUpdatePayload { fulfillment: shown(caller, changed)?, user_errors }))
    }
}

fn shown(caller: &Caller, record: Option<fulfillment::Fulfillment>) -> Result<Option<Fulfillment>> {
    let Some(record) = record else {
        return Ok(None);
    };
    Ok(orders::Order::visible(caller, order_id_of(record.id))?.map(|order| Fulfillment::new(&order, &record)))
}

fn parse_wanted(input: &FulfillmentOrderLineItemsInput) -> Result<Wanted> {
    let lines = input.fulfillment_order_line_items.iter().flatten();
    let lines = lines.map(|line| Ok((parse_id("FulfillmentOrderLineItem", &line.id)?, line.quantity)));
    Ok(Wanted {
        id: parse_id("FulfillmentOrder", &input.fulfillment_order_id)?,
        lines: lines.collect::<Result<_>>()?,
    })
}

fn refusal(message: &str) -> UserError {
    UserError::new(&["fulfillment"], message)
}

fn fulfil(
    shop: &mut Shop,
    caller: &Caller,
    wanted: &[Wanted],
    tracking: Option<Tracking>,
    notify: bool,
) -> Result<fulfillment::Fulfillment, UserError> {
    let first = wanted.first().ok_or_else(|| refusal("At least one fulfillment order must be given."))?;
    let order_id = order_id_of(first.id);
    let order = shop.orders.get_mut(&order_id).ok_or_else(|| refusal("Fulfillment order does not exist."))?;
    if wanted.iter().any(|each| order_id_of(each.id) != order_id) {
        return Err(refusal("All fulfillment orders must belong to the same order."));
    }
    if wanted.iter().any(|each| each.id != first.id) {
        return Err(refusal("All fulfillment orders must be assigned to the same location."));
    }
    let quantities = choose_quantities(order, caller, first.id, wanted)?;
    let fulfillment = order.fulfil(quantities, tracking, caller.shared.now());
    order.shipping_emails += u32::from(notify);
    shop.traffic.fulfillments += 1;
    shop.announce_fulfillment(order_id);
    Ok(fulfillment)
}

fn retrack(
    shop: &mut Shop,
    caller: &Caller,
    id: u64,
    tracking: Tracking,
    notify: bool,
) -> Result<fulfillment::Fulfillment, UserError> {
    let refusal = |message| UserError::new(&["fulfillmentId"], message);
    let (missing, now) = (|| refusal("Fulfillment does not exist."), caller.shared.now());
    let order = shop.orders.get_mut(&order_id_of(id)).ok_or_else(missing)?;
    let index = order.fulfillments.iter().position(|each| each.id == id).ok_or_else(missing)?;
    let parts = order.fulfillment_orders_of(&order.fulfillments[index]);
    if !parts.iter().all(|part| caller.scopes.allows(&part.handling.scope("write"))) {
        return Err(refusal("The api_client does not have access to the fulfillment."));
    }
    let fulfillment = &mut order.fulfillments[index];
    if fulfillment.cancelled {
        return Err(refusal("The fulfillment is cancelled."));
    }
    (fulfillment.tracking, fulfillment.changed_at) = (Some(tracking), Some(now));
    let changed = fulfillment.clone();
    order.shipping_emails += u32::from(notify);
    order.touch(now);
    shop.announce_order("orders/updated", order_id_of(id));
    Ok(changed)
}

/// Of several URLs, only the first is kept.
fn read_tracking(input: FulfillmentTrackingInput) -> Result<Tracking, UserError> {
    let refusal = |message| Err(UserError::new(&["fulfillment", "trackingInfo"], message));
    if (input.number.is_some() || input.url.is_some()) && (input.numbers.is_some() || input.urls.is_some()) {
        return refusal("Give either number and url, or numbers and urls.");
    }
    let mut numbers = input.number.into_iter().chain(input.numbers.into_iter().flatten());
    let tracking = Tracking {
        company: input.company,
        number: numbers.next(),
        url: input.url.into_iter().chain(input.urls.into_iter().flatten()).next().map(|url| url.0),
        more_numbers: numbers.collect(),
    };
    let texts = tracking.numbers().into_iter().chain(&tracking.company).chain(&tracking.url);
    if texts.map(String::len).max() > Some(MAX_TRACKING_BYTES) {
        return refusal("Tracking information is too long.");
    }
    let is_web_address =
        |text: &String| url::Url::parse(text).is_ok_and(|url| ["http", "https"].contains(&url.scheme()));
    if !tracking.url.iter().all(is_web_address) {
        return Err(UserError::new(&["fulfillment", "trackingInfo", "url"], "Tracking URL is invalid."));
    }
    Ok(tracking)
}

fn choose_quantities(
    order: &Order,
    caller: &Caller,
    id: u64,
    wanted: &[Wanted],
) -> Result<Vec<(u16, u32)>, UserError> {
    let part = order.fulfillment_orders().find(|part| part.id == id);
    let part = part.ok_or_else(|| refusal("Fulfillment order does not exist."))?;
    if !part.handling.is_the_apps_to_ship() || !caller.scopes.allows(&part.handling.scope("write")) {
        return Err(refusal("The api_client does not have access to the fulfillment order."));
    }
    let unfulfillable = match part.stage(caller.shared.now()) {
        Stage::Open | Stage::InProgress => None,
        Stage::OnHold => Some("on_hold"),
        Stage::Scheduled => Some("scheduled"),
        Stage::Incomplete => Some("incomplete"),
        Stage::Closed => Some("closed"),
    };
    if let Some(status) = unfulfillable {
        return Err(refusal(&format!("Fulfillment order {id} has an unfulfillable status= {status}.")));
    }
    let lines: Vec<_> = order.lines_at(part.location).collect();
    if wanted.iter().any(|each| each.lines.is_empty()) {
        let remaining = lines.iter().filter(|line| line.unfulfilled > 0);
        return Ok(remaining.map(|line| (line.index, line.unfulfilled)).collect());
    }
    let mut quantities = BTreeMap::new();
    for &(line_id, quantity) in wanted.iter().flat_map(|each| &each.lines) {
        let line = lines.iter().find(|line| line.fulfillment_line_id() == line_id);
        let line = line.ok_or_else(|| refusal("The fulfillment order line item does not exist."))?;
        let total: &mut u32 = quantities.entry(line.index).or_default();
        *total += u32::try_from(quantity)
            .ok()
            .filter(|quantity| (1..=line.unfulfilled - *total).contains(quantity))
            .ok_or_else(|| refusal("Invalid fulfillment order line item quantity requested."))?;
    }
    Ok(quantities.into_iter().collect())
}
