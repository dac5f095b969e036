//! The fixed words of the pages. The server knows every language, and sends the browser one.

#[cfg(not(feature = "ssr"))]
thread_local! {
    static LABELS: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") };
}

/// Takes the file that has a line for each label: its id, a tab and its text.
#[cfg(not(feature = "ssr"))]
pub(super) fn learn(file: String) {
    LABELS.set(file.leak());
}

#[cfg(not(feature = "ssr"))]
pub(super) fn label(id: &'static str) -> &'static str {
    LABELS.get().split('\n').find_map(|line| line.strip_prefix(id)?.strip_prefix('\t')).unwrap_or(id)
}

/// The staff's pages have no locale, and so are in English.
#[cfg(feature = "ssr")]
pub(super) fn label(id: &'static str) -> &'static str {
    leptos::prelude::use_context::<crate::language::Locale>().unwrap_or_default().label(id)
}

/// For a label with a `$value`.
pub(super) fn label_with(id: &'static str, value: &str) -> String {
    let (before, after) = label(id).split_once('{').unwrap_or_default();
    [before, value, after.trim_start_matches('}')].concat()
}
