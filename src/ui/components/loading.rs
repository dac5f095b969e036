use leptos::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::{Task, Tone, banner, page_header};
use crate::ui::error::{Answer, Kind, Problem};

/// A page's data in its three states: loading, failed and there. While it is fetched again, the old stays.
pub(crate) fn loaded<T>(
    data: Resource<Answer<T>>,
    show: impl Fn(T) -> AnyView + Copy + Send + Sync + 'static,
) -> AnyView
where
    T: Clone + Serialize + DeserializeOwned + Send + Sync + 'static,
{
    let retry = Callback::new(move |()| data.refetch());
    let content =
        move || data.get().map(|answer| answer.map_or_else(|problem| failure(problem, retry), show));
    transition(Box::new(content))
}

fn transition(content: Box<dyn Fn() -> Option<AnyView> + Send + Sync>) -> AnyView {
    let skeleton = || view! { <div class="card skeleton" role="status" aria-label="Loading"><i></i><i></i><i></i></div> };
    view! { <Transition fallback=skeleton>{content}</Transition> }.into_any()
}

fn failure(problem: Problem, retry: Callback<()>) -> AnyView {
    #[cfg(feature = "ssr")]
    if let Some(response) = use_context::<leptos_axum::ResponseOptions>() {
        response.set_status(problem.kind.status());
    }
    let (title, action) = match problem.kind {
        Kind::NotFound => ("Not found", None),
        _ => ("This page could not be loaded", Some(Task::new().button("Try again", move || retry.run(())))),
    };
    (page_header(title, ()), banner(Tone::Critical, problem.message, action)).into_any()
}
