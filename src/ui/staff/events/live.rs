//! Pages that keep themselves current.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};
use serde::{Serialize, de::DeserializeOwned};

use crate::ui::{
    bridge,
    components::{Tone, actions, badge},
    error::Answer,
};

const EVERY: Duration = Duration::from_secs(2);
/// A forgotten tab stops asking after two hours in view.
const MOST_POLLS: u32 = 3600;

/// Gives the data, and a badge that says whether it is current.
pub(super) fn live<Key, T, Call>(
    key: impl Fn() -> Key + Copy + Send + Sync + 'static,
    fetch: impl Fn(Key) -> Call + Copy + Send + Sync + 'static,
) -> (Resource<Answer<T>>, AnyView)
where
    Key: Clone + PartialEq + Send + Sync + 'static,
    T: PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static,
    Call: Future<Output = Answer<T>> + Send + 'static,
{
    let (data, is_current) = (Resource::new(key, fetch), RwSignal::new(true));
    let poll = move || async move {
        let mut polls = 0;
        while polls < MOST_POLLS {
            bridge::sleep(EVERY).await;
            if data.is_disposed() {
                return;
            } else if is_left_alone() {
                continue;
            }
            polls += 1;
            let asked = untrack(key);
            let newer = fetch(asked.clone()).await;
            // The page may have gone, or moved on, meanwhile.
            if is_current.try_set(newer.is_ok()).is_none() && untrack(key) == asked && newer.is_ok() {
                data.maybe_update(|shown| shown.as_ref() != Some(&newer) && shown.replace(newer).is_some());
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
