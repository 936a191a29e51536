//! The external scanner of a tree-sitter grammar, and the local files that it includes.

use crate::error::Result;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Grammar, fingerprint};
use crate::grammar::read::host::code_fingerprint;
use crate::grammar::read::{Fetch, code, fetch_text};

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

pub(super) fn read(grammar: &mut Grammar, fetch: Fetch) -> Result<()> {
    let mut wanted: Vec<Include> = SCANNERS
        .iter()
        .map(|&path| Include {
            paths: vec![path.to_owned()],
            is_local: false,
        })
        .collect();
    let (mut seen, mut pieces, mut version) = (Vec::new(), Vec::new(), 0_u64);
    'includes: for next in 0..MAX_FILES {
        let Some(Include { paths, is_local }) = wanted.get(next).cloned() else {
            break;
        };
        for path in &paths {
            if seen.contains(path) || GENERATED.contains(&path.as_str()) {
                continue 'includes;
            }
            let Some(text) = fetch_text(fetch, path)? else {
                continue;
            };
            if next < SCANNERS.len() {
                version = version.wrapping_add(fingerprint(code::tokens(&text)));
            }
            pieces.push(Residue {
                id_basis: 0,
                ..Residue::code(NAME, code_fingerprint(&text)).in_file(path)
            });
            wanted.extend(text.lines().filter_map(|line| Include::of_line(line, path)));
            seen.push(path.clone());
            continue 'includes;
        }
        if is_local && !grammar.missing.contains(&paths[0]) {
            grammar.missing.push(paths[0].clone());
        }
    }
    if wanted.len() > MAX_FILES {
        return Err(crate::error::Error::limit(format!(
            "the external scanner has more than {MAX_FILES} includes"
        )));
    }
    match pieces.first_mut() {
        Some(first) => first.id_basis = fingerprint([version.to_string()]),
        None => grammar.missing.push(SCANNERS[0].to_owned()),
    }
    grammar.residue.extend(pieces);
    Ok(())
}

#[derive(Clone)]
struct Include {
    /// Where the compiler looks, from the grammar's folder: beside the file that includes it, and
    /// then in that folder.
    paths: Vec<String>,
    /// Whether it is in quotes, and so is no header of the system.
    is_local: bool,
}

impl Include {
    fn of_line(line: &str, file: &str) -> Option<Self> {
        let rest = line
            .trim_start()
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix("include")?
            .trim_start();
        let name = rest
            .strip_prefix(['"', '<'])?
            .split(['"', '>'])
            .next()
            .filter(|name| !name.starts_with('/'))?;
        let folder = &file[..file.rfind('/').map_or(0, |slash| slash + 1)];
        let is_local = rest.starts_with('"');
        let beside = is_local.then(|| normalised(&format!("{folder}{name}")));
        Some(Self {
            paths: beside.into_iter().chain([normalised(name)]).collect(),
            is_local,
        })
    }
}

/// A path with `..` only at its start.
fn normalised(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
