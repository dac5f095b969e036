//! What a GraphQL document would do, read before it is sent.

use std::collections::HashSet;

use async_graphql_parser::types::{ExecutableDocument, OperationType, Selection, SelectionSet};

use super::AdminError;

const LONGEST: usize = 256 * 1024;
const DEEPEST: usize = 32;

pub(crate) struct Document(ExecutableDocument);

impl Document {
    pub(crate) fn parse(query: &str) -> Result<Self, AdminError> {
        let refuse = |fault: String| Err(AdminError::BadRequest(fault));
        if query.trim().is_empty() {
            return refuse("the query is empty".to_owned());
        }
        if query.len() > LONGEST {
            return refuse(format!(
                "the query is longer than the limit of {LONGEST} bytes: move data into variables"
            ));
        }
        // The parser recurses, so depth is measured first.
        if depth(query) > DEEPEST {
            return refuse(format!("the query nests deeper than the limit of {DEEPEST} levels"));
        }
        match async_graphql_parser::parse_query(query) {
            Ok(document) => Ok(Self(document)),
            Err(fault) => refuse(format!("the query is not valid GraphQL: {fault}")),
        }
    }

    /// Whether every operation in it is a query.
    pub(crate) fn only_reads(&self) -> bool {
        self.0.operations.iter().all(|(_, operation)| operation.node.ty == OperationType::Query)
    }

    /// The real names of the fields at the root of any operation but a query.
    pub(crate) fn mutation_fields(&self) -> Vec<&str> {
        let changing =
            self.0.operations.iter().filter(|(_, operation)| operation.node.ty != OperationType::Query);
        self.fields(changing.map(|(_, operation)| &operation.node.selection_set.node).collect(), false)
    }

    /// The real names of the fields at any depth of any operation.
    pub(crate) fn all_fields(&self) -> Vec<&str> {
        self.fields(
            self.0.operations.iter().map(|(_, operation)| &operation.node.selection_set.node).collect(),
            true,
        )
    }

    /// Each fragment is entered once, so neither a cycle nor a fan of them costs anything.
    fn fields<'a>(&'a self, mut pending: Vec<&'a SelectionSet>, nested: bool) -> Vec<&'a str> {
        let (mut names, mut entered) = (Vec::new(), HashSet::new());
        while let Some(set) = pending.pop() {
            for selection in &set.items {
                match &selection.node {
                    Selection::Field(field) => {
                        names.push(field.node.name.node.as_str());
                        pending.extend(nested.then_some(&field.node.selection_set.node));
                    }
                    Selection::InlineFragment(fragment) => pending.push(&fragment.node.selection_set.node),
                    Selection::FragmentSpread(spread) => {
                        let name = &spread.node.fragment_name.node;
                        let fragment = self.0.fragments.get(name).filter(|_| entered.insert(name));
                        pending.extend(fragment.map(|fragment| &fragment.node.selection_set.node));
                    }
                }
            }
        }
        names
    }

    pub(super) fn declares(&self, variable: &str) -> bool {
        let mut declared =
            self.0.operations.iter().flat_map(|(_, operation)| &operation.node.variable_definitions);
        declared.any(|definition| definition.node.name.node == variable)
    }
}

/// The deepest nesting of brackets outside strings and comments.
fn depth(query: &str) -> usize {
    let (mut rest, mut open, mut deepest) = (query.as_bytes(), 0_usize, 0);
    while let Some((first, tail)) = rest.split_first() {
        rest = match first {
            b'"' if tail.starts_with(b"\"\"") => after_string(&tail[2..], b"\"\"\"", b"\\\"\"\"", 4),
            b'"' => after_string(tail, b"\"", b"\\", 2),
            b'#' => &tail[tail.iter().position(|b| b"\r\n".contains(b)).unwrap_or(tail.len())..],
            b'{' | b'[' | b'(' => {
                open += 1;
                deepest = deepest.max(open);
                tail
            }
            b'}' | b']' | b')' => {
                open = open.saturating_sub(1);
                tail
            }
            _ => tail,
        };
    }
    deepest
}

/// What follows the string that `text` is inside. With no end, the quote is passed over
/// as the parser would, so that nothing can hide behind it.
fn after_string<'a>(text: &'a [u8], end: &[u8], escape: &[u8], escape_length: usize) -> &'a [u8] {
    let mut rest = text;
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix(end) {
            return after;
        }
        let step = if rest.starts_with(escape) { escape_length } else { 1 };
        rest = rest.get(step..).unwrap_or_default();
    }
    text
}
