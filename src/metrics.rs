//! What this process has done since it started, for Prometheus. No label names a shop or a tenant.

use std::time::Duration;

use prometheus_client::{
    encoding::{EncodeLabelSet, prometheus_text, text},
    metrics::{counter::Counter, family::Family, gauge::Gauge, histogram::Histogram},
    registry::Registry,
};

type Label = [(&'static str, &'static str); 1];
type Timings<L> = Family<L, Histogram, fn() -> Histogram>;

#[derive(Clone, Debug, Hash, PartialEq, Eq, EncodeLabelSet)]
struct Answered {
    route: String,
    status: u16,
}

pub(crate) struct Metrics {
    requests: Timings<Answered>,
    renewals: Family<Label, Counter>,
    shopify_calls: Timings<Label>,
    throttles: Family<Label, Counter>,
    attempts: Family<Label, Counter>,
}

/// A figure from the database, which every replica reports alike.
pub(crate) struct Reading {
    pub name: &'static str,
    pub help: &'static str,
    pub label: &'static str,
    pub values: Vec<(&'static str, i64)>,
}

fn timings() -> Histogram {
    Histogram::new([0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 5.0, 15.0])
}

impl Default for Metrics {
    fn default() -> Self {
        let metrics = Self {
            requests: Family::new_with_constructor(timings),
            renewals: Family::default(),
            shopify_calls: Family::new_with_constructor(timings),
            throttles: Family::default(),
            attempts: Family::default(),
        };
        // A rate cannot show the first of anything that did not start at zero.
        for outcome in ["renewed", "refused", "paused", "unreachable", "misconfigured"] {
            drop(metrics.renewals.get_or_create(&[("outcome", outcome)]));
        }
        for api in ["graphql", "rest"] {
            drop(metrics.throttles.get_or_create(&[("api", api)]));
        }
        for outcome in ["delivered", "failed"] {
            drop(metrics.attempts.get_or_create(&[("outcome", outcome)]));
        }
        metrics
    }
}

impl Metrics {
    /// `route` is the router's pattern, so there are few of them.
    pub(crate) fn answered(&self, route: &str, status: u16, took: Duration) {
        self.requests
            .get_or_create(&Answered { route: route.to_owned(), status })
            .observe(took.as_secs_f64());
    }

    pub(crate) fn renewed(&self, outcome: &'static str) {
        self.renewals.get_or_create(&[("outcome", outcome)]).inc();
    }

    pub(crate) fn called_shopify(&self, api: &'static str, took: Duration) {
        self.shopify_calls.get_or_create(&[("api", api)]).observe(took.as_secs_f64());
    }

    pub(crate) fn throttled(&self, api: &'static str) {
        self.throttles.get_or_create(&[("api", api)]).inc();
    }

    pub(crate) fn attempted(&self, was_delivered: bool) {
        self.attempts.get_or_create(&[("outcome", if was_delivered { "delivered" } else { "failed" })]).inc();
    }

    /// As OpenMetrics, or else in Prometheus's own text format.
    pub(crate) fn encode(
        &self,
        readings: Vec<Reading>,
        open_metrics: bool,
    ) -> Result<String, std::fmt::Error> {
        let mut registry = Registry::with_prefix("shopmoor");
        registry.register("http_request_duration_seconds", "Requests answered", self.requests.clone());
        registry.register("renewals", "Token renewals", self.renewals.clone());
        registry.register(
            "shopify_request_duration_seconds",
            "Requests to Shopify",
            self.shopify_calls.clone(),
        );
        registry.register("shopify_throttled", "Requests that Shopify throttled", self.throttles.clone());
        registry.register("event_attempts", "Attempts to deliver an event", self.attempts.clone());
        for Reading { name, help, label, values } in readings {
            let gauges = Family::<Label, Gauge>::default();
            for (value, figure) in values {
                gauges.get_or_create(&[(label, value)]).set(figure);
            }
            registry.register(name, help, gauges);
        }
        let mut encoded = String::new();
        let encode = if open_metrics { text::encode } else { prometheus_text::encode };
        encode(&mut encoded, &registry).map(|()| encoded)
    }
}
