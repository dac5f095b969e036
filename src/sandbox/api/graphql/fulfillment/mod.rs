//! Fulfillment orders, as queries see them.

mod destination;
mod made;

use async_graphql::{Context, Enum, ID, Object, Result, SimpleObject};

use super::{
    common::{DateTime, caller, global_id, parse_id, require, require_orders},
    orders::{LineItem, Order},
    paging::Connection,
};
use crate::sandbox::{
    api::Caller,
    state::{
        fulfillment::{self, Stage},
        handling::{HoldReason, Obstacle, RequestStatus},
        orders::{Line, order_id_of},
    },
};
use destination::FulfillmentOrderDestination;
pub(super) use made::{Fulfillment, FulfillmentLineItem};

/// Any kind of location's scope opens the field, and each reaches only its own kind.
pub(super) fn require_any_location<'a>(context: &Context<'a>, access: &str) -> Result<&'a Caller> {
    let scope = |kind: &str| format!("{access}_{kind}_fulfillment_orders");
    let granted = &caller(context)?.scopes;
    let other = ["assigned", "third_party"].map(scope).into_iter().find(|scope| granted.allows(scope));
    require(context, &other.unwrap_or_else(|| scope("merchant_managed")))
}

pub(super) fn require_fulfillment_orders<'a>(context: &Context<'a>) -> Result<&'a Caller> {
    require_any_location(context, "read")
}

#[derive(Default)]
pub(super) struct FulfillmentQueries;

#[Object]
impl FulfillmentQueries {
    async fn fulfillment_order(&self, context: &Context<'_>, id: ID) -> Result<Option<FulfillmentOrder>> {
        let caller = require_fulfillment_orders(context)?;
        let id = parse_id("FulfillmentOrder", &id)?;
        let order = Order::visible(caller, order_id_of(id))?;
        Ok(order.and_then(|order| FulfillmentOrder::all_of(&order, caller).find(|each| each.part.id == id)))
    }

    async fn fulfillment(&self, context: &Context<'_>, id: ID) -> Result<Option<Fulfillment>> {
        let (caller, id) = (require_orders(context)?, parse_id("Fulfillment", &id)?);
        Ok(Order::visible(caller, order_id_of(id))?.and_then(|order| {
            let record = order.record.fulfillments.iter().find(|each| each.id == id)?;
            Some(Fulfillment::new(&order, record))
        }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum FulfillmentOrderAction {
    CancelFulfillmentOrder,
    CreateFulfillment,
    Hold,
    MarkAsOpen,
    Move,
    ReleaseHold,
    RequestCancellation,
    RequestFulfillment,
}

#[derive(SimpleObject)]
struct FulfillmentHold {
    id: ID,
    reason: HoldReason,
    display_reason: &'static str,
    reason_notes: Option<String>,
}

#[derive(SimpleObject)]
struct FulfillmentOrderSupportedAction {
    action: FulfillmentOrderAction,
}

#[derive(SimpleObject)]
struct FulfillmentOrderAssignedLocation {
    name: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum DeliveryMethodType {
    PickUp,
    Shipping,
}

#[derive(SimpleObject)]
struct DeliveryMethod {
    method_type: DeliveryMethodType,
}

#[derive(Clone, SimpleObject)]
pub(super) struct Attribute {
    key: &'static str,
    value: Option<&'static str>,
}

impl Attribute {
    pub fn all_of(line: &Line) -> Vec<Self> {
        line.custom_attributes().iter().map(|&(key, value)| Self { key, value: Some(value) }).collect()
    }
}

#[derive(Clone, SimpleObject)]
pub(super) struct FulfillmentOrderLineItem {
    id: ID,
    total_quantity: u32,
    remaining_quantity: u32,
    product_title: &'static str,
    variant_title: Option<&'static str>,
    sku: Option<&'static str>,
    line_item: LineItem,
}

#[derive(Clone)]
pub(super) struct FulfillmentOrder {
    order: Order,
    part: fulfillment::FulfillmentOrder,
    stage: Stage,
}

impl FulfillmentOrder {
    /// Those that the caller's scopes do not cover are left out, with no error.
    pub fn all_of(order: &Order, caller: &Caller) -> impl Iterator<Item = Self> {
        let now = caller.shared.now();
        let parts = order.record.fulfillment_orders();
        parts.filter(|part| caller.scopes.allows(&part.handling.scope("read"))).map(move |part| Self {
            order: order.clone(),
            stage: part.stage(now),
            part,
        })
    }
}

#[Object]
impl FulfillmentOrder {
    async fn id(&self) -> ID {
        global_id("FulfillmentOrder", self.part.id)
    }

    async fn order_id(&self) -> ID {
        global_id("Order", self.order.record.id)
    }

    async fn status(&self) -> Stage {
        self.stage
    }

    async fn request_status(&self) -> RequestStatus {
        self.part.handling.request.unwrap_or_default()
    }

    async fn fulfill_at(&self) -> Option<DateTime> {
        Some(DateTime::at(match self.part.handling.obstacle {
            Some(Obstacle::Scheduled { until }) => until,
            _ => self.order.record.created_at,
        }))
    }

    async fn fulfillment_holds(&self) -> Vec<FulfillmentHold> {
        match &self.part.handling.obstacle {
            Some(Obstacle::Hold { reason, notes }) if self.stage == Stage::OnHold => vec![FulfillmentHold {
                id: global_id("FulfillmentHold", self.part.id),
                reason: *reason,
                display_reason: reason.label(),
                reason_notes: notes.clone(),
            }],
            _ => Vec::new(),
        }
    }

    async fn supported_actions(&self) -> Vec<FulfillmentOrderSupportedAction> {
        use FulfillmentOrderAction as Action;
        let actions: &[Action] = match (self.stage, self.part.handling.request) {
            (Stage::Closed, _) => &[],
            (Stage::OnHold, _) => &[Action::ReleaseHold, Action::Hold],
            (Stage::Scheduled, _) => &[Action::MarkAsOpen],
            (Stage::Incomplete, None) => &[Action::Move],
            (Stage::Incomplete, Some(_)) => &[Action::RequestFulfillment, Action::Move],
            (_, None) => &[Action::CreateFulfillment, Action::Hold],
            (_, Some(_)) if self.part.handling.is_the_apps_to_ship() => &[Action::CreateFulfillment],
            (_, Some(RequestStatus::Submitted | RequestStatus::CancellationRequested)) => {
                &[Action::CancelFulfillmentOrder]
            }
            (_, Some(request)) if request.is_under_way() => &[Action::RequestCancellation],
            (_, Some(_)) if self.part.handling.is_unexplained => &[Action::Hold],
            (_, Some(_)) => &[Action::RequestFulfillment, Action::Hold],
        };
        actions.iter().map(|&action| FulfillmentOrderSupportedAction { action }).collect()
    }

    async fn assigned_location(&self) -> FulfillmentOrderAssignedLocation {
        FulfillmentOrderAssignedLocation { name: self.part.location_name() }
    }

    async fn delivery_method(&self) -> Option<DeliveryMethod> {
        let is_pickup = self.part.handling.is_pickup;
        let method_type = if is_pickup { DeliveryMethodType::PickUp } else { DeliveryMethodType::Shipping };
        (!self.order.record.needs_no_shipping).then_some(DeliveryMethod { method_type })
    }

    async fn destination(&self) -> Option<FulfillmentOrderDestination> {
        let order = &self.order.record;
        (!order.needs_no_shipping).then(|| FulfillmentOrderDestination::of(order))
    }

    async fn line_items(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentOrderLineItem>> {
        let lines = self.order.record.lines_at(self.part.location).map(|line| FulfillmentOrderLineItem {
            id: global_id("FulfillmentOrderLineItem", line.fulfillment_line_id()),
            total_quantity: line.shippable,
            remaining_quantity: if self.part.closed { 0 } else { line.unfulfilled },
            product_title: line.product.title,
            variant_title: line.product.variant,
            sku: Some(line.product.sku),
            line_item: LineItem::new(&line, &self.order),
        });
        Connection::page(context, lines, first, after)
    }
}
