mod activity;
mod audit;
mod invitations;
mod overview;
mod second_factor;
mod sso;
mod team;
mod tenants;
