//! Buttons that call the server.

use futures_util::{FutureExt, future::LocalBoxFuture};
use leptos::{prelude::*, task::spawn_local};

use super::{Tone, banner};
use crate::ui::error::{Answer, Problem};

/// Whether the WASM has taken over. Until then a button would do nothing, so it is disabled.
#[derive(Clone, Copy)]
pub(crate) struct Hydrated(RwSignal<bool>);

impl Hydrated {
    pub(crate) fn provide() {
        let hydrated = RwSignal::new(false);
        provide_context(Self(hydrated));
        Effect::new(move || {
            hydrated.set(true);
            document().document_element().map(|root| root.set_attribute("data-hydrated", ""));
        });
    }
}

/// One call at a time, and its problem if it had one.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    hydrated: Option<Hydrated>,
    busy: RwSignal<bool>,
    problem: RwSignal<Option<Problem>>,
}

impl Task {
    pub(crate) fn new() -> Self {
        Self { hydrated: use_context(), busy: RwSignal::new(false), problem: RwSignal::new(None) }
    }

    /// Does nothing while an earlier call is under way, so a double click is one call.
    pub(crate) fn run<T: 'static>(
        self,
        call: impl Future<Output = Answer<T>> + 'static,
        then: impl FnOnce(T) + 'static,
    ) {
        self.start(
            async move { call.await.map(|result| Box::new(|| then(result)) as Box<dyn FnOnce()>) }
                .boxed_local(),
        );
    }

    fn start(self, call: LocalBoxFuture<'static, Answer<Box<dyn FnOnce()>>>) {
        if self.busy.get_untracked() {
            return;
        }
        self.busy.set(true);
        self.problem.set(None);
        spawn_local(async move {
            let answer = call.await;
            let page_is_gone = self.busy.try_set(false).is_some();
            match answer {
                _ if page_is_gone => {}
                Ok(then) => then(),
                Err(problem) => self.problem.set(Some(problem)),
            }
        });
    }

    pub(crate) fn button(self, label: &'static str, press: impl Fn() + Send + 'static) -> AnyView {
        self.styled_button("button", label, Box::new(press))
    }

    /// A busy button stays enabled, so that it keeps the keyboard's focus.
    fn styled_button(self, class: &'static str, label: &'static str, press: Box<dyn Fn() + Send>) -> AnyView {
        let waiting = move || !self.hydrated.is_some_and(|Hydrated(hydrated)| hydrated.get());
        let busy = move || self.busy.get().then_some("true");
        view! {
            <button type="button" class=class disabled=waiting aria-busy=busy on:click=move |_| press()>
                {label}
            </button>
        }
        .into_any()
    }

    /// The last call's problem, to show beside its button.
    pub(crate) fn problem(self) -> AnyView {
        (move || self.problem.get().map(|problem| banner(Tone::Critical, problem.message, ()))).into_any()
    }
}
