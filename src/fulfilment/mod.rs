//! Shipping an order's items, for a merchant's form and for a tenant's services.
//!
//! Shopify has no idempotency key for a fulfilment, so both go through [`dispatch`], which can tell
//! afterwards whether a request whose reply was lost has been carried out.

mod dispatch;
mod failure;
mod form;
pub(crate) mod live;
mod once;
mod plan;
mod progress;
mod warning;

pub(crate) use failure::{Failure, LIST_OF_SCOPES};
pub(crate) use form::{Fulfilment, fulfil, remaining_of};
pub(crate) use once::{AuditLog, Request, Shipped, ship_once};
pub(crate) use plan::{LineName, Wanted};
pub(crate) use progress::Receipt;
pub(crate) use warning::Warning;
