//! Orders and their line items.

use std::sync::Arc;

use async_graphql::{Context, Enum, ID, MaybeUndefined, Object, Result, SimpleObject};

use super::{
    common::{DateTime, MoneyBag, UnsignedInt64, global_id, parse_id, require},
    fulfillment::{Fulfillment, FulfillmentOrder},
    paging::{Connection, Edge, page_size},
};
use crate::sandbox::{
    api::order_search::{Field, Filter, Search, decode_cursor, encode_cursor},
    state::{
        Shop,
        fulfillment::Progress,
        money::Currency,
        orders::{self, FinancialStatus, Line, visible_since},
    },
};

const DEFAULT_COUNT_LIMIT: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum OrderSortKeys {
    CreatedAt,
    Id,
    OrderNumber,
    ProcessedAt,
    UpdatedAt,
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum CountPrecision {
    AtLeast,
    Exact,
}

#[derive(SimpleObject)]
struct Count {
    count: usize,
    precision: CountPrecision,
}

#[derive(Default)]
pub(super) struct OrderQueries;

#[Object]
impl OrderQueries {
    async fn orders(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
        query: Option<String>,
        sort_key: Option<OrderSortKeys>,
        reverse: Option<bool>,
    ) -> Result<Connection<Order>> {
        let caller = require(context, "read_orders")?;
        let search = Search {
            size: page_size(first)?,
            filter: Filter::parse(&query.unwrap_or_default())?,
            after: after.map(|cursor| decode_cursor(&cursor).ok_or("Invalid cursor")).transpose()?,
            reverse: reverse.unwrap_or(false),
            sort: match sort_key {
                Some(OrderSortKeys::UpdatedAt) => Field::UpdatedAt,
                Some(OrderSortKeys::Id | OrderSortKeys::OrderNumber) => Field::Id,
                Some(OrderSortKeys::CreatedAt | OrderSortKeys::ProcessedAt) | None => Field::CreatedAt,
            },
        };
        let since = visible_since(&caller.scopes, caller.shared.now());
        caller.read(|shop, app| {
            let found = search.run(shop, since, app.paging_limit)?;
            let edges = found
                .orders
                .iter()
                .map(|(cursor, order)| Edge { cursor: encode_cursor(cursor), node: Order::new(shop, order) });
            Ok(Connection::new(edges.collect(), search.after.is_some(), found.has_more))
        })?
    }

    async fn order(&self, context: &Context<'_>, id: ID) -> Result<Option<Order>> {
        let caller = require(context, "read_orders")?;
        let id = parse_id("Order", &id)?;
        let since = visible_since(&caller.scopes, caller.shared.now());
        caller.read(|shop, _| {
            let order = shop.orders.get(&id).filter(|order| order.created_at >= since)?;
            Some(Order::new(shop, order))
        })
    }

    async fn orders_count(
        &self,
        context: &Context<'_>,
        query: Option<String>,
        limit: MaybeUndefined<i32>,
    ) -> Result<Option<Count>> {
        let caller = require(context, "read_orders")?;
        let filter = Filter::parse(&query.unwrap_or_default())?;
        let limit = match limit {
            MaybeUndefined::Undefined => DEFAULT_COUNT_LIMIT,
            MaybeUndefined::Null => usize::MAX,
            MaybeUndefined::Value(limit) => {
                usize::try_from(limit).map_err(|_| "limit must not be negative")?
            }
        };
        let since = visible_since(&caller.scopes, caller.shared.now());
        let count = caller.read(|shop, _| filter.apply(shop, since).count())?;
        let precision = if count > limit { CountPrecision::AtLeast } else { CountPrecision::Exact };
        Ok(Some(Count { count: count.min(limit), precision }))
    }
}

#[derive(Clone)]
pub(super) struct Order {
    pub record: Arc<orders::Order>,
    pub currency: Currency,
}

impl Order {
    fn new(shop: &Shop, order: &orders::Order) -> Self {
        Self { record: Arc::new(order.clone()), currency: shop.currency }
    }
}

#[derive(SimpleObject)]
struct Customer {
    id: ID,
    legacy_resource_id: UnsignedInt64,
}

#[Object]
impl Order {
    async fn id(&self) -> ID {
        global_id("Order", self.record.id)
    }

    async fn legacy_resource_id(&self) -> UnsignedInt64 {
        UnsignedInt64(self.record.id.to_string())
    }

    async fn name(&self) -> String {
        self.record.name()
    }

    async fn created_at(&self) -> DateTime {
        DateTime::at(self.record.created_at)
    }

    async fn processed_at(&self) -> DateTime {
        DateTime::at(self.record.created_at)
    }

    async fn updated_at(&self) -> DateTime {
        DateTime::at(self.record.updated_at)
    }

    async fn cancelled_at(&self) -> Option<DateTime> {
        self.record.cancelled_at.map(DateTime::at)
    }

    async fn closed_at(&self) -> Option<DateTime> {
        self.record.closed_at.map(DateTime::at)
    }

    async fn test(&self) -> bool {
        false
    }

    async fn note(&self) -> Option<&str> {
        self.record.note.as_deref()
    }

    async fn tags(&self) -> &[String] {
        &self.record.tags
    }

    async fn display_financial_status(&self) -> Option<FinancialStatus> {
        Some(self.record.financial_status)
    }

    async fn display_fulfillment_status(&self) -> Progress {
        self.record.progress()
    }

    async fn currency_code(&self) -> Currency {
        self.currency
    }

    async fn total_price_set(&self) -> MoneyBag {
        MoneyBag::new(self.record.total(), self.currency)
    }

    async fn current_total_price_set(&self) -> MoneyBag {
        MoneyBag::new(self.record.current_total(), self.currency)
    }

    async fn customer(&self, context: &Context<'_>) -> Result<Option<Customer>> {
        require(context, "read_customers")?;
        let id = self.record.customer_id;
        Ok(Some(Customer {
            id: global_id("Customer", id),
            legacy_resource_id: UnsignedInt64(id.to_string()),
        }))
    }

    async fn line_items(&self, first: Option<i32>, after: Option<String>) -> Result<Connection<LineItem>> {
        Connection::page(self.record.lines().map(|line| LineItem::new(&line, self.currency)), first, after)
    }

    async fn fulfillments(&self, first: Option<i32>) -> Result<Vec<Fulfillment>> {
        let size = if first.is_some() { page_size(first)? } else { usize::MAX };
        Ok(self.record.fulfillments.iter().take(size).map(|each| Fulfillment(each.clone())).collect())
    }

    async fn fulfillment_orders(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentOrder>> {
        require(context, "read_merchant_managed_fulfillment_orders")?;
        let parts =
            self.record.fulfillment_orders().map(|part| FulfillmentOrder { order: self.clone(), part });
        Connection::page(parts, first, after)
    }
}

#[derive(Clone, SimpleObject)]
pub(super) struct LineItem {
    id: ID,
    name: String,
    title: &'static str,
    variant_title: Option<&'static str>,
    sku: Option<&'static str>,
    quantity: u32,
    current_quantity: u32,
    unfulfilled_quantity: u32,
    original_unit_price_set: MoneyBag,
}

impl LineItem {
    pub fn new(line: &Line, currency: Currency) -> Self {
        let product = &line.product;
        Self {
            id: global_id("LineItem", line.id),
            name: product
                .variant
                .map_or_else(|| product.title.into(), |variant| format!("{} - {variant}", product.title)),
            title: product.title,
            variant_title: product.variant,
            sku: Some(product.sku),
            quantity: line.quantity,
            current_quantity: line.quantity,
            unfulfilled_quantity: line.unfulfilled,
            original_unit_price_set: MoneyBag::new(product.price, currency),
        }
    }
}
