use std::{collections::HashMap, path::Path};

use super::{SettingsError, text_file};

/// Raw settings by name. An empty value counts as unset.
#[derive(Clone, Default)]
pub(crate) struct Variables(HashMap<String, String>);

impl Variables {
    pub(crate) fn environment() -> Self {
        let mut variables = Self::default();
        variables.fill(std::env::vars_os().map(|(name, value)| {
            (name.to_string_lossy().into_owned(), value.to_string_lossy().into_owned())
        }));
        variables
    }

    /// The environment, and beneath it `.env` if there is one.
    pub(crate) fn load() -> Result<Self, SettingsError> {
        let mut variables = Self::environment();
        let file = Path::new(".env");
        if file.is_file() {
            variables.fill_from(file)?;
        }
        Ok(variables)
    }

    /// Adds the pairs whose names are not set yet.
    pub(crate) fn fill<N: Into<String>, V: Into<String>>(&mut self, pairs: impl IntoIterator<Item = (N, V)>) {
        for (name, value) in pairs {
            let value = value.into();
            let value = unquote(value.trim()).trim();
            if !value.is_empty() {
                self.0.entry(name.into()).or_insert_with(|| value.to_owned());
            }
        }
    }

    pub(crate) fn fill_from(&mut self, file: &Path) -> Result<(), SettingsError> {
        let text = text_file::read(file).map_err(|fault| SettingsError(vec![fault]))?;
        let mut pairs = Vec::new();
        let mut problems = Vec::new();
        // Line by line, so that a fault has a number: the parser's own message quotes the secret.
        for (line, number) in text.lines().zip(1..) {
            match unquoted_pair(line).map(Ok).or_else(|| parsed_pair(line)) {
                Some(Ok(pair)) => pairs.push(pair),
                Some(Err(_)) => problems.push(format!(
                    "line {number} of {} is not NAME=value: check its quotes, or start a comment with #",
                    file.display()
                )),
                None => {}
            }
        }
        // In a file, the last of a repeated name wins.
        self.fill(pairs.into_iter().rev());
        if problems.is_empty() { Ok(()) } else { Err(SettingsError(problems)) }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }
}

/// A value without quotes round it is taken as written. The parser would refuse the space in a
/// list of scopes, and drop the quotes and backslashes in a password.
fn unquoted_pair(line: &str) -> Option<(String, String)> {
    let line = line.trim();
    let (name, value) = line.strip_prefix("export ").unwrap_or(line).split_once('=')?;
    let (name, value) = (name.trim(), value.trim());
    let mut before_hashes = value.match_indices('#').map(|(index, _)| &value[..index]);
    let value =
        before_hashes.find(|text| text.is_empty() || text.ends_with(char::is_whitespace)).unwrap_or(value);
    let is_name = !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    (is_name && !value.starts_with(['"', '\''])).then(|| (name.to_owned(), value.to_owned()))
}

/// None for a blank line or a comment.
fn parsed_pair(line: &str) -> Option<dotenvy::Result<(String, String)>> {
    // The parser would cut a password short at a `$`, so NUL, which no text file holds, stands in.
    let pair = dotenvy::from_read_iter(line.trim().replace('$', "\0").as_bytes()).next()?;
    Some(pair.map(|(name, value)| (name, value.replace('\0', "$"))))
}

/// Docker's `--env-file` and some hosts' forms pass a value's quotes on.
fn unquote(value: &str) -> &str {
    let pairs = [('"', '"'), ('\'', '\''), ('\u{201c}', '\u{201d}'), ('\u{2018}', '\u{2019}')];
    pairs.iter().find_map(|&(open, close)| value.strip_prefix(open)?.strip_suffix(close)).unwrap_or(value)
}
