use anyhow::ensure;

use super::{input, output, session::with_app};
use crate::model::ShopDomain;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shop: its name, its domain or an address from its admin
    shop: ShopDomain,
    /// GET, POST, PUT or DELETE
    method: String,
    /// Such as shop.json or orders.json?status=any
    path: String,
    /// The body: JSON, @FILE, or - for standard input
    #[arg(long, short, visible_alias = "body", value_name = "JSON")]
    data: Option<String>,
    /// Follow the Link header, printing each page on a line of its own
    #[arg(long)]
    paginate: bool,
}

pub(super) async fn run(Arguments { shop, method, path, data, paginate }: Arguments) -> anyhow::Result<()> {
    ensure!(!paginate || method.eq_ignore_ascii_case("GET"), "--paginate goes with GET only");
    let body = data.map(|given| input::json(&given, "--data")).transpose()?;
    with_app(async |app| {
        let admin = app.connections.admin(&shop);
        if !paginate {
            return output::json(&admin.rest(&method, &path, body.as_ref()).await?.body);
        }
        let mut pages = admin.rest_pages(&path);
        while let Some(page) = pages.next_page().await? {
            output::json(&page.body)?;
        }
        Ok(())
    })
    .await
}
