//! A module imports only from the rows below its own, in the tables of the architecture page.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

use super::{files, read};

const PAGE: &str = "docs/internals/architecture.md";

/// The modules of each row of the table whose first heading names `folder`.
fn rows(folder: &str) -> Vec<Vec<String>> {
    let page = read(PAGE);
    let table = page.lines().skip_while(|line| !line.starts_with(&format!("| Module in `{folder}/`")));
    let cells = table.skip(2).map_while(|line| line.split('|').nth(1));
    cells.map(|cell| cell.split('`').skip(1).step_by(2).map(str::to_owned).collect()).collect()
}

/// Each path that begins with `crate` or `super`, from the crate's root, in imports, code and macros alike.
/// `start` is the path so far, when the tokens are the inside of `start::{…}`.
fn paths(tokens: TokenStream, module: &[String], start: Option<&Vec<String>>) -> Vec<Vec<String>> {
    let (mut found, mut path) = (Vec::new(), start.cloned());
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let goes_on = matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() == ':');
        let is_renamed = matches!(tokens.peek(), Some(TokenTree::Ident(next)) if next == "as");
        match (token, &mut path) {
            (TokenTree::Group(group), _) => found.extend(paths(group.stream(), module, path.take().as_ref())),
            (TokenTree::Ident(name), _) if name == "crate" && goes_on => path = Some(Vec::new()),
            (TokenTree::Ident(word), _) if word == "mod" => {
                let inner = [module, &[tokens.next().unwrap().to_string()]].concat();
                if let Some(TokenTree::Group(body)) = tokens.next() {
                    found.extend(paths(body.stream(), &inner, None));
                }
            }
            // Under another name, the root could be reached unseen.
            (TokenTree::Ident(name), _) if is_renamed && (name == "crate" || name == "super") => {
                found.push(vec![format!("{name} under another name")]);
            }
            (TokenTree::Ident(name), _) if name == "super" && goes_on => {
                path.get_or_insert_with(|| module.to_vec()).pop();
            }
            (TokenTree::Punct(mark), _) if mark.as_char() == ':' => {}
            (TokenTree::Punct(mark), _) if mark.as_char() == ',' => path = start.cloned(),
            (name, Some(so_far)) => {
                so_far.push(name.to_string());
                found.extend(path.take_if(|_| !goes_on));
            }
            _ => {}
        }
    }
    found
}

/// What the file imports from its own row or one above, or from outside `folder`.
fn upward_imports(folder: &str, file: &str, source: &str) -> Vec<String> {
    let parts = |path: &str| -> Vec<String> {
        path.trim_end_matches(".rs")
            .split('/')
            .skip(1)
            .filter(|part| *part != "mod")
            .map(Into::into)
            .collect()
    };
    let (rows, root, module) = (rows(folder), parts(folder), parts(file));
    let name_in_folder = |path: &[String]| path.strip_prefix(&root[..])?.first().cloned();
    let row = |name: &String| rows.iter().position(|row| row.contains(name));
    let own = name_in_folder(&module);
    let own_row = own.as_ref().map(|own| row(own).unwrap_or_else(|| panic!("give {own} a row in {PAGE}")));
    let is_allowed = |path: &Vec<String>| {
        let name = name_in_folder(path);
        path.starts_with(&root) && (name == own || name.and_then(|name| row(&name)) > own_row)
    };
    let imports = paths(source.parse().unwrap(), &module, None).into_iter();
    imports
        .filter(|path| !is_allowed(path))
        .map(|path| format!("{file} imports {}", path.join("::")))
        .collect()
}

#[test]
fn no_import_runs_upward_or_sideways() {
    let mut faults = Vec::new();
    for file in files(Path::new("src"), "rs") {
        let name = file.to_str().unwrap();
        let folder = match name.split('/').nth(1).unwrap() {
            "lib.rs" | "main.rs" | "tests" => continue,
            "sandbox" => "src/sandbox",
            _ => "src",
        };
        faults.extend(upward_imports(folder, name, &read(name)));
    }
    assert!(faults.is_empty(), "a module may import only from the rows below its own in {PAGE}: {faults:#?}");
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let (worker, faults) = ("src/worker/settle.rs", "src/sandbox/faults.rs");
    for (folder, file, source, expected) in [
        ("src", worker, "use crate::{store::{Tx, jobs}, mirror::Orders};", 1),
        ("src", worker, "use super::{Worker, super::billing};", 1),
        ("src", worker, "fn f() { format!(\"{}\", crate::notices::FEATURE.jobs.len()) }", 1),
        ("src", worker, "use crate::{webhooks, Connections, *};", 3),
        ("src", worker, "use crate::model::*; pub(crate) fn f() {} // crate::app", 0),
        ("src/sandbox", faults, "use super::shared::Shared; use crate::model::Status;", 2),
        ("src/sandbox", "src/sandbox/mod.rs", "use crate::store::Store;", 1),
        ("src", worker, "mod a; mod tests { use super::*; use super::super::super::app; }", 1),
        ("src", worker, "use crate as root; use super::super as top;", 2),
    ] {
        assert_eq!(upward_imports(folder, file, source).len(), expected, "{source}");
    }
}
