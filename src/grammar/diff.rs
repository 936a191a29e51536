//! What a change did to a grammar. Serialised, these types are the JSON that the command prints.

use serde::Serialize;

use super::model::Grammar;
use super::options::{Notation, Options, Parser};
use crate::alphabet::Word;
use crate::error::Error;
use crate::question::{Relation, Verdict, Witness};
use crate::text::keywords;

/// The result of comparing two versions of a grammar. *Left* is the old version, and *right* the
/// new.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// `same`, `different` or `undecided`, for the entry rules and the lexer together.
    pub verdict: Verdict,
    /// The verdict after the policy: `holds` if the policy allows all that is not the same.
    pub outcome: Verdict,
    /// A string that shows the difference in an entry rule or in the lexer.
    pub witness: Option<Witness>,
    /// The one parser of Lark that the witness holds for, if it does not hold for both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parser: Option<Parser>,
    /// Whether the witness is made of the names of ANTLR tokens, because no source text could be
    /// built.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub in_tokens: bool,
    /// How the entry rules that changed relate, if they agree on that. `subset` is wider, and
    /// `superset` narrower.
    pub relation: Option<Relation>,
    /// Why the verdict is undecided.
    pub reason: Option<String>,
    /// The notation of the new version.
    pub notation: Notation,
    /// The rules, in the order of the new file.
    pub rules: Vec<RuleDiff>,
    /// The modes of the lexer, each compared whole.
    pub modes: Vec<RuleDiff>,
    /// The code and settings that changed and are not modelled, such as an external scanner. Each
    /// is undecided.
    pub settings: Vec<RuleDiff>,
    /// The changed code that was taken to behave as it did, because of [`Options::trust_code`].
    pub trusted: Vec<TrustedCode>,
    /// The rules and modes that only the new version has.
    pub added: Vec<String>,
    /// Those that only the old version has.
    pub removed: Vec<String>,
    /// The old and the new name of each that was renamed.
    pub renamed: Vec<(String, String)>,
    /// What was left out of the comparison, or may not be what the author meant.
    pub warnings: Vec<String>,
}

/// Host code that changed, and that the comparison passed over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TrustedCode {
    /// The rule that holds it, or the name of a part of the file.
    pub name: String,
    /// Its line in the new file.
    pub line: Option<usize>,
}

keywords! {
    /// What happened to the text of a rule.
    pub enum Edit as "edit" {
        /// Nothing. Its language may still have changed through other rules.
        Unedited = "unedited",
        /// Its own definition changed.
        Edited = "edited",
        /// Only the new version has it.
        Added = "added",
        /// Only the old version has it.
        Removed = "removed",
    }
}

/// What a change did to one rule, or to one mode of a lexer.
///
/// The language of a lexer rule is the texts that it wins against the other rules. That of an entry
/// rule of ANTLR, Lark or tree-sitter is the texts that the generated parser accepts. Any other
/// rule is taken as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleDiff {
    /// Its name in the new version, if it is there.
    pub name: String,
    /// `same`, `different` or `undecided`.
    pub verdict: Verdict,
    /// How the old language relates to the new, if that is proven.
    pub relation: Option<Relation>,
    /// A confirmed string that shows the difference.
    pub witness: Option<Witness>,
    /// The one parser of Lark that the witness holds for, if it does not hold for both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parser: Option<Parser>,
    /// Whether the witness is made of the names of ANTLR tokens, and is no source text.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub in_tokens: bool,
    /// A confirmed string of the old version alone.
    pub only_left: Option<Word>,
    /// A confirmed string of the new version alone.
    pub only_right: Option<Word>,
    /// What `parser` is to the witness, for `only_left`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only_left_parser: Option<Parser>,
    /// The same for `only_right`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only_right_parser: Option<Parser>,
    /// What `in_tokens` is to the witness, for `only_left`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub only_left_in_tokens: bool,
    /// The same for `only_right`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub only_right_in_tokens: bool,
    /// The lexer mode that the witness starts in, if no input is known that leads there from the
    /// initial mode.
    pub from_mode: Option<String>,
    /// Why the verdict is undecided.
    pub reason: Option<String>,
    /// What to know beside the witness, such as why the rule is not proven to be wider.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// What happened to its text.
    pub edit: Edit,
    /// The edited rules that it uses and that are not the same.
    pub through: Vec<String>,
    /// Whether it counts toward the overall verdict.
    pub entry: bool,
    /// Whether it is a rule of a lexer.
    pub lexical: bool,
    /// Its line in the new file.
    pub line: Option<usize>,
    /// A name for exactly this edit, by which the policy can accept it.
    pub id: Option<String>,
    /// Why the policy allows the change.
    pub allowed: Option<String>,
}

impl Diff {
    /// A result that has nothing to report yet.
    pub(crate) fn new(notation: Notation) -> Self {
        Self {
            verdict: Verdict::Same,
            outcome: Verdict::Same,
            witness: None,
            parser: None,
            in_tokens: false,
            relation: None,
            reason: None,
            notation,
            rules: Vec::new(),
            modes: Vec::new(),
            settings: Vec::new(),
            trusted: Vec::new(),
            added: Vec::new(),
            removed: Vec::new(),
            renamed: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The result when the old version cannot be read.
    pub(crate) fn without_old(new: &Grammar, cause: &Error, options: &Options) -> Self {
        let cause = cause.to_string();
        let first_line = cause.lines().next().unwrap_or_default();
        let reason = format!("the old version cannot be read: {first_line}");
        let outcome = if options.allow_undecided {
            Verdict::Holds
        } else {
            Verdict::Undecided
        };
        Self {
            verdict: Verdict::Undecided,
            outcome,
            reason: Some(reason),
            ..Self::new(new.notation)
        }
    }

    /// The modes, the rules and the settings.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &RuleDiff> {
        self.modes.iter().chain(&self.rules).chain(&self.settings)
    }

    pub(crate) fn parts_mut(&mut self) -> impl Iterator<Item = &mut RuleDiff> {
        let modes = self.modes.iter_mut();
        modes.chain(&mut self.rules).chain(&mut self.settings)
    }
}

/// The most serious of many verdicts.
pub(crate) fn worst(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let order = [
        Verdict::Same,
        Verdict::Holds,
        Verdict::Undecided,
        Verdict::Different,
    ];
    verdicts
        .into_iter()
        .max_by_key(|verdict| order.iter().position(|other| other == verdict))
        .unwrap_or(Verdict::Same)
}
