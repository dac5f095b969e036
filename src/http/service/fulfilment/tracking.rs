//! Tracking: reading it from a request, and correcting it.

use axum::{Json, body::Body};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Changes, LARGEST_BODY, order_id};
use crate::{
    fulfilment::{Failure, live},
    gateway::Gateway,
    http::{
        Site,
        limits::{Sender, body},
        problem::{ApiProblem, Reply},
        service::{Nothing, Parameters, admin::parse},
    },
    model::order::parse_id,
    shopify::operations::{
        bare_id,
        shipments::{Made, NewTracking},
    },
};

const MOST_NUMBERS: usize = 50;
const LONGEST_TEXT: usize = 255;
const LONGEST_URL: usize = 2000;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TrackingInput {
    /// The carrier. For one that Shopify knows by exactly this name, it makes the link by itself.
    company: Option<String>,
    number: Option<String>,
    /// In place of `number`, for up to 50 boxes.
    numbers: Option<Vec<String>>,
    /// It needs a number.
    url: Option<String>,
}

/// The whole of the new tracking, with `number` or `numbers`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TrackingUpdate {
    company: Option<String>,
    number: Option<String>,
    numbers: Option<Vec<String>>,
    url: Option<String>,
    /// Whether Shopify emails the customer. It does not unless this is true.
    notify_customer: Option<bool>,
}

#[derive(Clone, Serialize, ToSchema)]
pub(super) struct Tracking {
    #[schema(required)]
    company: Option<String>,
    numbers: Vec<String>,
    #[schema(required)]
    url: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct TrackedFulfillment {
    id: String,
    /// Shopify's own, in lower case, such as `success` or `cancelled`.
    status: String,
    #[schema(value_type = String, format = DateTime)]
    created_at: Timestamp,
    tracking: Tracking,
}

/// None if it is blank. A text that is too long is refused, since a shortened one would track nothing.
fn filled(text: Option<String>, name: &str, longest: usize) -> Reply<Option<String>> {
    let text = text.as_deref().unwrap_or_default().trim();
    if text.chars().count() > longest || text.contains(char::is_control) {
        let detail = format!("the tracking's {name} must be one line of at most {longest} characters");
        return Err(ApiProblem::bad_request(detail));
    }
    Ok((!text.is_empty()).then(|| text.to_owned()))
}

impl TrackingInput {
    /// None if every field is blank.
    pub(super) fn checked(self) -> Reply<Option<NewTracking>> {
        let refuse = |detail: &str| Err(ApiProblem::bad_request(detail));
        let given = match (self.number, self.numbers) {
            (Some(_), Some(_)) => return refuse("the tracking has both number and numbers: give only one"),
            (_, Some(numbers)) if numbers.len() > MOST_NUMBERS => {
                return refuse(&format!("a fulfilment has at most {MOST_NUMBERS} tracking numbers"));
            }
            (number, numbers) => numbers.unwrap_or_else(|| Vec::from_iter(number)),
        };
        let mut numbers = Vec::new();
        for number in given {
            numbers.extend(filled(Some(number), "number", LONGEST_TEXT)?);
        }
        let url = filled(self.url, "url", LONGEST_URL)?;
        let is_web_address = |text: &String| {
            url::Url::parse(text).is_ok_and(|url| ["http", "https"].contains(&url.scheme()) && url.has_host())
        };
        if !url.iter().all(is_web_address) {
            return refuse("the tracking's url must be a whole address that starts with https:// or http://");
        }
        if url.is_some() && numbers.is_empty() {
            return refuse("Shopify takes a tracking url only with a number: give number or numbers too");
        }
        let tracking = NewTracking { company: filled(self.company, "company", LONGEST_TEXT)?, numbers, url };
        Ok(Some(tracking).filter(|tracking| *tracking != NewTracking::default()))
    }
}

impl From<NewTracking> for Tracking {
    fn from(NewTracking { company, numbers, url }: NewTracking) -> Self {
        Self { company, numbers, url }
    }
}

impl From<Made> for TrackedFulfillment {
    fn from(made: Made) -> Self {
        let boxes = || made.tracking_info.iter();
        Self {
            id: bare_id(&made.id).to_owned(),
            status: made.status.to_lowercase(),
            created_at: made.created_at,
            tracking: Tracking {
                company: boxes().find_map(|each| each.company.clone()),
                numbers: boxes().filter_map(|each| each.number.clone()).collect(),
                url: boxes().find_map(|each| each.url.clone()),
            },
        }
    }
}

/// Replace a fulfilment's tracking
#[utoipa::path(
    put, path = "/v1/shops/{shop}/orders/{id}/fulfillments/{fulfillment_id}/tracking", tag = "Fulfilment",
    operation_id = "updateTracking", request_body = TrackingUpdate,
    params(
        ("shop" = String, Path, description = "Its myshopify.com domain, or just its name"),
        ("id" = String, Path, description = "The order's id"),
        ("fulfillment_id" = String, Path),
    ),
    security(("api_key" = []), ("api_key_header" = [])),
    responses(
        (status = 200, description = "The fulfilment, as Shopify has it now", body = TrackedFulfillment),
        (status = "default", description = "What went wrong, and what to do", body = ApiProblem, content_type = "application/problem+json"),
    ),
)]
pub(super) async fn update(
    site: Site,
    gateway: Gateway,
    Parameters((shop, order, fulfilment), Nothing {}): Parameters<(String, String, String), Nothing>,
    body: Body,
) -> Reply<Json<TrackedFulfillment>> {
    let shop = gateway.connected_shop(&shop).await?;
    gateway.require_write()?;
    let ids = (order_id(&order)?, parse_id("Fulfillment", &fulfilment).ok_or(Failure::NoSuchFulfilment)?);
    let TrackingUpdate { company, number, numbers, url, notify_customer } = {
        let body = body::read(&site, Sender::Keys(gateway.key.tenant.clone()), body, LARGEST_BODY).await?;
        parse(&body.bytes, "JSON with `number` or `numbers`, and optionally `company` and `url`")?
    };
    let tracking = TrackingInput { company, number, numbers, url }.checked()?;
    let tracking = tracking.filter(|tracking| !tracking.numbers.is_empty()).ok_or_else(|| {
        ApiProblem::bad_request("this replaces the whole tracking, so it needs number or numbers")
    })?;
    let (admin, changes) = (gateway.admin(&shop), Changes { gateway, shop });
    let made =
        live::correct_tracking(&admin, &changes, ids, &tracking, notify_customer == Some(true)).await?;
    Ok(Json(made.into()))
}
