//! The fields that a request selects, with fragments and variables resolved.

use async_graphql::{
    PathSegment, Request, Response, ServerError, Variables,
    parser::types::{ExecutableDocument, Field, OperationDefinition, OperationType, Selection, SelectionSet},
};
use serde_json::{Value, json};

use super::text::{nesting, normalise};

const MAX_QUERY_BYTES: usize = 100_000;
const MAX_DEPTH: usize = 30;
const MAX_SELECTIONS: usize = 5000;
/// Besides mutations, the nullable fields that can fail or hold one that does.
const NULLABLE: [&str; 17] = [
    "address1",
    "address2",
    "city",
    "customer",
    "email",
    "firstName",
    "fulfillment",
    "fulfillmentOrder",
    "inventoryItem",
    "lastName",
    "order",
    "ordersCount",
    "phone",
    "product",
    "productsCount",
    "variant",
    "zip",
];

pub(super) struct Outline {
    name: Option<String>,
    pub is_mutation: bool,
    pub fields: Vec<Selected>,
}

pub(super) struct Selected {
    pub name: String,
    /// The alias, or else the name.
    pub key: String,
    /// Its `first`, or the number of its `ids`.
    pub first: u64,
    pub fields: Vec<Selected>,
}

impl Outline {
    pub fn of(request: &mut Request) -> Result<Self, ServerError> {
        // The parser recurses, so it must never see a deep query.
        if request.query.len() > MAX_QUERY_BYTES || nesting(&request.query) > MAX_DEPTH {
            return Err(too_large());
        }
        request.query = normalise(&request.query);
        let (wanted, variables) = (request.operation_name.clone(), request.variables.clone());
        let document = request.parsed_query()?;
        let mut walk = Walk { document, variables: &variables, budget: MAX_SELECTIONS };
        let mut outlines = Vec::new();
        // Validation expands every operation, so each must be of a bounded size.
        for (name, operation) in document.operations.iter() {
            let name = name.map(ToString::to_string);
            let fields = walk.fields(&operation.node, &operation.node.selection_set.node, 0)?;
            if wanted.is_none() || wanted == name {
                outlines.push(Self {
                    name,
                    is_mutation: operation.node.ty == OperationType::Mutation,
                    fields,
                });
            }
        }
        let [outline] = <[Self; 1]>::try_from(outlines)
            .map_err(|_| ServerError::new("operationName must name one operation of the query", None))?;
        Ok(outline)
    }

    pub fn names(&self) -> Vec<String> {
        self.name.iter().chain(self.fields.iter().map(|field| &field.name)).cloned().collect()
    }

    /// The library leaves a failed field out. GraphQL makes it null, or else its nearest nullable
    /// parent, and sends no `data` at all for a request that never ran.
    pub fn shape_reply(&self, response: &Response) -> Value {
        let mut data = json!(response.data);
        if response.errors.is_empty() {
            return json!({ "data": data });
        }
        if response.errors.iter().all(|error| error.path.is_empty()) {
            return json!({ "errors": response.errors });
        }
        let mut paths: Vec<_> = response.errors.iter().map(|error| self.nullable_part(&error.path)).collect();
        paths.sort_by_key(|path| std::cmp::Reverse(path.len()));
        for path in paths {
            set_null(&mut data, path);
        }
        json!({ "data": data, "errors": response.errors })
    }

    fn nullable_part<'a>(&self, path: &'a [PathSegment]) -> &'a [PathSegment] {
        let mut length = usize::from(self.is_mutation).min(path.len());
        let mut candidates: Vec<_> = self.fields.iter().collect();
        for (index, segment) in path.iter().enumerate() {
            let PathSegment::Field(key) = segment else {
                continue;
            };
            candidates.retain(|field| field.key == *key);
            // Only at the root may a node be null; in a connection it may not.
            let is_root = |name: &str| index == 0 && candidates.iter().any(|field| field.name == name);
            if is_root("node") || candidates.iter().any(|field| NULLABLE.contains(&field.name.as_str())) {
                length = index + 1;
            } else if is_root("nodes") && path.len() > 1 {
                length = 2;
            }
            candidates = candidates.iter().flat_map(|field| &field.fields).collect();
        }
        &path[..length]
    }
}

fn set_null(value: &mut Value, path: &[PathSegment]) {
    match path {
        [] => *value = Value::Null,
        [PathSegment::Field(key), rest @ ..] if value.is_object() || value.is_null() => {
            set_null(&mut value[key], rest)
        }
        [PathSegment::Index(index), rest @ ..] if value.get(index).is_some() => {
            set_null(&mut value[index], rest)
        }
        _ => {}
    }
}

fn too_large() -> ServerError {
    ServerError::new("The query is too large or too deeply nested", None)
}

struct Walk<'a> {
    document: &'a ExecutableDocument,
    variables: &'a Variables,
    budget: usize,
}

impl Walk<'_> {
    fn fields(
        &mut self,
        operation: &OperationDefinition,
        set: &SelectionSet,
        depth: usize,
    ) -> Result<Vec<Selected>, ServerError> {
        let mut fields = Vec::new();
        for selection in &set.items {
            self.budget = self.budget.checked_sub(1).filter(|_| depth < MAX_DEPTH).ok_or_else(too_large)?;
            let fragment = match &selection.node {
                Selection::Field(field) => {
                    fields.push(Selected {
                        name: field.node.name.node.to_string(),
                        key: field.node.response_key().node.to_string(),
                        first: self.first(operation, &field.node).unwrap_or(0),
                        fields: self.fields(operation, &field.node.selection_set.node, depth + 1)?,
                    });
                    continue;
                }
                Selection::InlineFragment(inline) => &inline.node.selection_set,
                Selection::FragmentSpread(spread) => {
                    match self.document.fragments.get(&spread.node.fragment_name.node) {
                        Some(fragment) => &fragment.node.selection_set,
                        None => continue,
                    }
                }
            };
            fields.extend(self.fields(operation, &fragment.node, depth + 1)?);
        }
        Ok(fields)
    }

    fn first(&self, operation: &OperationDefinition, field: &Field) -> Option<u64> {
        let argument = field.get_argument("first").or_else(|| field.get_argument("ids"))?.node.clone();
        let value = argument.into_const_with(|name| {
            let definition = operation.variable_definitions.iter().find(|each| each.node.name.node == name);
            self.variables.get(&name).or_else(|| definition?.node.default_value()).cloned().ok_or(())
        });
        let value = value.ok()?.into_json().ok()?;
        value.as_u64().or_else(|| Some(value.as_array()?.len() as u64))
    }
}
