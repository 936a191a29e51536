//! Which grammars of a repository to check, and what became of those that are no longer where they
//! were.

use std::collections::BTreeSet;
use std::path::Path;

use super::config::Config;
use super::git::{self, Change, Repository, Tree};
use super::version::Version;
use crate::error::{Error, Result};
use crate::grammar::model::Rule;
use crate::grammar::{Grammar, Notation, read};
use crate::text::decode;

pub(super) struct Selection {
    pub(super) changes: Vec<Change>,
    pub(super) warnings: Vec<String>,
}

struct Selector<'a> {
    repository: &'a Repository,
    config: &'a Config,
    /// The files and folders that the user named. None means all.
    paths: &'a [String],
    /// Every file of the old side and of the new.
    files: BTreeSet<String>,
}

/// An added file, which a grammar may have become.
struct Heir<'a> {
    path: &'a str,
    is_grammar: bool,
    grammar: Option<Grammar>,
}

/// The reasons to think that an added file is what a grammar became. They compare in this order.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    /// Of the parts of a split grammar, this picks the one that the others serve.
    has_start_rule: bool,
    is_renamed_for_git: bool,
    has_file_name: bool,
    has_stem: bool,
    shared_rules: usize,
    has_folder_and_extension: bool,
    has_extension: bool,
}

pub(super) fn select(
    repository: &Repository,
    config: &Config,
    paths: &[String],
) -> Result<Selection> {
    let mut files = BTreeSet::from_iter(repository.files(&repository.old)?);
    files.extend(repository.files(&repository.new)?);
    let selector = Selector {
        repository,
        config,
        paths,
        files,
    };

    let mut changes = repository.changes()?;
    let mut warnings = selector.check_patterns(&changes)?;
    warnings.extend(selector.stale_json(&changes));
    let users = selector.users(&changes)?;
    for path in paths.iter().chain(&users) {
        let is_listed = changes
            .iter()
            .flat_map(Change::paths)
            .any(|known| known == path);
        if !is_listed && repository.file(&repository.new, path).is_ok() {
            let old = repository
                .file(&repository.old, path)
                .is_ok()
                .then(|| path.clone());
            changes.push(Change {
                old,
                new: Some(path.clone()),
            });
        } else if !is_listed {
            warnings.extend(selector.check_folder(path)?);
        }
    }
    let mut changes = selector.follow_moves(changes);
    changes.retain(|change| {
        selector.is_checked(change) && change.paths().any(|path| selector.is_asked_for(path))
    });
    changes.sort_by(|one, other| (one.path(), &one.old).cmp(&(other.path(), &other.old)));
    for change in &changes {
        if let (Some(old), Some(new)) = (&change.old, &change.new)
            && selector.is_found(&repository.old, old)
            && !selector.is_found(&repository.new, new)
            && old != new
        {
            warnings.push(format!(
                "{old} is now {new}, where it will not be checked again; list it in samelang.toml"
            ));
        }
    }
    Ok(Selection { changes, warnings })
}

impl Selector<'_> {
    fn is_asked_for(&self, path: &str) -> bool {
        self.paths.is_empty()
            || self
                .paths
                .iter()
                .any(|above| Path::new(path).starts_with(above))
    }

    /// Whether a file is a grammar by its name. Other kinds of files share the names of two
    /// notations.
    fn looks_like_grammar(&self, tree: &Tree, path: &str) -> bool {
        match read::by_name(Path::new(path)) {
            Some(notation @ (Notation::Flex | Notation::TreeSitter)) => {
                let bytes = self.repository.file(tree, path).unwrap_or_default();
                decode(&bytes)
                    .is_ok_and(|decoded| read::by_content(&decoded.text) == Some(notation))
            }
            other => other.is_some(),
        }
    }

    /// Whether a file is checked without being named on the command line.
    fn is_found(&self, tree: &Tree, path: &str) -> bool {
        self.config.selects(&self.repository.root.join(path), || {
            self.looks_like_grammar(tree, path)
        })
    }

    /// Either side will do, or a grammar could be moved, or damaged, out of sight.
    fn is_checked(&self, change: &Change) -> bool {
        change.paths().any(|path| self.paths.contains(path))
            || change
                .new
                .as_ref()
                .is_some_and(|new| self.is_found(&self.repository.new, new))
            || change
                .old
                .as_ref()
                .is_some_and(|old| self.is_found(&self.repository.old, old))
    }

    /// A warning for each pattern that selects nothing, or an error if it may have been meant for
    /// an edited file.
    fn check_patterns(&self, changes: &[Change]) -> Result<Vec<String>> {
        let files: Vec<_> = self
            .files
            .iter()
            .map(|path| self.repository.root.join(path))
            .collect();
        let mut warnings = Vec::new();
        for idle in self.config.idle_patterns(&files) {
            for change in changes
                .iter()
                .filter(|change| change.old.is_some() && change.new.is_some())
            {
                let (path, whole) = (change.path(), self.repository.root.join(change.path()));
                let is_likely =
                    idle.resembles(&whole) || self.looks_like_grammar(&self.repository.new, path);
                if is_likely
                    && self.is_asked_for(path)
                    && !self.config.excludes(&whole)
                    && !self.is_checked(change)
                {
                    let help = format!(
                        "{path} changed and is not checked; correct the pattern, or remove it"
                    );
                    return Err(idle.error.with_help(help));
                }
            }
            warnings.extend(idle.error.to_string().lines().next().map(str::to_owned));
        }
        Ok(warnings)
    }

    /// For a named path that is no file: an error if nothing is there, and a warning if no grammar
    /// is.
    fn check_folder(&self, folder: &str) -> Result<Option<String>> {
        let mut inside = self
            .files
            .iter()
            .filter(|path| Path::new(path).starts_with(folder))
            .peekable();
        if inside.peek().is_none() && !self.repository.root.join(folder).is_dir() {
            return Err(Error::usage(
                "there is no such file, in the working tree or in the revision",
            )
            .within(folder));
        }
        let has_grammar = inside.any(|path| {
            self.is_found(&self.repository.new, path) || self.is_found(&self.repository.old, path)
        });
        let name = if folder.is_empty() {
            "the repository"
        } else {
            folder
        };
        Ok((!has_grammar).then(|| format!("{name} holds no grammar that is checked")))
    }

    /// A warning for each `grammar.js` that changed without the file that is generated from it.
    fn stale_json(&self, changes: &[Change]) -> Vec<String> {
        let mut warnings = Vec::new();
        for source in changes
            .iter()
            .map(Change::path)
            .filter(|path| Path::new(path).ends_with("grammar.js"))
        {
            let json = git::beside(source, "src/grammar.json").unwrap_or_default();
            let is_watched = self.is_asked_for(&json) && self.is_found(&self.repository.new, &json);
            if is_watched && changes.iter().all(|change| change.path() != json) {
                warnings.push(format!(
                    "{source} changed but {json} did not; run `tree-sitter generate` first"
                ));
            }
        }
        warnings
    }

    fn read(&self, tree: &Tree, path: &str) -> Option<Version> {
        let notation = self.config.notation(&self.repository.root.join(path));
        Version::from_tree(self.repository, tree, path, path, notation).ok()
    }

    fn grammar(&self, tree: &Tree, path: &str) -> Option<Grammar> {
        self.read(tree, path)?.grammar.ok()
    }

    /// The unchanged grammars whose readers ask for a changed file, such as an import or a
    /// scanner's header.
    fn users(&self, changes: &[Change]) -> Result<Vec<String>> {
        let changed: BTreeSet<&String> = changes.iter().flat_map(Change::paths).collect();
        if changed.is_empty() {
            return Ok(Vec::new());
        }
        // Reading every file that may be a grammar would be slow, so git narrows them down first.
        let mut candidates =
            BTreeSet::from_iter(self.repository.mentioning("%%", &read::FLEX_EXTENSIONS)?);
        let mut todo: Vec<String> = changed.iter().copied().cloned().collect();
        while let Some(path) = todo.pop() {
            let path = Path::new(&path);
            let is_imported = matches!(read::by_name(path), Some(Notation::Antlr | Notation::Lark))
                || path
                    .extension()
                    .is_some_and(|extension| extension == "tokens");
            let Some(stem) = path
                .file_stem()
                .and_then(|stem| stem.to_str())
                .filter(|_| is_imported)
            else {
                continue;
            };
            for user in self.repository.mentioning(stem, &["g4", "lark"])? {
                if candidates.insert(user.clone()) {
                    todo.push(user);
                }
            }
        }
        for path in &self.files {
            let may_read_others = match read::by_name(Path::new(path)) {
                Some(notation) => notation == Notation::TreeSitter,
                None => self
                    .config
                    .selects(&self.repository.root.join(path), || false),
            };
            if may_read_others {
                candidates.insert(path.clone());
            }
        }
        candidates.retain(|path| {
            let is_changed = |name: &String| {
                git::beside(path, name).is_some_and(|other| changed.contains(&other))
            };
            !changed.contains(path)
                && self.is_asked_for(path)
                && self
                    .read(&self.repository.new, path)
                    .is_some_and(|version| version.wanted.iter().any(is_changed))
        });
        Ok(Vec::from_iter(candidates))
    }

    /// git does not see a move that is not staged or that came with a rewrite, and it pairs a split
    /// grammar with any one of its parts. So each grammar that left its path is paired again, with
    /// the added file most like it.
    fn follow_moves(&self, changes: Vec<Change>) -> Vec<Change> {
        let (mut result, mut left, mut added) = (Vec::new(), Vec::new(), Vec::new());
        for change in changes {
            if change.old == change.new || (change.old.is_some() && !self.is_checked(&change)) {
                result.push(change);
                continue;
            }
            added.extend(change.new.clone());
            if let Some(old) = change.old {
                left.push((old, change.new));
            }
        }
        let stems: BTreeSet<_> = left
            .iter()
            .map(|(old, _)| Path::new(old).file_stem())
            .collect();
        let mut heirs = Vec::new();
        for path in &added {
            let tree = &self.repository.new;
            let is_grammar = self.looks_like_grammar(tree, path) || self.is_found(tree, path);
            // A grammar may have been given a name that says nothing, so a file of its stem is read
            // too.
            let is_read =
                (is_grammar && !left.is_empty()) || stems.contains(&Path::new(path).file_stem());
            heirs.push(Heir {
                path,
                is_grammar,
                grammar: if is_read {
                    self.grammar(tree, path)
                } else {
                    None
                },
            });
        }
        let mut likenesses: Vec<Vec<Likeness>> = Vec::new();
        for (old, renamed) in &left {
            let grammar = self.grammar(&self.repository.old, old);
            let likeness =
                |heir| Likeness::new(Path::new(old), grammar.as_ref(), renamed.as_deref(), heir);
            likenesses.push(heirs.iter().map(likeness).collect());
        }
        let mut taken = BTreeSet::new();
        for ((old, _), own) in left.iter().zip(&likenesses) {
            // A file with a better claimant is free only for a grammar that was merged into it.
            let is_free = |&at: &usize| {
                own[at].is_merger() || likenesses.iter().all(|other| other[at] <= own[at])
            };
            let candidates = (0..added.len())
                .filter(|&at| own[at] > Likeness::default())
                .filter(is_free);
            let best = candidates.rev().max_by_key(|&at| &own[at]);
            taken.extend(best);
            result.push(Change {
                old: Some(old.clone()),
                new: best.map(|at| added[at].clone()),
            });
        }
        for (at, path) in added.into_iter().enumerate() {
            if !taken.contains(&at) {
                result.push(Change {
                    old: None,
                    new: Some(path),
                });
            }
        }
        result
    }
}

impl Likeness {
    fn new(old: &Path, grammar: Option<&Grammar>, renamed: Option<&str>, heir: &Heir) -> Self {
        let new = Path::new(heir.path);
        let has_extension = heir.is_grammar && old.extension() == new.extension();
        let mut likeness = Self {
            is_renamed_for_git: renamed == Some(heir.path),
            has_file_name: old.file_name() == new.file_name(),
            has_stem: heir.is_grammar && old.file_stem() == new.file_stem(),
            has_folder_and_extension: has_extension && old.parent() == new.parent(),
            has_extension,
            ..Self::default()
        };
        if let (Some(before), Some(after)) = (grammar, &heir.grammar) {
            let is_kept = |rule: &&Rule| rule.line().is_some() && defines(after, &rule.name);
            likeness.has_start_rule = before
                .start
                .is_some_and(|start| is_kept(&&before.rules[start]));
            likeness.shared_rules = before.rules.iter().filter(is_kept).count();
        }
        likeness
    }

    /// One shared name, such as `start`, is no sign of it.
    fn is_merger(&self) -> bool {
        self.shared_rules > 1
    }
}

/// Whether the file itself has a rule, and does not just import or use it.
fn defines(grammar: &Grammar, name: &str) -> bool {
    grammar
        .find(name)
        .is_some_and(|rule| grammar.rules[rule].line().is_some())
}
