//! Doing one thing to one shop or to many.

use anyhow::ensure;
use futures_util::{StreamExt, stream};

use crate::{
    app::App,
    cli::output,
    model::ShopDomain,
    staff::{Reach, tenant_id},
    store::shops::Shop,
};

const PAGE: i64 = 500;
const AT_ONCE: usize = 8;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Selection {
    /// The shop: its name, its domain or an address from its admin
    pub shop: Option<ShopDomain>,
    /// Every shop that it applies to
    #[arg(long)]
    all: bool,
    /// Every shop of this tenant that it applies to
    #[arg(long, value_parser = tenant_id)]
    tenant: Option<String>,
}

impl Selection {
    pub(super) fn one_or_all(shop: Option<ShopDomain>) -> Self {
        Self { all: shop.is_none(), shop, tenant: None }
    }

    /// The named shop whatever its state, so that it gets an answer of its own; otherwise all that `applies`.
    pub(crate) async fn resolve(
        &self,
        app: &App,
        applies: impl Fn(&Shop) -> bool,
    ) -> anyhow::Result<Vec<ShopDomain>> {
        if let Some(shop) = &self.shop {
            return Ok(vec![shop.clone()]);
        }
        walk(app, self.tenant.as_deref(), |shop| applies(&shop).then_some(shop.domain)).await
    }

    /// How many of several shops `applies` to.
    pub(super) async fn count(&self, app: &App, applies: impl Fn(&Shop) -> bool) -> anyhow::Result<usize> {
        Ok(if self.shop.is_some() { 0 } else { self.resolve(app, applies).await?.len() })
    }
}

/// Reads the shops a page at a time, keeping only what `pick` gives.
pub(crate) async fn walk<T>(
    app: &App,
    tenant: Option<&str>,
    pick: impl Fn(Shop) -> Option<T>,
) -> anyhow::Result<Vec<T>> {
    if let Some(tenant) = tenant {
        app.staff().tenant_name(Reach::Everything, tenant).await?;
    }
    let (mut picked, mut after) = (Vec::new(), String::new());
    loop {
        let page = app.store.shops_after(tenant, &after, PAGE).await?;
        let Some(last) = page.last() else {
            return Ok(picked);
        };
        after = last.domain.to_string();
        picked.extend(page.into_iter().filter_map(&pick));
    }
}

/// One shop's failure stops no other. Prints `{shop} {done}` for each success.
pub(crate) async fn each(
    shops: &[ShopDomain],
    done: &str,
    action: impl AsyncFn(&ShopDomain) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    if let [shop] = shops {
        action(shop).await?;
        return output::line(format_args!("{shop} {done}"));
    }
    let (bar, action) = (output::progress(shops.len() as u64, "shops"), &action);
    let mut outcomes =
        stream::iter(shops).map(|shop| async move { (shop, action(shop).await) }).buffer_unordered(AT_ONCE);
    let mut failed = 0;
    while let Some((shop, outcome)) = outcomes.next().await {
        bar.inc(1);
        match outcome {
            Ok(()) => bar.suspend(|| output::done(format_args!("{shop} {done}"))),
            Err(error) => {
                failed += 1;
                bar.suspend(|| output::note(format_args!("{shop}: {error:#}")));
            }
        }
    }
    bar.finish_and_clear();
    ensure!(
        failed == 0,
        "{failed} of {} shops failed; the rest are done, and running this again is safe",
        shops.len()
    );
    output::note(format_args!("{} shops {done}.", shops.len()));
    Ok(())
}
