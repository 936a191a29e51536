//! One ANTLR 4 file, as it is parsed. Its rules are put together with those of its imports
//! afterwards.

use hashbrown::HashSet;
use index_vec::IndexVec;

use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Action, Expr, RuleId, Source};

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Lexer,
    Parser,
    #[default]
    Combined,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) imports: Vec<String>,
    /// The `tokenVocab` option.
    pub(super) vocabulary: Option<String>,
    pub(super) caseless: bool,
    /// The names in its `tokens { ... }`.
    pub(super) declared_tokens: Vec<String>,
    /// Its path, unless it is the grammar's own file.
    pub(super) path: Option<String>,
    pub(super) residue: Vec<Residue>,
    /// What is residue only if the grammar has code that could read it.
    pub(super) for_code: Vec<Residue>,
    /// The words of its predicates, actions, arguments and members.
    pub(super) code_words: HashSet<String>,
    pub(super) rules: Vec<Definition>,
    /// The name that each `Expr::Rule` in this file stands for. These ids are the file's own.
    pub(super) mentions: IndexVec<RuleId, String>,
    /// The literals of the parser rules, in order.
    pub(super) literals: Vec<Literal>,
}

impl File {
    pub(super) fn add_code_words(&mut self, words: &[&str]) {
        self.code_words
            .extend(words.iter().map(|&word| word.to_owned()));
    }
}

pub(super) struct Literal {
    /// What its token is called until a lexer rule gives it a name.
    pub(super) name: String,
    pub(super) codes: Vec<u32>,
    /// The rule that it stands in.
    pub(super) rule: String,
}

pub(super) struct Definition {
    pub(super) name: String,
    pub(super) source: Source,
    pub(super) is_fragment: bool,
    pub(super) mode: String,
    pub(super) alternatives: Vec<Alternative>,
    /// If a lexer rule is just one literal, the name of that literal's token.
    pub(super) literal: Option<String>,
    /// A fingerprint of how the body is written.
    pub(super) written: u64,
    /// Fingerprints of its parameters, return values and locals.
    pub(super) declarations: Vec<u64>,
    pub(super) labels: Vec<Label>,
}

/// One of the outermost alternatives of a rule.
#[derive(Clone)]
pub(super) struct Alternative {
    pub(super) body: Expr,
    /// What its lexer commands say.
    pub(super) action: Action,
}

pub(super) struct Label {
    pub(super) name: String,
    /// The operator, the start of what it labels, and how many elements of the rule come before
    /// that.
    pub(super) place: String,
}

/// A definition that no earlier one overrides, and the file that holds it.
#[derive(Clone, Copy)]
pub(super) struct InForce<'a> {
    pub(super) file: &'a File,
    pub(super) rule: &'a Definition,
}

pub(super) fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
