//! What an operator relies on: probes, metrics and limits.

mod metrics;
mod rates;
mod sizes;

use reqwest::Method;

use super::{
    api::{Service, admin_calls, problem, with_key},
    support::*,
};
