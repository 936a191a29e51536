//! Checking files: two that are named, or a working tree against a revision.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::config::{self, Config};
use super::diff::{Diff, Edit, worst};
use super::git::{Change, Revision, resolved};
use super::read::{self, SCANNERS};
use super::{Grammar, Notation, Options, compare};
use crate::error::{Error, Result};
use crate::result::Verdict;
use crate::text::{decode, origin, read_bytes};

/// How to check grammar files. Start from [`Check::default`] and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// The notation of every file, if it is not to be detected.
    pub notation: Option<Notation>,
    /// Entry rules and policy. They add to those of the configuration, whose entry rules they replace.
    pub options: Options,
    /// The configuration. Without one, [`Check::against`] looks for `samelang.toml` up to the top of the repository.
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
    /// The comparison, or why there could be none. A file that was added or removed has nothing to compare.
    pub diff: Option<Result<Diff>>,
}

impl Check {
    /// Compares two files.
    pub fn files(&self, old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Report> {
        let (old, new) = (old.as_ref(), new.as_ref());
        if [old, new] == [Path::new("-"); 2] {
            return Err(Error::usage("only one side can come from standard input"));
        }
        let config = self.config.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let (notation, options) = config.settings(&resolved(new), self.notation, &self.options);
        let notations = [(old, new), (new, old)].map(|(own, other)| notation.or(read::by_other_version(own, other)));
        let (before, after) = rayon::join(|| Grammar::read(old, notations[0]), || Grammar::read(new, notations[1]));
        let diff = Some(Ok(compare(&before?, &after?, &options)?));
        let file = FileDiff { path: origin(new), old_path: Some(origin(old)), edit: Edit::Edited, diff };
        Ok(Report { base: None, files: vec![file], warnings: Vec::new() })
    }

    /// Compares the working tree around `folder` with a git revision: the given files and folders, or if there are
    /// none, every grammar that changed. `REV...` stands for the commit at which the current branch left `REV`.
    pub fn against(&self, folder: impl AsRef<Path>, base: &str, paths: &[PathBuf]) -> Result<Report> {
        let (revision, folder) = (Revision::open(folder.as_ref(), base)?, resolved(folder.as_ref()));
        let nearby = folder.ancestors().take_while(|above| above.starts_with(&revision.root));
        let found = nearby.map(|above| above.join(config::FILE_NAME)).find(|path| path.is_file());
        let config = self.config.clone().or(found).as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let paths = paths
            .iter()
            .map(|path| from_root(&revision, &folder.join(path)).map_err(|error| error.within(path.display())));
        let changes = select(&revision, &config, &paths.collect::<Result<Vec<_>>>()?)?;
        let files = changes.par_iter().map(|change| self.change(&revision, base, &config, change)).collect();
        Ok(Report { base: Some(base.to_owned()), files, warnings: Vec::from_iter(revision.warning) })
    }

    fn change(&self, revision: &Revision, base: &str, config: &Config, change: &Change) -> FileDiff {
        let (path, edit) = match change {
            [Some(_), Some(path)] => (path.clone(), Edit::Edited),
            [None, path] => (path.clone().unwrap_or_default(), Edit::Added),
            [Some(path), None] => (path.clone(), Edit::Removed),
        };
        let whole = revision.root.join(&path);
        let (notation, options) = config.settings(&whole, self.notation, &self.options);
        let compare = |old_path: &String| {
            let (old_bytes, new_bytes) = (revision.file(Path::new(old_path)), read_bytes(&whole)?);
            let new = read::read(&new_bytes, &path, notation, &|name| std::fs::read(whole.with_file_name(name)).ok())?;
            let old_bytes =
                old_bytes.ok_or_else(|| Error::io("read the old version", "git does not have it").within(&path))?;
            let beside = |name: &str| revision.file(&Path::new(old_path).with_file_name(name));
            match read::read(&old_bytes, &format!("{base}:{old_path}"), Some(new.notation), &beside) {
                Ok(old) => compare(&old, &new, &options),
                // A commit that repairs a broken grammar must be able to pass.
                Err(cause) => Ok(Diff::without_old(&new, &cause, &options)),
            }
        };
        let diff = change[0].as_ref().filter(|_| edit == Edit::Edited).map(compare);
        FileDiff { old_path: change[0].clone().filter(|old| *old != path), path, edit, diff }
    }
}

fn from_root(revision: &Revision, path: &Path) -> Result<String> {
    let whole = resolved(path);
    let inner = whole.strip_prefix(&revision.root).map_err(|_| Error::usage("the path is outside the repository"))?;
    Ok(inner.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"))
}

/// The grammars to check, by path.
fn select(revision: &Revision, config: &Config, paths: &[String]) -> Result<Vec<Change>> {
    let mut changes = revision.changes()?;
    let beside = dependents(revision, &changes);
    for path in paths.iter().chain(&beside) {
        let whole = revision.root.join(path);
        if changes.iter().flatten().flatten().any(|known| Path::new(known).starts_with(path)) {
            continue;
        } else if whole.is_file() {
            changes.push([revision.file(Path::new(path)).map(|_| path.clone()), Some(path.clone())]);
        } else if !whole.is_dir() && paths.contains(path) {
            return Err(Error::usage("there is no such file, in the working tree or in the revision").within(path));
        }
    }
    let is_grammar = |change: &Change| {
        let Some(path) = change[1].as_ref().or(change[0].as_ref()) else { return false };
        let whole = revision.root.join(path);
        // Other kinds of files share these names.
        let by_name = read::by_name(&whole).is_some_and(|notation| {
            let content = || std::fs::read(&whole).ok().or_else(|| revision.file(Path::new(path)));
            !matches!(notation, Notation::Flex | Notation::TreeSitter)
                || content().is_some_and(|bytes| {
                    decode(&bytes).is_ok_and(|decoded| read::by_content(&decoded.text) == Some(notation))
                })
        });
        change.iter().flatten().any(|path| paths.contains(path)) || config.selects(&whole, by_name)
    };
    changes.retain(is_grammar);
    join_moves(&mut changes);
    let is_asked_for = |path: &String| paths.is_empty() || paths.iter().any(|above| Path::new(path).starts_with(above));
    changes.retain(|change| change.iter().flatten().any(is_asked_for));
    changes.sort_by_key(|[old, new]| new.clone().or(old.clone()));
    Ok(changes)
}

/// The grammars that read a changed file: those that import it, or the one whose external scanner it is.
fn dependents(revision: &Revision, changes: &[Change]) -> Vec<String> {
    let (mut todo, mut found): (Vec<String>, _) = (changes.iter().flatten().flatten().cloned().collect(), Vec::new());
    todo.dedup();
    while let Some(path) = todo.pop() {
        let path = Path::new(&path);
        let mut users = match (read::by_name(path), path.file_stem().and_then(|stem| stem.to_str())) {
            (Some(Notation::Antlr | Notation::Lark), Some(stem)) => revision.importers(stem),
            _ => Vec::new(),
        };
        users.retain(|user| Path::new(user).parent().is_some_and(|folder| path.starts_with(folder)));
        if SCANNERS.iter().any(|name| path.ends_with(name)) {
            users.push(path.with_file_name("grammar.json").to_string_lossy().into_owned());
        }
        users.retain(|user| !found.contains(user));
        found.extend(users.iter().cloned());
        todo.extend(users);
    }
    found
}

/// git does not see a move that is not staged, or that came with a rewrite. So a removed grammar is taken to have
/// become an added one if those two alone share a file name, or else a folder and an extension, or else an extension.
fn join_moves(changes: &mut Vec<Change>) {
    type Key = fn(&Path) -> [Option<&std::ffi::OsStr>; 2];
    let keys: [Key; 3] = [
        |path| [path.file_name(), None],
        |path| [path.parent().map(Path::as_os_str), path.extension()],
        |path| [path.extension(), None],
    ];
    for key in keys {
        for removed in 0..changes.len() {
            let [Some(old), None] = changes[removed].clone() else { continue };
            let alike = |side: usize| -> Vec<usize> {
                let is_alike = |path: &String| key(Path::new(path)) == key(Path::new(&old));
                (0..changes.len())
                    .filter(|&at| changes[at][1 - side].is_none() && changes[at][side].as_ref().is_some_and(is_alike))
                    .collect()
            };
            if let ([_], &[added]) = (&alike(0)[..], &alike(1)[..]) {
                changes[removed][1] = changes[added][1].take();
            }
        }
    }
    changes.retain(|change| *change != [None, None]);
}

impl Report {
    fn diffs(&self) -> impl Iterator<Item = &Diff> {
        self.files.iter().filter_map(|file| file.diff.as_ref()?.as_ref().ok())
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
        self.files.iter().filter_map(|file| file.diff.as_ref()?.as_ref().err())
    }

    /// The warnings about the whole and about each file.
    pub fn all_warnings(&self) -> impl Iterator<Item = &String> {
        self.warnings.iter().chain(self.diffs().flat_map(|diff| &diff.warnings))
    }
}

/// For two files, their [`Diff`]. For a revision, the overall result and the list of `files`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            verdict: &'a str,
            outcome: &'a str,
            witness: Option<&'a crate::result::Witness>,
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
        let [verdict, outcome] =
            [self.verdict(), self.outcome()].map(|verdict| if error.is_some() { "error" } else { verdict.name() });
        let witness = self.diffs().find_map(|diff| diff.witness.as_ref());
        Whole { verdict, outcome, witness, error, base: &self.base, files: &self.files, warnings: &self.warnings }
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
        let (diff, error) = self.diff.as_ref().map_or((None, None), |diff| (diff.as_ref().ok(), diff.as_ref().err()));
        let error = error.map(|error| serde_json::json!({"verdict": "error", "error": error.to_string()}));
        Whole { path: &self.path, old_path: &self.old_path, edit: self.edit, diff, error }.serialize(serializer)
    }
}
