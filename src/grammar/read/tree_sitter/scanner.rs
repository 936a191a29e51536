//! The external scanner of a tree-sitter grammar, and the local files that it includes.

use crate::error::{Error, Result};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Grammar, fingerprint};
use crate::grammar::read::code;
use crate::grammar::read::code_fingerprint::code_fingerprint;
use crate::grammar::read::fetch::{Fetch, fetch_text, folder_of};

/// The files beside `grammar.json` that hold its external scanner.
const SCANNERS: [&str; 2] = ["scanner.c", "scanner.cc"];

const NAME: &str = "the external scanner";

/// The headers that `tree-sitter generate` writes anew each time.
const GENERATED: [&str; 3] = [
    "tree_sitter/parser.h",
    "tree_sitter/alloc.h",
    "tree_sitter/array.h",
];

/// How many files are read. Only symbolic links can make the includes go on without end.
const MAX_FILES: usize = 500;

/// Adds a piece of residue for each file of the scanner.
pub(super) fn read(grammar: &mut Grammar, fetch: Fetch) -> Result<()> {
    let files = files(fetch, &mut grammar.missing)?;
    if files.is_empty() {
        grammar.missing.push(SCANNERS[0].to_owned());
    }
    // The ids of the pieces add up to that of an edit. The first carries all of it, and it is made
    // from the scanners alone.
    let version = files
        .iter()
        .filter(|file| file.is_scanner)
        .map(|file| fingerprint(code::tokens(&file.text)))
        .fold(0, u64::wrapping_add);
    let mut id_basis = fingerprint([version.to_string()]);
    for file in files {
        let piece = Residue::code(NAME, code_fingerprint(&file.text)).in_file(&file.path);
        grammar.residue.push(Residue { id_basis, ..piece });
        id_basis = 0;
    }
    Ok(())
}

struct SourceFile {
    path: String,
    text: String,
    /// Whether it is one of the [`SCANNERS`], and not an included file.
    is_scanner: bool,
}

/// The scanners and all that they include, breadth first.
fn files(fetch: Fetch, missing: &mut Vec<String>) -> Result<Vec<SourceFile>> {
    let mut queue = Vec::from(SCANNERS.map(|path| Include {
        paths: vec![path.to_owned()],
        is_local: false,
    }));
    let mut files = Vec::new();
    for position in 0..MAX_FILES {
        let Some(include) = queue.get(position) else {
            break;
        };
        match include.look_up(fetch, &files)? {
            Lookup::Found { path, text } => {
                queue.extend(
                    text.lines()
                        .filter_map(|line| Include::of_line(line, &path)),
                );
                let is_scanner = position < SCANNERS.len();
                files.push(SourceFile {
                    path,
                    text,
                    is_scanner,
                });
            }
            Lookup::NotFound => {
                let path = &include.paths[0];
                if include.is_local && !missing.contains(path) {
                    missing.push(path.clone());
                }
            }
            Lookup::NotNeeded => {}
        }
    }
    if queue.len() > MAX_FILES {
        let message = format!("the external scanner has more than {MAX_FILES} includes");
        return Err(Error::limit(message));
    }
    Ok(files)
}

enum Lookup {
    Found {
        path: String,
        text: String,
    },
    NotFound,
    /// It has been read already, or is generated.
    NotNeeded,
}

struct Include {
    /// Where the compiler looks, from the grammar's folder: beside the file that includes it, and
    /// then in that folder.
    paths: Vec<String>,
    /// Whether it is in quotes, and so is no header of the system.
    is_local: bool,
}

impl Include {
    /// What a line of `file` includes, unless that is nothing or has an absolute path.
    fn of_line(line: &str, file: &str) -> Option<Self> {
        let directive = line.trim_start().strip_prefix('#')?.trim_start();
        let operand = directive.strip_prefix("include")?.trim_start();
        let name = operand.strip_prefix(['"', '<'])?.split(['"', '>']).next()?;
        if name.starts_with('/') {
            return None;
        }
        let is_local = operand.starts_with('"');
        let mut paths = Vec::new();
        if is_local {
            paths.push(normalised(&format!("{}{name}", folder_of(file))));
        }
        paths.push(normalised(name));
        Some(Self { paths, is_local })
    }

    fn look_up(&self, fetch: Fetch, known: &[SourceFile]) -> Result<Lookup> {
        for path in &self.paths {
            if known.iter().any(|file| file.path == *path) || GENERATED.contains(&path.as_str()) {
                return Ok(Lookup::NotNeeded);
            }
            if let Some(text) = fetch_text(fetch, path)? {
                let path = path.clone();
                return Ok(Lookup::Found { path, text });
            }
        }
        Ok(Lookup::NotFound)
    }
}

/// A path with `..` only at its start.
fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
