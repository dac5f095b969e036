//! Other people's text, made fit for a database column, a log line or a terminal.

/// Turns control characters into spaces (PostgreSQL refuses NUL), trims, and keeps at most `limit` characters.
pub(crate) fn one_line(text: &str, limit: usize) -> String {
    let visible = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    visible.take(limit).collect::<String>().trim().to_owned()
}

/// The same for a text that may be missing, where Shopify writes null and "" alike.
pub(crate) fn optional_line(text: Option<&str>, limit: usize) -> Option<String> {
    text.map(|text| one_line(text, limit)).filter(|line| !line.is_empty())
}

/// The known name that is most like a mistyped one, if any is near.
pub(crate) fn nearest<S: AsRef<str>>(typed: &str, known: impl Iterator<Item = S>) -> Option<S> {
    let typed = one_line(typed, 100);
    let scored = known.map(|name| (strsim::normalized_damerau_levenshtein(&typed, name.as_ref()), name));
    scored.filter(|(likeness, _)| *likeness >= 0.6).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}
