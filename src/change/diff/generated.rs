//! Files that the project did not write: built, minified, or copied from elsewhere.
//!
//! Their patterns repeat an edit that is checked at its source, or are someone else's, so they are
//! not compared. They are still reported, and are never the `same`.

use std::collections::BTreeMap;
use std::path::Path;

use super::edit::{FileEdit, Skip};
use crate::change::git::Repository;
use crate::error::Result;
use crate::source::Language;

/// The attributes by which GitHub leaves a file out of a diff and of a language count.
const ATTRIBUTES: [&str; 2] = ["linguist-generated", "linguist-vendored"];

const FOLDERS: [&str; 8] = [
    "dist",
    "node_modules",
    "vendor",
    "_vendor",
    "vendored",
    "third_party",
    "third-party",
    ".yarn",
];

/// A script is minified if it has more bytes than this, in lines of this many on average. One long
/// pattern in a file of its own stays below the first.
const MINIFIED_BYTES: usize = 64 << 10;
const MINIFIED_LINE: usize = 500;

const EXCUSE: &str = "generated and vendored files pass";

/// What `.gitattributes` says of some files.
pub(super) struct Marks {
    /// The attribute that a file has, or nothing if it is expressly without one.
    by_path: BTreeMap<String, Option<String>>,
}

impl Marks {
    pub(super) fn read(repository: &Repository, paths: &[&str]) -> Result<Self> {
        let mut by_path = BTreeMap::new();
        for [path, attribute, value] in repository.attributes(&ATTRIBUTES, paths)? {
            match value.as_str() {
                "unspecified" => {}
                "unset" | "false" => {
                    by_path.entry(path).or_insert(None);
                }
                _ => {
                    by_path.insert(path, Some(attribute));
                }
            }
        }
        Ok(Self { by_path })
    }

    /// Why a file is left out, if it is.
    pub(super) fn skip(&self, edit: &FileEdit) -> Option<Skip> {
        let path = edit.paths.path();
        let reason = match self.by_path.get(path) {
            Some(None) => return None,
            Some(Some(attribute)) => Some(format!("it is marked {attribute}")),
            None => by_name(Path::new(path)),
        };
        if let Some(reason) = reason {
            let excuse = Some(EXCUSE);
            return Some(Skip { reason, excuse });
        }
        // Nobody has said that this one is generated, so it may be the only copy of its patterns.
        is_minified(edit).then(|| Skip {
            reason: format!(
                "it looks minified (over {} KiB, with over {MINIFIED_LINE} bytes to a line); if it \
                 is built, mark it linguist-generated in .gitattributes",
                MINIFIED_BYTES >> 10
            ),
            excuse: None,
        })
    }
}

fn by_name(path: &Path) -> Option<String> {
    let mut folders = path.parent()?.iter().filter_map(|name| name.to_str());
    if let Some(folder) = folders.find(|name| FOLDERS.contains(name)) {
        return Some(format!("it is under {folder}/"));
    }
    let stem = path.file_stem()?.to_str()?;
    let is_minified = Language::of(path) == Some(Language::JavaScript)
        && (stem.ends_with(".min") || stem.ends_with("-min"));
    is_minified.then(|| "its name says that it is minified".to_owned())
}

/// Data on one line keeps its keys, which pair its patterns. A minifier renames variables.
fn is_minified(edit: &FileEdit) -> bool {
    edit.language == Language::JavaScript
        && edit.versions.iter().any(|version| {
            let bytes = version.text.len();
            bytes > MINIFIED_BYTES && bytes > MINIFIED_LINE * version.text.lines().count()
        })
}
