mod activity;
mod invitations;
mod team;
mod tenants;
