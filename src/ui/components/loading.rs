use leptos::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::{Task, Tone, banner};
use crate::ui::error::{Answer, Kind, Problem};

/// Data that depends on nothing in the address.
pub(crate) fn load<T, Call>(call: impl Fn() -> Call + Send + Sync + 'static) -> Resource<Answer<T>>
where
    T: Serialize + DeserializeOwned + Send + Sync + 'static,
    Call: Future<Output = Answer<T>> + Send + 'static,
{
    Resource::new(|| (), move |()| call())
}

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
    set_status(problem.kind);
    let (tone, action) = match problem.kind {
        Kind::NeedsConnection => {
            (Tone::Warning, view! { <a class="button" href="/connection">"Review connection"</a> }.into_any())
        }
        Kind::NotFound | Kind::Forbidden | Kind::BadInput => (Tone::Critical, ().into_any()),
        _ => (Tone::Critical, Task::new().button("Try again", move || retry.run(()))),
    };
    banner(tone, problem.message, action)
}

/// Pages are rendered whole before anything is sent, so this is never too late.
#[cfg(feature = "ssr")]
pub(super) fn set_status(kind: Kind) {
    if let Some(response) = use_context::<leptos_axum::ResponseOptions>() {
        response.set_status(kind.status());
    }
}
