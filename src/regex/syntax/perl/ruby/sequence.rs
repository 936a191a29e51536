//! The top of the grammar: a pattern is alternatives, each a sequence of pieces and their repeats.

use super::case::Written;
use super::parser::{Letter, Piece, Ruby, sealed};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;

/// A branch so far.
#[derive(Default)]
struct Sequence {
    parts: Vec<Node>,
    /// The characters after those parts. They are one string to Onigmo, so `ss` can match `ß`.
    run: Vec<Written>,
    /// Whether another character may join it.
    is_run_open: bool,
}

impl Ruby<'_> {
    /// Reads the whole text.
    pub(super) fn pattern(&mut self) -> Result<Node> {
        let root = self.alternatives()?;
        if self.text.peek().is_some() {
            let error = self.error(self.text.at, "this ) closes no group");
            return Err(error.with_help(r"write \) to match a parenthesis"));
        }
        Ok(root)
    }

    /// Reads the branches up to a `)` or the end.
    pub(super) fn alternatives(&mut self) -> Result<Node> {
        let mut branches = vec![self.sequence()?];
        while self.text.eat("|") {
            branches.push(self.sequence()?);
        }
        Ok(Node::alt(branches))
    }

    /// Reads up to a `|`, a `)` or the end.
    fn sequence(&mut self) -> Result<Node> {
        let mut sequence = Sequence::default();
        let mut follows_repeat = false;
        loop {
            self.skip_ignored()?;
            let start = self.text.at;
            if matches!(self.text.peek(), None | Some('|' | ')')) {
                self.end_run(&mut sequence)?;
                self.text.outline.note_branch(start, &sequence.parts);
                return Ok(Node::concat(sequence.parts));
            }
            if self.repeat_last(&mut sequence)? {
                if follows_repeat {
                    self.deepen(start)?;
                }
                follows_repeat = true;
                continue;
            }
            follows_repeat = false;
            self.add_piece(&mut sequence)?;
        }
    }

    fn add_piece(&mut self, sequence: &mut Sequence) -> Result<()> {
        let start = self.text.at;
        // The outline needs the run before what a group has inside.
        if self.text.peek() == Some('(') {
            self.end_run(sequence)?;
        }
        let mut opening = self.text.outline.open(start);
        match self.piece()? {
            Piece::Text(letters) => {
                for letter in letters {
                    self.add_letter(sequence, letter, start)?;
                }
            }
            Piece::Other(node) => {
                if !sequence.run.is_empty() {
                    self.end_run(sequence)?;
                    opening = self.text.outline.open(start);
                }
                self.text.outline.close(opening, self.text.at, &node);
                sequence.parts.push(node);
            }
        }
        Ok(())
    }

    fn add_letter(&mut self, sequence: &mut Sequence, letter: Letter, start: usize) -> Result<()> {
        if !sequence.is_run_open || !letter.joins_previous {
            self.end_run(sequence)?;
        }
        sequence.run.push(Written {
            code: letter.code,
            start,
            end: self.text.at,
        });
        sequence.is_run_open = letter.joins_next;
        Ok(())
    }

    fn end_run(&mut self, sequence: &mut Sequence) -> Result<()> {
        let run = std::mem::take(&mut sequence.run);
        sequence.parts.extend(self.string(&run)?);
        sequence.is_run_open = false;
        Ok(())
    }

    /// Reads a repeat of the last character or part, and says whether one was next.
    fn repeat_last(&mut self, sequence: &mut Sequence) -> Result<bool> {
        let start = self.text.at;
        let Some(repeat) = self.quantifier()? else {
            return Ok(false);
        };
        if repeat.is_once() && !sequence.run.is_empty() {
            sequence.is_run_open = false;
            return Ok(true);
        }
        let body = if let Some(last) = sequence.run.pop() {
            self.end_run(sequence)?;
            sealed(Node::concat(self.string(&[last])?))
        } else if let Some(last) = sequence.parts.pop() {
            last
        } else {
            let error = self.error(start, "there is nothing to repeat");
            return Err(error.with_help(r"put \ before it to match it as it is"));
        };
        let node = self.repeat(body, repeat, start)?;
        let text = &mut self.text;
        text.outline.note_repeat(text.source, start..text.at, &node);
        sequence.parts.push(node);
        Ok(true)
    }

    fn piece(&mut self) -> Result<Piece> {
        let start = self.text.at;
        let line_break = CharSet::single('\n'.into());
        let node = match self.text.bump().unwrap_or_default() {
            '(' => self.nested(start, |this| this.group(start))?,
            '[' => return self.bracket(start),
            '\\' => return self.escape(start),
            '.' if self.options.dot_all => Node::any(),
            '.' => Node::set(line_break.complement()),
            // No line starts after a line break that ends the text.
            '^' => {
                let after_break = Node::char('\n').behind().then(Node::any().ahead());
                sealed(Node::text_start().or(after_break))
            }
            '$' => Node::line_end(&line_break),
            c => return Ok(Piece::Text(vec![Letter::plain(c)])),
        };
        Ok(Piece::Other(node))
    }

    /// Passes comments, and in a verbose pattern spaces too.
    fn skip_ignored(&mut self) -> Result<()> {
        loop {
            let start = self.text.at;
            if self.text.eat("(?#") {
                // A backslash hides the next character even here.
                while self.text.peek().is_some_and(|c| c != ')') {
                    self.text.eat("\\");
                    self.text.bump();
                }
                self.text.until(')', start)?;
            } else if self.options.verbose && self.text.eat("#") {
                self.text.take_while(|c| c != '\n');
            } else if self.options.verbose {
                self.text.take_while(|c| " \t\n\r\x0c".contains(c));
            }
            if self.text.at == start {
                return Ok(());
            }
            self.check_comment(start)?;
        }
    }

    /// Ruby 3.1 replaces escapes even in a comment, and refuses those that are malformed.
    fn check_comment(&self, start: usize) -> Result<()> {
        let comment = &self.text.source[start..self.text.at];
        let is_replaced = |rest: &str| rest.starts_with(|c: char| "uxcCM01234567".contains(c));
        if comment.split('\\').skip(1).any(is_replaced) && !self.has(Change::EscapesInComments) {
            return Err(self.unsupported(start, "in Ruby 3.1, a numeric escape in a comment"));
        }
        Ok(())
    }
}
