//! An endpoint's attempts in each of the last 24 hours.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Hours(Vec<Hour>);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Hour {
    name: String,
    delivered: i64,
    failed: i64,
}

impl Hours {
    #[cfg(feature = "ssr")]
    pub(super) async fn of(
        app: &crate::app::App,
        id: crate::model::events::EndpointId,
    ) -> crate::store::Stored<Self> {
        let starts = crate::clock::last_day(app.now());
        let tallies = app.store.tallies(id, starts[0]).await?;
        let hour = |start: jiff::Timestamp| {
            let (delivered, failed) = tallies
                .iter()
                .find(|tally| tally.hour == start)
                .map_or((0, 0), |tally| (tally.delivered, tally.failed));
            Hour { name: start.strftime("%H:%M").to_string(), delivered, failed }
        };
        Ok(Self(starts.map(hour).into()))
    }

    /// How many attempts succeeded, and how many failed.
    pub(super) fn totals(&self) -> (i64, i64) {
        self.0
            .iter()
            .fold((0, 0), |(delivered, failed), hour| (delivered + hour.delivered, failed + hour.failed))
    }

    /// Anything at all gets a sliver, so that one failure among thousands shows.
    fn bars(&self, hour: &Hour, full_height: i64) -> AnyView {
        let tallest = self.0.iter().map(|hour| hour.delivered + hour.failed).max().unwrap_or(0).max(1);
        let bar = |count: i64, class: &'static str| {
            let height = format!("height: {}px", (count * full_height / tallest).max(2));
            (count > 0).then(|| view! { <i class=class style=height></i> })
        };
        (bar(hour.failed, "failed"), bar(hour.delivered, "delivered")).into_any()
    }

    /// For a row of a table, whose text has the totals.
    pub(super) fn sparkline(&self) -> AnyView {
        let hours = self.0.iter().map(|hour| view! { <span>{self.bars(hour, 22)}</span> });
        view! { <div class="hours spark" aria-hidden="true">{hours.collect_view()}</div> }.into_any()
    }

    pub(super) fn chart(&self) -> AnyView {
        if self.totals() == (0, 0) {
            return view! { <p class="empty">"Nothing was sent in the last 24 hours."</p> }.into_any();
        }
        let hour = |hour: &Hour| {
            let spoken = format!("{} UTC: {} delivered, {} failed", hour.name, hour.delivered, hour.failed);
            view! {
                <li title=spoken.clone()>
                    <span class="visually-hidden">{spoken.clone()}</span>
                    {self.bars(hour, 110)}
                    <small aria-hidden="true">{hour.name.clone()}</small>
                </li>
            }
        };
        view! {
            <ol class="hours">{self.0.iter().map(hour).collect_view()}</ol>
            <p class="legend subdued">
                <span><i class="delivered"></i>"Delivered"</span>
                <span><i class="failed"></i>"Failed"</span>
                <span>"Hours are in UTC."</span>
            </p>
        }
        .into_any()
    }
}
