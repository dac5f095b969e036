//! Each connected shop, with one call to Shopify.

use futures_util::{StreamExt, stream};

use super::Report;
use crate::{
    app::App,
    cli::shops::walk,
    model::{ShopDomain, Status, TokenKind},
    store::deliveries::DeliveryState,
};

const AT_ONCE: usize = 8;

pub(super) async fn check(report: &mut Report, app: &App) -> anyhow::Result<()> {
    let shops = walk(app, None, |shop| (shop.status != Status::Revoked).then_some(shop.domain)).await?;
    if shops.is_empty() {
        report.note("shops", "none is connected yet");
    }
    let mut examined =
        stream::iter(&shops).map(|shop| async move { (shop, faults(app, shop).await) }).buffered(AT_ONCE);
    while let Some((shop, faults)) = examined.next().await {
        let faults = faults.unwrap_or_else(|error| vec![format!("{error:#}")]);
        report.conclude(shop.as_str(), faults, "Shopify accepts its token");
    }
    Ok(())
}

async fn faults(app: &App, shop: &ShopDomain) -> anyhow::Result<Vec<String>> {
    let (row, store) = (app.connections.validate(shop).await?, app.connections.store());
    let (missing, mut faults) = (app.connections.missing_scopes(&row), Vec::new());
    if !missing.is_empty() {
        faults.push(format!("it has not granted {missing}: ask the merchant to open the app, or reauthorize it in the settings"));
    }
    if row.token_kind == Some(TokenKind::NonExpiring) {
        faults.push("its token does not expire, which public apps may not use from 2027: run `shopmoor shops migrate`".to_owned());
    }
    let retry = format!("retry it at {}/settings/shops/{shop}/activity", app.settings().app_url);
    for job in store.failed_jobs(&row.tenant, shop).await? {
        faults.push(format!("its job {} failed ({}): mend that, then {retry}", job.kind, job.error));
    }
    if let Some(delivery) = store.deliveries_in(&row.tenant, shop, DeliveryState::Failed).await?.first() {
        faults.push(format!(
            "a delivery of {} failed ({}): mend that, then {retry}",
            delivery.topic, delivery.note
        ));
    }
    Ok(faults)
}
