//! Pages that keep themselves current.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};
use serde::{Serialize, de::DeserializeOwned};

use crate::ui::{
    bridge,
    components::{Data, Tone, actions, badge, load},
    error::Answer,
};

const OFTEN: Duration = Duration::from_secs(2);
/// A forgotten tab stops asking after two hours or more in view.
const MOST_POLLS: u32 = 3600;

/// Gives the data, and a badge that says whether it is current.
pub(super) fn live<Key, T, Call>(
    key: impl Fn() -> Key + Copy + Send + Sync + 'static,
    fetch: impl Fn(Key) -> Call + Copy + Send + Sync + 'static,
) -> (Data<T>, AnyView)
where
    Key: Clone + PartialEq + Send + Sync + 'static,
    T: Clone + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static,
    Call: Future<Output = Answer<T>> + Send + 'static,
{
    live_every(OFTEN, key, fetch)
}

pub(super) fn live_every<Key, T, Call>(
    interval: Duration,
    key: impl Fn() -> Key + Copy + Send + Sync + 'static,
    fetch: impl Fn(Key) -> Call + Copy + Send + Sync + 'static,
) -> (Data<T>, AnyView)
where
    Key: Clone + PartialEq + Send + Sync + 'static,
    T: Clone + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static,
    Call: Future<Output = Answer<T>> + Send + 'static,
{
    let (data, is_current) = (load(move || fetch(key())), RwSignal::new(true));
    let poll = move || async move {
        let mut polls = 0;
        while polls < MOST_POLLS {
            bridge::sleep(interval).await;
            if data.answer.is_disposed() {
                return;
            } else if is_left_alone() {
                continue;
            }
            polls += 1;
            let asked = untrack(key);
            let newer = fetch(asked.clone()).await;
            // The page may have gone, or moved on, meanwhile.
            let still_counts = is_current.try_set(newer.is_ok()).is_none() && untrack(key) == asked;
            if still_counts && newer.is_ok() && untrack(|| data.answer.get()).as_ref() != Some(&newer) {
                data.answer.set(newer);
            }
        }
        is_current.try_set(false);
    };
    Effect::new(move || spawn_local(poll()));
    let status = move || {
        if is_current.get() { badge(Tone::Neutral, "Live") } else { badge(Tone::Warning, "Not updating") }
    };
    (data, actions(status))
}

/// Nobody is looking, or somebody is being asked a question that a redraw would take away.
fn is_left_alone() -> bool {
    document().hidden() || matches!(document().query_selector("dialog[open]"), Ok(Some(_)))
}
