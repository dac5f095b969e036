//! The pieces that pages are made of. Each returns `AnyView`, which keeps types, builds and the WASM small.

mod layout;
mod loading;
mod status;
mod task;

pub(super) use layout::{Tone, badge, banner, card, facts, not_found, page_header};
pub(super) use loading::loaded;
pub(super) use status::{scope_list, status_badge};
pub(super) use task::{Hydrated, Task};
