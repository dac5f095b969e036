//! `/settings/shops/{shop}/activity`: a shop's webhooks, failed jobs and data requests.

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use super::{
    live::live,
    shop_frame::{frame, path_of, shop_in_address},
};
#[cfg(feature = "ssr")]
use crate::{
    clock::{in_utc, relative},
    store::{
        deliveries::{DeliveryRecord, DeliveryState},
        jobs::FailedJob,
    },
    ui::caller,
};
use crate::{
    model::Page,
    ui::{
        client::StaffClient,
        components::{Data, Listing, Task, Tone, badge, card, loaded, note, table, text, two_lines},
        error::Problem,
    },
};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct ActivityPage {
    failed_jobs: Vec<Entry>,
    failed_deliveries: Vec<Entry>,
    exports: Vec<Entry>,
    deliveries: Page<Entry>,
}

/// A job or a delivery.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    id: i64,
    name: String,
    reference: String,
    tone: Tone,
    state: String,
    note: String,
    when: String,
    can_retry: bool,
}

#[cfg(feature = "ssr")]
impl Entry {
    fn of_delivery(delivery: DeliveryRecord) -> Self {
        let (tone, state) = match delivery.state {
            DeliveryState::Waiting if !delivery.note.is_empty() => (Tone::Warning, "Waiting"),
            DeliveryState::Waiting => (Tone::Info, "Waiting"),
            DeliveryState::Done | DeliveryState::Exported => (Tone::Success, "Handled"),
            DeliveryState::Ignored => (Tone::Neutral, "Ignored"),
            DeliveryState::Failed => (Tone::Critical, "Failed"),
        };
        Self {
            id: delivery.id,
            can_retry: matches!(delivery.state, DeliveryState::Failed | DeliveryState::Waiting)
                && !delivery.note.is_empty(),
            name: delivery.topic,
            reference: delivery.webhook_id,
            tone,
            state: state.to_owned(),
            note: delivery.note,
            when: in_utc(delivery.received_at),
        }
    }

    fn of_job(job: FailedJob, now: jiff::Timestamp) -> Self {
        let (tone, state) =
            if job.next_try.is_some() { (Tone::Warning, "Failing") } else { (Tone::Critical, "Failed") };
        Self {
            id: job.id,
            name: job.kind,
            reference: String::new(),
            tone,
            state: state.to_owned(),
            note: job.error,
            when: job.next_try.map_or_else(|| "None".to_owned(), |time| relative(time.max(now), now)),
            can_retry: true,
        }
    }
}

#[server(endpoint = "staff/activity", input = Json, client = StaffClient)]
async fn load_activity(shop: String, page: u32) -> Result<ActivityPage, Problem> {
    let call = caller::staff()?;
    let activity =
        call.app.staff().activity(&call.app.staff().shop(call.reach(), &shop).await?, page).await?;
    let now = call.app.now();
    let export = |export: DeliveryRecord| Entry {
        reference: format!("Erased {}", relative(export.expires_at, now)),
        ..Entry::of_delivery(export)
    };
    Ok(ActivityPage {
        failed_jobs: activity.failed_jobs.into_iter().map(|job| Entry::of_job(job, now)).collect(),
        failed_deliveries: activity.failed_deliveries.into_iter().map(Entry::of_delivery).collect(),
        exports: activity.exports.into_iter().map(export).collect(),
        deliveries: activity.deliveries.map(Entry::of_delivery),
    })
}

#[server(endpoint = "staff/retry-job", input = Json, client = StaffClient)]
async fn retry_job(shop: String, id: i64) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().retry_job(&call.app.staff().shop(call.reach(), &shop).await?, id).await?)
}

#[server(endpoint = "staff/retry-delivery", input = Json, client = StaffClient)]
async fn retry_delivery(shop: String, id: i64) -> Result<(), Problem> {
    let call = caller::staff()?;
    Ok(call.app.staff().retry_delivery(&call.app.staff().shop(call.reach(), &shop).await?, id).await?)
}

#[derive(Clone, Copy)]
struct Controls {
    shop: Memo<String>,
    page: Data<ActivityPage>,
    task: Task,
}

impl Controls {
    fn rows(self, entries: Vec<Entry>, are_jobs: bool) -> Vec<Vec<AnyView>> {
        let row = |entry: Entry| {
            let retry = move || {
                let (shop, id) = (self.shop.get_untracked(), entry.id);
                let call = async move {
                    if are_jobs { retry_job(shop, id).await } else { retry_delivery(shop, id).await }
                };
                self.task.run(call, move |()| {
                    self.task.say("It is being tried again.");
                    self.page.refetch();
                });
            };
            vec![
                two_lines(text(entry.name), entry.reference),
                two_lines(badge(entry.tone, entry.state), entry.note),
                text(entry.when),
                if entry.can_retry { self.task.button("Retry", retry) } else { text("–") },
            ]
        };
        entries.into_iter().map(row).collect()
    }
}

pub(super) fn activity() -> AnyView {
    const DELIVERY: &[&str] = &["Topic", "State", "Received", "Action"];
    let (shop, listing) = (shop_in_address(), Listing::in_address());
    let (page, status) =
        live(move || (shop.get(), listing.get().page), |(shop, page)| load_activity(shop, page));
    let controls = Controls { shop, page, task: Task::new() };
    let shop_page = move || path_of(&shop.get_untracked(), "");
    let body = loaded(page, move |ActivityPage { failed_jobs, failed_deliveries, exports, deliveries }| {
        let jobs = table(
            &["Job", "State", "Next try", "Action"],
            controls.rows(failed_jobs, true),
            "No job has failed.",
        );
        let failed = (!failed_deliveries.is_empty())
            .then(|| card("Failed deliveries", table(DELIVERY, controls.rows(failed_deliveries, false), "")));
        let all = table(
            DELIVERY,
            controls.rows(deliveries.items, false),
            "No webhook has come in the last seven days.",
        );
        let pager = listing.get_untracked().pager(
            &format!("{}/activity", shop_page()),
            deliveries.number,
            deliveries.has_more,
        );
        let requests = (!exports.is_empty()).then(|| exports_card(&shop_page(), exports));
        (requests, card("Failed jobs", jobs), failed, card("Deliveries", (all, pager))).into_any()
    });
    (frame(shop, "/activity", status), controls.task.outcome(), body).into_any()
}

fn exports_card(shop_page: &str, exports: Vec<Entry>) -> AnyView {
    let row = |export: Entry| {
        let download = view! { <a href=format!("{shop_page}/exports/{}", export.id) download>"Download"</a> };
        vec![text(export.when), two_lines(text(export.note), export.reference), download.into_any()]
    };
    let advice =
        note("A customer asked what is held about them. Give each export to the merchant within 30 days.");
    card(
        "Data requests",
        (advice, table(&["Received", "Contents", "Export"], exports.into_iter().map(row).collect(), "")),
    )
}
