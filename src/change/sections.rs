//! Which files the sections of one kind in `samelang.toml` cover. Each kind has its own list, so
//! that a section for patterns changes nothing for grammars, nor the reverse.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use toml::Spanned;

use crate::error::{Error, Result};
use crate::text::quote;

/// The file that the sections are written in.
#[derive(Default)]
pub(super) struct Document {
    pub(super) text: String,
    /// What messages call it.
    pub(super) origin: String,
    /// The folder that its paths start from.
    pub(super) folder: PathBuf,
}

/// One of `paths` or `exclude`.
struct Pattern {
    glob: GlobMatcher,
    /// What to say if it selects nothing.
    if_unmatched: Error,
}

/// A section, with its patterns compiled.
struct Scope<S> {
    section: S,
    paths: Vec<Pattern>,
    exclude: Vec<Pattern>,
}

pub(super) struct Sections<S> {
    origin: String,
    folder: PathBuf,
    /// What messages call a file that these sections are about.
    noun: &'static str,
    /// Whether a file is such a one by its name.
    has_telling_name: fn(&Path) -> bool,
    scopes: Vec<Scope<S>>,
}

/// A pattern of `paths` that selects no file.
pub(super) struct Unmatched {
    error: Error,
    extension: Option<OsString>,
}

impl Unmatched {
    /// Whether a file has the extension that the pattern asks for.
    pub(super) fn resembles(&self, path: &Path) -> bool {
        self.extension.is_some() && self.extension.as_deref() == path.extension()
    }

    /// A warning, or an error if a file is `missed` that the pattern may have been meant for.
    pub(super) fn warning(self, missed: Option<&str>) -> Result<String> {
        if let Some(path) = missed {
            let help =
                format!("{path} changed and is not checked; correct the pattern, or remove it");
            return Err(self.error.with_help(help));
        }
        let text = self.error.to_string();
        Ok(text.lines().next().unwrap_or_default().to_owned())
    }
}

impl Pattern {
    fn new(written: &Spanned<String>, document: &Document, noun: &str) -> Result<Self> {
        let Document { text, origin, .. } = document;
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
        let cause = format!("the pattern {} matches no {noun}", quote(written.get_ref()));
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

    /// Whether it picks out a file, so that the file is checked whatever it is called.
    fn names(&self, path: &Path) -> bool {
        self.glob.is_match(path) && !self.text().ends_with('*')
    }
}

impl<S> Scope<S> {
    fn includes(&self, path: &Path) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|pattern| pattern.covers(path))
    }

    fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.covers(path))
    }
}

/// Without a section, every file is covered.
impl<S> Default for Sections<S> {
    fn default() -> Self {
        Self::new(&Document::default(), "file", |_| true)
    }
}

/// Its methods take paths from the top of the file system.
impl<S> Sections<S> {
    pub(super) fn new(
        document: &Document,
        noun: &'static str,
        has_telling_name: fn(&Path) -> bool,
    ) -> Self {
        Self {
            origin: document.origin.clone(),
            folder: document.folder.clone(),
            noun,
            has_telling_name,
            scopes: Vec::new(),
        }
    }

    pub(super) fn add(
        &mut self,
        document: &Document,
        paths: &[Spanned<String>],
        exclude: &[Spanned<String>],
        section: S,
    ) -> Result<()> {
        let compiled = |globs: &[Spanned<String>]| -> Result<Vec<Pattern>> {
            let compile = |glob| Pattern::new(glob, document, self.noun);
            globs.iter().map(compile).collect()
        };
        let scope = Scope {
            section,
            paths: compiled(paths)?,
            exclude: compiled(exclude)?,
        };
        self.scopes.push(scope);
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.scopes.is_empty()
    }

    /// A path as the patterns see it, unless it lies outside their folder.
    pub(super) fn relative<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.strip_prefix(&self.folder).ok()
    }

    fn covering_scopes<'a>(&'a self, path: &Path) -> impl Iterator<Item = &'a Scope<S>> {
        let path = self.relative(path);
        self.scopes.iter().filter(move |scope| {
            path.is_some_and(|path| scope.includes(path) && !scope.excludes(path))
        })
    }

    /// The sections that cover a file, in order.
    pub(super) fn covering<'a>(&'a self, path: &Path) -> impl Iterator<Item = &'a S> {
        self.covering_scopes(path).map(|scope| &scope.section)
    }

    pub(super) fn covers(&self, path: &Path) -> bool {
        self.is_empty() || self.covering(path).next().is_some()
    }

    /// Whether a file was left out on purpose.
    pub(super) fn excludes(&self, path: &Path) -> bool {
        self.relative(path)
            .is_some_and(|path| self.scopes.iter().any(|scope| scope.excludes(path)))
    }

    /// Whether a changed file is to be checked. `is_of_kind` says what its name alone would.
    pub(super) fn selects(&self, path: &Path, is_of_kind: impl FnOnce() -> bool) -> bool {
        let inner = self.relative(path).unwrap_or(path);
        let is_named = self
            .covering_scopes(path)
            .flat_map(|scope| &scope.paths)
            .any(|pattern| pattern.names(inner));
        is_named || (self.covers(path) && is_of_kind())
    }

    /// The patterns that select none of a repository's files.
    pub(super) fn unmatched_patterns(&self, files: &[PathBuf]) -> Vec<Unmatched> {
        let inside: Vec<&Path> = files
            .iter()
            .filter_map(|path| self.relative(path))
            .collect();
        if inside.is_empty() && !self.is_empty() {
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
            let selects = |path: &&Path| {
                pattern.names(path) || ((self.has_telling_name)(path) && pattern.covers(path))
            };
            if !inside.iter().any(selects) {
                let extension = Path::new(pattern.text()).extension().map(OsString::from);
                unmatched.push(Unmatched {
                    error: pattern.if_unmatched.clone(),
                    extension,
                });
            }
        }
        unmatched
    }
}
