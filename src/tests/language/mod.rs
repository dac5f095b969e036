mod formats;
mod messages;
mod pages;

use crate::language::Locale;

fn locale(tag: &str) -> Locale {
    Locale::parse(tag).unwrap()
}
