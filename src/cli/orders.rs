use super::{
    output,
    session::with_app,
    shops::{Selection, each},
};
use crate::{model::Status, store::order_sync::OrderSync};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Fetch all of a shop's orders, or those of every active shop; safe to interrupt and repeat
    Backfill(Selection),
}

pub(super) async fn run(Command::Backfill(selection): Command) -> anyhow::Result<()> {
    with_app(async |app| {
        let shops = selection.resolve(app, |shop| shop.status == Status::Active).await?;
        // Several shops get a bar of shops instead.
        let bar = (shops.len() == 1).then(|| output::progress(0, "orders"));
        each(&shops, "backfilled", async |shop| {
            let report = |sync: &OrderSync| {
                if let Some(bar) = &bar {
                    bar.set_length(sync.order_count.max(sync.fetched).unsigned_abs());
                    bar.set_position(sync.fetched.unsigned_abs());
                }
            };
            let outcome = app.orders().backfill(shop, report).await;
            if let Some(bar) = &bar {
                bar.finish_and_clear();
            }
            Ok(outcome?)
        })
        .await
    })
    .await
}
