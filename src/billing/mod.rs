//! Trials and subscriptions. Shopify alone is believed about whether a shop has subscribed.

mod plans;

use serde::{Deserialize, Serialize};

use crate::{
    base::{Occasion, Start},
    feature::{Call, Feature, Handler, Job, Lane, Next, Outcome, Run, Source, Topic},
};
pub(crate) use plans::Billing;

pub(crate) const FEATURE: Feature = Feature {
    topics: &[Topic {
        source: Source::OwnApp,
        ..Topic::new::<SubscriptionUpdate>("app_subscriptions/update")
    }],
    jobs: &[SET_UP_PLAN, POLL_PLAN],
};

const SET_UP_PLAN: Job = Job {
    name: "set-up-plan",
    lane: Lane::Chores,
    is_timer: false,
    starts: |occasion, _| (occasion == Occasion::SetUpBegan).then(Start::default),
    run: |run| Box::pin(set_up(run)),
};

async fn set_up(run @ Run { base, connections, .. }: Run<'_>) -> Next {
    let (billing, shop) = (Billing { base, connections }, connections.shop(run.shop()?).await?);
    billing.start_trial(&shop).await?;
    // An uninstall ends the subscription.
    billing.refresh(&shop.domain).await?;
    Ok(None)
}

const POLL_PLAN: Job = Job {
    name: "poll-plan",
    lane: Lane::Chores,
    is_timer: false,
    starts: |occasion, settings| {
        (occasion == Occasion::Checked && settings.pricing.is_some()).then(Start::default)
    },
    run: |run| Box::pin(poll(run)),
};

async fn poll(run @ Run { base, connections, .. }: Run<'_>) -> Next {
    Billing { base, connections }.poll(run.shop()?).await;
    Ok(None)
}

#[derive(Serialize, Deserialize)]
struct SubscriptionUpdate {
    app_subscription: SubscriptionBody,
}

#[derive(Serialize, Deserialize)]
struct SubscriptionBody {
    status: Option<String>,
}

impl Handler for SubscriptionUpdate {
    async fn handle(self, call: Call<'_>) -> anyhow::Result<Outcome> {
        Billing { base: call.base, connections: call.connections }.refresh(&call.held.shop).await?;
        Ok(Outcome::Done)
    }
}
