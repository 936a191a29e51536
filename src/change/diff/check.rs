//! Checking patterns and grammars: in two files that are named, or in a working tree against a
//! revision.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::edit::{FileEdit, Text};
use super::generated::Marks;
use super::kind::language_of_both;
use super::moves;
use super::policy::Policy;
use super::report::{Report, SourceFile};
use super::rules::Rules;
use super::select::{Selection, Selector};
use crate::change::check::{not_covered, read_both};
use crate::change::config::Config;
use crate::change::git::{Change, resolved};
use crate::change::workspace::Workspace;
use crate::error::{Error, Result};
use crate::grammar::{self, read};
use crate::source::{Language, Settings, SourceDiff};
use crate::text::origin;

/// How to check source files and grammars. Start from [`Check::default`] and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// How to check grammars. Its configuration and its policy hold for patterns too, and an
    /// [`Accept`](grammar::Accept) may have the name of a pattern, or the id of its edit.
    pub grammars: grammar::Check,
    /// How to find and compare patterns. It adds to the configuration, and comes before it.
    pub patterns: Settings,
    /// The language of the files that are named, if their names are not to tell it.
    pub language: Option<Language>,
    /// Whether the reports are only to comment: no annotation is an error, and no JUnit case fails.
    pub comment_only: bool,
}

impl Check {
    /// Compares two source files, or two grammars.
    pub fn files(&self, old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Report> {
        let paths = [old.as_ref(), new.as_ref()];
        let config = Config::read_or_default(self.grammars.config.as_deref())?;
        let rules = Rules::read(&config)?;
        let contents = read_both(paths[0], paths[1])?;
        let configured_as = resolved(paths[1]);
        let section = rules.section(&configured_as);
        let is_grammar =
            self.grammars.notation.is_some() || config.grammars.selects(&configured_as, || false);
        let language = match self.language {
            Some(given) => Some(given),
            None if is_grammar => None,
            None if section.language.is_some() && Language::of(paths[1]).is_none() => {
                section.language
            }
            None => language_of_both(paths, &contents)?,
        };
        let Some(language) = language else {
            let grammars = self.grammars.contents(&config, paths, &contents)?;
            return Ok(self.report(Vec::new(), grammars));
        };

        let [old, new] = paths.map(|path| Some(origin(path)));
        let edit = FileEdit {
            paths: Change { old, new },
            language,
            section,
            settings: section.settings(&self.patterns),
            versions: contents.each_ref().map(|bytes| Text::new(bytes)),
        };
        for (version, path) in edit.versions.iter().zip(paths) {
            if let Some(damage) = &version.damage {
                return Err(Error::syntax(damage).within(origin(path)));
            }
        }
        let policy = self.policy(&config);
        let mut file = if !edit.may_matter() {
            SourceFile::new(&edit.paths, Some(language))
        } else if let Some(skip) = edit.obstacle() {
            policy.skipped(&edit, &skip)
        } else {
            policy.compared(&edit, edit.compare())
        };
        if !rules.sections.covers(&configured_as) {
            file.warnings.push(not_covered(paths[1]));
        }
        Ok(self.report(vec![file], grammar::Report::empty()))
    }

    /// Compares the working tree around `folder` with a git revision: the given files and folders,
    /// or if there are none, all that changed. `base` is read as
    /// [`grammar::Check::against`] reads it.
    pub fn against(
        &self,
        folder: impl AsRef<Path>,
        base: &str,
        paths: &[PathBuf],
    ) -> Result<Report> {
        let config = self.grammars.config.as_deref();
        let mut workspace = Workspace::open(folder.as_ref(), base, paths, config)?;
        workspace.names_grammars = self.grammars.notation.is_some();
        let is_no_file = |path: &String| workspace.absolute(path).is_dir();
        if (self.language.is_some() || workspace.names_grammars)
            && workspace.named.iter().all(is_no_file)
        {
            let error = Error::usage("with --base, --from is for files that are named");
            return Err(error.with_help("name them, or give them a section in samelang.toml"));
        }
        let rules = Rules::read(&workspace.config)?;
        let changes = workspace.repository.changes()?;
        let selector = Selector {
            workspace: &workspace,
            rules: &rules,
            language: self.language,
            settings: &self.patterns,
        };
        let (grammars, selection) = rayon::join(
            || {
                self.grammars
                    .changes(&workspace, base, changes.list.clone())
            },
            || selector.select(&changes),
        );
        let (grammars, mut selection) = (grammars?, selection?);
        // tree-sitter's grammars are JSON too.
        let is_grammar = |path: &str| grammars.files.iter().any(|file| file.path == path);
        selection
            .edits
            .retain(|edit| !is_grammar(edit.paths.path()));

        let mut warnings = std::mem::take(&mut selection.warnings);
        for path in &workspace.named {
            let is_known = selector.language(path).is_some()
                || is_grammar(path)
                || read::by_name(Path::new(path)).is_some();
            if !is_known && workspace.absolute(path).is_file() {
                warnings.push(format!(
                    "{path} is not checked, as its name tells no language; give one with --from"
                ));
            }
        }
        let sources = self.sources(&selector, selection)?;
        Ok(Report {
            warnings,
            ..self.report(sources, grammars)
        })
    }

    /// Compares the files in parallel, and keeps those of which there is something to say.
    fn sources(&self, selector: &Selector, selection: Selection) -> Result<Vec<SourceFile>> {
        let policy = self.policy(&selector.workspace.config);
        let mut files = Vec::new();
        for (change, error) in selection.unreadable {
            files.push(SourceFile {
                error: Some(error),
                ..SourceFile::new(&change, None)
            });
        }

        let paths = selection.edits.iter().map(|edit| edit.paths.path());
        let marks = Marks::read(&selector.workspace.repository, &Vec::from_iter(paths))?;
        let mut edits = Vec::new();
        for edit in selection.edits {
            let is_wanted = edit.section.check_generated || selector.is_named(edit.paths.path());
            let generated = marks.skip(&edit).filter(|_| !is_wanted);
            match generated.or_else(|| edit.obstacle()) {
                Some(skip) if edit.has_both_sides() => files.push(policy.skipped(&edit, &skip)),
                // Its patterns would all be added or removed, and pass.
                Some(_) => {}
                None => edits.push(edit),
            }
        }

        let diffs: Vec<SourceDiff> = edits.par_iter().map(FileEdit::compare).collect();
        let mut compared = Vec::new();
        for (edit, diff) in edits.iter().zip(diffs) {
            compared.push(policy.compared(edit, diff));
        }
        moves::follow(&edits, &mut compared, &policy);
        files.extend(compared.into_iter().filter(|file| !file.is_quiet()));
        files.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(files)
    }

    fn policy<'a>(&'a self, config: &'a Config) -> Policy<'a> {
        let given = &self.grammars.options;
        Policy { config, given }
    }

    fn report(&self, sources: Vec<SourceFile>, grammars: grammar::Report) -> Report {
        Report {
            base: grammars.base.clone(),
            offers_lines: grammars.base.is_some() || self.grammars.config.is_some(),
            comment_only: self.comment_only,
            sources,
            grammars,
            warnings: Vec::new(),
        }
    }
}
