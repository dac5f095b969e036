//! The app and the sandbox in one process, on a clock that the tests move.
//!
//! They run on SQLite, or on PostgreSQL when `SHOPMOOR_TEST_POSTGRES_URL` is set.

mod access;
mod admin_errors;
mod admin_limits;
mod admin_paging;
mod audit_log;
mod billing;
mod code_grant;
mod env_file;
mod exit_frame;
mod id_tokens;
mod import;
mod install;
mod invitations;
mod lease;
mod ledger;
mod migration;
mod notices;
mod online_tokens;
mod orders;
mod page_loads;
mod properties;
mod proxy;
mod query_signatures;
mod renewal;
mod response_headers;
mod rotation;
mod schema;
mod scopes;
mod server_functions;
mod set_up;
mod settings;
mod shop_list;
mod shop_names;
mod sign_in;
mod simulation;
mod staff_shops;
mod static_tokens;
mod support;
mod team;
mod tenants;
mod validation;
mod vault;
mod webhooks;
mod worker;
