//! Checking files: two that are named, or a working tree against a revision.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::config::{self, Config};
use super::git::{Change, Repository, resolved};
use super::policy;
use super::select::select;
use super::version::Version;
use crate::error::{Error, Result};
use crate::grammar::diff::{Diff, Edit, worst};
use crate::grammar::{Accept, Notation, Options, compare, read};
use crate::question::Verdict;
use crate::text::origin;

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

/// The result of a [`Check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The revision that the files were compared with, if they were.
    pub base: Option<String>,
    /// Each grammar, by path.
    pub files: Vec<FileDiff>,
    /// What concerns no one file.
    pub warnings: Vec<String>,
    /// The section of `samelang.toml` that would make a failing comparison with a revision pass.
    pub(crate) acceptance: Option<String>,
}

/// What happened to one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileDiff {
    /// Its path: as it was given, or in a repository from the top.
    pub path: String,
    /// The path of the old version, if that is another.
    pub old_path: Option<String>,
    /// Whether it was added, removed or edited.
    pub edit: Edit,
    /// The comparison, or why there could be none. A file that was added or removed has nothing to
    /// compare.
    pub diff: Option<Result<Diff>>,
}

impl Check {
    /// Compares two files.
    pub fn files(&self, old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Report> {
        let (old, new) = (old.as_ref(), new.as_ref());
        if [old, new] == [Path::new("-"); 2] {
            return Err(Error::usage("only one side can come from standard input"));
        }
        let config = self
            .config
            .as_deref()
            .map(Config::read)
            .transpose()?
            .unwrap_or_default();
        let whole = resolved(new);
        let mut warnings = Vec::new();
        if !config.covers(&whole) {
            warnings.push(format!(
                "no section of the configuration covers {}",
                origin(new)
            ));
        }
        let notation = self.notation.or(config.notation(&whole));
        let read = |own: &Path, other: &Path| {
            Version::from_file(own, notation.or(read::by_other_version(own, other)))
        };
        let (before, after) = rayon::join(|| read(old, new), || read(new, old));
        let before = before?;
        before.grammar.as_ref().map_err(Clone::clone)?;
        let diff = Some(Ok(compare_versions(
            &before,
            &after?,
            &config.options(&whole, &self.options),
        )?));
        let file = FileDiff {
            path: origin(new),
            old_path: Some(origin(old)),
            edit: Edit::Edited,
            diff,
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
        let (repository, folder) = (
            Repository::open(folder.as_ref(), base)?,
            resolved(folder.as_ref()),
        );
        let nearby = folder
            .ancestors()
            .take_while(|above| above.starts_with(&repository.root));
        let found = nearby
            .map(|above| above.join(config::FILE_NAME))
            .find(|path| path.is_file());
        let config = self
            .config
            .clone()
            .or(found)
            .as_deref()
            .map(Config::read)
            .transpose()?
            .unwrap_or_default();
        let mut named = Vec::new();
        for path in paths {
            named.push(
                from_root(&repository, &folder.join(path))
                    .map_err(|error| error.within(path.display()))?,
            );
        }
        let selection = select(&repository, &config, &named)?;
        let check = |change| self.change(&repository, base, &config, change);
        let checked: Vec<Checked> = selection.changes.par_iter().map(check).collect();

        let (mut files, mut failing, mut edits) = (Vec::new(), Vec::new(), Vec::new());
        for Checked {
            file,
            configured_as,
            to_accept,
        } in checked
        {
            files.push(file);
            if !to_accept.is_empty() && !failing.contains(&configured_as) {
                failing.push(configured_as);
            }
            for edit in to_accept {
                if !edits.contains(&edit) {
                    edits.push(edit);
                }
            }
        }
        let acceptance = (!edits.is_empty()).then(|| config.accepting(&failing, &edits));
        let warnings = repository
            .warning
            .into_iter()
            .chain(selection.warnings)
            .collect();
        Ok(Report {
            base: Some(base.to_owned()),
            files,
            warnings,
            acceptance,
        })
    }

    fn change(
        &self,
        repository: &Repository,
        base: &str,
        config: &Config,
        change: &Change,
    ) -> Checked {
        let path = change.path();
        // A grammar that moved out of every section keeps the settings of the one that it left.
        let mut places = change.paths().map(|path| repository.root.join(path));
        let configured_as = places
            .find(|whole| config.covers(whole))
            .unwrap_or_else(|| repository.root.join(path));
        let mut to_accept = Vec::new();
        let mut compare = |old_path: &str| {
            let notation = self.notation.or(config.notation(&configured_as));
            let options = config.options(&configured_as, &self.options);
            let by_old_name = read::by_other_version(Path::new(path), Path::new(old_path));
            let new = Version::from_tree(
                repository,
                &repository.new,
                path,
                path,
                notation.or(by_old_name),
            )?;
            let own = new.grammar.as_ref().map_err(Clone::clone)?.notation;
            // A grammar that was rewritten in another notation has the name of its old one to go
            // by.
            let is_rewritten = old_path != path && read::by_name(Path::new(old_path)).is_some();
            let old_notation = if is_rewritten { notation } else { Some(own) };
            let name = format!("{base}:{old_path}");
            let mut old =
                Version::from_tree(repository, &repository.old, old_path, &name, old_notation)?;
            let is_plain = |notation| matches!(notation, Notation::Abnf | Notation::Ebnf);
            if let Ok(before) = &old.grammar
                && before.notation != own
                && !(is_plain(before.notation) && is_plain(own))
            {
                old.grammar = Err(Error::unsupported(format!(
                    "it is {}, and this one is {own}",
                    before.notation
                )));
            }
            let diff = compare_versions(&old, &new, &options)?;
            if !diff.outcome.is_proven() {
                to_accept = edits_to_accept(&diff, &old, &new, &options);
            }
            Ok(diff)
        };
        let (edit, diff) = match (&change.old, &change.new) {
            (Some(old_path), Some(_)) => (Edit::Edited, Some(compare(old_path))),
            (Some(_), None) => (Edit::Removed, None),
            (None, _) => (Edit::Added, None),
        };
        let file = FileDiff {
            old_path: change.old.clone().filter(|old| old != path),
            path: path.to_owned(),
            edit,
            diff,
        };
        Checked {
            file,
            configured_as,
            to_accept,
        }
    }
}

/// One grammar of a repository, with what would make it pass if it fails.
struct Checked {
    file: FileDiff,
    /// The path by which the configuration knows it.
    configured_as: PathBuf,
    to_accept: Vec<Accept>,
}

fn compare_versions(old: &Version, new: &Version, options: &Options) -> Result<Diff> {
    let after = new.grammar.as_ref().map_err(Clone::clone)?;
    let mut diff = match &old.grammar {
        Ok(before) => compare(before, after, options)?,
        // A commit that repairs a broken grammar must be able to pass.
        Err(cause) => Diff::without_old(after, cause, options),
    };
    policy::apply_to_whole(
        &mut diff,
        &policy::whole_change(old.digest, new.digest),
        options,
    );
    Ok(diff)
}

/// The edits whose acceptance makes a failing comparison pass. Each list is tried before it is
/// offered.
fn edits_to_accept(diff: &Diff, old: &Version, new: &Version, options: &Options) -> Vec<Accept> {
    for edits in policy::candidates(diff)
        .into_iter()
        .filter(|edits| (1..=MAX_ACCEPT_LINES).contains(&edits.len()))
    {
        let mut options = options.clone();
        options.accept.extend(edits.iter().cloned());
        if compare_versions(old, new, &options).is_ok_and(|diff| diff.outcome.is_proven()) {
            return edits;
        }
    }
    vec![policy::whole_change(old.digest, new.digest)]
}

fn from_root(repository: &Repository, path: &Path) -> Result<String> {
    let whole = resolved(path);
    let inner = whole
        .strip_prefix(&repository.root)
        .map_err(|_| Error::usage("the path is outside the repository"))?;
    Ok(inner
        .iter()
        .map(|part| part.to_string_lossy())
        .collect::<Vec<_>>()
        .join("/"))
}

impl Report {
    fn diffs(&self) -> impl Iterator<Item = &Diff> {
        self.files
            .iter()
            .filter_map(|file| file.diff.as_ref()?.as_ref().ok())
    }

    /// The most serious verdict of the files that could be compared.
    pub fn verdict(&self) -> Verdict {
        worst(self.diffs().map(|diff| diff.verdict))
    }

    /// The same after the policy.
    pub fn outcome(&self) -> Verdict {
        worst(self.diffs().map(|diff| diff.outcome))
    }

    /// Why some files could not be compared.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.files
            .iter()
            .filter_map(|file| file.diff.as_ref()?.as_ref().err())
    }

    /// The warnings about the whole and about each file.
    pub fn all_warnings(&self) -> impl Iterator<Item = &String> {
        self.warnings
            .iter()
            .chain(self.diffs().flat_map(|diff| &diff.warnings))
    }
}

/// For two files, their [`Diff`]. For a revision, the overall result and the list of `files`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            verdict: &'a str,
            outcome: &'a str,
            witness: Option<&'a crate::question::Witness>,
            #[serde(skip_serializing_if = "Option::is_none")]
            error: Option<String>,
            base: &'a Option<String>,
            files: &'a [FileDiff],
            warnings: &'a [String],
        }
        if let (None, Some(diff)) = (&self.base, self.diffs().next()) {
            return diff.serialize(serializer);
        }
        let error = self.errors().next().map(ToString::to_string);
        let [verdict, outcome] = [self.verdict(), self.outcome()].map(|verdict| {
            if error.is_some() {
                "error"
            } else {
                verdict.name()
            }
        });
        let witness = self.diffs().find_map(|diff| diff.witness.as_ref());
        Whole {
            verdict,
            outcome,
            witness,
            error,
            base: &self.base,
            files: &self.files,
            warnings: &self.warnings,
        }
        .serialize(serializer)
    }
}

impl Serialize for FileDiff {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            path: &'a str,
            old_path: &'a Option<String>,
            edit: Edit,
            #[serde(flatten)]
            diff: Option<&'a Diff>,
            #[serde(flatten)]
            error: Option<serde_json::Value>,
        }
        let (diff, error) = self.diff.as_ref().map_or((None, None), |diff| {
            (diff.as_ref().ok(), diff.as_ref().err())
        });
        let error =
            error.map(|error| serde_json::json!({"verdict": "error", "error": error.to_string()}));
        Whole {
            path: &self.path,
            old_path: &self.old_path,
            edit: self.edit,
            diff,
            error,
        }
        .serialize(serializer)
    }
}
