//! The one rule model that every notation is read into.

pub(crate) mod graph;
pub(crate) mod residue;
pub(crate) mod shape;

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;

use super::Notation;
use crate::alphabet::CharSet;
use crate::id::id_type;
use crate::regex::tree::Tree;
use index_vec::IndexVec;
use residue::Residue;
use shape::{Directives, Shape};

id_type! {
    /// A position in [`Grammar::rules`].
    pub(crate) struct RuleId;
}

/// A grammar, read and ready to compare.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) notation: Notation,
    /// What messages call the file.
    pub(crate) origin: String,
    pub(crate) rules: IndexVec<RuleId, Rule>,
    ids: HashMap<String, RuleId>,
    pub(crate) start: Option<RuleId>,
    /// The modes of the lexer, the initial one first. Empty if the grammar has no lexer.
    pub(crate) modes: Vec<Mode>,
    /// Whether code runs for every match of the lexer, so that it counts how skipped text is
    /// divided.
    pub(crate) sees_every_match: bool,
    /// For a flex rule, what its id is made from in place of its actions.
    pub(crate) outlines: HashMap<RuleId, BTreeSet<String>>,
    /// All of the file that is neither modelled nor known not to matter.
    pub(crate) residue: Vec<Residue>,
    pub(crate) directives: Directives,
    /// In an old version, the rules and residue whose edits are accepted.
    pub(crate) accepted: Vec<String>,
    /// A fingerprint of the definition of each token that parser rules can name.
    pub(crate) vocabulary: Vec<(String, u64)>,
    /// Files that the grammar needs and that were not found.
    pub(crate) missing: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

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
    Minus(Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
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
    pub(crate) fn new(kind: AtomKind, name: &str) -> Self {
        Self {
            kind,
            name: name.into(),
            version: 0,
        }
    }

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

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub(crate) name: String,
    /// The longest match wins, and then the earliest entry.
    pub(crate) entries: Vec<Entry>,
    /// What runs when the input ends in this mode.
    pub(crate) at_end: Option<Action>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// The rule that reports name it by.
    pub(crate) rule: RuleId,
    pub(crate) body: Expr,
    /// Whether it matches only at the start of a line.
    pub(crate) line_start: bool,
    pub(crate) action: Action,
}

/// What a lexer does with a match.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub(crate) emit: Emit,
    pub(crate) moves: Vec<Move>,
    /// A fingerprint of the code that the fields above do not describe, or 0 if there is none.
    pub(crate) code: u64,
    /// A fingerprint of the tokens and modes that the code names. `--trust-code` does not pass over
    /// a change of these.
    pub(crate) outlets: u64,
    /// The code may emit something else.
    pub(crate) uncertain: bool,
    /// What else it is seen to emit on some paths.
    pub(crate) alternatives: Vec<Emit>,
    /// The code may change the mode or the position, so what follows is not known.
    pub(crate) strays: bool,
    /// The code may keep less or more text than was matched.
    pub(crate) rewinds: bool,
    /// The code may hand the match on to the next best rule.
    pub(crate) rejects: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Emit {
    #[default]
    Skip,
    /// The text becomes the start of the next token.
    More,
    Token(String),
    /// The first character is the token.
    FirstChar,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Set(String),
    Push(String),
    Pop,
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

    pub(crate) fn seq(items: impl IntoIterator<Item = Self>) -> Self {
        let flat = items.into_iter().flat_map(|item| {
            if let Self::Seq(inner) = item {
                inner
            } else {
                vec![item]
            }
        });
        <[Self; 1]>::try_from(flat.collect::<Vec<_>>()).map_or_else(Self::Seq, |[only]| only)
    }

    pub(crate) fn alt(items: impl IntoIterator<Item = Self>) -> Self {
        let flat = items.into_iter().flat_map(|item| {
            if let Self::Alt(inner) = item {
                inner
            } else {
                vec![item]
            }
        });
        <[Self; 1]>::try_from(flat.collect::<Vec<_>>()).map_or_else(Self::Alt, |[only]| only)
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

    /// Visits this and everything in it, parents first.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Changes this and everything in it, children first.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Seq(items) | Self::Alt(items) => {
                items.iter_mut().for_each(|item| item.rewrite(change))
            }
            Self::Repeat(body, _) => body.rewrite(change),
            Self::Minus(sides) => sides.iter_mut().for_each(|side| side.rewrite(change)),
            _ => {}
        }
        change(self);
    }

    pub(crate) fn has_count_open_from_two(&self) -> bool {
        let mut found = false;
        self.walk(&mut |expr| {
            found |= matches!(expr, Self::Repeat(_, count) if count.is_open_from_two())
        });
        found
    }

    pub(crate) fn atoms(&self) -> Vec<&Atom> {
        let mut atoms = Vec::new();
        self.walk(&mut |expr| {
            atoms.extend(if let Self::Atom(atom) = expr {
                Some(atom)
            } else {
                None
            })
        });
        atoms
    }

    /// The rules that it names, in order of first mention.
    pub(crate) fn uses(&self) -> Vec<RuleId> {
        let (mut seen, mut rules) = (hashbrown::HashSet::new(), Vec::new());
        self.walk(&mut |expr| match *expr {
            Self::Rule(rule) if seen.insert(rule) => rules.push(rule),
            _ => {}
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
        alike
            && self
                .children()
                .iter()
                .zip(other.children())
                .all(|(own, other)| own.mirrors(other, paired))
    }
}

impl Rule {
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
        if let Self::Line(line) = self {
            Some(*line)
        } else {
            None
        }
    }
}

impl Grammar {
    pub(crate) fn new(notation: Notation) -> Self {
        Self {
            notation,
            origin: String::new(),
            rules: IndexVec::new(),
            ids: HashMap::new(),
            start: None,
            modes: Vec::new(),
            sees_every_match: false,
            outlines: HashMap::new(),
            residue: Vec::new(),
            directives: Directives::default(),
            accepted: Vec::new(),
            vocabulary: Vec::new(),
            missing: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn key(&self, name: &str) -> String {
        if self.notation == Notation::Abnf {
            name.to_ascii_lowercase()
        } else {
            name.to_owned()
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<RuleId> {
        self.ids.get(&self.key(name)).copied()
    }

    /// The rule of this name, which is undefined if this is its first mention.
    pub(crate) fn mention(&mut self, name: &str) -> RuleId {
        *self.ids.entry(self.key(name)).or_insert_with(|| {
            let body = Expr::atom(AtomKind::Unknown, name);
            let (name, role, source) = (name.to_owned(), Role::Syntax, Source::Undefined);
            self.rules.push(Rule {
                name,
                body,
                role,
                source,
                pattern: None,
                shape: None,
            });
            self.rules.last_idx()
        })
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.find(name)
            .is_some_and(|rule| self.rules[rule].source != Source::Undefined)
    }

    /// Gives a rule its body, in place of any earlier one.
    pub(crate) fn define(&mut self, name: &str, role: Role, source: Source, body: Expr) -> RuleId {
        let rule = self.mention(name);
        self.rules[rule] = Rule {
            name: name.to_owned(),
            body,
            role,
            source,
            pattern: None,
            shape: None,
        };
        rule
    }

    pub(crate) fn set_shape(&mut self, rule: RuleId, shape: Shape) {
        self.rules[rule].shape = Some(Arc::new(shape));
    }

    /// Adds an alternative to a rule, or defines it.
    pub(crate) fn extend(&mut self, name: &str, role: Role, source: Source, body: Expr) -> RuleId {
        if !self.is_defined(name) {
            return self.define(name, role, source, body);
        }
        let rule = self.mention(name);
        match &mut self.rules[rule].body {
            Expr::Alt(choices) if !matches!(body, Expr::Alt(_)) => choices.push(body),
            own => *own = Expr::alt([std::mem::replace(own, Expr::EMPTY), body]),
        }
        rule
    }

    /// Changes the body of a rule, and of its entries in the lexer.
    pub(crate) fn rewrite_rule(&mut self, rule: RuleId, change: &mut impl FnMut(&mut Expr)) {
        self.rules[rule].body.rewrite(change);
        for entry in self.modes.iter_mut().flat_map(|mode| &mut mode.entries) {
            if entry.rule == rule {
                entry.body.rewrite(change);
            }
        }
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.modes.iter().flat_map(|mode| &mode.entries)
    }

    pub(crate) fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode.name == name)
    }
}

/// Code or prose, cut to a length that fits in a line of a report.
pub(crate) fn shortened(text: &str) -> String {
    let end = text.floor_char_boundary(50);
    format!(
        "{}{}",
        &text[..end],
        if end < text.len() { "…" } else { "" }
    )
}

/// A hash of some pieces of text (FNV-1a) that is never 0, and is the same in every release, since
/// users store some.
pub(crate) fn fingerprint(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> u64 {
    let add = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    pieces
        .into_iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, piece| {
            add(piece.as_ref().bytes().fold(hash, add), 0xff)
        })
        | 1
}
