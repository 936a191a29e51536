//! Which of a repository's changed files are source files, with both versions of each.

use std::collections::{BTreeSet, HashSet};
use std::mem;
use std::path::Path;

use rayon::prelude::*;

use super::edit::{FileEdit, Text};
use super::kind::common_language;
use super::rules::{Rules, Section};
use crate::change::git::{Change, Changes};
use crate::change::workspace::Workspace;
use crate::error::{Error, Result};
use crate::source::{Language, Settings};

/// An added file is a removed one under another name if it has this share of its lines, in percent.
const RENAMED_SHARE: usize = 50;

/// Renames are not looked for among more pairs of a removed and an added file than this.
const MAX_RENAME_PAIRS: usize = 40_000;

pub(super) struct Selector<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) rules: &'a Rules,
    /// The language of the files that are named, if it was given.
    pub(super) language: Option<Language>,
    pub(super) settings: &'a Settings,
}

pub(super) struct Selection<'a> {
    /// Those that pass the cheap test.
    pub(super) edits: Vec<FileEdit<'a>>,
    pub(super) unreadable: Vec<(Change, Error)>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Selector<'a> {
    pub(super) fn select(&self, changes: &Changes) -> Result<Selection<'a>> {
        let changes = self.plain_files(changes);
        let mut warnings = self.check_patterns(&changes)?;
        let mut sources = Vec::new();
        for change in changes {
            if change.paths().any(|path| self.is_checked(path)) {
                sources.extend(self.with_language(change));
            }
        }
        let loaded: Vec<_> = sources
            .par_iter()
            .map(|(change, language)| self.load(change, *language))
            .collect();
        let mut edits = Vec::new();
        let mut unreadable = Vec::new();
        for ((change, _), loaded) in sources.into_iter().zip(loaded) {
            match loaded {
                Ok(edit) => edits.extend(edit),
                Err(error) => unreadable.push((change, error)),
            }
        }
        warnings.extend(follow_renames(&mut edits));
        Ok(Selection {
            edits,
            unreadable,
            warnings,
        })
    }

    /// The changes that are asked for. A link or a submodule is no file: what a link leads to is
    /// checked under its own name.
    fn plain_files(&self, changes: &Changes) -> Vec<Change> {
        let [old_links, new_links] = &changes.links;
        let mut plain = Vec::new();
        for change in &changes.list {
            let change = Change {
                old: change.old.clone().filter(|path| !old_links.contains(path)),
                new: change.new.clone().filter(|path| !new_links.contains(path)),
            };
            if change.paths().any(|path| self.workspace.is_asked_for(path)) {
                plain.push(change);
            }
        }
        plain
    }

    pub(super) fn is_named(&self, path: &str) -> bool {
        self.workspace.named.iter().any(|named| named == path)
    }

    fn is_checked(&self, path: &str) -> bool {
        self.is_named(path) || self.rules.sections.covers(&self.workspace.absolute(path))
    }

    pub(super) fn language(&self, path: &str) -> Option<Language> {
        let given = self.language.filter(|_| self.is_named(path));
        let whole = self.workspace.absolute(path);
        let by_name = Language::of(path);
        // A section's language is for the files that it picks out, not for all in its folders.
        let is_picked_out = self.is_named(path) || self.rules.sections.selects(&whole, || false);
        let configured = self.rules.section(&whole).language;
        let configured =
            configured.filter(|_| is_picked_out || Path::new(path).extension().is_none());
        given.or(configured).or(by_name)
    }

    /// A change with its language, if it has one. A port to another is a removal and an addition.
    fn with_language(&self, change: Change) -> Vec<(Change, Language)> {
        let languages = [&change.old, &change.new].map(|path| self.language(path.as_ref()?));
        match languages {
            [None, None] => Vec::new(),
            [Some(only), None] | [None, Some(only)] => vec![(change, only)],
            [Some(old), Some(new)] => match common_language(old, new) {
                Some(both) => vec![(change, both)],
                None => {
                    let (mut removed, mut added) = (change.clone(), change);
                    removed.new = None;
                    added.old = None;
                    vec![(removed, old), (added, new)]
                }
            },
        }
    }

    /// A file that moved out of every section keeps the settings of the one that it left.
    fn section(&self, change: &Change) -> &'a Section {
        let paths = change.paths().map(|path| self.workspace.absolute(path));
        let mut covered = paths.filter(|whole| self.rules.sections.covers(whole));
        self.rules.section(&covered.next().unwrap_or_default())
    }

    /// Nothing if the change cannot be to a pattern.
    fn load(&self, change: &Change, language: Language) -> Result<Option<FileEdit<'a>>> {
        let repository = &self.workspace.repository;
        let read = |tree, path: &Option<String>| match path {
            Some(path) => Ok(Text::new(&repository.file(tree, path)?)),
            None => Ok::<_, Error>(Text::default()),
        };
        let versions = [
            read(&repository.old, &change.old)?,
            read(&repository.new, &change.new)?,
        ];
        // Other kinds of file share some extensions, as videos do `.ts`.
        let is_no_source = |version: &Text| version.is_damaged() || version.text.is_empty();
        if versions.iter().all(is_no_source) {
            return Ok(None);
        }
        let section = self.section(change);
        let edit = FileEdit {
            paths: change.clone(),
            language,
            section,
            settings: section.settings(self.settings),
            versions,
        };
        Ok(edit.may_matter().then_some(edit))
    }

    /// A warning for each of `paths` that selects nothing, or an error if it may have been meant
    /// for an edited file.
    fn check_patterns(&self, changes: &[Change]) -> Result<Vec<String>> {
        let Self {
            workspace, rules, ..
        } = self;
        if rules.sections.is_empty() {
            return Ok(Vec::new());
        }
        let repository = &workspace.repository;
        let mut files = repository.files(&repository.old)?;
        files.extend(repository.files(&repository.new)?);
        let files: Vec<_> = files.iter().map(|path| workspace.absolute(path)).collect();
        let is_missed = |change: &&Change| {
            let path = change.path();
            change.old.is_some()
                && change.new.is_some()
                && !change.paths().any(|path| self.is_checked(path))
                && !rules.sections.excludes(&workspace.absolute(path))
                && Language::of(path).is_some_and(|language| {
                    self.load(change, language).is_ok_and(|edit| edit.is_some())
                })
        };
        let mut warnings = Vec::new();
        for pattern in rules.sections.unmatched_patterns(&files) {
            let missed = changes.iter().find(is_missed);
            warnings.push(pattern.warning(missed.map(Change::path))?);
        }
        Ok(warnings)
    }
}

/// Joins each removed file with the added one that has most of its lines, since git does not see a
/// rename that is not staged. It gives a warning if there are too many to try.
fn follow_renames(edits: &mut Vec<FileEdit>) -> Option<String> {
    let mut removed = Vec::new();
    let mut added = Vec::new();
    for (position, edit) in edits.iter().enumerate() {
        if edit.paths.new.is_none() {
            removed.push((position, distinct_lines(&edit.versions[0])));
        } else if edit.paths.old.is_none() {
            added.push((position, distinct_lines(&edit.versions[1])));
        }
    }
    if removed.len() * added.len() > MAX_RENAME_PAIRS {
        return Some("too many files were added and removed to look for renames".to_owned());
    }
    let mut candidates = Vec::new();
    for (old, old_lines) in &removed {
        for (new, new_lines) in &added {
            let [before, after] = [&edits[*old], &edits[*new]];
            let Some(language) = common_language(before.language, after.language) else {
                continue;
            };
            let shared = old_lines.intersection(new_lines).count();
            let share = 100 * shared / old_lines.len().max(new_lines.len()).max(1);
            let is_in_place = before.paths.path() == after.paths.path();
            if is_in_place || share >= RENAMED_SHARE {
                candidates.push(((is_in_place, share), *old, *new, language));
            }
        }
    }
    candidates.sort_by_key(|&(likeness, ..)| std::cmp::Reverse(likeness));
    let mut taken = BTreeSet::new();
    for (_, old, new, language) in candidates {
        if taken.contains(&old) || taken.contains(&new) {
            continue;
        }
        taken.extend([old, new]);
        edits[new].paths.old = edits[old].paths.old.take();
        edits[new].versions[0] = mem::take(&mut edits[old].versions[0]);
        edits[new].language = language;
    }
    // What is left of a removed file is empty on both sides.
    edits.retain(FileEdit::may_matter);
    None
}

fn distinct_lines(version: &Text) -> HashSet<&str> {
    let lines = version.text.lines().map(str::trim);
    // A bracket or a blank line is in every file.
    lines.filter(|line| line.len() > 3).collect()
}
