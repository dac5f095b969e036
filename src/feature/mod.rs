//! What a feature asks of the mechanisms. `webhooks` and `worker` are given a list of these, and know no feature by name.

mod job;
mod joint;
mod topic;

pub(crate) use job::{Job, Lane, Next, Run};
pub(crate) use joint::{Gathered, Joint, Share};
pub(crate) use topic::{Call, Effect, Handler, Outcome, Source, Subject, Topic};

pub(crate) struct Feature {
    pub topics: &'static [Topic],
    pub jobs: &'static [Job],
}
