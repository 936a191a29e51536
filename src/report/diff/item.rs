//! What every report says about one edit of a pattern.

use super::evidence::{Example, examples, pattern_lines};
use crate::diff::{Judged, SourceFile};
use crate::question::Verdict;
use crate::source::{Effect, PatternChange, Unresolved};
use crate::text::printable;

/// A longer name is cut short.
const LONGEST_NAME: usize = 80;

/// An edit, put into words. All of its text but the path is printable.
pub(super) struct Item<'a> {
    pub(super) path: &'a str,
    pub(super) line: usize,
    pub(super) column: usize,
    /// Nothing if it is about the whole file, or about a pattern without a name.
    pub(super) name: Option<String>,
    pub(super) is_whole_file: bool,
    /// What happened, such as "now matches more".
    pub(super) change: &'static str,
    pub(super) verdict: Verdict,
    pub(super) is_allowed: bool,
    pub(super) id: &'a str,
    /// The old and the new pattern, for a font of fixed width.
    pub(super) patterns: Vec<String>,
    pub(super) examples: Vec<Example>,
    pub(super) remarks: Vec<String>,
}

/// The edits of a file, by line.
pub(super) fn items(file: &SourceFile) -> Vec<Item<'_>> {
    let changes = file.changes.iter().map(|own| Item::of_change(file, own));
    let unresolved = file
        .unresolved
        .iter()
        .map(|own| Item::of_unresolved(file, own));
    let mut items: Vec<Item<'_>> = changes.chain(unresolved).collect();
    items.sort_by_key(|item| (item.line, item.column));
    items
}

impl<'a> Item<'a> {
    fn of_change(file: &'a SourceFile, judged: &'a Judged<PatternChange>) -> Self {
        let change = &judged.finding;
        let comparison = &change.comparison;
        let mut remarks = Vec::from_iter(comparison.reason.clone());
        if !change.usage.is_empty() {
            remarks.push(change.usage.clone());
        }
        remarks.extend(comparison.warnings.iter().cloned());
        Self {
            line: change.line,
            column: change.column,
            name: change.name.as_deref().map(shown_name),
            change: in_words(change),
            verdict: comparison.verdict,
            patterns: pattern_lines(change),
            examples: examples(change),
            ..Self::new(file, judged, remarks)
        }
    }

    fn of_unresolved(file: &'a SourceFile, judged: &'a Judged<Unresolved>) -> Self {
        let finding = &judged.finding;
        Self {
            line: finding.line,
            column: finding.column,
            name: finding.name.as_deref().map(shown_name),
            ..Self::new(file, judged, vec![finding.reason.clone()])
        }
    }

    /// An undecided edit.
    fn new<T>(file: &'a SourceFile, judged: &'a Judged<T>, mut remarks: Vec<String>) -> Self {
        if let Some(path) = &judged.moved_from {
            remarks.push(format!("it moved here from {path}"));
        }
        remarks.extend(judged.allowed.clone());
        Self {
            path: &file.path,
            line: 1,
            column: 1,
            name: None,
            is_whole_file: !file.checked,
            change: if file.checked {
                "may have changed"
            } else {
                "was not checked"
            },
            verdict: Verdict::Undecided,
            is_allowed: judged.allowed.is_some(),
            id: &judged.id,
            patterns: Vec::new(),
            examples: Vec::new(),
            remarks: Vec::from_iter(remarks.iter().map(|own| printable(own).into_owned())),
        }
    }

    pub(super) fn fails(&self) -> bool {
        self.verdict != Verdict::Same && !self.is_allowed
    }

    /// Its name, or what stands for one in a sentence.
    pub(super) fn subject(&self) -> &str {
        match &self.name {
            Some(name) => name,
            None if self.is_whole_file => "the file",
            None => "a pattern",
        }
    }

    /// As in "EMAIL now matches more".
    pub(super) fn title(&self) -> String {
        format!("{} {}", self.subject(), self.change)
    }

    /// As editors and terminals read it.
    pub(super) fn place(&self) -> String {
        let path = printable(self.path);
        if self.is_whole_file {
            return path.into_owned();
        }
        format!("{path}:{}", self.line)
    }

    /// What follows the title, as plain lines.
    pub(super) fn details(&self) -> Vec<String> {
        let mut lines = self.patterns.clone();
        for example in &self.examples {
            lines.push(format!("{}  {}", example.word, example.fate));
        }
        lines.extend(self.remarks.iter().cloned());
        lines
    }

    /// The details, and how to accept it, for where it is shown alone.
    pub(super) fn explanation(&self, offers_line: bool) -> Vec<String> {
        let mut lines = self.details();
        if self.fails() && offers_line {
            lines.push("\nIf this is intended, add to the end of samelang.toml:".to_owned());
            lines.push(self.accepting_line());
        }
        lines
    }

    /// The line of `samelang.toml` that accepts it. As the header of a table, it means the same
    /// whatever section the file ends with.
    pub(super) fn accepting_line(&self) -> String {
        format!("[accept.{}]  # {}: {}", self.id, self.place(), self.title())
    }
}

pub(super) fn shown_name(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", printable(&name[..end])),
        None => printable(name).into_owned(),
    }
}

fn in_words(change: &PatternChange) -> &'static str {
    match (change.comparison.verdict, change.effect) {
        (Verdict::Same, _) => "matches what it did",
        (Verdict::Undecided, _) => "may have changed",
        (_, Some(Effect::More)) => "now matches more",
        (_, Some(Effect::Less)) => "now matches less",
        (_, Some(Effect::MoreAndLess)) => "now matches both more and less",
        (_, Some(Effect::Positions)) => "matches the same strings, but finds other parts of them",
        (_, Some(Effect::Other) | None) => "changed",
    }
}
