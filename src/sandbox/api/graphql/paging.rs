//! Connections, paged forwards.

use async_graphql::{OutputType, Result, SimpleObject};

use super::{
    fulfillment::{FulfillmentOrder, FulfillmentOrderLineItem},
    orders::{LineItem, Order},
    webhooks::WebhookSubscription,
};
use crate::sandbox::api::{
    MAX_PAGE_SIZE,
    order_search::{decode_cursor, encode_cursor},
};

#[derive(SimpleObject)]
struct PageInfo {
    has_next_page: bool,
    has_previous_page: bool,
    start_cursor: Option<String>,
    end_cursor: Option<String>,
}

#[derive(SimpleObject)]
#[graphql(
    concrete(name = "OrderEdge", params(Order)),
    concrete(name = "LineItemEdge", params(LineItem)),
    concrete(name = "FulfillmentOrderEdge", params(FulfillmentOrder)),
    concrete(name = "FulfillmentOrderLineItemEdge", params(FulfillmentOrderLineItem)),
    concrete(name = "WebhookSubscriptionEdge", params(WebhookSubscription))
)]
pub(super) struct Edge<T: OutputType> {
    pub cursor: String,
    pub node: T,
}

#[derive(SimpleObject)]
#[graphql(
    concrete(name = "OrderConnection", params(Order)),
    concrete(name = "LineItemConnection", params(LineItem)),
    concrete(name = "FulfillmentOrderConnection", params(FulfillmentOrder)),
    concrete(name = "FulfillmentOrderLineItemConnection", params(FulfillmentOrderLineItem)),
    concrete(name = "WebhookSubscriptionConnection", params(WebhookSubscription))
)]
pub(super) struct Connection<T: OutputType>
where
    Edge<T>: OutputType,
{
    nodes: Vec<T>,
    edges: Vec<Edge<T>>,
    page_info: PageInfo,
}

impl<T: OutputType + Clone> Connection<T>
where
    Edge<T>: OutputType,
{
    pub fn new(edges: Vec<Edge<T>>, has_previous_page: bool, has_next_page: bool) -> Self {
        Self {
            nodes: edges.iter().map(|edge| edge.node.clone()).collect(),
            page_info: PageInfo {
                has_next_page,
                has_previous_page,
                start_cursor: edges.first().map(|edge| edge.cursor.clone()),
                end_cursor: edges.last().map(|edge| edge.cursor.clone()),
            },
            edges,
        }
    }

    /// One page of a short list.
    pub fn page(items: impl Iterator<Item = T>, first: Option<i32>, after: Option<String>) -> Result<Self> {
        let size = page_size(first)?;
        let start = after.map_or(Some(0), |cursor| decode_cursor(&cursor)).ok_or("Invalid cursor")?;
        let mut rest = items.enumerate().skip(start);
        let edges =
            rest.by_ref().take(size).map(|(index, node)| Edge { cursor: encode_cursor(&(index + 1)), node });
        Ok(Self::new(edges.collect(), start > 0, rest.next().is_some()))
    }
}

pub(super) fn page_size(first: Option<i32>) -> Result<usize> {
    let first = first.ok_or("you must provide one of first or last")?;
    let size = usize::try_from(first).ok().filter(|size| *size <= MAX_PAGE_SIZE);
    Ok(size.ok_or("first must be between 0 and 250")?)
}
