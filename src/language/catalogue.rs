//! Each language's Fluent file, parsed when it is first needed.

use std::{collections::BTreeMap, sync::OnceLock};

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use fluent_syntax::ast::Entry;
use sha2::{Digest, Sha256};

/// English comes first, as the default.
pub(crate) const LANGUAGES: [(&str, &str); 5] = [
    ("en", include_str!("en.ftl")),
    ("de", include_str!("de.ftl")),
    ("fr", include_str!("fr.ftl")),
    ("es", include_str!("es.ftl")),
    ("ja", include_str!("ja.ftl")),
];

pub(super) struct Catalogue {
    bundle: FluentBundle<FluentResource>,
    labels: BTreeMap<String, String>,
    pub file: LabelFile,
}

/// What the browser is sent.
#[derive(Default)]
pub(crate) struct LabelFile {
    /// A line for each label: its id, a tab and its text.
    pub text: String,
    pub deflated: Vec<u8>,
    pub digest: String,
}

impl Catalogue {
    pub(super) fn at(place: usize) -> &'static Self {
        static PARSED: [OnceLock<Catalogue>; LANGUAGES.len()] = [const { OnceLock::new() }; LANGUAGES.len()];
        PARSED[place].get_or_init(|| Self::parse(LANGUAGES[place]))
    }

    /// A test has found every file free of errors.
    fn parse((language, source): (&str, &str)) -> Self {
        let resource = FluentResource::try_new(source.to_owned()).unwrap_or_else(|(readable, _)| readable);
        let label = |entry: &Entry<&str>| match entry {
            Entry::Message(message) if message.id.name.starts_with("ui-") => Some(message.id.name.to_owned()),
            _ => None,
        };
        let ids: Vec<_> = resource.entries().filter_map(label).collect();
        let mut bundle = FluentBundle::new_concurrent(Vec::from_iter(language.parse()));
        // None of our languages runs right to left, and the marks would be copied with an amount.
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(resource);

        let mut catalogue = Self { bundle, labels: BTreeMap::new(), file: LabelFile::default() };
        let placeholder = FluentArgs::from_iter([("value", "{}")]);
        let label = |id: String| Some((id.clone(), catalogue.format(&id, &placeholder)?));
        catalogue.labels = ids.into_iter().filter_map(label).collect();
        let text: String = catalogue.labels.iter().map(|(id, text)| format!("{id}\t{text}\n")).collect();
        catalogue.file = LabelFile {
            deflated: miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 9),
            digest: hex::encode(&Sha256::digest(&text)[..8]),
            text,
        };
        catalogue
    }

    /// None if there is no such message, or if one of its variables was not given.
    pub(super) fn format(&self, id: &str, arguments: &FluentArgs<'_>) -> Option<String> {
        let mut errors = Vec::new();
        let text =
            self.bundle.format_pattern(self.bundle.get_message(id)?.value()?, Some(arguments), &mut errors);
        errors.is_empty().then(|| text.into_owned())
    }

    pub(super) fn label(&self, id: &str) -> Option<&str> {
        self.labels.get(id).map(String::as_str)
    }
}
