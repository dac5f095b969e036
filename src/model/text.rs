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

/// A span as a count of the unit in which a person would tell it. None if it is only a moment.
pub(crate) fn roughly(seconds: u64) -> Option<(u64, &'static str)> {
    match seconds {
        0..45 => None,
        45..5400 => Some(((seconds + 30) / 60, "minute")),
        5400..129_600 => Some(((seconds + 1800) / 3600, "hour")),
        _ => Some(((seconds + 43_200) / 86_400, "day")),
    }
}
