use std::fmt;

use serde::{Deserialize, Serialize};

/// A set of access scopes, in which a write scope implies its read scope.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Scopes(Vec<String>);

impl Scopes {
    /// Reads a list separated by commas or spaces.
    pub fn parse(list: &str) -> Self {
        let names = list.split(|c: char| c == ',' || c.is_whitespace() || c.is_control());
        names.collect()
    }

    /// Whether `scope` is in the set, or implied by a member.
    pub fn allows(&self, scope: &str) -> bool {
        let implies = |held: &str, (read, write): (&str, &str)| {
            scope.strip_prefix(read).is_some_and(|resource| held.strip_prefix(write) == Some(resource))
        };
        let pairs = [("read_", "write_"), ("unauthenticated_read_", "unauthenticated_write_")];
        self.iter().any(|held| held == scope || pairs.into_iter().any(|pair| implies(held, pair)))
    }

    /// Those of `wanted` that this set does not allow.
    pub fn missing(&self, wanted: &Scopes) -> Scopes {
        wanted.iter().filter(|scope| !self.allows(scope)).collect()
    }

    /// The names, sorted.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// Shopify also reports the read scope that each write scope implies, which only lengthens a list.
    pub(crate) fn without_implied(&self) -> impl Iterator<Item = &str> {
        let others = |scope| self.iter().filter(|other| *other != scope).collect::<Scopes>();
        self.iter().filter(move |scope| !others(*scope).allows(scope))
    }

    /// Whether the set has no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Scopes {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut sorted: Vec<String> = Vec::new();
        for name in names {
            let name = name.as_ref();
            if let (false, Err(place)) =
                (name.is_empty(), sorted.binary_search_by(|held| held.as_str().cmp(name)))
            {
                sorted.insert(place, name.to_owned());
            }
        }
        Self(sorted)
    }
}

impl From<Vec<String>> for Scopes {
    fn from(names: Vec<String>) -> Self {
        names.into_iter().collect()
    }
}

impl fmt::Display for Scopes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(","))
    }
}
