//! `samelang.toml`: the grammars of a repository, their entry rules, and the policy.

use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use super::git::resolved;
use super::sections::{Document, Sections};
use crate::error::{Error, Result};
use crate::grammar::read::by_name;
use crate::grammar::{Accept, Notation, Options, Parser};
use crate::text::{parse_settings, printable, read_text};

pub(super) const FILE_NAME: &str = "samelang.toml";

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<i64>,
    #[serde(default)]
    grammar: Vec<Section>,
    /// Only `diff` reads these.
    #[serde(rename = "regex")]
    _regex: Option<IgnoredAny>,
    #[serde(default)]
    accept: BTreeMap<String, Accepted>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Section {
    #[serde(default)]
    paths: Vec<Spanned<String>>,
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    notation: Option<Notation>,
    #[serde(default)]
    rules: Vec<String>,
    #[serde(default)]
    allow_widening: bool,
    #[serde(default)]
    allow_undecided: bool,
    #[serde(default)]
    trust_code: bool,
    parser: Option<Parser>,
    #[serde(default)]
    accept: Vec<Accept>,
}

/// What stands under `[accept.ID]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(not(feature = "source"), expect(dead_code))]
pub(super) struct Accepted {
    pub(super) reason: Option<String>,
}

#[derive(Default)]
pub(super) struct Config {
    #[cfg_attr(not(feature = "source"), expect(dead_code))]
    pub(super) document: Document,
    pub(super) grammars: Sections<Section>,
    /// The edits of patterns that are intended, by id.
    #[cfg_attr(not(feature = "source"), expect(dead_code))]
    pub(super) accepted: BTreeMap<String, Accepted>,
}

/// Its methods take paths from the top of the file system.
impl Config {
    /// Without a file, every grammar is covered and has the default options.
    pub(super) fn read_or_default(path: Option<&Path>) -> Result<Self> {
        match path {
            Some(path) => Self::read(path),
            None => Ok(Self::default()),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let mut folder = resolved(path);
        folder.pop();
        let document = Document {
            text: read_text(path)?,
            origin: path.display().to_string(),
            folder,
        };
        let file: File = parse(&document)?;
        let is_grammar = |path: &Path| by_name(path).is_some();
        let mut grammars = Sections::new(&document, "grammar", is_grammar);
        for mut section in file.grammar {
            let [paths, exclude] = [&mut section.paths, &mut section.exclude].map(mem::take);
            grammars.add(&document, &paths, &exclude, section)?;
        }
        Ok(Self {
            document,
            grammars,
            accepted: file.accept,
        })
    }

    pub(super) fn notation(&self, path: &Path) -> Option<Notation> {
        self.grammars.covering(path).next()?.notation
    }

    /// The options for one file. What was given on the command line comes first.
    pub(super) fn options(&self, path: &Path, given: &Options) -> Options {
        let mut options = given.clone();
        let mut sections = self.grammars.covering(path);
        let Some(first) = sections.next() else {
            return options;
        };
        if options.rules.is_empty() {
            options.rules.clone_from(&first.rules);
        }
        options.allow_widening |= first.allow_widening;
        options.allow_undecided |= first.allow_undecided;
        options.trust_code |= first.trust_code;
        options.parser = options.parser.or(first.parser);
        options.accept.extend(first.accept.iter().cloned());
        // An id names one edit exactly, so it means the same in any section. That lets a report
        // print a whole one.
        for accept in sections.flat_map(|later| &later.accept) {
            if accept.id.is_some() {
                options.accept.push(accept.clone());
            }
        }
        options
    }

    /// A section that accepts these edits of these files when it is added at the end, and changes
    /// nothing else.
    pub(super) fn accepting(&self, files: &[PathBuf], edits: &[Accept]) -> String {
        let mut section = String::from("[[grammar]]\n");
        // The first section must cover everything, or the other grammars would no longer be
        // checked.
        if !self.grammars.is_empty() {
            let inside = files.iter().filter_map(|path| self.grammars.relative(path));
            let globs: Vec<String> = inside.map(|path| toml_string(&exact_glob(path))).collect();
            section += &format!("paths = [{}]\n", globs.join(", "));
        }
        section += "accept = [\n";
        for edit in edits {
            let id = edit.id.as_deref().unwrap_or_default();
            let rule = toml_string(&edit.rule);
            section += &format!("  {{ rule = {rule}, id = \"{id}\" }},\n");
        }
        section + "]\n"
    }
}

/// Reads the keys that `T` has.
pub(super) fn parse<T: DeserializeOwned>(document: &Document) -> Result<T> {
    let parsed = parse_settings(&document.text, VERSION);
    parsed.map_err(|error| with_help(error).within(&document.origin))
}

/// The pattern that matches just this path.
fn exact_glob(path: &Path) -> String {
    let parts: Vec<String> = path
        .iter()
        .map(|part| globset::escape(&part.to_string_lossy()))
        .collect();
    parts.join("/").replace('\\', "\\\\")
}

/// Explains the mistakes that come of pasting a section in the wrong place.
fn with_help(error: Error) -> Error {
    let says = |text: &str| error.message().contains(text);
    let line = error.excerpt().map(|(head, tail)| format!("{head}{tail}"));
    let line = line.unwrap_or_default();
    let help = if line.starts_with("[accept.") && says("duplicate key") {
        "this edit is accepted twice; remove one of the two lines"
    } else if line.starts_with("[regex]") {
        "sections are written [[regex]]"
    } else if says("expected a sequence") {
        "sections are written [[grammar]], and paths and rules are lists"
    } else if says("duplicate key") || (line.starts_with("accept") && says("expected a map")) {
        "each key stands once in a section, and each section starts with a line [[grammar]]"
    } else {
        return error;
    };
    error.with_help(help)
}

/// A string on one line, with nothing in it that a terminal would hide or act on.
fn toml_string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        if c == '"' || c == '\\' {
            out.extend(['\\', c]);
        } else if printable(&c.to_string()) == c.to_string() {
            out.push(c);
        } else {
            out += &format!("\\U{:08X}", u32::from(c));
        }
    }
    out + "\""
}
