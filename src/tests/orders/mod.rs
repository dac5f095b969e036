//! Fetching orders, showing them and fulfilling them.

mod fulfilment;
mod pages;
mod sync;
