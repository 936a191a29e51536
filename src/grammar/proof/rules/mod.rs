//! Comparing rules as context-free languages.
//!
//! Every pair starts out assumed to be the same. Round by round, the pairs whose [`proof`] fails
//! are dropped, and the proofs that relied on them are tried again, until those that are left prove
//! one another. A regular pair is decided outright. For the others that were dropped, [`witness`]
//! looks for a string.

mod proof;
mod samples;
mod witness;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use proof::Proof;
use rayon::prelude::*;
use samples::Samples;
use witness::{Concrete, Hunt};

use super::finding::Finding;
use crate::grammar::machine::symbols::{Code, Symbols};
use crate::grammar::machine::system::Use;
use crate::grammar::model::graph::{Graph, reach};
use crate::grammar::model::{Atom, AtomKind, Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::plain::earley::{Parser, Piece};
use crate::grammar::plain::opinion::{self, RuleOpinion};
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Verdict};

/// The work for one attempt at a proof in the first round. It halves with each round, down to
/// [`LITTLE_WORK`].
const PROOF_WORK: u64 = 4_000_000;

/// The work for a search in a recursive rule that was edited or asked about: when there is no
/// witness yet, and when it can only find a better one.
const SEARCH_WORK: [u64; 2] = [24_000_000, 4_000_000];

/// The work for a search or a proof in a rule that only uses what was edited.
const LITTLE_WORK: u64 = 60_000;

/// How often a failed proof is tried again because a rule that it uses failed too.
const RETRIES: u8 = 3;

#[derive(Clone, Default)]
struct State {
    /// Whether the pair is still assumed to be the same.
    holds: bool,
    finding: Finding,
    /// The words of `finding.only`, as symbols.
    words: [Option<Vec<Code>>; 2],
    /// The limit that ended the search of a regular pair.
    limit: Option<Exhausted>,
}

/// Two grammars, and what is worked out about them once.
pub(crate) struct Task<'a> {
    pub(crate) sides: Sides<'a>,
    /// The grammars that witnesses are confirmed on. They differ from `sides` where those have
    /// letters for terminals.
    pub(crate) originals: Sides<'a>,
    pub(crate) pairing: &'a Pairing,
    /// The pairs to compare, besides those that they use.
    pub(crate) pairs: Vec<RuleId>,
    /// The pairs that the verdict rests on, which get the most work.
    pub(crate) entries: &'a [RuleId],
    pub(crate) budget: &'a Budget,
}

struct Context<'a> {
    sides: Sides<'a>,
    originals: Sides<'a>,
    pairing: &'a Pairing,
    budget: &'a Budget,
    graphs: [Graph; 2],
    symbols: &'a Symbols,
    /// By pair.
    wanted: Vec<bool>,
    untouched: Vec<bool>,
    important: Vec<bool>,
    /// By side and rule: whether it reaches something that a search leaves out of account, such as
    /// a note.
    noted: [Vec<bool>; 2],
    cuts: OnceLock<[Vec<bool>; 2]>,
    samples: OnceLock<[Samples<'a>; 2]>,
    parsers: OnceLock<[Parser<'a>; 2]>,
}

/// The finding for each pair that was asked for or that those use.
pub(crate) fn compare(task: &Task) -> Vec<Option<Finding>> {
    let symbols = Symbols::new(task.sides);
    let context = Context::new(task, &symbols);
    let mut states = context.settle();
    if states
        .iter()
        .zip(&context.wanted)
        .any(|(state, &wanted)| wanted && !state.holds)
    {
        context.search_the_rest(&mut states);
    }
    let finish = |(pair, state): (RuleId, &State)| match context
        .rules(pair)
        .filter(|_| context.wanted[pair.index()])?
    {
        _ if state.holds => Some(Finding::same()),
        rules if state.finding.verdict() == Verdict::Undecided => {
            Some(Finding::undecided(context.reason(rules, &states)))
        }
        _ => Some(state.finding.clone()),
    };
    let mut findings: Vec<Option<Finding>> =
        RuleId::all(states.len()).zip(&states).map(finish).collect();
    context.take_second_opinion(&mut findings);
    findings
}

impl<'a> Context<'a> {
    fn new(task: &Task<'a>, symbols: &'a Symbols) -> Self {
        let &Task {
            sides,
            originals,
            pairing,
            budget,
            ..
        } = task;
        let graphs = sides.map(Graph::new);
        let count = sides[OLD].rules.len();
        // Both graphs as one, the new rules after the old, with each rule leading to its partner.
        let node = |side: usize, rule: RuleId| RuleId::new(side * count + rule.index());
        let edges = [OLD, NEW].into_iter().flat_map(|side| {
            graphs[side]
                .uses
                .iter()
                .enumerate()
                .map(move |(rule, used)| {
                    let partner = pairing
                        .partner(side, RuleId::new(rule))
                        .map(|partner| node(1 - side, partner));
                    used.iter()
                        .map(|&used| node(side, used))
                        .chain(partner)
                        .collect()
                })
        });
        let mut wanted = reach(&edges.collect::<Vec<_>>(), task.pairs.iter().copied());
        wanted.truncate(count);
        let mut important = vec![false; count];
        pairing
            .pairs()
            .for_each(|rules| important[rules[OLD].index()] = pairing.is_edited(sides, rules));
        task.entries
            .iter()
            .for_each(|&pair| important[pair.index()] = true);
        let noted = [OLD, NEW].map(|side| {
            // An unknown part is a letter of its own, which is only right as long as nothing is
            // subtracted.
            let mut subtracts = false;
            sides[side].rules.iter().for_each(|rule| {
                rule.body
                    .walk(&mut |expr| subtracts |= matches!(expr, Expr::Minus(_)))
            });
            let is_doubt =
                |atom: &Atom| atom.is_note() || (subtracts && atom.kind == AtomKind::Unknown);
            let has_note = |&rule: &RuleId| {
                sides[side].rules[rule]
                    .body
                    .atoms()
                    .into_iter()
                    .any(is_doubt)
            };
            reach(
                &graphs[side].users,
                sides[side].rules.indices().filter(has_note),
            )
        });
        let untouched = pairing.untouched(sides, &graphs[OLD].users);
        let (cuts, samples, parsers) = Default::default();
        Self {
            sides,
            originals,
            pairing,
            budget,
            graphs,
            symbols,
            wanted,
            untouched,
            important,
            noted,
            cuts,
            samples,
            parsers,
        }
    }

    fn rules(&self, pair: RuleId) -> Option<[RuleId; 2]> {
        Some([pair, self.pairing.partner(OLD, pair)?])
    }

    fn is_regular(&self, rules: [RuleId; 2]) -> bool {
        self.graphs[OLD].regular[rules[OLD].index()] && self.graphs[NEW].regular[rules[NEW].index()]
    }

    fn has_notes(&self, rules: [RuleId; 2]) -> bool {
        self.noted[OLD][rules[OLD].index()] || self.noted[NEW][rules[NEW].index()]
    }

    /// A rule's own body, or the old one of a pair that is known to be the same.
    fn opened(&self, side: usize, rule: RuleId, shared: &[bool]) -> Use {
        self.pairing
            .pair(side, rule)
            .filter(|&pair| shared[pair.index()])
            .map_or(Use::Open(side, rule), |old| Use::Open(OLD, old))
    }

    fn cuts(&self) -> &[Vec<bool>; 2] {
        self.cuts
            .get_or_init(|| self.graphs.each_ref().map(Graph::cuts))
    }

    fn samples(&self) -> &[Samples<'a>; 2] {
        self.samples.get_or_init(|| {
            [OLD, NEW].map(|side| Samples::new(self.sides[side], &self.graphs[side], self.symbols))
        })
    }

    fn parsers(&self) -> &[Parser<'a>; 2] {
        self.parsers.get_or_init(|| self.originals.map(Parser::new))
    }

    /// Drops pairs from `assumed` until `check` passes for all of `pending` that are left.
    ///
    /// `check` returns the pairs that it relied on, and is called again if one of those is dropped.
    fn greatest_fixpoint<T: Send + Sync>(
        &self,
        mut pending: Vec<RuleId>,
        assumed: &mut [bool],
        results: &mut [T],
        is_refuted: fn(&T) -> bool,
        check: impl Fn([RuleId; 2], &[bool], &[T], Budget) -> (Option<Vec<RuleId>>, Option<T>) + Sync,
    ) {
        let (mut dependents, mut tries, mut work) = (
            vec![Vec::new(); assumed.len()],
            vec![0; assumed.len()],
            PROOF_WORK,
        );
        while !pending.is_empty() {
            let check = |&pair: &RuleId| {
                let rules = self.rules(pair)?;
                let uses = &self.graphs[OLD].uses[pair.index()];
                if !self.pairing.is_edited(self.sides, rules)
                    && uses.iter().all(|&used| assumed[used.index()])
                {
                    return Some((pair, (Some(uses.clone()), None)));
                }
                let work = if self.important[pair.index()] {
                    work.max(PROOF_WORK / 4)
                } else {
                    work
                };
                Some((
                    pair,
                    check(rules, assumed, results, self.budget.allowance(work)),
                ))
            };
            let outcomes: Vec<_> = pending.par_iter().filter_map(check).collect();
            let failed: BTreeSet<RuleId> = outcomes
                .iter()
                .filter(|(_, outcome)| outcome.0.is_none())
                .map(|(pair, _)| *pair)
                .collect();
            // A proof may have failed only because it assumed a pair that is failing too. It gets
            // another try.
            let waits = |pair: RuleId, result: &Option<T>| {
                let mut uses = self.graphs[OLD].uses[pair.index()].iter();
                !result.as_ref().is_some_and(is_refuted)
                    && uses.any(|used| *used != pair && failed.contains(used))
            };
            let are_stuck = outcomes
                .iter()
                .all(|(pair, outcome)| outcome.0.is_some() || waits(*pair, &outcome.1));
            let mut dropped = Vec::new();
            pending.clear();
            for (pair, (relied_on, result)) in outcomes {
                match relied_on {
                    Some(others) => others
                        .into_iter()
                        .for_each(|other| dependents[other.index()].push(pair)),
                    None if !are_stuck
                        && self.important[pair.index()]
                        && tries[pair.index()] < RETRIES
                        && waits(pair, &result) =>
                    {
                        tries[pair.index()] += 1;
                        pending.push(pair);
                    }
                    None => {
                        dropped.push(pair);
                        result
                            .into_iter()
                            .for_each(|result| results[pair.index()] = result);
                    }
                }
            }
            for pair in dropped {
                assumed[pair.index()] = false;
                pending.append(&mut dependents[pair.index()]);
            }
            pending.retain(|&pair| assumed[pair.index()]);
            pending.sort_unstable();
            pending.dedup();
            work = LITTLE_WORK.max(work / 2);
        }
    }

    /// Finds the pairs that are the same, and on the way the witnesses that come cheaply.
    fn settle(&self) -> Vec<State> {
        let count = self.wanted.len();
        let mut assumed: Vec<bool> = RuleId::all(count)
            .map(|pair| self.wanted[pair.index()] && self.rules(pair).is_some())
            .collect();
        let mut states: Vec<State> = assumed
            .iter()
            .map(|&holds| State {
                holds,
                ..State::default()
            })
            .collect();
        let pending = RuleId::all(count)
            .filter(|&pair| assumed[pair.index()] && !self.untouched[pair.index()])
            .collect();
        let concrete = OnceLock::new();
        let is_refuted = |state: &State| state.finding.verdict() == Verdict::Different;
        self.greatest_fixpoint(
            pending,
            &mut assumed,
            &mut states,
            is_refuted,
            |rules, assumed, states, budget| {
                let mut hunt = Hunt::new(self, rules, State::default());
                if self.is_regular(rules) {
                    // What was too large for a part is too large for the whole.
                    let is_hopeless = self.graphs[OLD].uses[rules[OLD].index()]
                        .iter()
                        .any(|&used| states[used.index()].limit.is_some());
                    let concrete = concrete
                        .get_or_init(|| Concrete::new(self, &self.untouched))
                        .as_ref()
                        .map_err(Clone::clone);
                    match concrete.and_then(|all| {
                        hunt.search(all, if is_hopeless { &budget } else { self.budget })
                    }) {
                        Ok(true) if !self.has_notes(rules) => return (Some(Vec::new()), None),
                        Ok(_) => {}
                        Err(Exhausted::Work) => {
                            let mut limits = self.graphs[OLD].uses[rules[OLD].index()]
                                .iter()
                                .map(|&used| &states[used.index()].limit);
                            hunt.state.limit = limits.find_map(Clone::clone);
                        }
                        Err(limit) => hunt.state.limit = Some(limit),
                    }
                }
                if !hunt.has_witness() {
                    hunt.inherit(states);
                }
                let proof = Proof {
                    context: self,
                    rules,
                    expect: Expect::Same,
                    assumed,
                    budget,
                };
                let relied_on = if hunt.has_witness() {
                    None
                } else {
                    proof.find(|words| hunt.realise(words))
                };
                if relied_on.is_some() {
                    (relied_on, None)
                } else {
                    (None, Some(hunt.state))
                }
            },
        );
        states
    }

    /// Looks for more and shorter witnesses among the pairs that were dropped, and for the
    /// direction of each change.
    fn search_the_rest(&self, states: &mut [State]) {
        let same: Vec<bool> = states.iter().map(|state| state.holds).collect();
        let dropped: Vec<[RuleId; 2]> = self
            .pairing
            .pairs()
            .filter(|rules| self.wanted[rules[OLD].index()] && !same[rules[OLD].index()])
            .collect();
        for (side, expect) in [(OLD, Expect::Subset), (NEW, Expect::Superset)] {
            self.prove_within(side, expect, &dropped, states);
        }
        // A few such rules get the full work each, and many share it.
        let crowd = dropped
            .iter()
            .filter(|&&rules| self.important[rules[OLD].index()] && !self.is_regular(rules))
            .count()
            .div_ceil(3)
            .max(1) as u64;
        let concrete = OnceLock::new();
        let recursive: Vec<_> = dropped
            .iter()
            .copied()
            .filter(|&rules| !self.is_regular(rules))
            .collect();
        self.hunt_each(&recursive, states, |hunt, _, rules| {
            let share = SEARCH_WORK[usize::from(hunt.has_witness())] / crowd;
            let work = if self.important[rules[OLD].index()] {
                share.max(LITTLE_WORK)
            } else {
                LITTLE_WORK
            };
            if let Ok(concrete) = concrete.get_or_init(|| Concrete::new(self, &same))
                && hunt.search(concrete, &self.budget.allowance(work)) == Ok(true)
            {
                hunt.state.holds = !self.has_notes(rules);
            }
            hunt.find_overlap();
        });
        // A rule may now have a witness to build on, and so in turn may those that use it.
        let mut open = dropped;
        for round in 0.. {
            let before = open.len();
            open.retain(|rules| {
                !states[rules[OLD].index()].holds
                    && states[rules[OLD].index()].finding.verdict() == Verdict::Undecided
            });
            if round > 0 && open.len() == before {
                break;
            }
            self.hunt_each(&open, states, |hunt, states, _| hunt.inherit(states));
        }
    }

    /// Takes a step in the hunt of each pair, all in parallel and from the same states.
    fn hunt_each(
        &self,
        pairs: &[[RuleId; 2]],
        states: &mut [State],
        step: impl Fn(&mut Hunt, &[State], [RuleId; 2]) + Sync,
    ) {
        let run = |&rules: &[RuleId; 2]| {
            let mut hunt = Hunt::new(self, rules, states[rules[OLD].index()].clone());
            step(&mut hunt, states, rules);
            hunt.state
        };
        let results: Vec<State> = pairs.par_iter().map(run).collect();
        pairs
            .iter()
            .zip(results)
            .for_each(|(rules, state)| states[rules[OLD].index()] = state);
    }

    /// Marks the pairs of which all the words of one side are the other's too.
    fn prove_within(
        &self,
        side: usize,
        expect: Expect,
        dropped: &[[RuleId; 2]],
        states: &mut [State],
    ) {
        // A rule that grows makes a rule that subtracts it shrink.
        let subtracted = [OLD, NEW].map(|side| {
            let mut roots = Vec::new();
            for rule in &self.sides[side].rules {
                rule.body.walk(&mut |expr| {
                    if let Expr::Minus(sides) = expr {
                        roots.extend(sides[1].uses())
                    }
                });
            }
            reach(&self.graphs[side].uses, roots)
        });
        let mut assumed: Vec<bool> = states.iter().map(|state| state.holds).collect();
        let mut pending = Vec::new();
        for &[old, new] in dropped {
            assumed[old.index()] = states[old.index()].words[side].is_none()
                && !subtracted[OLD][old.index()]
                && !subtracted[NEW][new.index()];
            pending.extend(
                (assumed[old.index()] && !states[old.index()].finding.within[side]).then_some(old),
            );
        }
        // Only a rule with a witness can be called wider or narrower.
        if !pending
            .iter()
            .any(|&pair| states[pair.index()].words[1 - side].is_some())
        {
            return;
        }
        self.greatest_fixpoint(
            pending,
            &mut assumed,
            &mut vec![(); states.len()],
            |()| false,
            |rules, assumed, _, budget| {
                let work = if self.important[rules[OLD].index()] {
                    PROOF_WORK / 4
                } else {
                    LITTLE_WORK
                };
                let proof = Proof {
                    context: self,
                    rules,
                    expect,
                    assumed,
                    budget: budget.allowance(work),
                };
                (proof.find(|_| !self.important[rules[OLD].index()]), None)
            },
        );
        dropped.iter().for_each(|rules| {
            states[rules[OLD].index()].finding.within[side] |= assumed[rules[OLD].index()]
        });
    }

    /// Tries the proofs about the edited rules and the entry rules on the plain parser.
    fn take_second_opinion(&self, findings: &mut [Option<Finding>]) {
        let within = |pair: RuleId| {
            findings[pair.index()]
                .as_ref()
                .map_or([false; 2], |finding| finding.within)
        };
        let is_claimed = |pair: RuleId| {
            self.important[pair.index()]
                && !self.untouched[pair.index()]
                && within(pair) != [false; 2]
        };
        let claims: Vec<_> = self
            .pairing
            .pairs()
            .filter(|rules| is_claimed(rules[OLD]))
            .map(|rules| (rules, within(rules[OLD])))
            .collect();
        if claims.is_empty() {
            return;
        }
        let (opinion, budget) = (
            RuleOpinion::new(self.sides),
            opinion::share(self.budget, claims.len()),
        );
        for (rules, within) in claims {
            let Some((side, string)) = opinion.objection(rules, within, &budget) else {
                continue;
            };
            let word = witness::shown(self, &string);
            debug_assert!(
                false,
                "{word} contradicts a proof about {}",
                self.sides[NEW].rules[rules[NEW]].name
            );
            let mut finding = Finding::undecided("the plain parser contradicts the proof");
            // Letters that stand for the texts of terminals make no witness.
            if !string
                .iter()
                .any(|piece| matches!(piece, Piece::Atom(atom) if atom.kind == AtomKind::Sample))
            {
                finding.record(side, word);
            }
            findings[rules[OLD].index()] = Some(finding);
        }
    }

    fn reason(&self, rules: [RuleId; 2], states: &[State]) -> String {
        let [old, new] = [OLD, NEW].map(|side| {
            let (mut todo, mut seen, mut found) =
                (vec![rules[side]], BTreeSet::new(), BTreeSet::new());
            while let Some(rule) = todo.pop() {
                let pair = self.pairing.pair(side, rule);
                let is_plain = self.sides[side].rules[rule].is_written();
                if !(is_plain && pair.is_some_and(|pair| states[pair.index()].holds))
                    && seen.insert(rule)
                {
                    found.extend(self.sides[side].rules[rule].body.atoms());
                    todo.extend(&self.graphs[side].uses[rule.index()]);
                }
            }
            found.retain(|atom| {
                atom.kind != AtomKind::Sample && (atom.kind != AtomKind::Token || atom.version != 0)
            });
            found
        });
        if let Some(limit) = &states[rules[OLD].index()].limit {
            return limit.to_string();
        } else if let Err(limit) = self.budget.clone().spend(1 << 20) {
            return limit.to_string();
        }
        let own = self.sides[NEW].rules[rules[NEW]].body.atoms();
        let in_the_way = old
            .iter()
            .find(|atom| self.is_regular(rules) || own.contains(atom));
        match ((&new - &old).first().or((&old - &new).first()), in_the_way) {
            (Some(atom), _) => format!("the change involves {}, which is not modelled", atom.described()),
            (_, Some(atom)) => format!("the change may hang on {}, which is not modelled", atom.described()),
            _ if self.is_regular(rules) => "the tokens changed, but no text was found that shows it".to_owned(),
            _ => "the rule is recursive, and neither a proof nor a string that shows a difference was found".to_owned(),
        }
    }
}
