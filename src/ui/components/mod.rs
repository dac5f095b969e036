//! The pieces that pages are made of. Each returns `AnyView`, which keeps types, builds and the WASM small.

mod embedding;
mod forms;
mod layout;
mod listing;
mod loading;
mod status;
mod task;

pub(super) use embedding::Embedding;
pub(super) use forms::{Fields, checkbox, confirmation, field, form, secret_to_copy, select};
pub(super) use layout::{
    Tone, actions, badge, banner, card, columns, facts, link, not_found, note, page_header, panel, text,
    two_lines,
};
pub(super) use listing::{Listing, set_field, table};
pub(super) use loading::{load, loaded, loaded_page};
pub(super) use status::{scope_list, shop_facts, status_badge};
pub(super) use task::{Hydrated, Look, Task};
