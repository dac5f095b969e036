//! Each connected shop, with one call to Shopify.

use std::collections::HashMap;

use futures_util::{StreamExt, stream};
use jiff::Timestamp;

use super::Report;
use crate::{
    app::App,
    cli::shops::walk,
    clock::FAR_BEHIND,
    mirror::{Coverage, State},
    model::{ShopDomain, Status, TokenKind},
    store::{deliveries::DeliveryState, shops::Shop},
};

const AT_ONCE: usize = 8;

/// Shops that have an app's own token, through which Shopify can be asked about the app.
#[derive(Default)]
pub(super) struct Sample {
    pub working: Option<ShopDomain>,
    pub any: Option<ShopDomain>,
}

/// Gives a sample for each app's client id.
pub(super) async fn check(report: &mut Report, app: &App) -> anyhow::Result<HashMap<String, Sample>> {
    let issuer = |shop: &Shop| (!shop.has_static_token()).then(|| app.client_id_of(shop).to_owned());
    let connected = |shop: Shop| (shop.status != Status::Revoked).then(|| (issuer(&shop), shop.domain));
    let (shops, mut samples) = (walk(app, None, connected).await?, HashMap::<_, Sample>::new());
    if shops.is_empty() {
        report.note("shops", "none is connected yet");
    }
    let examine =
        async |(issuer, shop): (Option<String>, ShopDomain)| (faults(app, &shop).await, issuer, shop);
    let mut examined = stream::iter(shops).map(examine).buffered(AT_ONCE);
    while let Some((faults, issuer, shop)) = examined.next().await {
        if let Some(issuer) = issuer {
            let sample = samples.entry(issuer).or_default();
            sample.any.get_or_insert_with(|| shop.clone());
            sample.working = sample.working.take().or_else(|| faults.is_ok().then(|| shop.clone()));
        }
        let faults = faults.unwrap_or_else(|error| vec![format!("{error:#}")]);
        report.conclude(shop.as_str(), faults, "Shopify accepts its token");
        if let Ok(row) = app.connections.shop(&shop).await {
            for coverage in app.mirror().coverage(&row).await.unwrap_or_default() {
                describe_copy(report, &format!("{shop} {}", coverage.resource), &coverage, app.now());
            }
        }
    }
    Ok(samples)
}

/// A failing sync is a failed job, which has been reported. One that is merely behind may have no server.
fn describe_copy(report: &Report, area: &str, coverage: &Coverage, now: Timestamp) {
    let Coverage { count, covers, .. } = coverage;
    let covers = if coverage.state == State::NoAccess { String::new() } else { format!(" ({covers})") };
    let facts = match coverage.last_check_in_words(now) {
        Some(checked) => format!("{count} in the copy{covers}; last checked {checked}"),
        None => format!("{count} in the copy{covers}; the backfill has not ended"),
    };
    let missing = coverage.missing_scopes.join(", ");
    match coverage.state {
        State::NoAccess if *count == 0 => {
            report.note(area, format_args!("not copied; the shop has not granted {missing}"))
        }
        State::NoAccess => report
            .note(area, format_args!("{facts}; not kept current, since the shop has not granted {missing}")),
        _ if coverage.caught_up_at.is_some_and(|at| at + FAR_BEHIND < now) => {
            report.note(area, format_args!("{facts}; it is hours behind, so check that a server is running"));
        }
        State::Ready | State::Checking => Report::line("ok", area, facts),
        _ => report.note(area, facts),
    }
}

async fn faults(app: &App, shop: &ShopDomain) -> anyhow::Result<Vec<String>> {
    let (row, store) = (app.connections.validate(shop).await?, &app.store);
    if row.has_static_token() {
        app.connections.admin(shop).require_permanent_name().await?;
    }
    let (missing, mut faults) = (app.connections.missing_scopes(&row), Vec::new());
    if !missing.is_empty() {
        faults.push(format!("it has not granted {missing}: ask the merchant to open the app, or reauthorize it in the settings"));
    }
    if row.token_kind == Some(TokenKind::NonExpiring) {
        faults.push("its token does not expire, which public apps may not use from 2027: run `shopmoor shops migrate`".to_owned());
    }
    let retry = format!("retry it at {}/settings/shops/{shop}/activity", app.settings.app_url);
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
