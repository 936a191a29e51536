//! From a text that two modes give to different actions, to a whole input that the two lexers read
//! differently.
//!
//! Such an input has up to three parts: a *route* from the initial mode to the one in question, the
//! text, and a *follower* that shows a change of mode.

use hashbrown::{HashMap, HashSet};

use super::confirm::PlainLexers;
use super::keys::Key;
use super::lexers::{Lexers, ModeId, Text};
use super::machine::Tokens;
use super::marked::{HostCode, Marked};
use crate::alphabet::{Letter, Word};
use crate::automaton::StateId;
use crate::equivalence::{differences, least_witness};
use crate::grammar::model::{Atom, AtomKind, Emit, RuleId};
use crate::grammar::pairing::{NEW, OLD, SIDES, opposite};
use crate::grammar::proof::finding::Finding;
use crate::limits::Exhausted;
use crate::question::Expect;

/// The work for gathering the texts of a mode's rules.
const SAMPLE_WORK: u64 = 20_000_000;

/// The work for the search with marks, when it may still end in a proof.
const MARKED_PROOF_WORK: u64 = 200_000_000;

/// The work for the search with marks, when it can only find a witness, or a shorter one.
const MARKED_WITNESS_WORK: u64 = 4_000_000;

/// How many differences are tried on their own, and how many with followers.
const DIFFERENCES_ALONE: usize = 200;
const DIFFERENCES_FOLLOWED: usize = 8;

/// How many samples are tried as a follower, and how many as either half of one.
const SINGLE_FOLLOWERS: usize = 60;
const PAIRED_FOLLOWERS: usize = 12;

/// How many routes to a mode are tried.
const ROUTES: usize = 3;

/// What is put before a text to keep it apart from the route, or from the start of the line.
const SPACERS: [Option<char>; 5] = [None, Some(' '), Some('\n'), Some('a'), Some(';')];

/// A text that the two sides give to different actions.
pub(super) struct Difference {
    pub(super) path: Vec<Letter>,
    pub(super) line_start: bool,
    /// The rule that wins it on each side.
    pub(super) winners: [Option<Key>; 2],
}

/// What one mode shows about a rule of one side.
pub(super) struct RuleFinding {
    pub(super) side: usize,
    pub(super) rule: RuleId,
    pub(super) finding: Finding,
}

/// The least text that some rule wins.
#[derive(Clone, PartialEq)]
struct Sample {
    text: Text,
    changes_mode: bool,
}

/// The search for witnesses in one mode.
pub(super) struct WitnessSearch<'a> {
    lexers: &'a Lexers<'a>,
    plain: PlainLexers<'a>,
    tokens: Tokens<'a>,
    mode: ModeId,
    /// By side and mode, as far as they have been needed.
    samples: HashMap<(usize, ModeId), Vec<Sample>>,
    /// Inputs that lead from the initial mode to this one, once they have been looked for.
    routes: Option<Vec<Text>>,
}

impl<'a> WitnessSearch<'a> {
    pub(super) fn new(lexers: &'a Lexers<'a>, tokens: Tokens<'a>, mode: ModeId) -> Self {
        Self {
            lexers,
            plain: PlainLexers { lexers },
            tokens,
            mode,
            samples: HashMap::new(),
            routes: None,
        }
    }

    /// Which rules won or lost a text, or do something else with it.
    pub(super) fn about_rules(&mut self, found: &[Difference]) -> Vec<RuleFinding> {
        let lexers = self.lexers;
        let mut findings = Vec::new();
        // A rule needs at most two witnesses: one of a new action, and one of a text that it alone
        // wins.
        let mut shown = HashSet::new();
        for difference in found {
            let rules = SIDES.map(|side| lexers.keys.rules[difference.winners[side]?][side]);
            let is_one_rule = match rules {
                [Some(old), Some(new)] => lexers.pairing.partner(OLD, old) == Some(new),
                _ => false,
            };
            for side in SIDES {
                let Some(rule) = rules[side] else { continue };
                if (is_one_rule && side == NEW) || shown.contains(&(side, rule, is_one_rule)) {
                    continue;
                }
                let confirmed = if is_one_rule {
                    self.confirm_with_followers(difference)
                } else {
                    self.confirm_winner(difference, side)
                };
                if confirmed.is_some() {
                    shown.insert((side, rule, is_one_rule));
                }
                let finding = confirmed.unwrap_or_else(|| {
                    let note = self.changed_note(side, rule);
                    Finding::undecided(self.reason(difference, note, is_one_rule))
                });
                findings.push(RuleFinding {
                    side,
                    rule,
                    finding,
                });
            }
        }
        findings
    }

    /// The finding for the mode, given that its actions do not win the same texts or that `doubt`
    /// prevents a proof. `rule_reason` tells why the first undecided rule is so.
    pub(super) fn about_mode(
        &mut self,
        found: &[Difference],
        doubt: Option<String>,
        rule_reason: Option<String>,
    ) -> Finding {
        if let Some(least) = found.first()
            && let Some(mut finding) = self.confirm_alone(least)
        {
            // No input shorter than the least difference can be read differently.
            finding.shortest = witness_length(&finding) == Some(least.path.len())
                && self.lexers.newline.is_none()
                && finding.from_mode.is_none();
            return finding;
        }
        let mut others = found.iter().take(DIFFERENCES_ALONE).skip(1);
        let mut best = others.find_map(|other| self.confirm_alone(other));
        if best.is_none() {
            // The action at the end of the input may be what changed.
            let line_start = true;
            best = self.confirm(&[], line_start);
        }

        let mut is_proven = doubt.is_none();
        let mut limit = None;
        for &line_start in self.lexers.line_starts() {
            let may_prove = best.is_none() && doubt.is_none();
            let work = if may_prove {
                MARKED_PROOF_WORK
            } else {
                MARKED_WITNESS_WORK
            };
            let searched = self.search_with_marks(line_start, HostCode::Watches, work);
            is_proven &= searched == Ok(None);
            match searched {
                Ok(Some(text)) => best = self.improve(best, &text, line_start),
                Ok(None) => {}
                // The user can raise any limit but that on work, so only those make a reason.
                Err(Exhausted::Work) => limit = None,
                Err(cause) => limit = Some(cause.to_string()),
            }
        }
        if let Some(best) = best {
            return best;
        }
        if is_proven {
            return Finding::same();
        }
        for difference in found.iter().take(DIFFERENCES_FOLLOWED) {
            if let Some(finding) = self.confirm_with_followers(difference) {
                return finding;
            }
        }
        let reason = doubt.or(rule_reason).or(limit);
        Finding::undecided(reason.unwrap_or_else(|| self.reason_for_mode(found)))
    }

    /// The shorter of the best witness so far and one made from a text of the search with marks.
    fn improve(
        &mut self,
        best: Option<Finding>,
        text: &[u32],
        line_start: bool,
    ) -> Option<Finding> {
        let confirmed = self.confirm(text, line_start);
        if best.is_some() || confirmed.is_some() {
            return best.into_iter().chain(confirmed).min_by_key(witness_length);
        }
        // Only code can tell the two apart on that text. A longer one may differ in its tokens.
        match self.search_with_marks(line_start, HostCode::Ignored, MARKED_WITNESS_WORK) {
            Ok(Some(text)) => self.confirm(&text, line_start),
            _ => None,
        }
    }

    /// The least text on which the first visible tokens differ, or nothing if there is none.
    fn search_with_marks(
        &mut self,
        line_start: bool,
        code: HostCode,
        work: u64,
    ) -> Result<Option<Text>, Exhausted> {
        let budget = &mut self.lexers.budget.allowance(work);
        let mut marked = Marked::new(self.lexers, &mut self.tokens, code);
        let [old, new] = SIDES.map(|side| marked.start(side, self.mode, line_start, budget));
        let path = least_witness(&mut marked, [old?, new?], Expect::Same, None, budget)?;
        Ok(path.map(|path| self.lexers.spell(&path)))
    }

    /// The finding that a rule of this side wins a text that its partner does not, if the plain
    /// lexer confirms that.
    fn confirm_winner(&self, difference: &Difference, side: usize) -> Option<Finding> {
        let text = self.lexers.spell(&difference.path);
        let takes_end = self
            .lexers
            .end
            .is_some_and(|end| difference.path.contains(&end));
        let length = text.len() + usize::from(takes_end);
        if !self
            .plain
            .wins_alone(side, self.mode, difference.line_start, &text, length)
        {
            return None;
        }
        let mut finding = Finding::default();
        finding.record(side, Word::from_code_points(text));
        // This holds for the one text. Merging with the other findings for the rule takes it back
        // if the partner wins a text of its own.
        finding.within[opposite(side)] = true;
        finding.shortest = true;
        Some(finding)
    }

    fn confirm_alone(&mut self, difference: &Difference) -> Option<Finding> {
        self.confirm(&self.lexers.spell(&difference.path), difference.line_start)
    }

    /// A change of mode, or text kept for the next token, shows only in what comes next, so this
    /// tries that too.
    fn confirm_with_followers(&mut self, difference: &Difference) -> Option<Finding> {
        if let Some(finding) = self.confirm_alone(difference) {
            return Some(finding);
        }
        let [old_effect, new_effect] = difference.winners.map(|key| {
            let action = self.lexers.keys.action(key?);
            let keeps_text = action.emit == Emit::More;
            (keeps_text || !action.moves.is_empty()).then_some((&action.moves, keeps_text))
        });
        if old_effect == new_effect {
            return None;
        }

        let text = self.lexers.spell(&difference.path);
        let samples = self.all_samples();
        for follower in samples.iter().take(SINGLE_FOLLOWERS) {
            let input = [&text[..], &follower.text].concat();
            if let Some(finding) = self.confirm(&input, difference.line_start) {
                return Some(finding);
            }
        }
        // A difference lower in the stack of modes shows only after another change of mode.
        let movers = samples.iter().filter(|sample| sample.changes_mode);
        for first in movers.take(PAIRED_FOLLOWERS) {
            for second in samples.iter().take(PAIRED_FOLLOWERS) {
                let input = [&text[..], &first.text, &second.text].concat();
                if let Some(finding) = self.confirm(&input, difference.line_start) {
                    return Some(finding);
                }
            }
        }
        None
    }

    /// A witness made of a route to this mode and then the text, or of the text alone if no route
    /// is known.
    pub(super) fn confirm(&mut self, text: &[u32], line_start: bool) -> Option<Finding> {
        let mut routes = self.routes();
        let mut first_mode = ModeId::INITIAL;
        if routes.is_empty() {
            routes.push(Text::new());
            first_mode = self.mode;
        }
        let begins_input = self.mode == ModeId::INITIAL && line_start;
        let spacers: &[Option<char>] = if begins_input { &[None] } else { &SPACERS };
        for spacer in spacers {
            for route in &routes {
                let input = [route, spacer.map(u32::from).as_slice(), text].concat();
                let Some(witness) = self.plain.witness(first_mode, input) else {
                    continue;
                };
                let mut finding = Finding {
                    shown: Some(witness),
                    ..Finding::default()
                };
                let sides = self.lexers.sides;
                if first_mode != ModeId::INITIAL
                    || sides.iter().any(|side| side.may_start_elsewhere)
                {
                    finding.from_mode = Some(self.lexers.mode_names[first_mode].to_owned());
                }
                return Some(finding);
            }
        }
        None
    }

    /// Inputs after which both lexers are in this mode.
    fn routes(&mut self) -> Vec<Text> {
        if let Some(routes) = &self.routes {
            return routes.clone();
        }
        let mut routes = Vec::new();
        if self.mode == ModeId::INITIAL {
            routes.push(Text::new());
        }
        // Breadth first over the modes, each with one input that leads there.
        let mut reached = vec![(ModeId::INITIAL, Text::new())];
        let mut expanded = 0;
        while routes.is_empty()
            && let Some((from, route)) = reached.get(expanded).cloned()
        {
            expanded += 1;
            let plain = self.plain;
            let goal = self.mode;
            for sample in self.samples(OLD, from) {
                if !sample.changes_mode {
                    continue;
                }
                let input = [&route[..], &sample.text].concat();
                let Some(mode) = plain.mode_after(&input) else {
                    continue;
                };
                if mode == goal {
                    routes.push(input);
                } else if reached.iter().all(|&(known, _)| known != mode) {
                    reached.push((mode, input));
                }
            }
        }
        routes.truncate(ROUTES);
        self.routes = Some(routes.clone());
        routes
    }

    /// The samples of all modes on both sides: the short first, and then those that change the
    /// mode.
    fn all_samples(&mut self) -> Vec<Sample> {
        let mut all = Vec::new();
        for mode in self.lexers.mode_names.indices() {
            for side in SIDES {
                all.extend_from_slice(self.samples(side, mode));
            }
        }
        let rank = |sample: &Sample| (sample.text.len(), !sample.changes_mode);
        all.sort_by(|one, other| (rank(one), &one.text).cmp(&(rank(other), &other.text)));
        all.dedup();
        all
    }

    fn samples(&mut self, side: usize, mode: ModeId) -> &[Sample] {
        self.samples
            .entry((side, mode))
            .or_insert_with(|| find_samples(self.lexers, &mut self.tokens, side, mode))
    }

    /// A predicate, an action or an unknown part that only one of a rule and its partner has.
    fn changed_note(&self, side: usize, rule: RuleId) -> Option<&'a Atom> {
        let rules = self.lexers.pairing.with_partner(side, rule);
        let [old, new] = SIDES.map(|side| match rules[side] {
            Some(rule) => self.lexers.sides[side].rules[rule].body.atoms(),
            None => Vec::new(),
        });
        let added = new.iter().filter(|atom| !old.contains(atom));
        let removed = old.iter().filter(|atom| !new.contains(atom));
        let is_modelled = |atom: &Atom| matches!(atom.kind, AtomKind::End | AtomKind::Cut);
        added
            .chain(removed)
            .copied()
            .find(|atom| !is_modelled(atom))
    }

    /// Why a difference has no witness.
    fn reason(&self, difference: &Difference, note: Option<&Atom>, is_one_rule: bool) -> String {
        if let Some(note) = note {
            return format!(
                "the change involves {}, which is not modelled",
                note.described()
            );
        }
        let lexers = self.lexers;
        let text = Word::from_code_points(lexers.spell(&difference.path));
        let [old_code, new_code] = difference
            .winners
            .map(|key| key.map_or(0, |key| lexers.keys.action(key).code));
        if old_code != new_code && (is_one_rule || !lexers.has_predicates) {
            format!("the code that runs for {text} changed, and code is not modelled")
        } else if lexers.has_predicates {
            format!("what happens to {text} may hang on a predicate")
        } else {
            format!("{text} is handled differently, but no input was found whose tokens show it")
        }
    }

    fn reason_for_mode(&self, found: &[Difference]) -> String {
        let Some(least) = found.first() else {
            return "the action at the end of the input changed, and code is not modelled"
                .to_owned();
        };
        let is_one_rule = false;
        self.reason(least, None, is_one_rule)
    }
}

fn witness_length(finding: &Finding) -> Option<usize> {
    finding.shown.as_ref().map(|witness| witness.word.len())
}

/// A sample for each rule of a mode that wins anything, or for as many as the work allows.
fn find_samples(lexers: &Lexers, tokens: &mut Tokens, side: usize, mode: ModeId) -> Vec<Sample> {
    let entries = lexers.all_entries(side, mode);
    let budget = &mut lexers.budget.allowance(SAMPLE_WORK);
    let Ok(start) = tokens.start(&entries, budget) else {
        return Vec::new();
    };
    let mut samples = Vec::new();
    let mut seen = HashSet::new();
    // Every match differs from the state that matches nothing.
    let starts = [start, StateId::DEAD];
    let _ = differences(tokens, starts, budget, |tokens, [state, _], path| {
        if let Some(key) = tokens.winner(state)
            && seen.insert(key)
        {
            samples.push(Sample {
                text: lexers.spell(&path()),
                changes_mode: !lexers.keys.action(key).moves.is_empty(),
            });
        }
        seen.len() < entries.len()
    });
    samples
}
