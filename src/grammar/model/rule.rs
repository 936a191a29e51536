//! A named rule: its body, the part that it plays, and where it was written.

use std::sync::Arc;

use super::expr::{Expr, RuleId};
use super::shape::Shape;
use crate::regex::tree::Tree;

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    pub(crate) body: Expr,
    pub(crate) role: Role,
    pub(crate) source: Source,
    /// For a terminal that is matched by Python's `re`, the pattern. The body then only tells what
    /// it is made of.
    pub(crate) pattern: Option<Arc<Regex>>,
    /// In Lark and tree-sitter, what the parser generator sees of it.
    pub(crate) shape: Option<Arc<Shape>>,
}

/// A pattern, as it is written and as it is parsed.
#[derive(Debug)]
pub(crate) struct Regex {
    pub(crate) source: String,
    pub(crate) tree: Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// An ordinary rule.
    Syntax,
    /// A part of tokens, and never an entry rule.
    Fragment,
    /// A rule of a lexer, which competes with the others of its mode.
    Lexeme,
    /// A token that is matched on its own, where the parser asks for it.
    Terminal,
}

/// Where a rule is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A line of the file itself, counted from 1.
    Line(usize),
    /// An imported file.
    Imported,
    /// The notation supplies the rule, or the reader made it up. It is never listed as added or
    /// removed.
    Implied,
    /// The rule is used but not defined.
    Undefined,
}

impl Rule {
    pub(super) fn new(name: &str, role: Role, source: Source, body: Expr) -> Self {
        Self {
            name: name.to_owned(),
            body,
            role,
            source,
            pattern: None,
            shape: None,
        }
    }

    /// Whether the author wrote it, in this file or another.
    pub(crate) fn is_written(&self) -> bool {
        matches!(self.source, Source::Line(_) | Source::Imported)
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.source.line()
    }

    /// A copy for another grammar, given that grammar's rule for each that this one uses.
    pub(crate) fn translated(&self, mut own: impl FnMut(RuleId) -> RuleId) -> Self {
        let mut copy = self.clone();
        copy.body.rewrite(&mut |expr| {
            if let Expr::Rule(used) = expr {
                *used = own(*used);
            }
        });
        if let Some(shape) = &mut copy.shape {
            Arc::make_mut(shape).form.translate(&mut own);
        }
        copy
    }
}

impl Source {
    pub(crate) fn line(&self) -> Option<usize> {
        match *self {
            Self::Line(line) => Some(line),
            _ => None,
        }
    }
}
