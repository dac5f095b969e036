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
            // It would also cut a password short at a `$`, so NUL, which no text file holds, stands in.
            match dotenvy::from_read_iter(line.trim().replace('$', "\0").as_bytes()).next() {
                Some(Ok((name, value))) => pairs.push((name, value.replace('\0', "$"))),
                Some(Err(_)) => match bare_list(line) {
                    Some(pair) => pairs.push(pair),
                    None => problems.push(format!(
                        "line {number} of {} is not NAME=value: check its quotes, or start a comment with #",
                        file.display()
                    )),
                },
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

/// `SCOPES=read_orders, write_orders`: spaces without quotes, which the parser refuses.
fn bare_list(line: &str) -> Option<(String, String)> {
    let line = line.trim();
    let (name, value) = line.strip_prefix("export ").unwrap_or(line).split_once('=')?;
    let (name, value) = (name.trim(), value.split(" #").next()?);
    let plain = name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_') && !value.contains(['"', '\'']);
    plain.then(|| (name.to_owned(), value.to_owned()))
}

/// Docker's `--env-file` and some hosts' forms pass a value's quotes on.
fn unquote(value: &str) -> &str {
    let pairs = [('"', '"'), ('\'', '\''), ('\u{201c}', '\u{201d}'), ('\u{2018}', '\u{2019}')];
    pairs.iter().find_map(|&(open, close)| value.strip_prefix(open)?.strip_suffix(close)).unwrap_or(value)
}
