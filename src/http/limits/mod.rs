//! What bounds a request, whoever sends it.

pub(super) mod body;
pub(super) mod bots;
mod budget;
mod client_address;
pub(super) mod rate;
mod seats;

pub(super) use budget::{Budget, Sender};
pub(super) use client_address::ClientAddress;
