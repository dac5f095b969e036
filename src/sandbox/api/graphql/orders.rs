//! Orders and their line items.

use std::sync::Arc;

use async_graphql::{ComplexObject, Context, Enum, ID, Object, Result, SimpleObject};

use super::{
    common::{
        Count, DateTime, MoneyBag, UnsignedInt64, caller, global_id, parse_id, require, require_orders,
    },
    fulfillment::{Attribute, Fulfillment, FulfillmentOrder, require_fulfillment_orders},
    paging::{Connection, Listing, page_size},
    products::{self, Product, ProductVariant},
};
use crate::sandbox::{
    api::{
        Caller,
        search::{Field, Filter},
    },
    state::{
        Shop,
        fulfillment::{Progress, Stage},
        money::Currency,
        orders::{self, FinancialStatus, Line, visible_since},
    },
};

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum OrderDisplayFulfillmentStatus {
    Unfulfilled,
    PartiallyFulfilled,
    Fulfilled,
    FulfillmentNotRequired,
    OnHold,
    Scheduled,
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum OrderSortKeys {
    CreatedAt,
    Id,
    OrderNumber,
    ProcessedAt,
    UpdatedAt,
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
        #[graphql(default_with = "Some(OrderSortKeys::ProcessedAt)")] sort_key: Option<OrderSortKeys>,
        #[graphql(default_with = "Some(false)")] reverse: Option<bool>,
    ) -> Result<Connection<Order>> {
        let caller = require_orders(context)?;
        let sort = match sort_key {
            Some(OrderSortKeys::UpdatedAt) => Field::UpdatedAt,
            Some(OrderSortKeys::Id | OrderSortKeys::OrderNumber) => Field::Id,
            Some(OrderSortKeys::CreatedAt | OrderSortKeys::ProcessedAt) | None => Field::CreatedAt,
        };
        let listing = Listing { first, after, query, sort, reverse };
        let since = visible_since(&caller.scopes, caller.shared.now());
        caller.read(|shop, app| {
            listing.page(context, app, shop.orders_since(since), |each| Order::new(shop, each))
        })?
    }

    async fn order(&self, context: &Context<'_>, id: ID) -> Result<Option<Order>> {
        Order::find(context, &id)
    }

    async fn orders_count(
        &self,
        context: &Context<'_>,
        query: Option<String>,
        #[graphql(default_with = "Some(10_000)")] limit: Option<i32>,
    ) -> Result<Option<Count>> {
        let caller = require(context, "read_orders")?;
        let filter = Filter::parse(&query.unwrap_or_default())?;
        let since = visible_since(&caller.scopes, caller.shared.now());
        Count::up_to(caller.read(|shop, _| filter.apply(shop.orders_since(since)).count())?, limit)
    }
}

#[derive(Clone)]
pub(super) struct Order {
    pub record: Arc<orders::Order>,
    pub currency: Currency,
}

impl Order {
    pub fn find(context: &Context<'_>, id: &ID) -> Result<Option<Self>> {
        let caller = require_orders(context)?;
        Self::visible(caller, parse_id("Order", id)?)
    }

    pub fn visible(caller: &Caller, id: u64) -> Result<Option<Self>> {
        let since = visible_since(&caller.scopes, caller.shared.now());
        caller.read(|shop, _| {
            let order = shop.orders.get(&id).filter(|order| order.created_at >= since)?;
            Some(Self::new(shop, order))
        })
    }

    fn money(&self, units: u64) -> MoneyBag {
        MoneyBag::new(units, self.currency, self.record.presentment_currency)
    }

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
    pub async fn id(&self) -> ID {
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
        DateTime::at(self.record.placed_at())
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
        self.record.is_test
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

    async fn display_fulfillment_status(
        &self,
        context: &Context<'_>,
    ) -> Result<OrderDisplayFulfillmentStatus> {
        let now = caller(context)?.shared.now();
        let all_left_is = |stage| {
            let mut left = self.record.fulfillment_orders().filter(|part| !part.closed).peekable();
            left.peek().is_some() && left.all(|part| part.stage(now) == stage)
        };
        Ok(match self.record.progress() {
            _ if self.record.has_nothing_to_ship() => OrderDisplayFulfillmentStatus::FulfillmentNotRequired,
            Progress::Fulfilled => OrderDisplayFulfillmentStatus::Fulfilled,
            _ if all_left_is(Stage::OnHold) => OrderDisplayFulfillmentStatus::OnHold,
            _ if all_left_is(Stage::Scheduled) => OrderDisplayFulfillmentStatus::Scheduled,
            Progress::PartiallyFulfilled => OrderDisplayFulfillmentStatus::PartiallyFulfilled,
            Progress::Unfulfilled => OrderDisplayFulfillmentStatus::Unfulfilled,
        })
    }

    async fn currency_code(&self) -> Currency {
        self.currency
    }

    async fn presentment_currency_code(&self) -> Currency {
        self.record.presentment_currency.unwrap_or(self.currency)
    }

    async fn total_price_set(&self) -> Result<MoneyBag> {
        if self.record.is_broken {
            return Err("Internal error. Looks like something went wrong on our end.".into());
        }
        Ok(self.money(self.record.total()))
    }

    async fn current_total_price_set(&self) -> MoneyBag {
        self.money(self.record.current_total())
    }

    async fn customer(&self, context: &Context<'_>) -> Result<Option<Customer>> {
        require(context, "read_customers")?;
        let id = self.record.customer_id;
        Ok(Some(Customer {
            id: global_id("Customer", id),
            legacy_resource_id: UnsignedInt64(id.to_string()),
        }))
    }

    async fn line_items(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<LineItem>> {
        Connection::page(context, self.record.lines().map(|line| LineItem::new(&line, self)), first, after)
    }

    async fn fulfillments(&self, first: Option<i32>) -> Result<Vec<Fulfillment>> {
        let size = if first.is_some() { page_size(first)? } else { usize::MAX };
        Ok(self.record.fulfillments.iter().take(size).map(|each| Fulfillment::new(self, each)).collect())
    }

    async fn fulfillment_orders(
        &self,
        context: &Context<'_>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Connection<FulfillmentOrder>> {
        let caller = require_fulfillment_orders(context)?;
        Connection::page(context, FulfillmentOrder::all_of(self, caller), first, after)
    }
}

#[derive(Clone, SimpleObject)]
#[graphql(complex)]
pub(super) struct LineItem {
    #[graphql(skip)]
    product_number: u64,
    id: ID,
    name: String,
    title: &'static str,
    variant_title: Option<&'static str>,
    sku: Option<&'static str>,
    quantity: u32,
    current_quantity: u32,
    unfulfilled_quantity: u32,
    non_fulfillable_quantity: u32,
    original_unit_price_set: MoneyBag,
    custom_attributes: Vec<Attribute>,
}

impl LineItem {
    pub fn new(line: &Line, order: &Order) -> Self {
        let product = &line.product;
        Self {
            product_number: product.number,
            id: global_id("LineItem", line.id),
            name: product
                .variant
                .map_or_else(|| product.title.into(), |variant| format!("{} - {variant}", product.title)),
            title: product.title,
            variant_title: product.variant,
            sku: Some(product.sku),
            quantity: line.quantity,
            current_quantity: line.current,
            unfulfilled_quantity: line.unfulfilled,
            non_fulfillable_quantity: line.quantity - line.shippable,
            original_unit_price_set: order.money(product.price),
            custom_attributes: Attribute::all_of(line),
        }
    }
}

/// Both become null when the product is deleted, and the order's `updatedAt` stays.
#[ComplexObject]
impl LineItem {
    async fn product(&self, context: &Context<'_>) -> Result<Option<Product>> {
        require(context, products::SCOPE)?
            .read(|shop, _| Some(Product::new(shop, shop.sold_as(self.product_number).0?)))
    }

    async fn variant(&self, context: &Context<'_>) -> Result<Option<ProductVariant>> {
        require(context, products::SCOPE)?
            .read(|shop, _| ProductVariant::of(shop, shop.sold_as(self.product_number).1?.id))
    }
}
