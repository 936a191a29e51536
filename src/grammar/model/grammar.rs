//! A whole grammar, and the ways in which a reader builds one.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::expr::{AtomKind, Expr, RuleId};
use super::mode::{Entry, Mode};
use super::residue::Residue;
use super::rule::{Role, Rule, Source};
use super::shape::{Directives, Shape};
use crate::grammar::Notation;

/// A grammar, read and ready to compare.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) notation: Notation,
    /// What messages call the file.
    pub(crate) origin: String,
    pub(crate) rules: IndexVec<RuleId, Rule>,
    /// Each rule by its [`Self::key`].
    ids: HashMap<String, RuleId>,
    pub(crate) start: Option<RuleId>,
    /// The modes of the lexer, the initial one first. Empty if the grammar has no lexer.
    pub(crate) modes: Vec<Mode>,
    /// Whether code runs for every match of the lexer, so that it counts how skipped text is
    /// divided.
    pub(crate) sees_every_match: bool,
    /// Whether code may start the lexer in another mode than the initial one.
    pub(crate) may_start_elsewhere: bool,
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
            may_start_elsewhere: false,
            outlines: HashMap::new(),
            residue: Vec::new(),
            directives: Directives::default(),
            accepted: Vec::new(),
            vocabulary: Vec::new(),
            missing: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// What a name is looked up by. ABNF ignores case.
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
            self.rules
                .push(Rule::new(name, Role::Syntax, Source::Undefined, body))
        })
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.find(name)
            .is_some_and(|rule| self.rules[rule].source != Source::Undefined)
    }

    /// Gives a rule its body, in place of any earlier one.
    pub(crate) fn define(&mut self, name: &str, role: Role, source: Source, body: Expr) -> RuleId {
        let rule = self.mention(name);
        self.rules[rule] = Rule::new(name, role, source, body);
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

    /// The entries of all modes.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.modes.iter().flat_map(|mode| &mode.entries)
    }

    /// The position of the mode of this name.
    pub(crate) fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode.name == name)
    }
}
