//! A rule as the parser generators of Lark and tree-sitter see it.
//!
//! The body of a rule says what it matches. A generated parser also depends on how that is written: where a repeat
//! becomes a helper rule, which precedence covers which symbol, and whether a token is a string or a pattern.

use std::sync::Arc;

use super::model::{Expr, RuleId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) form: Form,
    /// In Lark, the higher priority wins a conflict between two reductions.
    pub(super) priority: i32,
    /// Whether tree-sitter keeps the rule out of its trees.
    pub(super) is_hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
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
    /// Brackets, a field or an alias, by fingerprint. They only keep two repeats from being written alike.
    Marked(u64, Box<Form>),
}

/// What settles tree-sitter's conflicts after a symbol.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rank {
    pub(super) precedence: Option<Precedence>,
    pub(super) associativity: Option<Associativity>,
    /// The name of the set of reserved words.
    pub(super) reserved: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Precedence {
    Level(i32),
    Named(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Associativity {
    Left,
    Right,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Token {
    /// How it is written. Two mentions that agree in this and in `name` are one token.
    pub(super) written: String,
    /// The name by which Lark orders terminals that tie, if the author gave it.
    pub(super) name: Option<String>,
    /// Its text, if it is a string and no pattern.
    pub(super) literal: Option<String>,
    /// Lark's priority, or tree-sitter's precedence.
    pub(super) priority: i32,
    pub(super) kind: TokenKind,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum TokenKind {
    /// Its definition was not found.
    #[default]
    Unknown,
    /// Code outside the grammar supplies it.
    External,
    /// The pattern is that of the token's rule. `length` is that of its source, by which Lark orders terminals.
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
pub(super) struct Directives {
    /// tree-sitter's `word`, `inline`, `precedences` and `conflicts`.
    pub(super) word: Option<String>,
    pub(super) inline: Vec<String>,
    pub(super) precedences: Vec<Vec<Ordered<String>>>,
    pub(super) conflicts: Vec<Vec<String>>,
    /// tree-sitter's `externals`, each as the name of a rule or as a [`Token::written`].
    pub(super) externals: Vec<String>,
    /// The sets of `reserved` words, each word as in `externals`.
    pub(super) reserved: Vec<(String, Vec<String>)>,
    /// A fingerprint of all of Lark's rules in order, on which the names of its unnamed terminals depend.
    pub(super) layout: u64,
}

/// The names under which changes to [`Directives`] are reported.
pub(super) const WORD: &str = "the word token";
pub(super) const INLINE: &str = "the list of inlined rules";
pub(super) const PRECEDENCES: &str = "the list of precedences";
pub(super) const CONFLICTS: &str = "the list of conflicts";
pub(super) const EXTERNALS: &str = "the list of externals";
pub(super) const RESERVED: &str = "the reserved words";
pub(super) const TOKEN_ORDER: &str = "the order of the tokens";

/// A member of a list of precedences, in which the earlier wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ordered<R> {
    Precedence(Arc<str>),
    Rule(R),
}

impl Shape {
    pub(super) fn of(form: Form) -> Self {
        Self {
            form,
            priority: 0,
            is_hidden: false,
        }
    }

    /// Whether the two are written alike, given which of this side's rules stand for which of the other's.
    pub(super) fn mirrors(&self, other: &Self, paired: &impl Fn(RuleId, RuleId) -> bool) -> bool {
        self.priority == other.priority && self.form.mirrors(&other.form, paired)
    }
}

impl Form {
    pub(super) const EMPTY: Self = Self::Seq(Vec::new());

    pub(super) fn optional(self) -> Self {
        Self::Alt(vec![self, Self::EMPTY])
    }

    pub(super) fn children(&self) -> &[Self] {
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
    pub(super) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    fn mirrors(&self, other: &Self, paired: &impl Fn(RuleId, RuleId) -> bool) -> bool {
        let traits = |token: &Token| {
            (
                token.literal.is_some(),
                token.priority,
                matches!(
                    token.kind,
                    TokenKind::TreeSitter {
                        is_immediate: true,
                        ..
                    }
                ),
            )
        };
        let alike = match (self, other) {
            (Self::Token(_, own), Self::Token(_, other)) if traits(own) != traits(other) => false,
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
        alike
            && self
                .children()
                .iter()
                .zip(other.children())
                .all(|(own, other)| own.mirrors(other, paired))
    }

    /// Replaces each rule by another.
    pub(super) fn translate(&mut self, other: &mut impl FnMut(RuleId) -> RuleId) {
        match self {
            Self::Rule(rule) | Self::Token(rule, _) => *rule = other(*rule),
            Self::Seq(items) | Self::Alt(items) => {
                items.iter_mut().for_each(|item| item.translate(other))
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

impl Directives {
    /// Takes over the directives whose edits are accepted.
    pub(super) fn adopt(&mut self, new: &Self, accepted: &[String]) {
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
