//! Checking files: two that are named, or a working tree against a revision.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::config::Config;
use super::git::{Change, Repository, resolved};
use super::policy;
use super::report::{FileDiff, Report};
use super::select::select;
use super::version::Version;
use super::workspace::Workspace;
use crate::error::{Error, Result};
use crate::grammar::diff::{Diff, Edit};
use crate::grammar::{Accept, Notation, Options, read};
use crate::text::{origin, read_bytes};

/// The most `accept` lines that are printed for one grammar. A larger change gets one line for the
/// whole.
const MAX_ACCEPT_LINES: usize = 25;

/// How to check grammar files. Start from [`Check::default`] and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// The notation of every file, if it is not to be detected.
    pub notation: Option<Notation>,
    /// Entry rules and policy. They add to those of the configuration, whose entry rules they
    /// replace.
    pub options: Options,
    /// The configuration. Without one, [`Check::against`] looks for `samelang.toml` up to the top
    /// of the repository.
    pub config: Option<PathBuf>,
}

/// One grammar of a repository, with what would make it pass if it fails.
struct Checked {
    file: FileDiff,
    /// The path by which the configuration knows it.
    configured_as: PathBuf,
    to_accept: Vec<Accept>,
}

impl Check {
    /// Compares two files.
    pub fn files(&self, old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Report> {
        let (old, new) = (old.as_ref(), new.as_ref());
        let config = Config::read_or_default(self.config.as_deref())?;
        self.contents(&config, [old, new], &read_both(old, new)?)
    }

    /// The same for two files that have been read.
    pub(super) fn contents(
        &self,
        config: &Config,
        [old, new]: [&Path; 2],
        contents: &[Vec<u8>; 2],
    ) -> Result<Report> {
        let configured_as = resolved(new);
        let mut warnings = Vec::new();
        if !config.grammars.covers(&configured_as) {
            warnings.push(not_covered(new));
        }
        let notation = self.notation.or(config.notation(&configured_as));
        let read = |own: &Path, bytes: &[u8], other: &Path| {
            Version::from_file(own, bytes, notation.or(read::by_other_version(own, other)))
        };
        let (before, after) = rayon::join(
            || read(old, &contents[0], new),
            || read(new, &contents[1], old),
        );
        // An old version that is named, unlike one from history, must be readable.
        before.valid_grammar()?;
        let options = config.options(&configured_as, &self.options);
        let diff = compare_versions(&before, &after, &options)?;
        let file = FileDiff {
            path: origin(new),
            old_path: Some(origin(old)),
            edit: Edit::Edited,
            diff: Some(Ok(diff)),
        };
        Ok(Report {
            base: None,
            files: vec![file],
            warnings,
            acceptance: None,
        })
    }

    /// Compares the working tree around `folder` with a git revision: the given files and folders,
    /// or if there are none, every grammar that changed. `REV...` stands for the commit at which
    /// the current branch left `REV`, and `REV...OTHER` compares another branch with the commit at
    /// which it did.
    pub fn against(
        &self,
        folder: impl AsRef<Path>,
        base: &str,
        paths: &[PathBuf],
    ) -> Result<Report> {
        let workspace = Workspace::open(folder.as_ref(), base, paths, self.config.as_deref())?;
        self.changes(&workspace, base, workspace.repository.changes()?.list)
    }

    /// Checks the grammars among some changes, and those that read a changed file.
    pub(super) fn changes(
        &self,
        workspace: &Workspace,
        base: &str,
        changes: Vec<Change>,
    ) -> Result<Report> {
        let selection = select(workspace, changes)?;
        let checked: Vec<Checked> = selection
            .changes
            .par_iter()
            .map(|change| self.check_change(workspace, base, change))
            .collect();

        let mut warnings = Vec::from_iter(workspace.repository.warning.clone());
        warnings.extend(selection.warnings);
        Ok(Report {
            base: Some(base.to_owned()),
            acceptance: acceptance(&workspace.config, &checked),
            files: checked.into_iter().map(|own| own.file).collect(),
            warnings,
        })
    }

    fn check_change(&self, workspace: &Workspace, base: &str, change: &Change) -> Checked {
        let Workspace {
            repository, config, ..
        } = workspace;
        let path = change.path();
        // A grammar that moved out of every section keeps the settings of the one that it left.
        let configured_as = change
            .paths()
            .map(|path| workspace.absolute(path))
            .find(|whole| config.grammars.covers(whole))
            .unwrap_or_else(|| workspace.absolute(path));
        let mut file = FileDiff {
            path: path.to_owned(),
            old_path: change.old.clone().filter(|old| old != path),
            edit: Edit::Edited,
            diff: None,
        };
        let mut to_accept = Vec::new();
        match (&change.old, &change.new) {
            (None, _) => file.edit = Edit::Added,
            (_, None) => file.edit = Edit::Removed,
            (Some(old_path), Some(_)) => {
                let notation = self.notation.or(config.notation(&configured_as));
                let options = config.options(&configured_as, &self.options);
                let versions = read_versions(repository, base, old_path, path, notation);
                file.diff = Some(versions.and_then(|[old, new]| {
                    let diff = compare_versions(&old, &new, &options)?;
                    to_accept = edits_to_accept(&diff, &old, &new, &options);
                    Ok(diff)
                }));
            }
        }
        Checked {
            file,
            configured_as,
            to_accept,
        }
    }
}

/// The bytes of two files that the user named.
pub(super) fn read_both(old: &Path, new: &Path) -> Result<[Vec<u8>; 2]> {
    if [old, new] == [Path::new("-"); 2] {
        return Err(Error::usage("only one side can come from standard input"));
    }
    let (before, after) = rayon::join(|| read_bytes(old), || read_bytes(new));
    Ok([before?, after?])
}

/// The warning for a named file that gets none of the configuration's options.
pub(super) fn not_covered(path: &Path) -> String {
    format!("no section of the configuration covers {}", origin(path))
}

/// The old and the new version of a file. The new one must be a grammar, but the old may be broken.
fn read_versions(
    repository: &Repository,
    base: &str,
    old_path: &str,
    new_path: &str,
    notation: Option<Notation>,
) -> Result<[Version; 2]> {
    let by_old_name = read::by_other_version(Path::new(new_path), Path::new(old_path));
    let new = Version::from_tree(
        repository,
        &repository.new,
        new_path,
        new_path,
        notation.or(by_old_name),
    )?;
    let new_notation = new.valid_grammar()?.notation;

    // A grammar that was rewritten in another notation has the name of its old one to go by.
    let may_be_rewritten = old_path != new_path && read::by_name(Path::new(old_path)).is_some();
    let old_notation = if may_be_rewritten {
        notation
    } else {
        Some(new_notation)
    };
    let name = format!("{base}:{old_path}");
    let mut old = Version::from_tree(repository, &repository.old, old_path, &name, old_notation)?;
    if let Ok(before) = &old.grammar
        && !before.notation.is_comparable_with(new_notation)
    {
        let cause = format!("it is {}, and this one is {new_notation}", before.notation);
        old.grammar = Err(Error::unsupported(cause));
    }
    Ok([old, new])
}

fn compare_versions(old: &Version, new: &Version, options: &Options) -> Result<Diff> {
    let after = new.valid_grammar()?;
    let mut diff = match &old.grammar {
        Ok(before) => policy::compare(before, after, options)?,
        // A commit that repairs a broken grammar must be able to pass.
        Err(cause) => Diff::without_old(after, cause, options),
    };
    let whole = policy::whole_change(old.digest, new.digest);
    policy::apply_to_whole(&mut diff, &whole, options);
    Ok(diff)
}

/// The edits whose acceptance makes a comparison pass. Each list is tried before it is offered.
fn edits_to_accept(diff: &Diff, old: &Version, new: &Version, options: &Options) -> Vec<Accept> {
    if diff.outcome.is_proven() {
        return Vec::new();
    }
    for edits in policy::candidates(diff) {
        if edits.is_empty() || edits.len() > MAX_ACCEPT_LINES {
            continue;
        }
        let mut options = options.clone();
        options.accept.extend(edits.iter().cloned());
        if compare_versions(old, new, &options).is_ok_and(|diff| diff.outcome.is_proven()) {
            return edits;
        }
    }
    vec![policy::whole_change(old.digest, new.digest)]
}

/// The section of the configuration that makes every failing grammar pass, if any fails.
fn acceptance(config: &Config, checked: &[Checked]) -> Option<String> {
    let mut files = Vec::new();
    let mut edits = Vec::new();
    for failing in checked.iter().filter(|own| !own.to_accept.is_empty()) {
        if !files.contains(&failing.configured_as) {
            files.push(failing.configured_as.clone());
        }
        for edit in &failing.to_accept {
            if !edits.contains(edit) {
                edits.push(edit.clone());
            }
        }
    }
    (!edits.is_empty()).then(|| config.accepting(&files, &edits))
}
