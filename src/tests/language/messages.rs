//! That no message is missing from a language, or from the code, and that none is unused.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use fluent_syntax::{
    ast::{Entry, Expression, InlineExpression, Pattern, PatternElement},
    parser,
};

use super::locale;
use crate::{config, language::SOURCES, model::Scopes};

/// The ids that the code puts together from one of Shopify's names.
const BY_NAME: [&str; 4] = ["scope-", "data-", "payment-", "progress-"];

/// Each message's id, with the variables that it shows.
fn messages(source: &str) -> BTreeMap<&str, BTreeSet<&str>> {
    fn shown<'a>(pattern: &Pattern<&'a str>) -> BTreeSet<&'a str> {
        let element = |element: &PatternElement<&'a str>| match element {
            PatternElement::TextElement { .. } => BTreeSet::new(),
            PatternElement::Placeable { expression } => match expression {
                Expression::Inline(InlineExpression::VariableReference { id }) => BTreeSet::from([id.name]),
                Expression::Inline(InlineExpression::StringLiteral { .. }) => BTreeSet::new(),
                Expression::Select { variants, .. } => {
                    variants.iter().flat_map(|each| shown(&each.value)).collect()
                }
                other => panic!("{other:?} is more than these files use"),
            },
        };
        pattern.elements.iter().flat_map(element).collect()
    }
    let mut found = BTreeMap::new();
    for entry in parser::parse(source).unwrap_or_else(|(_, errors)| panic!("{errors:?}")).body {
        if let Entry::Message(message) = entry {
            let id = message.id.name;
            assert!(found.insert(id, shown(&message.value.unwrap())).is_none(), "{id} is there twice");
        }
    }
    found
}

fn source_of(folder: &Path) -> String {
    let part = |path: std::path::PathBuf| match path.extension() {
        None if !path.ends_with("tests") && !path.ends_with("sandbox") => source_of(&path),
        Some(ending) if ending == "rs" => fs::read_to_string(path).unwrap(),
        _ => String::new(),
    };
    fs::read_dir(folder).unwrap().map(|entry| part(entry.unwrap().path())).collect()
}

#[test]
fn every_language_has_every_message_with_the_same_variables() {
    let english = messages(SOURCES[0].1);
    for (language, source) in &SOURCES[1..] {
        let translated = messages(source);
        assert!(translated.keys().eq(english.keys()), "{language} has other ids than English");
        for (id, variables) in english.iter().filter(|(id, _)| !id.starts_with("format-")) {
            assert_eq!(&translated[id], variables, "{id} in {language}");
        }
        let untranslated = source.lines().filter(|line| line.len() > 60 && SOURCES[0].1.contains(line));
        assert_eq!(
            Vec::from_iter(untranslated.filter(|line| !line.starts_with(['#', ' ']))),
            [""; 0],
            "{language}"
        );
    }
}

#[test]
fn the_code_asks_for_just_the_messages_that_there_are() {
    let english = messages(SOURCES[0].1);
    let families: BTreeSet<_> = english.keys().map(|id| id.split_once('-').unwrap().0).collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let code = ["ui", "http", "language"].map(|module| source_of(&root.join(module))).concat();
    let is_id = |text: &&str| {
        text.split_once('-').is_some_and(|(family, rest)| families.contains(family) && !rest.is_empty())
            && text.bytes().all(|b| b.is_ascii_lowercase() || b == b'-')
    };
    // A class, an attribute and some headers look like ids.
    let asked = code
        .split('"')
        .filter(is_id)
        .filter(|id| !["page-header", "data-hydrated"].contains(id) && !id.starts_with("access-control"));
    let offered = english.keys().copied().filter(|id| !BY_NAME.iter().any(|start| id.starts_with(start)));
    let (asked, offered) = (BTreeSet::from_iter(asked), BTreeSet::from_iter(offered));
    assert_eq!(Vec::from_iter(asked.difference(&offered)), [&""; 0], "these have no message");
    assert_eq!(Vec::from_iter(offered.difference(&asked)), [&""; 0], "these are not used");
}

#[test]
fn the_browser_gets_each_label_of_one_language_on_a_line() {
    let ids = Vec::from_iter(messages(SOURCES[0].1).into_keys().filter(|id| id.starts_with("ui-")));
    for (language, _) in SOURCES {
        let lines = locale(language).labels().text.lines().map(|line| line.split_once('\t').unwrap().0);
        assert_eq!(Vec::from_iter(lines), ids, "{language}");
    }
    assert!(locale("de").labels().text.contains("ui-page-number\tSeite {}\n"));
}

#[test]
fn a_scope_is_said_in_plain_words_and_only_an_unknown_one_by_its_name() {
    let ours =
        Scopes::parse(&[config::DEFAULT_SCOPES, &config::offered_scopes(), config::PROXY_SCOPE].join(","));
    for (language, _) in SOURCES {
        for scope in ours.iter() {
            assert!(!locale(language).scope(scope).contains('_'), "{scope} in {language}");
        }
    }
    let english = locale("en");
    assert_eq!(
        english.scopes(&Scopes::parse("read_products,write_products")),
        ["View, change and delete products and collections"]
    );
    assert_eq!(english.scope("read_moonbeams"), "Other access, which Shopify calls read_moonbeams");
    assert_eq!(english.payment("paid_in_shells"), ("Paid in shells".to_owned(), String::new()));
}
