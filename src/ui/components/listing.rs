//! Tables, and the search and paging that go with them. Both live in the address, so they survive a reload.

use leptos::{prelude::*, tachys::html::InertElement};
use leptos_router::{
    NavigateOptions,
    hooks::{use_navigate, use_query_map},
};

use super::{Embedding, all, anchor, field, form, group, note, nothing, paragraph, select, text};
use crate::ui::labels::{label, label_with};

/// A listing's place in the address: `?q=…&status=…&page=…`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Listing {
    pub text: String,
    pub status: String,
    pub tenant: String,
    pub page: u32,
}

impl Listing {
    pub(crate) fn in_address() -> Memo<Self> {
        let query = use_query_map();
        Memo::new(move |_| {
            let get = |name| query.with(|query| query.get(name)).unwrap_or_default();
            Self {
                text: get("q"),
                status: get("status"),
                tenant: get("tenant"),
                page: get("page").parse().unwrap_or(1),
            }
        })
    }

    pub(crate) fn is_filtered(&self) -> bool {
        !self.text.is_empty() || !self.status.is_empty() || self.page > 1
    }

    fn address(&self, path: &str, page: u32) -> String {
        let page = if page > 1 { page.to_string() } else { String::new() };
        let pairs = [("q", &self.text), ("status", &self.status), ("tenant", &self.tenant), ("page", &page)];
        let set = pairs.into_iter().filter(|(_, value)| !value.is_empty());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(set).finish();
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }

    /// Before hydration this is a plain form, which does the same with a page load.
    pub(crate) fn search_form(
        listing: Memo<Self>,
        path: String,
        prompt: &'static str,
        statuses: &[(&str, &str)],
    ) -> AnyView {
        let (navigate, first, embedding) = (use_navigate(), listing.get_untracked(), Embedding::current());
        // Back and Forward change the address under the form. At first it keeps what was typed before hydration.
        Effect::watch(
            move || listing.get(),
            |listing, _, _| {
                set_field("[name=q]", &listing.text);
                set_field("[name=status]", &listing.status);
            },
            false,
        );
        let options = statuses.iter().map(|&(value, text)| (value.to_owned(), text.to_owned())).collect();
        let body = all![
            field(prompt, "q", "search", first.text, false),
            select(label("ui-status"), "status", options, &first.status),
            view! { <button class="button">{label("ui-search").to_owned()}</button> },
            embedding.hidden_fields(),
        ];
        form("inline", body, move |fields| {
            let wanted = Self {
                text: fields.text("q"),
                status: fields.text("status"),
                tenant: listing.get_untracked().tenant,
                page: 1,
            };
            navigate(&embedding.keep(&wanted.address(&path, 1)), NavigateOptions::default());
        })
    }

    pub(crate) fn pager(&self, path: &str, number: u32, has_more: bool) -> AnyView {
        if number == 1 && !has_more {
            return nothing();
        }
        let link = |id, page| anchor("button", &self.address(path, page), label(id));
        let body = all![
            note(label_with("ui-page-number", &number.to_string())),
            (number > 1).then(|| link("ui-previous", number - 1)),
            has_more.then(|| link("ui-next", number + 1)),
        ];
        view! { <nav class="actions end" aria-label=label("ui-pages")>{body}</nav> }.into_any()
    }
}

pub(crate) fn set_field(selector: &str, value: &str) {
    if let Ok(Some(field)) = document().query_selector(selector) {
        js_sys::Reflect::set(&field, &"value".into(), &value.into()).ok();
    }
}

/// At phone width each row becomes a block, and each cell is labelled with its heading.
pub(crate) fn table(headings: &[&'static str], rows: Vec<Vec<AnyView>>, when_empty: &str) -> AnyView {
    table_with_numbers(headings, &[], rows, when_empty)
}

/// `numbers` are the columns that align right, counted from 0.
pub(crate) fn table_with_numbers(
    headings: &[&'static str],
    numbers: &[usize],
    rows: Vec<Vec<AnyView>>,
    when_empty: &str,
) -> AnyView {
    if rows.is_empty() {
        return paragraph("empty", text(when_empty));
    }
    let columns =
        || headings.iter().enumerate().map(|(at, name)| (*name, numbers.contains(&at).then_some("number")));
    let line = |cells: Vec<AnyView>| view! { <tr>{cells}</tr> }.into_any();
    let head =
        |(name, kind): (&str, _)| view! { <th scope="col" data-kind=kind>{name.to_owned()}</th> }.into_any();
    let cell = |((name, kind), cell): (_, AnyView)| {
        view! { <td data-label=name data-kind=kind>{cell}</td> }.into_any()
    };
    let rows = rows.into_iter().map(|cells| line(columns().zip(cells).map(cell).collect()));
    let table = view! {
        <table><thead>{line(columns().map(head).collect())}</thead><tbody>{group(rows.collect())}</tbody></table>
    };
    // No cell waits for data, so the server can skip the streaming renderer, which allocates for each element.
    if cfg!(feature = "ssr") { InertElement::new(table.to_html()).into_any() } else { table.into_any() }
}
