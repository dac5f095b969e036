//! The app and the sandbox in one process, on a clock that the tests move.
//!
//! They run on SQLite, or on PostgreSQL when `SHOPMOOR_TEST_POSTGRES_URL` is set.

mod id_tokens;
mod install;
mod support;
