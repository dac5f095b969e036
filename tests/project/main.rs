//! Rules for the repository itself: which way imports run, and that the manual's links lead somewhere.

mod layers;
mod links;

use std::path::{Path, PathBuf};

/// Every file with this extension at or below `path`. Tests run in the package's folder.
fn files(path: &Path, extension: &str) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path(), extension)).collect(),
        Err(_) => {
            path.extension().filter(|found| *found == extension).map(|_| path.into()).into_iter().collect()
        }
    }
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}
