//! Orders, as the Admin API gives them.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Nodes, Paging};
use crate::{
    model::{
        money::Money,
        order::{Customer, Line, Order, OrderState, line_title, parse_id},
        text::one_line,
    },
    shopify::admin::{Admin, AdminError},
};

/// With the first page, these come to [`MOST_LINES`](crate::model::order::MOST_LINES).
const MORE_LINES: Paging =
    Paging { query: include_str!("order_lines.graphql"), connection: "/order/lineItems", most_pages: 4 };

/// Which orders to page through, from the highest id down.
pub(crate) struct OrderFilter {
    pub updated_since: Option<Timestamp>,
    pub below_id: Option<i64>,
    /// Takes `read_customers`.
    pub with_customers: bool,
}

pub(crate) struct OrdersPage {
    pub orders: Vec<Order>,
    /// None on the last page.
    pub next: Option<String>,
}

pub(crate) struct WholeOrder {
    pub order: Order,
    pub shipments: Vec<Shipment>,
    /// How many items are left to ship, from any location.
    pub unshipped: i64,
}

/// A fulfilment that has been made.
pub(crate) struct Shipment {
    pub created_at: Timestamp,
    pub items: i64,
    pub tracking: Vec<Tracking>,
}

#[derive(Clone, Default, Deserialize, serde::Serialize)]
pub(crate) struct Tracking {
    pub company: Option<String>,
    pub number: Option<String>,
    pub url: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct OrderNode {
    legacy_resource_id: String,
    name: String,
    created_at: Timestamp,
    updated_at: Timestamp,
    cancelled_at: Option<Timestamp>,
    closed_at: Option<Timestamp>,
    display_financial_status: Option<String>,
    display_fulfillment_status: Option<String>,
    total_price_set: MoneyBag,
    customer: Option<CustomerNode>,
    line_items: Option<Nodes<LineNode>>,
    #[serde(default)]
    fulfillments: Vec<FulfillmentNode>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct CustomerNode {
    legacy_resource_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct MoneyBag {
    shop_money: MoneyNode,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct MoneyNode {
    amount: String,
    currency_code: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineNode {
    title: String,
    variant_title: Option<String>,
    sku: Option<String>,
    quantity: i64,
    #[serde(default)]
    unfulfilled_quantity: i64,
    #[serde(default)]
    non_fulfillable_quantity: i64,
    original_unit_price_set: MoneyBag,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct FulfillmentNode {
    created_at: Timestamp,
    status: String,
    total_quantity: i64,
    tracking_info: Vec<Tracking>,
}

impl MoneyBag {
    fn money(&self) -> Option<Money> {
        Money::new(&self.shop_money.amount, &self.shop_money.currency_code)
    }
}

impl OrderNode {
    /// `knows_customer` is whether a null customer means that there is none.
    fn order(&self, knows_customer: bool) -> Result<Order, AdminError> {
        let status =
            |status: &Option<String>| one_line(status.as_deref().unwrap_or_default(), 60).to_lowercase();
        let fulfilment = status(&self.display_fulfillment_status);
        let line = |node: &LineNode| Line {
            title: line_title(Some(&node.title), node.variant_title.as_deref()),
            sku: one_line(node.sku.as_deref().unwrap_or_default(), 255),
            quantity: node.quantity,
            price: node.original_unit_price_set.money(),
        };
        let customer = self.customer.as_ref().and_then(|node| parse_id("Customer", &node.legacy_resource_id));
        let absent = if knows_customer { Customer::Nobody } else { Customer::Unknown };
        Ok(Order {
            id: parse_id("Order", &self.legacy_resource_id).ok_or_else(|| unexpected("id"))?,
            name: one_line(&self.name, 255),
            state: OrderState::of(self.cancelled_at.is_some(), self.closed_at.is_some(), &fulfilment),
            created_at: self.created_at,
            updated_at: self.updated_at,
            payment: status(&self.display_financial_status),
            fulfilment,
            total: self.total_price_set.money().ok_or_else(|| unexpected("total"))?,
            customer: customer.map_or(absent, Customer::Known),
            lines: self.line_items.as_ref().map(|lines| lines.nodes.iter().map(line).collect()),
        })
    }
}

fn unexpected(field: &str) -> AdminError {
    AdminError::Refused {
        status: 200,
        message: format!("an order whose {field} cannot be read"),
        request_id: None,
    }
}

pub(super) fn order_gid(id: i64) -> String {
    format!("gid://shopify/Order/{id}")
}

impl Admin {
    pub(crate) async fn order_count(&self) -> Result<i64, AdminError> {
        let data: Value = self.graphql(include_str!("order_total.graphql"), Value::Null).await?.decode()?;
        Ok(data["ordersCount"]["count"].as_i64().unwrap_or(0))
    }

    pub(crate) async fn orders_page(
        &self,
        filter: &OrderFilter,
        after: Option<&str>,
    ) -> Result<OrdersPage, AdminError> {
        let terms = [
            filter.updated_since.map(|since| format!("updated_at:>='{since:.0}'")),
            filter.below_id.map(|id| format!("id:<{id}")),
        ];
        let terms = terms.into_iter().flatten().reduce(|left, right| format!("{left} AND {right}"));
        let variables = json!({ "filter": terms, "after": after, "customers": filter.with_customers });
        let reply = self.graphql(include_str!("orders_page.graphql"), variables).await?;
        // Customers come back null, with errors, for an app that is not approved to see them.
        let knows_customers = filter.with_customers && reply.errors.is_empty();
        let Nodes { nodes, page_info } = reply.decode_partial::<Nodes<OrderNode>>("/orders")?;
        Ok(OrdersPage {
            orders: nodes.iter().map(|node| node.order(knows_customers)).collect::<Result<_, _>>()?,
            next: page_info.end_cursor.filter(|_| page_info.has_next_page),
        })
    }

    /// None if Shopify has no such order, or hides it for its age.
    pub(crate) async fn order(&self, id: i64, with_customer: bool) -> Result<Option<WholeOrder>, AdminError> {
        let variables = json!({ "id": order_gid(id), "customers": with_customer });
        let reply = self.graphql(include_str!("order.graphql"), variables).await?;
        let knows_customer = with_customer && reply.errors.is_empty();
        if reply.data["order"].is_null() {
            return reply.decode_at::<()>("/order").map(|()| None);
        }
        let mut node: OrderNode = reply.decode_partial("/order")?;
        if let Some(lines) = &mut node.line_items {
            lines.complete(self, &order_gid(id), &MORE_LINES).await?;
        }
        let shipments =
            node.fulfillments.iter().filter(|made| made.status == "SUCCESS").map(|made| Shipment {
                created_at: made.created_at,
                items: made.total_quantity,
                tracking: made.tracking_info.clone(),
            });
        // Tips and refunded items are never fulfilled.
        let left = |line: &LineNode| {
            line.unfulfilled_quantity.min(line.quantity.saturating_sub(line.non_fulfillable_quantity))
        };
        let unshipped =
            node.line_items.iter().flat_map(|lines| &lines.nodes).map(left).fold(0, i64::saturating_add);
        Ok(Some(WholeOrder { order: node.order(knows_customer)?, shipments: shipments.collect(), unshipped }))
    }
}
