use reqwest::Method;
use serde_json::Value;

use super::{
    Admin, AdminError,
    graphql::MOST_PAGES,
    pacer::{Api, Bucket},
    send::{Call, Outcome},
};
use crate::shopify::reply::Reply;

/// On every plan, a full REST bucket drains in this many seconds.
const SECONDS_TO_DRAIN: f64 = 20.0;
const LONGEST_PATH: usize = 8192;

/// Shopify's 2xx answer to a REST request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RestReply {
    /// The HTTP status.
    pub status: u16,
    /// Null if Shopify sent no body.
    pub body: Value,
    /// The path of the next page, from the `Link` header.
    pub next_page: Option<String>,
    /// What Shopify's support asks for.
    pub request_id: Option<String>,
}

/// A resource below `/admin/api/{version}/`, which no spelling can lead out of.
pub(crate) struct RestPath {
    /// Such as `orders/42.json`.
    pub resource: String,
    query: String,
}

impl RestPath {
    pub(crate) fn parse(text: &str) -> Result<Self, AdminError> {
        let (path, query) = text.trim().split_once('?').unwrap_or((text.trim(), ""));
        let path = path.strip_prefix('/').unwrap_or(path);
        let versioned = path.strip_prefix("admin/api/").and_then(|rest| rest.split_once('/'));
        let path = versioned.map_or(path, |(_version, resource)| resource);
        let stem = path.strip_suffix(".json").unwrap_or(path);
        let plain = |part: &str| {
            !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric() || b"_-".contains(&b))
        };
        // GraphQL has its own method, which knows a mutation when it sees one.
        let is_rest = stem.split('/').all(plain) && !stem.to_ascii_lowercase().starts_with("graphql");
        if !is_rest || text.len() > LONGEST_PATH {
            let fault =
                "that is not a REST resource: give a path such as shop.json or orders.json?status=any";
            return Err(AdminError::BadRequest(fault.to_owned()));
        }
        let pairs = form_urlencoded::parse(query.as_bytes());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        Ok(Self { resource: format!("{stem}.json"), query })
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        form_urlencoded::parse(self.query.as_bytes()).any(|(key, _)| key == name)
    }

    fn with_query(&self, query: &str) -> String {
        if query.is_empty() { self.resource.clone() } else { format!("{}?{query}", self.resource) }
    }
}

impl Admin {
    /// Sends a REST request to a path such as `orders.json?status=any`.
    ///
    /// Only a GET is repeated after a 5xx or a timeout.
    pub async fn rest(
        &self,
        method: &str,
        path: &str,
        body: Option<&Value>,
    ) -> Result<RestReply, AdminError> {
        let known = [Method::GET, Method::POST, Method::PUT, Method::DELETE];
        let method = known.into_iter().find(|known| known.as_str().eq_ignore_ascii_case(method));
        let method = method.ok_or_else(|| {
            AdminError::BadRequest("the method must be GET, POST, PUT or DELETE".to_owned())
        })?;
        let path = RestPath::parse(path)?;
        let repeatable = method == Method::GET;
        let call =
            Call { api: Api::Rest, method, path: &path.with_query(&path.query), body, cost: 1.0, repeatable };
        self.send(call, |reply| self.read_rest(&path, reply)).await
    }

    /// Pages through a REST listing by its `Link` headers.
    pub fn rest_pages(&self, path: &str) -> RestPages {
        RestPages { admin: self.clone(), path: Some(path.to_owned()), fetched: 0 }
    }

    fn read_rest(&self, path: &RestPath, reply: &Reply) -> Outcome<RestReply> {
        if let Some((used, size)) = call_limit(reply) {
            let at = self.shopify.clock.now();
            let bucket =
                Bucket { available: size - used, size, refill_per_second: size / SECONDS_TO_DRAIN, at };
            self.shopify.pacer.observe(&self.shop, Api::Rest, bucket);
        }
        let body = match serde_json::from_slice(&reply.body) {
            Ok(body) => body,
            Err(_) if reply.body.trim_ascii().is_empty() => Value::Null,
            Err(_) => return Outcome::Failed { cause: "its reply was not JSON".to_owned(), sent: true },
        };
        let next_page = reply.header("link").and_then(next_query).map(|query| path.with_query(query));
        Outcome::Done(RestReply { status: reply.status, body, next_page, request_id: reply.request_id() })
    }
}

/// The pages of a REST listing, fetched one at a time.
pub struct RestPages {
    admin: Admin,
    path: Option<String>,
    fetched: u32,
}

impl RestPages {
    /// The next page, or `None` after the last. After an error, calling again repeats the same page.
    pub async fn next_page(&mut self) -> Result<Option<RestReply>, AdminError> {
        let Some(path) = &self.path else {
            return Ok(None);
        };
        let reply = self.admin.rest("GET", path, None).await?;
        self.fetched += 1;
        if reply.next_page == self.path || self.fetched > MOST_PAGES {
            let message = "pages that never end: narrow the filter".to_owned();
            return Err(AdminError::Refused { status: reply.status, message, request_id: reply.request_id });
        }
        self.path.clone_from(&reply.next_page);
        Ok(Some(reply))
    }
}

/// `X-Shopify-Shop-Api-Call-Limit: 32/40`.
fn call_limit(reply: &Reply) -> Option<(f64, f64)> {
    let (used, size) = reply.header("x-shopify-shop-api-call-limit")?.split_once('/')?;
    let (used, size): (u16, u16) = (used.trim().parse().ok()?, size.trim().parse().ok()?);
    (size > 0).then_some((used.into(), size.into()))
}

/// Only the link's query is used, so the token cannot follow it to another host.
fn next_query(links: &str) -> Option<&str> {
    let mut links = links.split('<').filter_map(|link| link.split_once('>'));
    let (url, _) = links.find(|(_, attributes)| attributes.replace('"', "").contains("rel=next"))?;
    Some(url.split_once('?')?.1)
}
