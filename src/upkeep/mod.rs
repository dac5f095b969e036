//! Keeping each connection true with nobody there: the daily check, and what Shopify says of the installation.

mod topics;

use crate::{
    base::{Occasion, Start},
    clock::{DAY, HOUR, MINUTE, jitter},
    feature::{Feature, Job, Lane, Next, Run, Source, Topic},
    shopify::admin::TokenError,
};

pub(crate) const FEATURE: Feature = Feature {
    topics: &[
        Topic { outlives_connection: true, ..Topic::new::<topics::Uninstalled>("app/uninstalled") },
        Topic { source: Source::OwnApp, ..Topic::new::<topics::ScopesUpdate>("app/scopes_update") },
        Topic::new::<topics::ShopUpdate>("shop/update"),
    ],
    jobs: &[CHECK_SHOP, FINISH_MIGRATION, SET_UP_SHOP, RESUME_SHOP, TAKE_PULSE, PRUNE],
};

const CHECK_SHOP: Job = Job {
    name: "check-shop",
    lane: Lane::Tokens,
    is_timer: true,
    starts: |occasion, _| match occasion {
        Occasion::Connected => Some(Start { after: jitter(DAY), ..Start::default() }),
        _ => (occasion == Occasion::Configured).then(Start::default),
    },
    run: |run| Box::pin(check_shop(run)),
};

async fn check_shop(run: Run<'_>) -> Next {
    let next = run.connections.check(run.shop()?).await?;
    run.base.announce_alone(run.shop, Occasion::Checked).await?;
    Ok(Some(next))
}

const FINISH_MIGRATION: Job = Job {
    name: "finish-migration",
    lane: Lane::Tokens,
    is_timer: false,
    starts: |occasion, _| {
        (occasion == Occasion::MigrationBegan).then(|| Start { after: MINUTE, ..Start::default() })
    },
    run: |run| Box::pin(finish_migration(run)),
};

async fn finish_migration(run: Run<'_>) -> Next {
    match run.connections.migrate(run.shop()?).await {
        Ok(()) | Err(TokenError::NeedsReauthorization(_)) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

const SET_UP_SHOP: Job = Job {
    name: "set-up-shop",
    lane: Lane::Chores,
    is_timer: false,
    starts: |occasion, _| (occasion == Occasion::Connected).then(Start::default),
    run: |run| Box::pin(set_up_shop(run)),
};

async fn set_up_shop(run: Run<'_>) -> Next {
    let shop = run.connections.shop(run.shop()?).await?;
    run.connections.update_details(&shop.domain).await?;
    if shop.has_static_token() {
        run.connections.admin(&shop.domain).require_permanent_name().await?;
    }
    run.base.announce_alone(run.shop, Occasion::SetUp).await?;
    Ok(None)
}

/// A migration asks for it, so that the shops that are connected already get a new version's jobs.
const RESUME_SHOP: Job = Job {
    name: "resume-shop",
    lane: Lane::Chores,
    is_timer: false,
    starts: |_, _| None,
    run: |run| Box::pin(resume_shop(run)),
};

async fn resume_shop(run: Run<'_>) -> Next {
    run.base.announce_alone(Some(run.shop()?), Occasion::Resumed).await?;
    Ok(None)
}

const TAKE_PULSE: Job = Job {
    name: "take-pulse",
    lane: Lane::Chores,
    is_timer: true,
    starts: |occasion, _| (occasion == Occasion::WorkerStarted).then(Start::default),
    run: |run| Box::pin(take_pulse(run)),
};

/// It runs as each five minutes end, so an hour's last reading is taken just after that hour.
async fn take_pulse(Run { base, .. }: Run<'_>) -> Next {
    let now = base.now();
    base.store.take_pulse(now - MINUTE, now).await?;
    base.store.prune_pulses(now - DAY * 2).await?;
    Ok(Some(jiff::Timestamp::from_second((now.as_second() / 300 + 1) * 300)?))
}

const PRUNE: Job = Job {
    name: "prune",
    lane: Lane::Chores,
    is_timer: true,
    starts: |occasion, _| (occasion == Occasion::WorkerStarted).then(Start::default),
    run: |run| Box::pin(prune(run)),
};

async fn prune(Run { base, connections, .. }: Run<'_>) -> Next {
    let (store, now) = (&base.store, base.now());
    connections.prune_ledger().await?;
    store.prune_expired(now).await?;
    store.mark_lacking_scopes(&base.settings.scopes).await?;
    store.prune_refresh_entries(now - DAY * 30).await?;
    store.prune_changes_by_keys(now - DAY * 90).await?;
    store.prune_tenant_log(now - DAY * 365).await?;
    store.prune_dead_jobs(now - DAY * 30).await?;
    Ok(Some(now + jitter(HOUR)))
}
