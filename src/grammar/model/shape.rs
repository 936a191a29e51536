//! A rule as the parser generators of Lark and tree-sitter see it.
//!
//! The body of a rule says what it matches. A generated parser also depends on how that is written:
//! where a repeat becomes a helper rule, which precedence covers which symbol, and whether a token
//! is a string or a pattern.

use std::sync::Arc;

use super::expr::{Expr, RuleId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) form: Form,
    /// In Lark, the higher priority wins a conflict between two reductions.
    pub(crate) priority: i32,
    /// Whether tree-sitter keeps the rule out of its trees.
    pub(crate) is_hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Rule(RuleId),
    /// A token, with the rule that says what it matches.
    Token(RuleId, Arc<Token>),
    /// Characters within a token.
    Text(Expr),
    Seq(Vec<Form>),
    Alt(Vec<Form>),
    /// Once or more. Repeats that are written alike share one helper rule.
    Repeat(Box<Form>),
    /// From so many times to so many, written out.
    Times(Box<Form>, u32, u32),
    Ranked(Rank, Box<Form>),
    /// Brackets, a field or an alias, by fingerprint. They only keep two repeats from being written
    /// alike.
    Marked(u64, Box<Form>),
}

/// What settles tree-sitter's conflicts after a symbol.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rank {
    pub(crate) precedence: Option<Precedence>,
    pub(crate) associativity: Option<Associativity>,
    /// The name of the set of reserved words.
    pub(crate) reserved: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Precedence {
    Level(i32),
    Named(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Associativity {
    Left,
    Right,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    /// How it is written. Two mentions that agree in this and in `name` are one token.
    pub(crate) written: String,
    /// The name by which Lark orders terminals that tie, if the author gave it.
    pub(crate) name: Option<String>,
    /// Its text, if it is a string and no pattern.
    pub(crate) literal: Option<String>,
    /// Lark's priority, or tree-sitter's precedence.
    pub(crate) priority: i32,
    pub(crate) kind: TokenKind,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TokenKind {
    /// Its definition was not found.
    #[default]
    Unknown,
    /// Code outside the grammar supplies it.
    External,
    /// The pattern is that of the token's rule. `length` is that of its source, by which Lark
    /// orders terminals.
    Lark {
        length: usize,
        flags: String,
    },
    TreeSitter {
        content: Form,
        is_immediate: bool,
    },
}

/// What a generator reads besides the rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    /// tree-sitter's `word`, `inline`, `precedences` and `conflicts`.
    pub(crate) word: Option<String>,
    pub(crate) inline: Vec<String>,
    pub(crate) precedences: Vec<Vec<Ordered<String>>>,
    pub(crate) conflicts: Vec<Vec<String>>,
    /// tree-sitter's `externals`, each as the name of a rule or as a [`Token::written`].
    pub(crate) externals: Vec<String>,
    /// The sets of `reserved` words, each word as in `externals`.
    pub(crate) reserved: Vec<(String, Vec<String>)>,
    /// A fingerprint of all of Lark's rules in order, on which the names of its unnamed terminals
    /// depend.
    pub(crate) layout: u64,
}

/// The names under which changes to [`Directives`] are reported.
pub(crate) const WORD: &str = "the word token";
pub(crate) const INLINE: &str = "the list of inlined rules";
pub(crate) const PRECEDENCES: &str = "the list of precedences";
pub(crate) const CONFLICTS: &str = "the list of conflicts";
pub(crate) const EXTERNALS: &str = "the list of externals";
pub(crate) const RESERVED: &str = "the reserved words";
pub(crate) const TOKEN_ORDER: &str = "the order of the tokens";

/// A member of a list of precedences, in which the earlier wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ordered<R> {
    Precedence(Arc<str>),
    Rule(R),
}

impl Shape {
    pub(crate) fn of(form: Form) -> Self {
        Self {
            form,
            priority: 0,
            is_hidden: false,
        }
    }

    /// Whether the two are written alike, given which of this side's rules stand for which of the
    /// other's.
    pub(crate) fn mirrors(&self, other: &Self, paired: &impl Fn(RuleId, RuleId) -> bool) -> bool {
        self.priority == other.priority && self.form.mirrors(&other.form, paired)
    }
}

impl Form {
    pub(crate) const EMPTY: Self = Self::Seq(Vec::new());

    pub(crate) fn optional(self) -> Self {
        Self::Alt(vec![self, Self::EMPTY])
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(inner)
            | Self::Times(inner, ..)
            | Self::Ranked(_, inner)
            | Self::Marked(_, inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// Visits this and everything in it, in the order of the file.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    fn mirrors(&self, other: &Self, paired: &impl Fn(RuleId, RuleId) -> bool) -> bool {
        let alike = match (self, other) {
            (Self::Token(_, own), Self::Token(_, other)) if !own.competes_like(other) => false,
            (Self::Rule(own) | Self::Token(own, _), Self::Rule(other) | Self::Token(other, _)) => {
                paired(*own, *other)
            }
            (Self::Seq(own), Self::Seq(other)) | (Self::Alt(own), Self::Alt(other)) => {
                own.len() == other.len()
            }
            (Self::Repeat(_), Self::Repeat(_)) => true,
            (Self::Times(_, min, max), Self::Times(_, other_min, other_max)) => {
                (min, max) == (other_min, other_max)
            }
            (Self::Ranked(own, _), Self::Ranked(other, _)) => own == other,
            (Self::Marked(own, _), Self::Marked(other, _)) => own == other,
            _ => false,
        };
        let mut children = self.children().iter().zip(other.children());
        alike && children.all(|(own, other)| own.mirrors(other, paired))
    }

    /// Replaces each rule by another.
    pub(crate) fn translate(&mut self, other: &mut impl FnMut(RuleId) -> RuleId) {
        match self {
            Self::Rule(rule) | Self::Token(rule, _) => *rule = other(*rule),
            Self::Seq(items) | Self::Alt(items) => {
                for item in items {
                    item.translate(other);
                }
            }
            Self::Repeat(inner)
            | Self::Times(inner, ..)
            | Self::Ranked(_, inner)
            | Self::Marked(_, inner) => {
                inner.translate(other);
            }
            Self::Text(_) => {}
        }
    }
}

impl Token {
    fn is_immediate(&self) -> bool {
        matches!(
            self.kind,
            TokenKind::TreeSitter {
                is_immediate: true,
                ..
            }
        )
    }

    /// Whether two tokens have the same standing in a lexer, whatever they match.
    fn competes_like(&self, other: &Self) -> bool {
        self.literal.is_some() == other.literal.is_some()
            && self.priority == other.priority
            && self.is_immediate() == other.is_immediate()
    }
}

impl Directives {
    /// Takes over the directives whose edits are accepted.
    pub(crate) fn adopt(&mut self, new: &Self, accepted: &[String]) {
        for name in accepted {
            // Lark's unnamed terminals are numbered anew after any edit.
            self.layout = new.layout;
            match name.as_str() {
                WORD => self.word.clone_from(&new.word),
                INLINE => self.inline.clone_from(&new.inline),
                PRECEDENCES => self.precedences.clone_from(&new.precedences),
                EXTERNALS => self.externals.clone_from(&new.externals),
                RESERVED => self.reserved.clone_from(&new.reserved),
                _ => {}
            }
        }
    }
}
