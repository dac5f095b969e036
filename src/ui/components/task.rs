//! Buttons that call the server.

use futures_util::{FutureExt, future::LocalBoxFuture};
use leptos::{prelude::*, task::spawn_local};

use super::{Tone, banner, nothing, reactive};
use crate::ui::{bridge, error::Answer};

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

#[derive(Clone, Copy)]
pub(crate) enum Look {
    Plain,
    Primary,
    Critical,
}

#[derive(Clone)]
enum State {
    Untouched,
    Busy,
    /// With anything that there is to say about it.
    Finished(Option<(Tone, String)>),
}

/// One call at a time, and how the last one went.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    hydrated: Option<Hydrated>,
    state: RwSignal<State>,
}

impl Task {
    pub(crate) fn new() -> Self {
        Self { hydrated: use_context(), state: RwSignal::new(State::Untouched) }
    }

    /// Does nothing while an earlier call is under way, so a double click is one call.
    pub(crate) fn run<T: 'static>(
        self,
        call: impl Future<Output = Answer<T>> + 'static,
        then: impl FnOnce(T) + 'static,
    ) {
        let erase = |answer: Answer<T>| answer.map(|result| Box::new(|| then(result)) as Box<dyn FnOnce()>);
        self.start(call.map(erase).boxed_local());
    }

    fn start(self, call: LocalBoxFuture<'static, Answer<Box<dyn FnOnce()>>>) {
        if matches!(self.state.get_untracked(), State::Busy) {
            return;
        }
        self.state.set(State::Busy);
        spawn_local(async move {
            // A page's first call compiles much of the WASM, which a press should not wait for.
            bridge::after_paint().await;
            let answer = call.await;
            let problem = answer.as_ref().err().map(|problem| (Tone::Critical, problem.message.clone()));
            let page_is_gone = self.state.try_set(State::Finished(problem)).is_some();
            if let (Ok(then), false) = (answer, page_is_gone) {
                then();
            }
        });
    }

    pub(crate) fn has_run(self) -> bool {
        !matches!(self.state.get_untracked(), State::Untouched)
    }

    pub(crate) fn has_failed(self) -> bool {
        matches!(self.state.get(), State::Finished(Some((Tone::Critical, _))))
    }

    pub(crate) fn warn(self, message: String) {
        self.state.set(State::Finished(Some((Tone::Warning, message))));
    }

    pub(crate) fn say(self, message: impl Into<String>) {
        self.state.set(State::Finished(Some((Tone::Info, message.into()))));
    }

    pub(crate) fn forget(self) {
        self.state.set(State::Finished(None));
    }

    /// The last call's problem, or what was said of it.
    pub(crate) fn outcome(self) -> AnyView {
        reactive(move || match self.state.get() {
            State::Finished(Some((tone, message))) => banner(tone, message, nothing()),
            _ => nothing(),
        })
    }

    pub(crate) fn button(self, label: &'static str, press: impl Fn() + Send + 'static) -> AnyView {
        self.styled_button(Look::Plain, label, press)
    }

    pub(crate) fn styled_button(
        self,
        look: Look,
        label: &'static str,
        press: impl Fn() + Send + 'static,
    ) -> AnyView {
        self.any_button("button", look, label, Box::new(press))
    }

    pub(crate) fn submit(self, look: Look, label: &'static str) -> AnyView {
        self.any_button("submit", look, label, Box::new(|| ()))
    }

    /// A busy button stays enabled, so that it keeps the keyboard's focus.
    fn any_button(
        self,
        kind: &'static str,
        look: Look,
        label: &'static str,
        press: Box<dyn Fn() + Send>,
    ) -> AnyView {
        let class = match look {
            Look::Plain => "button",
            Look::Primary => "button primary",
            Look::Critical => "button critical",
        };
        let waiting = move || !self.hydrated.is_some_and(|Hydrated(hydrated)| hydrated.get());
        let busy = move || matches!(self.state.get(), State::Busy).then_some("true");
        view! { <button type=kind class=class disabled=waiting aria-busy=busy on:click=move |_| press()>{label}</button> }.into_any()
    }
}
