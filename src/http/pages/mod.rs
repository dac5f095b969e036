//! What the routes for browsers share.

pub(super) mod assets;
pub(super) mod cookies;
mod document;
pub(super) mod exit_frame;
mod page_load;
mod reader;
mod render;
pub(super) mod server_functions;

pub(super) use document::{Framing, PlainPage, redirect};
pub(super) use page_load::{PageLoad, bearer, parameter, referring_shop};
