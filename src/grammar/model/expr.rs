//! The body of a rule: a regular expression over characters, atoms and other rules.

use std::sync::Arc;

use hashbrown::HashSet;

use super::text::shortened;
use crate::alphabet::CharSet;
use crate::id::id_type;

id_type! {
    /// A position among the rules of one grammar.
    pub(crate) struct RuleId;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Chars(CharSet),
    Atom(Atom),
    /// Any token but these.
    TokenExcept(Vec<Atom>),
    Rule(RuleId),
    Seq(Vec<Expr>),
    Alt(Vec<Expr>),
    Repeat(Box<Expr>, Count),
    /// What the first matches and the second does not.
    Minus(Box<[Expr; 2]>),
}

impl Expr {
    pub(crate) const EMPTY: Self = Self::Seq(Vec::new());
    pub(crate) const NOTHING: Self = Self::Alt(Vec::new());

    pub(crate) fn atom(kind: AtomKind, name: &str) -> Self {
        Self::Atom(Atom::new(kind, name))
    }

    pub(crate) fn char(code: impl Into<u32>) -> Self {
        Self::Chars(CharSet::single(code.into()))
    }

    /// A sequence, with the sequences among the items spliced in. One item stands for itself.
    pub(crate) fn seq(items: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Self::Seq(inner) => flat.extend(inner),
                _ => flat.push(item),
            }
        }
        if flat.len() == 1 {
            flat.remove(0)
        } else {
            Self::Seq(flat)
        }
    }

    /// A choice, with the choices among the items spliced in. One item stands for itself.
    pub(crate) fn alt(items: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Self::Alt(inner) => flat.extend(inner),
                _ => flat.push(item),
            }
        }
        if flat.len() == 1 {
            flat.remove(0)
        } else {
            Self::Alt(flat)
        }
    }

    pub(crate) fn repeat(self, count: Count) -> Self {
        Self::Repeat(Box::new(self), count)
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(body, _) => std::slice::from_ref(body),
            Self::Minus(sides) => &sides[..],
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(body, _) => std::slice::from_mut(body),
            Self::Minus(sides) => &mut sides[..],
            _ => &mut [],
        }
    }

    /// Visits this and everything in it, parents first.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Changes this and everything in it, children first.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        for child in self.children_mut() {
            child.rewrite(change);
        }
        change(self);
    }

    /// Whether a test holds for this or for anything in it.
    pub(crate) fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    pub(crate) fn contains_atom(&self, test: impl Fn(&Atom) -> bool) -> bool {
        self.contains(&|expr| matches!(expr, Self::Atom(atom) if test(atom)))
    }

    pub(crate) fn has_count_open_from_two(&self) -> bool {
        self.contains(&|expr| matches!(expr, Self::Repeat(_, count) if count.is_open_from_two()))
    }

    /// Each mention of an atom, in order.
    pub(crate) fn atoms(&self) -> Vec<&Atom> {
        let mut atoms = Vec::new();
        self.walk(&mut |expr| {
            if let Self::Atom(atom) = expr {
                atoms.push(atom);
            }
        });
        atoms
    }

    /// The rules that it names, in order of first mention.
    pub(crate) fn uses(&self) -> Vec<RuleId> {
        let mut seen = HashSet::new();
        let mut rules = Vec::new();
        self.walk(&mut |expr| {
            if let Self::Rule(rule) = *expr
                && seen.insert(rule)
            {
                rules.push(rule);
            }
        });
        rules
    }

    /// Whether the two are written alike, given which of this side's rules stand for which of the
    /// other's.
    pub(crate) fn mirrors(&self, other: &Self, paired: &impl Fn(RuleId, RuleId) -> bool) -> bool {
        let alike = match (self, other) {
            (Self::Rule(own), Self::Rule(other)) => paired(*own, *other),
            (Self::Seq(own), Self::Seq(other)) | (Self::Alt(own), Self::Alt(other)) => {
                own.len() == other.len()
            }
            (Self::Repeat(_, own), Self::Repeat(_, other)) => own == other,
            (Self::Minus(_), Self::Minus(_)) => true,
            _ => self == other,
        };
        let mut children = self.children().iter().zip(other.children());
        alike && children.all(|(own, other)| own.mirrors(other, paired))
    }
}

/// How often a repeat matches its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
    /// Whether it is non-greedy, which matters only in a lexer.
    pub(crate) lazy: bool,
}

impl Count {
    pub(crate) const ANY: Self = Self::new(0, None);
    pub(crate) const SOME: Self = Self::new(1, None);
    pub(crate) const MAYBE: Self = Self::new(0, Some(1));

    pub(crate) const fn new(min: u32, max: Option<u32>) -> Self {
        Self {
            min,
            max,
            lazy: false,
        }
    }

    /// Whether it is like `{2,}`, which tree-sitter 0.26 takes for `{2}`.
    pub(crate) fn is_open_from_two(self) -> bool {
        self.min >= 2 && self.max.is_none()
    }

    pub(crate) fn of_operator(operator: char) -> Option<Self> {
        match operator {
            '*' => Some(Self::ANY),
            '+' => Some(Self::SOME),
            '?' => Some(Self::MAYBE),
            _ => None,
        }
    }
}

/// Something that is not made of characters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom {
    pub(crate) kind: AtomKind,
    pub(crate) name: Arc<str>,
    /// Tells apart atoms of one name whose meanings may differ.
    pub(crate) version: u64,
}

/// The order matters: atoms sort by it, and the notes come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum AtomKind {
    /// Some of the strings of a terminal. The name is one of them.
    Sample,
    /// A token that a lexer elsewhere supplies.
    Token,
    /// Strings that are described in prose, or by a rule that is missing.
    Unknown,
    /// The end of a lexer's input.
    End,
    /// A condition in code. This and the kinds below are *notes*: they match no input, but must
    /// stay in place.
    Predicate,
    Action,
    Precedence,
    /// Where a token ends and its trailing context begins.
    Cut,
}

impl Atom {
    /// The name of ANTLR's token for the end of the input.
    pub(crate) const EOF: &str = "EOF";

    pub(crate) fn new(kind: AtomKind, name: &str) -> Self {
        Self {
            kind,
            name: name.into(),
            version: 0,
        }
    }

    pub(crate) fn is_eof(&self) -> bool {
        self.kind == AtomKind::Token && &*self.name == Self::EOF
    }

    /// Whether it is a token other than `EOF`, and so one that a wildcard matches.
    pub(crate) fn is_ordinary_token(&self) -> bool {
        self.kind == AtomKind::Token && !self.is_eof()
    }

    /// Whether it matches no input: see [`AtomKind::Predicate`].
    pub(crate) fn is_note(&self) -> bool {
        self.kind >= AtomKind::Predicate
    }

    /// What it is, for a reason why something is undecided.
    pub(crate) fn described(&self) -> String {
        let name = shortened(&self.name);
        match self.kind {
            AtomKind::Predicate => format!("the predicate {name}"),
            AtomKind::Action => format!("the action {name}"),
            AtomKind::Precedence => format!("precedence ({name})"),
            AtomKind::Token => format!("the external scanner of {name}"),
            _ => format!("the meaning of <{name}>"),
        }
    }
}
