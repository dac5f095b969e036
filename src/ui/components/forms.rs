//! Forms. Values are read when one is sent, so nothing typed before hydration is lost.

use leptos::{ev::SubmitEvent, html, prelude::*};
use wasm_bindgen::JsCast;

use super::{Look, Task, Tone, all, banner, block, group};
use crate::ui::labels::label;

/// What a form held when it was sent.
pub(crate) struct Fields {
    form: Option<web_sys::HtmlFormElement>,
    data: Option<web_sys::FormData>,
}

impl Fields {
    fn of(event: &SubmitEvent) -> Self {
        event.prevent_default();
        let form = event.target().and_then(|form| form.dyn_into().ok());
        Self { data: form.as_ref().and_then(|form| web_sys::FormData::new_with_form(form).ok()), form }
    }

    pub(crate) fn text(&self, name: &str) -> String {
        self.data.as_ref().and_then(|data| data.get(name).as_string()).unwrap_or_default().trim().to_owned()
    }

    pub(crate) fn checked(&self, name: &str) -> bool {
        !self.text(name).is_empty()
    }

    /// A form that is drawn anew keeps its inputs, and with them whatever was typed.
    pub(crate) fn clear_form(&self) {
        if let Some(form) = &self.form {
            form.reset();
        }
    }
}

pub(crate) fn form(
    class: &'static str,
    body: impl IntoView,
    send: impl Fn(Fields) + Send + 'static,
) -> AnyView {
    boxed_form(class, body.into_any(), Box::new(send))
}

fn boxed_form(class: &'static str, body: AnyView, send: Box<dyn Fn(Fields) + Send>) -> AnyView {
    view! { <form class=class on:submit=move |event| send(Fields::of(&event))>{body}</form> }.into_any()
}

/// `kind` is the input's type.
pub(crate) fn field(
    label: &'static str,
    name: &'static str,
    kind: &'static str,
    value: String,
    required: bool,
) -> AnyView {
    // Browsers ignore `off` for a password, and would fill in the one for signing in.
    let autocomplete = if kind == "password" { "new-password" } else { "off" };
    let input = view! {
        <input type=kind name=name value=value required=required autocomplete=autocomplete spellcheck="false" />
    };
    labelled("field", all![label.to_owned(), input])
}

fn labelled(class: &'static str, body: AnyView) -> AnyView {
    view! { <label class=class>{body}</label> }.into_any()
}

/// `options` are values with their labels.
pub(crate) fn select(
    label: &'static str,
    name: &'static str,
    options: Vec<(String, String)>,
    chosen: &str,
) -> AnyView {
    let option = |(value, text): (String, String)| {
        let selected = value == chosen;
        view! { <option value=value selected=selected>{text}</option> }.into_any()
    };
    let select = view! { <select name=name>{group(options.into_iter().map(option).collect())}</select> };
    labelled("field", all![label.to_owned(), select])
}

pub(crate) fn checkbox(label: &'static str, name: &'static str) -> AnyView {
    ticked_checkbox(label, name, false)
}

/// A browser would otherwise keep a tick across a reload.
pub(crate) fn ticked_checkbox(label: &'static str, name: &'static str, is_ticked: bool) -> AnyView {
    labelled(
        "check",
        all![
            view! { <input type="checkbox" name=name checked=is_ticked autocomplete="off" /> },
            label.to_owned()
        ],
    )
}

/// A button that asks first. `extra` can hold further choices, which `confirm` is given.
pub(crate) fn confirmation(
    task: Task,
    (label, question): (&'static str, String),
    extra: impl IntoView,
    confirm: impl Fn(Fields) + Send + 'static,
) -> AnyView {
    boxed_confirmation(task, label, question, extra.into_any(), Box::new(confirm))
}

fn boxed_confirmation(
    task: Task,
    verb: &'static str,
    question: String,
    extra: AnyView,
    confirm: Box<dyn Fn(Fields) + Send>,
) -> AnyView {
    let dialog = NodeRef::<html::Dialog>::new();
    let close = move || {
        if let Some(dialog) = dialog.get_untracked() {
            dialog.close();
        }
    };
    let open = move || drop(dialog.get_untracked().map(|dialog| dialog.show_modal()));
    let buttons = all![task.button(label("ui-cancel"), close), task.submit(Look::Critical, verb)];
    let body = all![view! { <h2>{question.clone()}</h2> }, extra, block("actions end", buttons)];
    let send = move |fields| {
        close();
        confirm(fields);
    };
    all![
        task.button(verb, open),
        view! { <dialog node_ref=dialog aria-label=question>{form("stack", body, send)}</dialog> },
    ]
}

/// A link or key that is shown once, with a button that copies it.
pub(crate) fn secret_to_copy(note: &'static str, label: &'static str, secret: String) -> AnyView {
    let (task, text) = (Task::new(), secret.clone());
    let copy = move || {
        let written =
            wasm_bindgen_futures::JsFuture::from(window().navigator().clipboard().write_text(&text));
        task.run(async { Ok(written.await.is_ok()) }, move |copied| {
            task.say(if copied {
                "Copied."
            } else {
                "The browser did not allow that. Select the text and copy it."
            });
        });
    };
    let row = view! {
        <div class="inline">
            <label class="field">{label} <input readonly value=secret /></label>
            {task.button("Copy", copy)}
        </div>
    };
    (banner(Tone::Info, note, ()), row, task.outcome()).into_any()
}
