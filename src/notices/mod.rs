//! Notices to `SLACK_WEBHOOK_URL`. Each is a job, asked for in the transaction that gives cause for it.

use std::time::Duration;

use anyhow::{anyhow, bail};
use secrecy::ExposeSecret;

use crate::{
    base::{Base, Occasion, Start},
    clock::{DAY, HOUR, RetryAfter},
    config::Settings,
    feature::{Feature, Job, Lane, Next, Run},
    model::{Event, Scopes, Status, named_enum},
    shopify::reply::{retry_after, root_cause},
    store::shops::Shop,
};

const TIMEOUT: Duration = Duration::from_secs(10);
/// An uninstall shows first as a refused token, and deserves one notice rather than two.
const SETTLING: Duration = Duration::from_secs(5);

named_enum! {
    enum Notice {
        Installed = "installed",
        Reconnected = "reconnected",
        Uninstalled = "uninstalled",
        NeedsAttention = "needs-attention",
        DataRequest = "data-request",
        WorkFailed = "work-failed",
    }
}

pub(crate) const FEATURE: Feature = Feature {
    topics: &[],
    jobs: &[
        Job {
            name: "notify",
            lane: Lane::Outgoing,
            is_timer: false,
            starts,
            run: |run| Box::pin(tell_of_shop(run)),
        },
        Job {
            name: "notify-endpoint",
            lane: Lane::Outgoing,
            is_timer: false,
            starts: starts_for_endpoint,
            run: |run| Box::pin(tell_of_endpoint(run)),
        },
    ],
};

fn starts(occasion: Occasion, settings: &Settings) -> Option<Start> {
    let notice = match occasion {
        Occasion::Logged(Event::Installed) => Notice::Installed,
        Occasion::Logged(Event::Reconnected) => Notice::Reconnected,
        Occasion::Logged(Event::Uninstalled) => Notice::Uninstalled,
        Occasion::Logged(Event::Invalidated | Event::Paused) | Occasion::LacksScopes => {
            Notice::NeedsAttention
        }
        Occasion::DataRequested => Notice::DataRequest,
        Occasion::WorkFailed => Notice::WorkFailed,
        _ => return None,
    };
    let after = if notice == Notice::NeedsAttention { SETTLING } else { Duration::ZERO };
    settings.slack_url.is_some().then(|| Start { after, payload: notice.to_string() })
}

fn starts_for_endpoint(occasion: Occasion, settings: &Settings) -> Option<Start> {
    let start = match occasion {
        Occasion::EndpointDisabled(id) => Start { after: Duration::ZERO, payload: format!("{id} disabled") },
        // Events that fail together are given up over some hours, and deserve few notices.
        Occasion::EventGivenUp(id) => Start { after: HOUR, payload: format!("{id} gave-up") },
        _ => return None,
    };
    settings.slack_url.is_some().then_some(start)
}

async fn tell_of_endpoint(Run { base, payload, .. }: Run<'_>) -> Next {
    let (id, notice) = payload.split_once(' ').unwrap_or_default();
    let Some(endpoint) = base.store.endpoint(id.parse().map_err(anyhow::Error::msg)?).await? else {
        return Ok(None);
    };
    let news = match (notice, &endpoint.disabled_why) {
        ("disabled", Some(why)) => {
            format!("is disabled, because {why}. Its events are kept for 30 days, and enabling it sends them")
        }
        ("disabled", None) => return Ok(None),
        _ => "has refused some events for over a day. They were given up, and can be resent".to_owned(),
    };
    let (tenant, name) = (&endpoint.tenant, endpoint.name());
    post(base, &format!("For {tenant}, {name} {news}. {}/settings/endpoints/{id}", base.settings.app_url))
        .await
}

async fn tell_of_shop(run @ Run { base, connections, .. }: Run<'_>) -> Next {
    let (shop, notice) = (run.shop()?, run.payload.parse().map_err(anyhow::Error::msg)?);
    // The set-up runs beside this job, and may not have the name yet. The notice can go without it.
    if notice == Notice::Installed && connections.shop(shop).await?.details.is_none() {
        connections.update_details(shop).await.ok();
    }
    let row = connections.shop(shop).await?;
    let Some(news) = news(&row, &connections.missing_scopes(&row), notice) else {
        return Ok(None);
    };
    let name = row.details.map(|details| format!(" ({})", details.name)).unwrap_or_default();
    post(base, &format!("{shop}{name} {news}. {}/settings/shops/{shop}", base.settings.app_url)).await
}

async fn post(base: &Base, text: &str) -> Next {
    let Some(url) = &base.settings.slack_url else { return Ok(None) };
    // A shop's name must not mention a channel or make a link.
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let post = base.http.post(url.expose_secret()).timeout(TIMEOUT);
    let sent = post.json(&serde_json::json!({ "text": text, "mrkdwn": false })).send().await;
    let reply = sent.map_err(|error| anyhow!("Slack could not be reached: {}", root_cause(error)))?;
    let (status, wait) = (reply.status(), retry_after(reply.headers()));
    let failure = match status.as_u16() {
        200..=299 => return Ok(None),
        429 => format!("Slack answered {status}, because it is getting notices too fast"),
        500.. => format!("Slack answered {status}, which is a fault on its side"),
        _ => bail!("Slack answered {status}: check SLACK_WEBHOOK_URL"),
    };
    Err(match wait {
        Some(wait) => anyhow::Error::new(RetryAfter(wait.min(DAY))).context(failure),
        None => anyhow!(failure),
    })
}

/// None if the trouble has passed.
fn news(shop: &Shop, missing: &Scopes, notice: Notice) -> Option<String> {
    let news = match (notice, shop.status) {
        (Notice::Installed, _) => "installed the app",
        (Notice::Reconnected, _) => "is connected again",
        (Notice::Uninstalled, _) => "uninstalled the app",
        (Notice::DataRequest, _) => {
            "has a customer's data request, whose export staff must pass on within 30 days"
        }
        (Notice::WorkFailed, _) => "has a job or a webhook that failed for good, and can be retried",
        (Notice::NeedsAttention, Status::Invalid) => "needs reauthorizing: ask the merchant to open the app",
        (Notice::NeedsAttention, Status::Paused) => "is paused: Shopify has frozen or locked it",
        (Notice::NeedsAttention, _) => {
            return (!missing.is_empty())
                .then(|| format!("has not granted {missing}: ask the merchant to open the app"));
        }
    };
    Some(news.to_owned())
}
