mod rates;
mod sizes;
