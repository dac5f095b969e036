//! Tables, and the search and paging that go with them. Both live in the address, so they survive a reload.

use leptos::{prelude::*, tachys::html::InertElement};
use leptos_router::{
    NavigateOptions,
    hooks::{use_navigate, use_query_map},
};

use super::{Embedding, field, form, select};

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
        path: &'static str,
        label: &'static str,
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
        let body = (
            field(label, "q", "search", first.text, false),
            select("Status", "status", options, &first.status),
            view! { <button class="button">"Search"</button> },
            embedding.hidden_fields(),
        );
        form("inline", body, move |fields| {
            let wanted = Self {
                text: fields.text("q"),
                status: fields.text("status"),
                tenant: listing.get_untracked().tenant,
                page: 1,
            };
            navigate(&embedding.keep(&wanted.address(path, 1)), NavigateOptions::default());
        })
    }

    pub(crate) fn pager(&self, path: &str, number: u32, has_more: bool) -> AnyView {
        let href = |page| Embedding::current().keep(&self.address(path, page));
        let link = |text: &'static str, page| view! { <a class="button" href=href(page)>{text}</a> };
        let pager = || {
            view! {
                <nav class="actions end" aria-label="Pages">
                    <span class="subdued">{format!("Page {number}")}</span>
                    {(number > 1).then(|| link("Previous", number - 1))}
                    {has_more.then(|| link("Next", number + 1))}
                </nav>
            }
        };
        (number > 1 || has_more).then(pager).into_any()
    }
}

pub(crate) fn set_field(selector: &str, value: &str) {
    if let Ok(Some(field)) = document().query_selector(selector) {
        js_sys::Reflect::set(&field, &"value".into(), &value.into()).ok();
    }
}

/// At phone width each row becomes a block, and each cell is labelled with its heading.
pub(crate) fn table(
    headings: &'static [&'static str],
    rows: Vec<Vec<AnyView>>,
    when_empty: &'static str,
) -> AnyView {
    if rows.is_empty() {
        return view! { <p class="empty">{when_empty}</p> }.into_any();
    }
    let row = |cells: Vec<AnyView>| {
        let cells =
            headings.iter().zip(cells).map(|(heading, cell)| view! { <td data-label=*heading>{cell}</td> });
        view! { <tr>{cells.collect_view()}</tr> }
    };
    let table = view! {
        <table>
            <thead><tr>{headings.iter().map(|heading| view! { <th scope="col">{*heading}</th> }).collect_view()}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    };
    // No cell waits for data, so the server can skip the streaming renderer, which allocates for each element.
    if cfg!(feature = "ssr") { InertElement::new(table.to_html()).into_any() } else { table.into_any() }
}
