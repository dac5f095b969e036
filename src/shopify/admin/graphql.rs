use bytes::Bytes;
use reqwest::Method;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json, value::RawValue};

use super::{
    Admin, AdminError,
    complaint::{describe, is_about_protected_data, with_cure},
    document::{self, Part},
    pacer::{Api, Bucket},
    send::{Call, Outcome, encode},
};
use crate::{clock::SECOND, model::Reason, shopify::reply::Reply};

const CURSOR_VARIABLES: [&str; 3] = ["after", "cursor", "endCursor"];
/// Shopify stops at 25,000 objects, so this many pages of one are all that there can be.
pub(super) const MOST_PAGES: u32 = 25_000;

/// Shopify's answer to a GraphQL request. It can hold both partial data and errors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GraphqlReply {
    /// The result, or null.
    #[serde(skip_serializing_if = "Value::is_null")]
    pub data: Value,
    /// Each is an object with a `message`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<Value>,
    /// The query's cost, under `cost`.
    #[serde(skip_serializing_if = "Value::is_null")]
    pub extensions: Value,
    /// What Shopify's support asks for.
    #[serde(skip)]
    pub request_id: Option<String>,
    /// The body as Shopify wrote it, with every digit.
    #[serde(skip)]
    pub(crate) original: Bytes,
}

impl GraphqlReply {
    /// The data as a `T`, or an error if Shopify reported any.
    pub fn decode<T: DeserializeOwned>(self) -> Result<T, AdminError> {
        self.decode_at("")
    }

    /// The same for the part of the data at a JSON pointer.
    pub(crate) fn decode_at<T: DeserializeOwned>(self, pointer: &str) -> Result<T, AdminError> {
        if self.errors.is_empty() { self.decode_partial(pointer) } else { Err(self.refusal(None)) }
    }

    /// The same in spite of errors in fields that `T` can do without.
    pub(crate) fn decode_partial<T: DeserializeOwned>(self, pointer: &str) -> Result<T, AdminError> {
        let part =
            self.data.pointer(pointer).ok_or_else(|| serde::de::Error::custom(format!("no {pointer}")));
        part.and_then(T::deserialize).map_err(|shape| self.refusal(Some(shape)))
    }

    fn refusal(&self, shape: Option<serde_json::Error>) -> AdminError {
        let message = match shape {
            Some(shape) if self.errors.is_empty() => format!("a reply of an unexpected shape: {shape}"),
            _ => with_cure(200, describe(&Value::Array(self.errors.clone()))),
        };
        AdminError::Refused { status: 200, message, request_id: self.request_id.clone() }
    }

    pub(crate) fn has_code(&self, code: &str) -> bool {
        self.errors.iter().any(|error| error["extensions"]["code"] == code)
    }
}

/// Shopify gives these two refusals one code, so only their words tell them apart.
impl AdminError {
    pub(crate) fn denies_protected_data(&self) -> bool {
        matches!(self, Self::Refused { message, .. } if is_about_protected_data(message))
    }

    pub(crate) fn denies_access(&self) -> bool {
        matches!(self, Self::Refused { message, .. } if message.contains("Access denied"))
    }
}

impl Admin {
    /// Sends a query or a mutation. `variables` is an object, or null.
    ///
    /// A query is repeated after a 5xx or a timeout. A mutation is repeated only when Shopify
    /// certainly did not run it; otherwise the error is [`AdminError::OutcomeUnknown`].
    pub async fn graphql(&self, query: &str, variables: Value) -> Result<GraphqlReply, AdminError> {
        self.graphql_operation(query, None, Some(&encode(&variables)?)).await
    }

    pub(crate) async fn graphql_operation(
        &self,
        query: &str,
        operation_name: Option<&str>,
        variables: Option<&RawValue>,
    ) -> Result<GraphqlReply, AdminError> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Request<'a> {
            query: &'a str,
            variables: &'a RawValue,
            #[serde(skip_serializing_if = "Option::is_none")]
            operation_name: Option<&'a str>,
        }
        let repeatable = document::only_reads(query)?;
        let none = encode(&json!({}))?;
        let variables = variables.filter(|given| given.get() != "null").unwrap_or(&none);
        if !variables.get().starts_with('{') {
            return Err(not_an_object());
        }
        let body = encode(&Request { query, variables, operation_name })?;
        let cost = self.shopify.pacer.price(query);
        let call = Call {
            api: Api::Graphql,
            method: Method::POST,
            path: &format!("api/{}/graphql.json", self.shopify.api_version),
            body: Some(Box::<str>::from(body).into_boxed_bytes().into()),
            cost,
            repeatable,
        };
        self.send(call, |reply| self.read_graphql(query, cost, reply)).await
    }

    /// Pages through a query that declares `$after` and selects `pageInfo { hasNextPage endCursor }`.
    pub fn graphql_pages(&self, query: &str, variables: Value) -> Result<GraphqlPages, AdminError> {
        let (mut declared, mut changes) = ([false; CURSOR_VARIABLES.len()], false);
        document::read(query, |part| match part {
            Part::Operation { changes: true } => changes = true,
            Part::Variable { name, .. } => {
                declared.iter_mut().zip(CURSOR_VARIABLES).for_each(|(is, cursor)| *is |= name == cursor);
            }
            _ => {}
        })?;
        let cursor = CURSOR_VARIABLES
            .into_iter()
            .zip(declared)
            .find_map(|(name, is)| (is && !changes).then_some(name));
        let cursor = cursor.ok_or_else(|| cannot_page("be a query that declares `$after: String`"))?;
        let variables = Some(as_object(variables)?);
        Ok(GraphqlPages { admin: self.clone(), query: query.to_owned(), cursor, variables, fetched: 0 })
    }

    fn read_graphql(&self, query: &str, reserved: f64, raw: &Reply) -> Outcome<GraphqlReply> {
        let Ok(Value::Object(mut body)) = serde_json::from_slice(&raw.body) else {
            return Outcome::Failed { cause: "its reply was not JSON".to_owned(), sent: true };
        };
        let mut take = |name: &str| body.remove(name).unwrap_or_default();
        let errors = take("errors");
        let is_usual = errors.is_null()
            || errors.as_array().is_some_and(|list| list.iter().all(|error| error["message"].is_string()));
        let errors = match errors {
            Value::Null => Vec::new(),
            Value::Array(list) => list,
            other => vec![other],
        };
        let as_error = |error: Value| {
            if error["message"].is_string() { error } else { json!({ "message": describe(&error) }) }
        };
        let mut reply = GraphqlReply {
            data: take("data"),
            errors: errors.into_iter().map(as_error).collect(),
            extensions: take("extensions"),
            request_id: raw.request_id(),
            original: raw.body.clone(),
        };
        // Callers of `/v1` are promised a list of objects with a message.
        if !is_usual {
            reply.original = serde_json::to_vec(&reply).unwrap_or_default().into();
        }
        let wait = self.note_cost(query, reserved, &reply.extensions["cost"]);
        if !reply.data.is_null() {
            Outcome::Done(reply)
        } else if reply.has_code("THROTTLED") {
            Outcome::Throttled(wait.unwrap_or_default().max(SECOND))
        } else if reply.has_code("SHOP_INACTIVE") {
            Outcome::Paused(Reason::Frozen)
        } else if reply.has_code("INTERNAL_SERVER_ERROR") {
            Outcome::Failed { cause: "it reported an internal error".to_owned(), sent: true }
        } else {
            Outcome::Done(reply)
        }
    }

    /// Updates the pacer, and says how long until the same query is affordable.
    fn note_cost(&self, query: &str, reserved: f64, cost: &Value) -> Option<std::time::Duration> {
        let (requested, status) = (cost["requestedQueryCost"].as_f64()?, &cost["throttleStatus"]);
        let bucket = Bucket {
            available: status["currentlyAvailable"].as_f64()?,
            size: status["maximumAvailable"].as_f64()?,
            refill_per_second: status["restoreRate"].as_f64().filter(|rate| *rate > 0.0)?,
            at: self.shopify.clock.now(),
        };
        self.shopify.pacer.learn_price(query, requested);
        self.shopify.pacer.observe(&self.shop, Api::Graphql, bucket);
        if self.is_background {
            let spent = cost["actualQueryCost"].as_f64().unwrap_or(0.0);
            self.shopify.pacer.charge_share(&self.shop, reserved, spent, bucket);
        }
        Some(bucket.wait_for(requested, bucket.at))
    }
}

/// The pages of a GraphQL connection, fetched one at a time.
pub struct GraphqlPages {
    admin: Admin,
    query: String,
    cursor: &'static str,
    /// `None` after the last page.
    variables: Option<Value>,
    fetched: u32,
}

impl GraphqlPages {
    /// The next page, or `None` after the last. After an error, calling again repeats the same page.
    pub async fn next_page(&mut self) -> Result<Option<GraphqlReply>, AdminError> {
        let Some(variables) = &mut self.variables else {
            return Ok(None);
        };
        let reply = self.admin.graphql(&self.query, variables.clone()).await?;
        self.fetched += 1;
        match page_info(&reply.data).map(|page| (page["hasNextPage"].as_bool(), &page["endCursor"])) {
            Some((Some(true), end @ Value::String(_))) => {
                if variables[self.cursor] == *end || self.fetched > MOST_PAGES {
                    return Err(cannot_page(&format!("pass `after: ${}` to its connection", self.cursor)));
                }
                variables[self.cursor] = end.clone();
            }
            Some((Some(false), _)) => self.variables = None,
            None if !reply.errors.is_empty() => self.variables = None,
            _ => return Err(cannot_page("select `pageInfo { hasNextPage endCursor }`")),
        }
        Ok(Some(reply))
    }
}

/// The outermost `pageInfo`. Those inside lists belong to nested connections.
fn page_info(data: &Value) -> Option<&Value> {
    let fields = data.as_object()?;
    fields.get("pageInfo").or_else(|| fields.values().find_map(page_info))
}

fn cannot_page(needed: &str) -> AdminError {
    AdminError::BadRequest(format!("to be paged, this must {needed}"))
}

fn as_object(variables: Value) -> Result<Value, AdminError> {
    match variables {
        Value::Null => Ok(json!({})),
        Value::Object(_) => Ok(variables),
        _ => Err(not_an_object()),
    }
}

fn not_an_object() -> AdminError {
    AdminError::BadRequest("the variables must be a JSON object".to_owned())
}
