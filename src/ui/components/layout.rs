use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tone {
    Neutral,
    Info,
    Success,
    Warning,
    Critical,
}

impl Tone {
    fn name(self) -> &'static str {
        match self {
            Self::Neutral => "neutral",
            Self::Info => "info",
            Self::Success => "success",
            Self::Warning => "warning",
            Self::Critical => "critical",
        }
    }
}

/// The page's one heading, with whatever belongs beside it.
pub(crate) fn page_header(title: impl Into<String>, beside: impl IntoView) -> AnyView {
    view! {
        <header class="page-header">
            <h1>{title.into()}</h1>
            {beside.into_any()}
        </header>
    }
    .into_any()
}

pub(crate) fn card(title: &'static str, body: impl IntoView) -> AnyView {
    view! {
        <section class="card" aria-label=title>
            <h2>{title}</h2>
            {body.into_any()}
        </section>
    }
    .into_any()
}

pub(crate) fn badge(tone: Tone, text: impl Into<String>) -> AnyView {
    view! { <span class="badge" data-tone=tone.name()>{text.into()}</span> }.into_any()
}

pub(crate) fn banner(tone: Tone, text: impl Into<String>, action: impl IntoView) -> AnyView {
    let role = if tone == Tone::Critical { "alert" } else { "status" };
    view! {
        <div class="banner" data-tone=tone.name() role=role>
            <p>{text.into()}</p>
            {action.into_any()}
        </div>
    }
    .into_any()
}

/// Names and their values.
pub(crate) fn facts(rows: Vec<(&'static str, AnyView)>) -> AnyView {
    let row = |(name, value): (&'static str, AnyView)| view! { <div><dt>{name}</dt><dd>{value}</dd></div> };
    view! { <dl class="facts">{rows.into_iter().map(row).collect_view()}</dl> }.into_any()
}

pub(crate) fn not_found() -> AnyView {
    let explanation = view! { <p>"There is no page at this address."</p> };
    (page_header("Page not found", ()), view! { <div class="card">{explanation}</div> }).into_any()
}
