//! What to ask about two grammars, and how they are written.

use crate::limits::Limits;
use crate::text::keywords;

keywords! {
    /// A way of writing grammars.
    pub enum Notation as "notation" {
        /// ABNF, as in RFC 5234 and RFC 7405.
        Abnf = "abnf",
        /// The EBNF of W3C specifications.
        Ebnf = "ebnf",
        /// ANTLR 4: a lexer, a parser, or both.
        Antlr = "antlr",
        /// A flex scanner.
        Flex = "flex",
        /// Lark.
        Lark = "lark",
        /// tree-sitter's `grammar.json`.
        TreeSitter = "tree-sitter",
    }
}

impl Notation {
    /// ABNF and EBNF describe nothing but a language, so either can be compared with the other.
    pub(crate) fn is_comparable_with(self, other: Self) -> bool {
        let is_plain = |notation| matches!(notation, Self::Abnf | Self::Ebnf);
        self == other || (is_plain(self) && is_plain(other))
    }
}

keywords! {
    /// One of Lark's parsers. They accept different texts for one grammar.
    pub enum Parser as "parser" {
        /// Earley's parser with the dynamic lexer, which is Lark's default.
        Earley = "earley",
        /// The LALR(1) parser with the contextual lexer.
        Lalr = "lalr",
    }
}

/// The entry rules and the policy of one comparison. Start from [`Options::default`] and set what
/// you need.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The rules, or lexer modes, that count toward the verdict. If empty: the start rule, every
    /// rule that no other uses, and the lexer.
    pub rules: Vec<String>,
    /// Whether an entry rule may accept more, if it is proven to lose nothing.
    pub allow_widening: bool,
    /// Whether an undecided change may pass.
    pub allow_undecided: bool,
    /// Whether changed host code (actions, predicates, scanners) is taken to behave as it did. The
    /// result says so.
    pub trust_code: bool,
    /// Which of Lark's parsers is meant. Without it, `same` and `wider` must hold for both.
    pub parser: Option<Parser>,
    /// The edits that are intended.
    pub accept: Vec<Accept>,
    /// The time for the whole comparison, and the states for each search in it.
    pub limits: Limits,
}

/// An intended edit of one rule. It passes, and so does all that follows from it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Accept {
    /// The rule's name.
    pub rule: String,
    /// The [`RuleDiff::id`](super::RuleDiff::id) of the edit. Without it, every edit of the rule is
    /// accepted.
    pub id: Option<String>,
    /// Why, for the report.
    pub reason: Option<String>,
}

impl Accept {
    /// Accepts every edit of a rule.
    pub fn new(rule: impl Into<String>) -> Self {
        Self {
            rule: rule.into(),
            id: None,
            reason: None,
        }
    }
}
