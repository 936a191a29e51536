//! Comparing one mode: finding the texts that its two versions give to different actions.

use hashbrown::HashSet;

use super::lexers::{Lexers, ModeId};
use super::machine::Tokens;
use super::witness::{Difference, RuleFinding, WitnessSearch};
use crate::equivalence::differences;
use crate::grammar::pairing::{NEW, OLD, SIDES, Sides};
use crate::grammar::proof::finding::Finding;
use crate::limits::Exhausted;

/// The work allowed for walking one mode that has a recursive rule in it, since that walk may never
/// end.
const RECURSIVE_WORK: u64 = 60_000_000;

/// What was found about a mode, and about the rules in it.
pub(super) struct ModeFindings {
    pub(super) mode: Finding,
    pub(super) rules: Vec<RuleFinding>,
}

impl ModeFindings {
    /// Leaves a mode and all its rules undecided.
    pub(super) fn undecided(sides: Sides, name: &str, limit: &Exhausted) -> Self {
        let mut rules = Vec::new();
        for side in SIDES {
            let Some(mode) = sides[side].mode(name) else {
                continue;
            };
            for entry in &sides[side].modes[mode].entries {
                rules.push(RuleFinding {
                    side,
                    rule: entry.rule,
                    finding: Finding::undecided(limit),
                });
            }
        }
        Self {
            mode: Finding::undecided(limit),
            rules,
        }
    }
}

/// The result of walking the two versions of a mode side by side.
struct Walk {
    /// The least text for each two winners that differ.
    differences: Vec<Difference>,
    /// Whether both versions begin in the very same state.
    is_identical: bool,
    /// What cut the walk short.
    limit: Option<Exhausted>,
}

/// Compares a mode that both sides have.
pub(super) fn compare(lexers: &Lexers, name: &str) -> ModeFindings {
    let mode = lexers.mode(name).unwrap_or(ModeId::INITIAL);
    let mut tokens = lexers.machine();
    let walk = match walk(lexers, &mut tokens, mode) {
        Ok(walk) => walk,
        Err(limit) => return ModeFindings::undecided(lexers.sides, name, &limit),
    };
    let mut search = WitnessSearch::new(lexers, tokens, mode);
    let mut rules = search.about_rules(&walk.differences);

    let doubt = doubt(lexers, mode, &walk);
    if let Some(doubt) = &doubt {
        // Any rule may have won or lost more than was found.
        for side in SIDES {
            for (key, _) in lexers.all_entries(side, mode) {
                if let Some(rule) = lexers.keys.rules[key][side] {
                    let finding = Finding::undecided(doubt);
                    rules.push(RuleFinding {
                        side,
                        rule,
                        finding,
                    });
                }
            }
        }
    }
    let ends_alike = lexers.final_label(OLD, &[mode]) == lexers.final_label(NEW, &[mode]);
    let mode = if walk.differences.is_empty() && ends_alike && doubt.is_none() {
        Finding::same()
    } else {
        let reason = rules.iter().find_map(|rule| rule.finding.reason.clone());
        search.about_mode(&walk.differences, doubt, reason)
    };
    ModeFindings { mode, rules }
}

/// Fails only if there is no room for the first states.
fn walk(lexers: &Lexers, tokens: &mut Tokens, mode: ModeId) -> Result<Walk, Exhausted> {
    let mut walk = Walk {
        differences: Vec::new(),
        is_identical: true,
        limit: None,
    };
    let work = if lexers.has_recursion {
        RECURSIVE_WORK
    } else {
        u64::MAX
    };
    for &line_start in lexers.line_starts() {
        let budget = &mut lexers.budget.allowance(work);
        let [old, new] =
            SIDES.map(|side| tokens.start(&lexers.entries(side, mode, line_start), budget));
        let starts = [old?, new?];
        walk.is_identical &= starts[OLD] == starts[NEW];

        let mut seen = HashSet::new();
        let walked = differences(tokens, starts, budget, |tokens, pair, path| {
            let winners = pair.map(|state| tokens.winner(state));
            if seen.insert(winners) {
                walk.differences.push(Difference {
                    path: path(),
                    line_start,
                    winners,
                });
            }
            true
        });
        if walk.limit.is_none() {
            walk.limit = walked.err();
        }
    }
    Ok(walk)
}

/// Why the two versions may differ in more than the walk has found.
fn doubt(lexers: &Lexers, mode: ModeId, walk: &Walk) -> Option<String> {
    if !walk.is_identical
        && let Some(cause) = unmodelled(lexers, mode)
    {
        return Some(format!(
            "the change may hang on {cause}, which is not modelled"
        ));
    }
    let limit = walk.limit.as_ref()?;
    if lexers.has_recursion && !limit.ends_everything() {
        let reason = "a recursive lexer rule changed, and no input was found that shows it";
        return Some(reason.to_owned());
    }
    Some(limit.to_string())
}

/// What makes it not enough that the same action wins every word of the machine.
fn unmodelled(lexers: &Lexers, mode: ModeId) -> Option<String> {
    if let Some(atom) = lexers.unknown_part() {
        return Some(atom.described());
    }
    let mut entries = SIDES
        .into_iter()
        .flat_map(|side| lexers.all_entries(side, mode));
    let rejects = entries.any(|(key, _)| lexers.keys.action(key).rejects);
    rejects.then(|| "REJECT".to_owned())
}
