//! The list of features.

use crate::app::FEATURES;

/// Waiting jobs and deliveries hold these names, and of two alike only the first would ever be used.
#[test]
fn every_released_job_is_known_and_no_job_or_topic_is_declared_twice() {
    let jobs = FEATURES.iter().flat_map(|feature| feature.jobs).map(|job| job.name);
    let topics = FEATURES.iter().flat_map(|feature| feature.topics).map(|topic| topic.name);
    let names: Vec<_> = jobs.chain(topics).collect();
    let released = "check-shop set-up-shop subscribe-webhooks sync-orders handle-deliveries notify finish-migration prune";
    for name in released.split(' ').chain(names.iter().copied()) {
        assert_eq!(names.iter().filter(|other| **other == name).count(), 1, "{name}");
    }
}
