//! The app and the sandbox in one process, on a clock that the tests move.
//!
//! They run on SQLite, or on PostgreSQL when `SHOPMOOR_TEST_POSTGRES_URL` is set.

mod admin_errors;
mod admin_limits;
mod admin_paging;
mod audit_log;
mod env_file;
mod id_tokens;
mod import;
mod install;
mod lease;
mod ledger;
mod migration;
mod online_tokens;
mod page_loads;
mod properties;
mod renewal;
mod response_headers;
mod rotation;
mod schema;
mod server_functions;
mod settings;
mod shop_names;
mod simulation;
mod static_tokens;
mod support;
mod validation;
mod vault;
mod worker;
