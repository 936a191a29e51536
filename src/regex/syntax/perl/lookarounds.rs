//! Lookaheads and lookbehinds, and what each engine allows in them.

use super::parser::Parser;
use super::sequence::Numbering;
use crate::error::Result;
use crate::question::Dialect::{Go, Java, Pcre, Php, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::{Departure, Node, Reach, Width};

/// The greatest length of a lookbehind in PCRE, if a branch of it varies in length.
const PCRE_MAX_VARYING: u64 = 255;

/// `(?=`, `(?!`, `(?<=` and `(?<!`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lookaround {
    Ahead,
    NotAhead,
    Behind,
    NotBehind,
}

impl Lookaround {
    fn is_behind(self) -> bool {
        matches!(self, Self::Behind | Self::NotBehind)
    }

    fn around(self, body: Node) -> Node {
        match self {
            Self::Ahead => body.ahead(),
            Self::NotAhead => body.not_ahead(),
            Self::Behind => body.behind(),
            Self::NotBehind => body.not_behind(),
        }
    }
}

impl Parser<'_> {
    /// Reads the body of a lookaround, and its `)`.
    pub(super) fn lookaround(&mut self, kind: Lookaround, start: usize) -> Result<Node> {
        if self.dialect == Go {
            return Err(self.error(start, "the go dialect has no lookahead or lookbehind"));
        }
        let groups_before = self.groups.count;
        let branches = self.branches(Numbering::Consecutive, start)?;
        let nodes = || branches.iter().flat_map(Node::walk);

        if kind.is_behind() && self.dialect == Python {
            let mut groups_read = nodes().filter_map(Node::group_read);
            if groups_read.any(|group| group > groups_before) {
                let message = "a lookbehind in Python can refer only to groups before it";
                return Err(self.error(start, message));
            }
        }
        if nodes().any(|node| *node == Node::Keep) {
            // PHP lets it through before 8.5, and a match can then end before it starts.
            if self.dialect_name() == Php {
                return Err(self.unsupported(start, r"\K in a lookaround"));
            }
            return Err(self.error(start, r"\K is not allowed in a lookaround"));
        }
        if kind.is_behind() {
            return self.lookbehind(kind, branches, start);
        }
        Ok(kind.around(Node::alt(branches)))
    }

    /// PCRE2 10.47 fails to work out the length of some lookbehinds that have one.
    fn check_measurable(&self, branches: &[Node], start: usize) -> Result<()> {
        let is_hard = |node: &Node| match node {
            Node::Repeat { body, max, .. } => {
                (max.is_none() && body.is_zero_width()) || !body.called_groups().is_empty()
            }
            _ => false,
        };
        if branches.iter().flat_map(Node::walk).any(is_hard) && self.has(Change::VariableLookbehind)
        {
            let what = "in a lookbehind, a repeated call or an endless repeat of nothing";
            return Err(self.unsupported(start, what));
        }
        if self.last_extended_class.is_some_and(|at| at > start) {
            return Err(self.unsupported(start, "(?[...]) in a lookbehind"));
        }
        Ok(())
    }

    fn lookbehind(&mut self, kind: Lookaround, branches: Vec<Node>, start: usize) -> Result<Node> {
        if self.dialect == Java {
            return Ok(kind.around(self.java_lookbehind(start, branches)?));
        }
        if self.dialect == Pcre {
            self.check_measurable(&branches, start)?;
        }
        let groups = self.all_groups.as_ref().unwrap_or(&self.groups);
        let widths: Vec<Width> = branches.iter().map(|part| groups.width_of(part)).collect();
        let are_fixed = widths.iter().all(|&(least, most)| Some(least) == most);
        let are_equal = widths.iter().all(|&width| width == widths[0]);
        let are_short = widths
            .iter()
            .all(|&(_, most)| most.is_some_and(|most| most <= PCRE_MAX_VARYING));
        // The width of a reference to a later group is known only on the second pass.
        let are_known = self.all_groups.is_some() || !self.needs_second_pass;

        // PHP runs patterns through PCRE2's JIT compiler, which here departs from the interpreter.
        if self.dialect_name() == Php && are_known && !are_fixed {
            let fault = "miscompiles some lookbehinds that vary in length";
            Departure::note(&mut self.departures, fault, Reach::AnyText, self.source);
        }
        match self.dialect {
            Python if !(are_fixed && are_equal) => {
                let message = "a lookbehind in Python must match text of one length";
                Err(self.error(start, message))
            }
            Pcre if are_known && !are_fixed && !self.has(Change::VariableLookbehind) => {
                let message = "each branch of a lookbehind in PCRE must match text of one length";
                Err(self.error(start, message))
            }
            Pcre if are_known && !are_fixed && !are_short => {
                let message = format!(
                    "a lookbehind in PCRE that varies in length may match at most {PCRE_MAX_VARYING} characters"
                );
                Err(self.error(start, message))
            }
            Pcre if !(are_fixed && are_equal)
                && branches.len() > 1
                && kind == Lookaround::Behind =>
            {
                Ok(behind_in_order(branches))
            }
            _ => Ok(kind.around(Node::alt(branches))),
        }
    }
}

/// PCRE tries the branches of a lookbehind in order, not by where they start, which shows in what
/// they capture.
pub(super) fn behind_in_order(branches: Vec<Node>) -> Node {
    Node::Alt(branches.into_iter().map(Node::behind).collect()).atomic()
}
