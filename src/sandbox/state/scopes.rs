//! Sets of access scopes, in which writing implies reading.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scopes(BTreeSet<String>);

impl Scopes {
    pub fn parse(list: &str) -> Self {
        list.split(',').map(str::trim).filter(|scope| !scope.is_empty()).map(str::to_owned).collect()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &String> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn allows(&self, scope: &str) -> bool {
        self.0.contains(scope) || self.implies(scope)
    }

    pub fn implies(&self, scope: &str) -> bool {
        scope.contains("read_") && self.0.contains(&scope.replacen("read_", "write_", 1))
    }

    pub fn with_implied(&self) -> Self {
        self.iter().flat_map(|scope| [scope.clone(), scope.replacen("write_", "read_", 1)]).collect()
    }

    /// As in a token reply, which leaves out what is implied.
    pub fn to_list(&self) -> String {
        Vec::from_iter(self.keeping(|scope| !self.implies(scope)).0).join(",")
    }

    pub fn keeping(&self, keep: impl Fn(&str) -> bool) -> Self {
        self.iter().filter(|scope| keep(scope)).cloned().collect()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).cloned().collect()
    }

    pub fn without(&self, other: &Self) -> Self {
        self.keeping(|scope| !other.0.contains(scope))
    }
}

impl FromIterator<String> for Scopes {
    fn from_iter<I: IntoIterator<Item = String>>(scopes: I) -> Self {
        Self(scopes.into_iter().collect())
    }
}
