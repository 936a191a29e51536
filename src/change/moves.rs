//! What became of the grammars that are no longer where they were.
//!
//! git does not see a move that is not staged or that came with a rewrite, and it pairs a split
//! grammar with any one of its parts. So each grammar that left its path is paired again, with the
//! added file most like it.

use std::collections::BTreeSet;
use std::path::Path;

use super::git::{Change, Tree};
use super::workspace::Workspace;
use crate::grammar::Grammar;
use crate::grammar::model::Rule;

/// A grammar that left its path.
struct Departed {
    path: String,
    /// What git takes it to have become.
    renamed_to: Option<String>,
}

/// An added file, which a grammar may have become.
struct Candidate {
    path: String,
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

pub(super) fn follow(workspace: &Workspace, changes: Vec<Change>) -> Vec<Change> {
    let mut result = Vec::new();
    let mut departed = Vec::new();
    let mut added = Vec::new();
    for change in changes {
        if change.old == change.new || (change.old.is_some() && !workspace.is_checked(&change)) {
            result.push(change);
            continue;
        }
        added.extend(change.new.clone());
        if let Some(path) = change.old {
            let renamed_to = change.new;
            departed.push(Departed { path, renamed_to });
        }
    }
    let candidates = candidates(workspace, added, &departed);

    // One row for each departed grammar, and one column for each candidate.
    let mut likenesses: Vec<Vec<Likeness>> = Vec::new();
    for old in &departed {
        let grammar = read_grammar(workspace, &workspace.repository.old, &old.path);
        let likeness = |candidate| Likeness::new(old, grammar.as_ref(), candidate);
        likenesses.push(candidates.iter().map(likeness).collect());
    }
    let mut taken = BTreeSet::new();
    for (old, row) in departed.into_iter().zip(&likenesses) {
        let best = best_column(row, &likenesses);
        taken.extend(best);
        result.push(Change {
            old: Some(old.path),
            new: best.map(|column| candidates[column].path.clone()),
        });
    }
    for (column, candidate) in candidates.into_iter().enumerate() {
        if !taken.contains(&column) {
            result.push(Change::added(candidate.path));
        }
    }
    result
}

fn read_grammar(workspace: &Workspace, tree: &Tree, path: &str) -> Option<Grammar> {
    workspace.read(tree, path)?.grammar.ok()
}

fn candidates(workspace: &Workspace, added: Vec<String>, departed: &[Departed]) -> Vec<Candidate> {
    let tree = &workspace.repository.new;
    let stems: BTreeSet<_> = departed
        .iter()
        .map(|old| Path::new(&old.path).file_stem())
        .collect();
    let mut candidates = Vec::new();
    for path in added {
        let is_grammar =
            workspace.looks_like_grammar(tree, &path) || workspace.is_found(tree, &path);
        // A grammar may have been given a name that says nothing, so a file of its stem is read
        // too.
        let has_stem = stems.contains(&Path::new(&path).file_stem());
        let grammar = if has_stem || (is_grammar && !departed.is_empty()) {
            read_grammar(workspace, tree, &path)
        } else {
            None
        };
        candidates.push(Candidate {
            path,
            is_grammar,
            grammar,
        });
    }
    candidates
}

/// The candidate most like the grammar of one row. In a tie, the first.
fn best_column(row: &[Likeness], rows: &[Vec<Likeness>]) -> Option<usize> {
    // A file that is more like another grammar is free only for one that was merged into it.
    let is_free = |column: usize| {
        row[column].is_merger() || rows.iter().all(|other| other[column] <= row[column])
    };
    (0..row.len())
        .filter(|&column| row[column] > Likeness::default() && is_free(column))
        .rev()
        .max_by_key(|&column| &row[column])
}

impl Likeness {
    fn new(departed: &Departed, grammar: Option<&Grammar>, candidate: &Candidate) -> Self {
        let old = Path::new(&departed.path);
        let new = Path::new(&candidate.path);
        let has_extension = candidate.is_grammar && old.extension() == new.extension();
        let mut likeness = Self {
            is_renamed_for_git: departed.renamed_to.as_ref() == Some(&candidate.path),
            has_file_name: old.file_name() == new.file_name(),
            has_stem: candidate.is_grammar && old.file_stem() == new.file_stem(),
            has_folder_and_extension: has_extension && old.parent() == new.parent(),
            has_extension,
            ..Self::default()
        };
        if let (Some(before), Some(after)) = (grammar, &candidate.grammar) {
            let is_kept = |rule: &Rule| rule.line().is_some() && defines(after, &rule.name);
            likeness.has_start_rule = before
                .start
                .is_some_and(|start| is_kept(&before.rules[start]));
            likeness.shared_rules = before.rules.iter().filter(|rule| is_kept(rule)).count();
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
