//! Every link in the manual leads to a file, and to a heading in it.

use std::path::{Path, PathBuf};

use super::{files, read};

const INDEX: &str = "docs/README.md";

fn pages() -> Vec<PathBuf> {
    let readmes = ["README.md", "end2end/peer/README.md", "tests/released/README.md"];
    files(Path::new("docs"), "md").into_iter().chain(readmes.map(PathBuf::from)).collect()
}

/// The page without its code blocks.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

/// Each link within the repository: the file, and the anchor if it has one.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let prose = prose(page);
    let targets = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    let link = |target: &str| match target.split_once('#').unwrap_or((target, "")) {
        ("", anchor) => (page.into(), anchor.into()),
        (file, anchor) => (page.with_file_name(file), anchor.into()),
    };
    targets.filter(|target| !target.contains("://")).map(link).collect()
}

/// Anchors are made as GitHub makes them.
fn has_heading(page: &Path, anchor: &str) -> bool {
    let is_kept = |c: &char| c.is_alphanumeric() || "-_".contains(*c);
    prose(page).lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(is_kept).eq(anchor.chars())
    })
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut faults = Vec::new();
    for page in pages() {
        for (file, anchor) in links(&page) {
            if !file.exists() {
                faults.push(format!("{page:?} links to {file:?}, which does not exist"));
            } else if !anchor.is_empty() && !has_heading(&file, &anchor) {
                faults.push(format!("{page:?} links to {file:?}, which has no heading #{anchor}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_index_lists_every_page() {
    let listed: Vec<_> = links(Path::new(INDEX)).into_iter().map(|(file, _)| file).collect();
    for page in files(Path::new("docs"), "md") {
        assert!(page == Path::new(INDEX) || listed.contains(&page), "{INDEX} lacks {page:?}");
    }
}

#[test]
fn every_path_that_the_manual_or_the_source_names_exists() {
    for file in pages().into_iter().chain(files(Path::new("src"), "rs")) {
        let text = read(&file);
        let words = text.split(|c: char| !c.is_alphanumeric() && !"/_-.".contains(c));
        for path in words.filter(|word| ["src/", "docs/"].iter().any(|start| word.starts_with(start))) {
            assert!(
                Path::new(path.trim_end_matches('.')).exists(),
                "{file:?} names {path}, which does not exist"
            );
        }
    }
}
