//! Sharing the work out among the views of one comparison.
//!
//! Any one search can blow up while another is easy, so all take turns, in rounds of growing
//! allowances. The machine keeps what it has built, which makes starting again cheap. Only work is
//! counted, so results do not depend on speed.

use super::claims::claim;
use super::groups::{Paired, Pairing};
use super::piecewise::{self, Claim, Machinery};
use super::prepared::Prepared;
use super::reasons::{unconfirmed, undecidable};
use super::solver::{Solver, States, Wanted};
use super::views::{Track, tracks};
use crate::alphabet::{Letter, Word};
use crate::equivalence::{Answer, Finding, Found, Path, Question};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Expect, Options, Outcome, View, Witness};
use crate::regex::plain::replay::{REPLAY_WORK, Replay, is_about_positions};
use crate::regex::plain::sample;

/// The allowance of each search in the first round.
const FIRST_ROUND: u64 = 1 << 18;

/// The factor by which the allowance grows with each round.
const GROWTH: u64 = 4;

/// The work of trying words on the matcher, for each view that is still open after the first
/// rounds.
const SAMPLING_WORK: u64 = 1 << 23;

/// The work after which a witness is no longer improved, and an endless machine no longer searched.
const SOME_WORK: u64 = 1 << 23;

/// The work after which other views are given up once one has a witness.
const MUCH_WORK: u64 = 1 << 26;

/// The work after which everything is given up, unless the user has chosen limits.
const MOST_WORK: u64 = 1 << 28;

/// The work for proving one claim piece by piece.
const PIECEWISE_WORK: u64 = 1 << 24;

/// The allowance from which that is tried on regular patterns too. Smaller searches cost less.
const PIECEWISE_ROUND: u64 = 1 << 22;

/// How far one view has got.
struct Progress {
    view: View,
    /// The tracks that may still give a witness, or a smaller one.
    open: Vec<Track>,
    /// The least witness so far.
    best: Option<Path>,
    /// Why some track was given up, or may have missed a smaller witness.
    doubt: Option<Exhausted>,
    /// The work spent on it.
    work: u64,
    /// How many of the hints have been tried on it.
    hints_tried: usize,
    is_sampled: bool,
    algorithm: Algorithm,
}

impl Progress {
    fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    fn is_proven(&self) -> bool {
        !self.is_open() && self.best.is_none() && self.doubt.is_none()
    }

    /// Keeps a witness if it is the least so far.
    fn offer(&mut self, path: Path) {
        let is_less = |best: &Path| (path.len(), &path) < (best.len(), best);
        if self.best.as_ref().is_none_or(is_less) {
            self.best = Some(path);
        }
    }

    /// The first cause is the one that is reported.
    fn add_doubt(&mut self, cause: Exhausted) {
        self.doubt.get_or_insert(cause);
    }

    fn give_up(&mut self, cause: Exhausted) {
        self.open.clear();
        self.add_doubt(cause);
    }
}

/// One turn for every open track.
#[derive(Clone, Copy)]
struct Round {
    /// The work that each search gets.
    allowance: u64,
    /// Whether some view had a witness when the round began.
    has_witness: bool,
}

impl Round {
    /// Most comparisons end in the first round, so what only helps hard ones is left out of it.
    fn is_first(self) -> bool {
        self.allowance == FIRST_ROUND
    }
}

/// How much work a view may have had before it is given up, and why.
struct WorkLimit {
    work: u64,
    cause: Exhausted,
}

pub(super) struct Search<'a> {
    prepared: &'a Prepared<'a>,
    pairing: &'a Pairing<'a>,
    replay: &'a Replay<'a>,
    options: &'a Options,
    budget: &'a Budget,
    solver: Solver<'a>,
    /// The length of the shortest match of either pattern, at least.
    least_length: usize,
    stack_depth: usize,
    /// The claims that have been tried piece by piece, and whether each was proven.
    claims: Vec<(Claim, bool)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        prepared: &'a Prepared,
        pairing: &'a Pairing,
        replay: &'a Replay,
        options: &'a Options,
        stack_depth: usize,
        budget: &'a Budget,
    ) -> Self {
        let [(left, _), (right, _)] = prepared.pair().map(|tree| tree.root.width());
        Self {
            prepared,
            pairing,
            replay,
            options,
            budget,
            solver: Solver::new(prepared, options, stack_depth, budget),
            least_length: left.min(right).try_into().unwrap_or(usize::MAX),
            stack_depth,
            claims: Vec::new(),
        }
    }

    /// The work that the machine has done so far.
    pub(super) fn work(&self) -> u64 {
        self.solver.work
    }

    /// If so, the results mean nothing, and the search has to be done again on a larger stack.
    pub(super) fn wants_more_stack(&self) -> bool {
        self.solver.wants_more_stack()
    }

    /// The result under each view.
    pub(super) fn run(&mut self, views: &[View]) -> Vec<Comparison> {
        let mut all: Vec<Progress> = views.iter().map(|&view| self.begin(view)).collect();
        let mut allowance = FIRST_ROUND;
        while all.iter().any(Progress::is_open) && !self.wants_more_stack() {
            let round = Round {
                allowance,
                has_witness: all.iter().any(|progress| progress.best.is_some()),
            };
            for progress in &mut all {
                self.take_turns(progress, round);
                self.try_piecewise(progress, round);
            }
            for progress in &mut all {
                self.try_words(progress, round);
            }
            allowance = allowance.saturating_mul(GROWTH);
        }
        all.into_iter()
            .map(|progress| self.conclude(progress))
            .collect()
    }

    /// The result under each view that the machine proves within some rounds.
    pub(super) fn prove(&mut self, views: &[View], rounds: u32) -> Vec<Option<Comparison>> {
        let mut results = Vec::new();
        for &view in views {
            let mut progress = self.begin(view);
            for number in 0..rounds {
                if progress.best.is_none() {
                    let round = Round {
                        allowance: FIRST_ROUND * GROWTH.pow(number),
                        has_witness: false,
                    };
                    self.take_turns(&mut progress, round);
                }
            }
            results.push(progress.is_proven().then(|| self.conclude(progress)));
        }
        results
    }

    /// The groups that a view compares, if it does.
    fn paired(&self, view: View) -> Option<Paired> {
        let groups = view.groups(self.options.groups)?;
        Some(self.pairing.paired(groups))
    }

    fn tracks(&self, view: View) -> Vec<Track> {
        tracks(view, self.paired(view), self.prepared.pair())
    }

    fn begin(&self, view: View) -> Progress {
        let [left, right] = self.prepared.pair();
        // The prepared trees may have lost their names.
        let has_same_names = self.pairing.trees[0].names == self.pairing.trees[1].names;
        let open = if self.options.expect == Expect::Same && left == right && has_same_names {
            Vec::new()
        } else {
            self.tracks(view)
        };
        let algorithm = match self.options.algorithm {
            Algorithm::Auto => Algorithm::ForwardClosure,
            chosen => chosen,
        };
        let mut progress = Progress {
            view,
            open,
            best: None,
            doubt: None,
            work: 0,
            hints_tried: 0,
            is_sampled: false,
            algorithm,
        };
        if self.prepared.misplaces_search_start && progress.is_open() {
            let reason = "an anchor at the end of the last match cannot be decided after an empty \
                          one, against an engine that counts in smaller units";
            progress.give_up(Exhausted::Other(reason.into()));
        }
        progress
    }

    fn limit(&self, progress: &Progress, round: Round) -> WorkLimit {
        let limits = &self.options.limits;
        let (work, cause) = if progress.best.is_some() {
            (SOME_WORK, Exhausted::Work)
        } else if let Some(feature) = self.prepared.irregularity {
            (SOME_WORK, undecidable(feature))
        } else if self.is_witness_out_of_reach() {
            let reason = format!(
                "the shortest match has {} characters, past the limit on states \
                 (raise --max-states)",
                self.least_length
            );
            (GROWTH * FIRST_ROUND, Exhausted::Other(reason))
        } else if round.has_witness {
            let reason = format!(
                "given up, since another view differs (ask for --match {} alone)",
                progress.view
            );
            (MUCH_WORK, Exhausted::Other(reason))
        } else if limits.timeout.is_some() || limits.max_states.is_some() {
            (u64::MAX, Exhausted::Work)
        } else {
            let on_other_views = self.work() - progress.work;
            let share = MOST_WORK.saturating_sub(on_other_views).max(MUCH_WORK);
            let reason =
                "the default limit on work was reached (set --timeout or --max-states to go on)";
            (share, Exhausted::Other(reason.into()))
        };
        WorkLimit { work, cause }
    }

    /// No witness can be shorter than the shortest match, and each of its symbols takes a state.
    fn is_witness_out_of_reach(&self) -> bool {
        self.options.depth.is_none()
            && self.options.expect != Expect::Cover
            && self.budget.check_states(self.least_length).is_err()
    }

    /// Gives each open track of a view one turn. Those that are not settled are opened again.
    fn take_turns(&mut self, progress: &mut Progress, round: Round) {
        for track in std::mem::take(&mut progress.open) {
            let limit = self.limit(progress, round);
            if progress.work > limit.work {
                progress.give_up(limit.cause);
                return;
            }
            // One turn can be several searches, so each gets only a part of the limit.
            let allowance = round.allowance.min(limit.work / 4);
            match self.turn(progress, &track, round, allowance) {
                Ok(None) => {}
                Ok(Some(Found { path, is_least })) => {
                    self.solver.hints.push(path.clone());
                    progress.offer(path);
                    if !self.prepared.is_exact {
                        progress.add_doubt(Exhausted::Work);
                    } else if !is_least {
                        progress.open.push(track);
                    }
                }
                Err(Exhausted::Work) => progress.open.push(track),
                Err(cause) if cause.ends_everything() => {
                    progress.give_up(cause);
                    return;
                }
                Err(cause) => progress.add_doubt(cause),
            }
        }
    }

    /// Tries the shortcuts of a track and then the track itself, and charges that to its view.
    fn turn(
        &mut self,
        progress: &mut Progress,
        track: &Track,
        round: Round,
        allowance: u64,
    ) -> Answer {
        let solver = &mut self.solver;
        let work_before = solver.work;
        // If no search is needed, the view's algorithm stays as it is.
        solver.algorithm = progress.algorithm;
        let is_settled = (!round.is_first()
            && solver.all_hold(&track.smaller_shortcuts(), allowance))
            || solver.all_hold(&track.shortcuts, allowance);
        let answer = if is_settled {
            Ok(None)
        } else {
            // Nothing longer than the best witness so far is of use.
            let depth = progress.best.as_ref().map(Vec::len).or(self.options.depth);
            solver.answer(track, depth, allowance, Wanted::Least)
        };
        progress.work += solver.work - work_before;
        if progress.best.is_none() {
            progress.algorithm = solver.algorithm;
        }
        answer
    }

    /// Settles a view that the machine cannot, or has not soon, if that can be done piece by piece.
    fn try_piecewise(&mut self, progress: &mut Progress, round: Round) {
        let is_due = self.prepared.irregularity.is_some()
            || progress.doubt.is_some()
            || round.allowance >= PIECEWISE_ROUND;
        if !is_due || progress.is_proven() || progress.best.is_some() {
            return;
        }
        let groups = self.paired(progress.view);
        let Some(claim) = claim(progress.view, groups, self.options.expect, self.prepared) else {
            return;
        };
        if !self.claims.iter().any(|(known, _)| *known == claim) {
            let machinery = Machinery {
                depth: self.options.depth,
                stack_depth: self.stack_depth,
            };
            let budget = &mut self.budget.allowance(PIECEWISE_WORK);
            let (trees, universe) = (self.prepared.pair(), &self.prepared.universe);
            let is_proven = piecewise::prove(trees, &claim, universe, machinery, budget);
            self.claims.push((claim.clone(), is_proven));
        }
        if self.claims.contains(&(claim, true)) {
            progress.open.clear();
            progress.doubt = None;
        }
    }

    fn text(&self, path: &[Letter]) -> Vec<u32> {
        path.iter()
            .map(|&letter| self.prepared.classes.representative(letter))
            .collect()
    }

    /// Whether the matcher finds that a word is a witness under a view.
    fn is_witness(
        &self,
        view: View,
        path: &[Letter],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        if self.options.depth.is_some_and(|depth| path.len() > depth) {
            return Ok(false);
        }
        let text = self.text(path);
        self.replay
            .refutes(view, self.options.expect, &text, budget)
    }

    /// Tries the new hints on a view that the machine has not settled, and once some sampled words.
    fn try_words(&mut self, progress: &mut Progress, round: Round) {
        if !progress.is_open() && progress.doubt.is_none() {
            return;
        }
        let view = progress.view;
        let mut budget = Budget::default().allowance(SAMPLING_WORK);
        for hint in &self.solver.hints[progress.hints_tried..] {
            if self.is_witness(view, hint, &mut budget) == Ok(true) {
                progress.offer(hint.clone());
            }
        }
        progress.hints_tried = self.solver.hints.len();

        // Sampling costs more than a second round, so it waits for that if there is to be one.
        let is_too_early = round.is_first() && progress.is_open();
        if progress.best.is_some() || progress.is_sampled || is_too_early || self.wants_more_stack()
        {
            return;
        }
        progress.is_sampled = true;
        progress.best = sample::witness(
            self.prepared.pair(),
            &self.prepared.universe,
            &self.prepared.classes,
            &mut self.budget.allowance(SAMPLING_WORK),
            |path, budget| self.is_witness(view, path, budget),
        );
        if let Some(path) = &progress.best {
            self.solver.hints.push(path.clone());
        }
    }

    /// What all the tracks of a view come to.
    fn final_answer(&self, best: Option<Path>, doubt: Option<Exhausted>) -> Answer {
        if let Some(path) = best {
            let is_least = doubt.is_none();
            return Ok(Some(Found { path, is_least }));
        }
        match (doubt, self.prepared.irregularity) {
            (None, _) => Ok(None),
            (Some(cause @ Exhausted::Other(_)), _) | (Some(cause), None) => Err(cause),
            (Some(cause), Some(feature)) => Err(Exhausted::Other(format!(
                "{feature} cannot be decided exactly, and {cause}"
            ))),
        }
    }

    /// Finds the relation, and has the matcher confirm every word.
    fn conclude(&mut self, progress: Progress) -> Comparison {
        let view = progress.view;
        let algorithm = progress.algorithm;
        let says_yes_or_no =
            !is_about_positions(view) && view.groups(self.options.groups).is_none();
        let question = Question {
            relation: self.options.relation && says_yes_or_no,
            ..self.options.into()
        };
        // The first question is the one that the rounds have answered. The others are those that
        // make up the relation, and a view that has one has a single track.
        let mut known = Some(self.final_answer(progress.best, progress.doubt));
        let finding = Finding::new(question, &mut self.budget.clone(), |question, budget| {
            let answer = known.take().unwrap_or_else(|| {
                let track = &self.tracks(view)[0];
                self.solver
                    .ask(track, question, budget, Wanted::Least, States::AsSets)
            });
            (answer, algorithm)
        });
        self.confirm(view, finding)
    }

    fn confirm(&self, view: View, finding: Finding) -> Comparison {
        let mut failure = None;
        let result = finding.confirm(|path| {
            let text = self.text(path);
            let mut budget = Budget::default().allowance(REPLAY_WORK);
            match self.replay.witness(view, &text, &mut budget) {
                Ok(witness) => witness,
                Err(cause) => {
                    failure = Some(unconfirmed(cause, text.len()));
                    // This is never shown, since the result is replaced below.
                    Witness::new(Word::default(), Outcome::Spans(None), Outcome::Spans(None))
                }
            }
        });
        match failure {
            None => result,
            Some(reason) => Comparison {
                algorithm: result.algorithm,
                depth: result.depth,
                ..Comparison::undecided(self.options.expect, reason)
            },
        }
    }
}
