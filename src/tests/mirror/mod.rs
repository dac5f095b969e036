mod pages;
mod sync;
mod topics;
