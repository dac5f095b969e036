//! The OpenAPI schemas of what is passed to and from Shopify unread.

use utoipa::{
    PartialSchema, ToSchema,
    openapi::{
        ArrayBuilder, ObjectBuilder, RefOr, Schema, Type,
        schema::{AdditionalProperties, SchemaType},
    },
};

fn any_object() -> ObjectBuilder {
    ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(true)))
}

pub(super) fn any_object_or_null() -> ObjectBuilder {
    any_object().schema_type(SchemaType::from_iter([Type::Object, Type::Null]))
}

pub(crate) struct RestBody;

impl ToSchema for RestBody {}

impl PartialSchema for RestBody {
    fn schema() -> RefOr<Schema> {
        any_object().into()
    }
}

pub(crate) struct RestQuery;

impl ToSchema for RestQuery {}

impl PartialSchema for RestQuery {
    fn schema() -> RefOr<Schema> {
        let value = ObjectBuilder::new().schema_type(SchemaType::from_iter([
            Type::String,
            Type::Number,
            Type::Boolean,
        ]));
        ObjectBuilder::new().additional_properties(Some(value)).into()
    }
}

pub(crate) struct GraphqlResponse;

impl ToSchema for GraphqlResponse {}

impl PartialSchema for GraphqlResponse {
    fn schema() -> RefOr<Schema> {
        let error = any_object().property("message", String::schema()).required("message");
        ObjectBuilder::new()
            .property("data", any_object_or_null())
            .property("errors", ArrayBuilder::new().items(error))
            .property("extensions", any_object())
            .into()
    }
}
