//! `samelang.toml`: the grammars of a repository, their entry rules, and the policy.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use toml::Spanned;

use super::git::resolved;
use crate::error::{Error, Result};
use crate::grammar::read::by_name;
use crate::grammar::{Accept, Notation, Options, Parser};
use crate::text::{parse_settings, printable, quote, read_text};

pub(super) const FILE_NAME: &str = "samelang.toml";

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<i64>,
    #[serde(default)]
    grammar: Vec<Section>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Section {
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

/// One of `paths` or `exclude`.
struct Pattern {
    glob: GlobMatcher,
    /// What to say if it selects nothing.
    if_unmatched: Error,
}

/// A section, with its patterns compiled.
struct Scope {
    section: Section,
    paths: Vec<Pattern>,
    exclude: Vec<Pattern>,
}

#[derive(Default)]
pub(super) struct Config {
    /// What messages call the file.
    origin: String,
    /// The folder that its paths start from.
    folder: PathBuf,
    scopes: Vec<Scope>,
}

/// A pattern of `paths` that selects no file.
pub(super) struct Unmatched {
    pub(super) error: Error,
    extension: Option<OsString>,
}

impl Unmatched {
    /// Whether a file has the extension that the pattern asks for.
    pub(super) fn resembles(&self, path: &Path) -> bool {
        self.extension.is_some() && self.extension.as_deref() == path.extension()
    }
}

impl Pattern {
    fn new(written: &Spanned<String>, text: &str, origin: &str) -> Result<Self> {
        let placed = |error: Error| error.at(text, written.span().start).within(origin);
        // As in `.gitignore`, a leading slash stands for the file's own folder.
        let glob = written.get_ref().trim_start_matches("./").trim_matches('/');
        let glob = if matches!(glob, "" | ".") { "*" } else { glob };
        let built = GlobBuilder::new(glob)
            .literal_separator(true)
            .backslash_escape(true)
            .build();
        let glob = built
            .map_err(|cause| placed(Error::syntax(cause.to_string())))?
            .compile_matcher();
        let cause = format!(
            "the pattern {} matches no grammar",
            quote(written.get_ref())
        );
        Ok(Self {
            glob,
            if_unmatched: placed(Error::usage(cause)),
        })
    }

    fn text(&self) -> &str {
        self.glob.glob().glob()
    }

    /// Whether it matches a file or a folder above it.
    fn covers(&self, path: &Path) -> bool {
        path.ancestors().any(|path| self.glob.is_match(path))
    }

    /// Whether it picks out a file, so that the file is a grammar whatever it is called.
    fn names(&self, path: &Path) -> bool {
        self.glob.is_match(path) && !self.text().ends_with('*')
    }

    /// Whether it makes a file count as a grammar, going by the name of the file alone.
    fn selects(&self, path: &Path) -> bool {
        self.names(path) || (by_name(path).is_some() && self.covers(path))
    }
}

impl Scope {
    fn includes(&self, path: &Path) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|pattern| pattern.covers(path))
    }

    fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.covers(path))
    }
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
        let text = read_text(path)?;
        let origin = path.display().to_string();
        let file: File =
            parse_settings(&text, VERSION).map_err(|error| with_help(error).within(&origin))?;
        let patterns = |globs: &[Spanned<String>]| -> Result<Vec<Pattern>> {
            globs
                .iter()
                .map(|glob| Pattern::new(glob, &text, &origin))
                .collect()
        };
        let mut scopes = Vec::new();
        for section in file.grammar {
            scopes.push(Scope {
                paths: patterns(&section.paths)?,
                exclude: patterns(&section.exclude)?,
                section,
            });
        }
        let mut folder = resolved(path);
        folder.pop();
        Ok(Self {
            origin,
            folder,
            scopes,
        })
    }

    /// A path as the patterns see it, unless it lies outside their folder.
    fn relative<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.strip_prefix(&self.folder).ok()
    }

    /// The sections that cover a file, in order.
    fn covering<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Scope> {
        let path = self.relative(path);
        self.scopes.iter().filter(move |scope| {
            path.is_some_and(|path| scope.includes(path) && !scope.excludes(path))
        })
    }

    pub(super) fn covers(&self, path: &Path) -> bool {
        self.scopes.is_empty() || self.covering(path).next().is_some()
    }

    /// Whether a file was left out on purpose.
    pub(super) fn excludes(&self, path: &Path) -> bool {
        self.relative(path)
            .is_some_and(|path| self.scopes.iter().any(|scope| scope.excludes(path)))
    }

    /// Whether a changed file is to be checked. `is_grammar` says what its name alone would.
    pub(super) fn selects(&self, path: &Path, is_grammar: impl FnOnce() -> bool) -> bool {
        let inner = self.relative(path).unwrap_or(path);
        let is_named = self
            .covering(path)
            .flat_map(|scope| &scope.paths)
            .any(|pattern| pattern.names(inner));
        is_named || (self.covers(path) && is_grammar())
    }

    /// The patterns that select none of a repository's files.
    pub(super) fn unmatched_patterns(&self, files: &[PathBuf]) -> Vec<Unmatched> {
        let inside: Vec<&Path> = files
            .iter()
            .filter_map(|path| self.relative(path))
            .collect();
        if inside.is_empty() && !self.scopes.is_empty() {
            let error = Error::usage(
                "its paths start from its own folder, which holds no file of the repository",
            );
            return vec![Unmatched {
                error: error.within(&self.origin),
                extension: None,
            }];
        }
        let mut unmatched = Vec::new();
        for pattern in self.scopes.iter().flat_map(|scope| &scope.paths) {
            if !inside.iter().any(|path| pattern.selects(path)) {
                let extension = Path::new(pattern.text()).extension().map(OsString::from);
                unmatched.push(Unmatched {
                    error: pattern.if_unmatched.clone(),
                    extension,
                });
            }
        }
        unmatched
    }

    pub(super) fn notation(&self, path: &Path) -> Option<Notation> {
        self.covering(path).next()?.section.notation
    }

    /// The options for one file. What was given on the command line comes first.
    pub(super) fn options(&self, path: &Path, given: &Options) -> Options {
        let mut options = given.clone();
        let mut sections = self.covering(path).map(|scope| &scope.section);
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
        if !self.scopes.is_empty() {
            let inside = files.iter().filter_map(|path| self.relative(path));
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
    let help = if says("expected a sequence") {
        "sections are written [[grammar]], and paths and rules are lists"
    } else if says("duplicate key") || says("unknown field `accept`") {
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
