mod changes;
mod feed;
mod privacy;
mod shops;
