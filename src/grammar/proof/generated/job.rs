//! What is asked about the generated parsers.

use crate::grammar::Parser;
use crate::grammar::model::{Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::proof::finding::Finding;
use crate::id::IdSlice;
use crate::limits::{Budget, Limits};

pub(crate) struct Job<'a> {
    pub(crate) sides: Sides<'a>,
    pub(crate) pairing: &'a Pairing,
    /// The pairs that the verdict rests on.
    pub(crate) entries: &'a [RuleId],
    pub(crate) parser: Option<Parser>,
    pub(crate) trusts_code: bool,
    pub(crate) limits: &'a Limits,
    pub(crate) budget: &'a Budget,
}

/// What is known about each pair of rules, by its old rule.
pub(super) type RuleFindings = IdSlice<RuleId, Option<Finding>>;

/// What messages call each side.
pub(super) const VERSION_NAMES: [&str; 2] = ["old", "new"];

impl Job<'_> {
    /// Whether both rules of a pair pass a test.
    pub(super) fn holds_for_both(&self, rules: [RuleId; 2], test: impl Fn(&Rule) -> bool) -> bool {
        [OLD, NEW]
            .into_iter()
            .all(|side| test(&self.sides[side].rules[rules[side]]))
    }
}
