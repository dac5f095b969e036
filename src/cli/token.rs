use secrecy::ExposeSecret;

use super::{output, session::with_app};
use crate::model::ShopDomain;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shop: its name, its domain or an address from its admin
    shop: ShopDomain,
}

pub(super) async fn run(Arguments { shop }: Arguments) -> anyhow::Result<()> {
    with_app(async |app| output::line(app.connections.access_token(&shop).await?.expose_secret())).await
}
