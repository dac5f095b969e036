mod receiving;
mod secrets;
mod subscriptions;
