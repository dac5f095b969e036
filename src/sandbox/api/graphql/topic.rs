//! `WebhookSubscriptionTopic`, whose two hundred values come from a list rather than from a Rust enum.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, Enum, InputType, InputValueError, InputValueResult, Name, OutputType, Positioned,
    ServerResult, Value,
    parser::types::Field,
    registry::{MetaEnumValue, MetaType, Registry},
};

use crate::sandbox::state::topics;

/// As its header spells it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Topic(pub &'static str);

/// It declares the type, to which the other values are then added.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(name = "WebhookSubscriptionTopic")]
enum Declared {
    ShopUpdate,
}

impl Topic {
    fn all() -> impl Iterator<Item = Self> {
        topics().map(|(name, _)| Self(name))
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|topic| topic.0 == name)
    }

    fn in_graphql(self) -> String {
        self.0.replace(['/', '.'], "_").to_uppercase()
    }
}

impl InputType for Topic {
    type RawValueType = Self;

    fn type_name() -> Cow<'static, str> {
        <Declared as InputType>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        let qualified = <Declared as InputType>::create_type_info(registry);
        if let Some(MetaType::Enum { enum_values, .. }) =
            registry.types.get_mut(&*<Self as InputType>::type_name())
            && let Some(model) = enum_values.values().next().cloned()
        {
            let value = |name: String| (name.clone(), MetaEnumValue { name, ..model.clone() });
            enum_values.extend(Self::all().map(Self::in_graphql).map(value));
        }
        qualified
    }

    fn parse(value: Option<Value>) -> InputValueResult<Self> {
        let value = value.unwrap_or_default();
        let name = match &value {
            Value::Enum(name) => name.as_str(),
            Value::String(name) => name,
            _ => "",
        };
        Self::all()
            .find(|topic| topic.in_graphql() == name)
            .ok_or_else(|| InputValueError::expected_type(value.clone()))
    }

    fn to_value(&self) -> Value {
        Value::Enum(Name::new(self.in_graphql()))
    }

    fn as_raw_value(&self) -> Option<&Self> {
        Some(self)
    }
}

impl OutputType for Topic {
    fn type_name() -> Cow<'static, str> {
        <Self as InputType>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        <Self as InputType>::create_type_info(registry)
    }

    async fn resolve(&self, _: &ContextSelectionSet<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        Ok(self.to_value())
    }
}
