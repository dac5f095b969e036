//! Other people's JSON, checked and searched as text. As a tree it could take a hundred times its size,
//! and its numbers would lose digits.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};
use serde_json::value::RawValue;

/// Parses as `T`, within the parser's limit on depth, which a [`RawValue`] would otherwise escape.
pub(crate) fn parse<'a, T: Deserialize<'a>>(json: &'a [u8]) -> serde_json::Result<T> {
    serde_json::from_slice::<Walked>(json)?;
    serde_json::from_slice(json)
}

/// Gives `visit` each member of an object, repeated names too. Anything else has none.
pub(crate) fn each_member(object: &RawValue, visit: impl FnMut(&str, &RawValue)) -> serde_json::Result<()> {
    if object.get().starts_with('{') { object.deserialize_map(Members(visit)) } else { Ok(()) }
}

/// Valid JSON laid out for a person, and cut short after `longest` bytes.
pub(crate) fn indented(json: &str, longest: usize) -> String {
    let (mut text, mut depth, mut is_in_string) = (String::new(), 0_usize, false);
    let mut characters = json.chars().peekable();
    let new_line = |depth| format!("\n{}", "  ".repeat(depth));
    while let Some(character) = characters.next() {
        match character {
            _ if text.len() >= longest => return text + "…",
            '\\' => text.extend([character].into_iter().chain(characters.next())),
            '"' => {
                is_in_string = !is_in_string;
                text.push(character);
            }
            _ if is_in_string => text.push(character),
            '{' | '[' if matches!(characters.peek(), Some('}' | ']')) => {
                text.extend([character].into_iter().chain(characters.next()));
            }
            '{' | '[' => {
                depth += 1;
                text += &format!("{character}{}", new_line(depth));
            }
            '}' | ']' => {
                depth = depth.saturating_sub(1);
                text += &format!("{}{character}", new_line(depth));
            }
            ',' => text += &format!(",{}", new_line(depth)),
            ':' => text += ": ",
            _ => text.extend(Some(character).filter(|character| !character.is_whitespace())),
        }
    }
    text
}

struct Members<F>(F);

impl<'de, F: FnMut(&str, &RawValue)> Visitor<'de> for Members<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        while let Some((name, value)) = members.next_entry::<String, &RawValue>()? {
            (self.0)(&name, value);
        }
        Ok(())
    }
}

/// Any value, of which nothing is kept.
struct Walked;

impl<'de> Deserialize<'de> for Walked {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($scalar:ty)?)),+) => {
        $(fn $method<E>(self $(, _: $scalar)?) -> Result<Self, E> {
            Ok(self)
        })+
    };
}

impl<'de> Visitor<'de> for Walked {
    type Value = Self;

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self, A::Error> {
        while members.next_entry::<Self, Self>()?.is_some() {}
        Ok(self)
    }
}
