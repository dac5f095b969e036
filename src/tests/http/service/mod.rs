mod calls;
mod errors;
mod keys;
mod listing;
mod openapi;
