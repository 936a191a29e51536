//! How each of two patterns went through a witness, for people.

use std::ops::Range;

use crate::alphabet::Word;
use crate::question::{Attempt, Attempts, View};
use crate::report::sheet::Block;
use crate::report::words::abridged;
use crate::text::{count, cut, printable};

/// How many characters at each end of a long part of a pattern are shown.
const END_LENGTH: usize = 22;

/// How many pieces at each end of a long attempt are listed.
const PIECES_AT_END: usize = 10;

/// The most attempts of one side that are shown.
const MOST_ATTEMPTS: usize = 8;

/// For each attempt of each side, a table of the parts of the pattern and the text that they took.
pub(in crate::report) fn blocks(all: &Attempts) -> Vec<Block> {
    let mut blocks = Vec::new();
    let sides = [("left", &all.left), ("right", &all.right)];
    for ((name, attempts), source) in sides.into_iter().zip(&all.sources) {
        let side = Side {
            name,
            source: source.chars().collect(),
            word: &all.word,
            view: all.view,
        };
        for (position, attempt) in attempts.iter().enumerate().take(MOST_ATTEMPTS) {
            blocks.push(Block::Sentence(side.sentence(attempt, position == 0)));
            if !(attempt.pieces.is_empty() && attempt.failed.is_empty()) {
                blocks.push(Block::Table(side.rows(attempt)));
            }
        }
        if attempts.len() > MOST_ATTEMPTS {
            let more = count(attempts.len() - MOST_ATTEMPTS, "more attempt");
            blocks.push(Block::Sentence(format!("--json has {more}.")));
        }
    }
    blocks
}

struct Side<'a> {
    name: &'a str,
    source: Vec<char>,
    word: &'a Word,
    view: View,
}

impl Side<'_> {
    fn text(&self, range: &Range<usize>) -> String {
        abridged(&self.word.slice(range.clone()))
    }

    fn sentence(&self, attempt: &Attempt, is_first: bool) -> String {
        let start = attempt.text.start;
        let word = abridged(self.word);
        let is_search = !matches!(self.view, View::Full | View::Prefix | View::Offsets);
        let furthest = format!("Its attempt at offset {start} gets furthest");
        let what = if attempt.matched && attempt.text.len() == self.word.len() {
            format!("matches {word}")
        } else if attempt.matched {
            let found = self.text(&attempt.text);
            format!("finds {found} at offset {start} of {word}")
        } else if !is_first {
            format!("finds no more in {word}. {furthest}")
        } else if is_search && !self.word.is_empty() {
            format!("finds nothing in {word}. {furthest}")
        } else if self.view == View::Offsets {
            format!("does not match at offset {start} of {word}")
        } else {
            format!("does not match {word}")
        };
        format!("The {} pattern {what}:", self.name)
    }

    fn rows(&self, attempt: &Attempt) -> Vec<Vec<String>> {
        let has_lines = self.source.contains(&'\n');
        let header = [if has_lines { "line" } else { "column" }, "part", "text"];
        let mut rows = vec![header.map(String::from).to_vec()];
        let left_out = PIECES_AT_END..attempt.pieces.len().saturating_sub(PIECES_AT_END);
        for (position, piece) in attempt.pieces.iter().enumerate() {
            if left_out.len() <= 1 || !left_out.contains(&position) {
                let what = if piece.text.is_empty() {
                    "holds".to_owned()
                } else {
                    format!("takes {}", self.text(&piece.text))
                };
                rows.push(self.row(&piece.pattern, has_lines, what));
            } else if position == left_out.start {
                let more = format!("--json has {}", count(left_out.len(), "more piece"));
                rows.push(vec![String::new(), "…".to_owned(), more]);
            }
        }

        let rest = attempt.text.end..self.word.len();
        for failed in &attempt.failed {
            let what = if rest.is_empty() {
                "fails at the end of the text".to_owned()
            } else if failed.is_empty() {
                format!("leaves {} unread", self.text(&rest))
            } else {
                format!("fails at {}", self.text(&rest))
            };
            rows.push(self.row(failed, has_lines, what));
        }
        rows
    }

    /// Where a part of the pattern is, counted from 1, its text, and what it did.
    fn row(&self, part: &Range<usize>, has_lines: bool, what: String) -> Vec<String> {
        let end = part.end.min(self.source.len());
        let (before, part) = self.source[..end].split_at(part.start.min(end));
        let column = before.iter().rev().take_while(|&&c| c != '\n').count() + 1;
        let line = before.iter().filter(|&&c| c == '\n').count() + 1;
        let place = if has_lines {
            format!("{line}:{column}")
        } else {
            column.to_string()
        };
        let text = match part {
            [] => "(end of pattern)".to_owned(),
            _ => printable(&cut(part, END_LENGTH, END_LENGTH)).into_owned(),
        };
        vec![place, text, what]
    }
}
