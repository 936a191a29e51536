//! Sharing the work out among the views of one comparison.
//!
//! Any one search can blow up while another is easy, so all take turns, in rounds of growing
//! allowances. The machine keeps what it has built, which makes starting again cheap. Only work is
//! counted, so results do not depend on speed.

use hashbrown::HashMap;

use super::setting::Setting;
use super::views::{Track, tracks};
use crate::alphabet::{Letter, Word};
use crate::automaton::StateId;
use crate::equivalence::{
    Answer, Finding, Found, Path, Question, decide, decide_sets, least_input,
};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Expect, Options, Outcome, View, Witness};
use crate::regex::machine::{Engine, Query};
use crate::regex::plain::replay::{REPLAY_WORK, Replay, is_about_positions};
use crate::regex::plain::sample;

/// The allowance of each search in the first round. It grows fourfold with each round.
const FIRST_ROUND: u64 = 1 << 18;

/// The work of trying words on the matcher, for each view that is still open after the first
/// rounds.
const SAMPLING_WORK: u64 = 1 << 23;

/// The work after which a witness is no longer improved, and an endless machine no longer searched.
const SOME_WORK: u64 = 1 << 23;

/// The work after which other views are given up once one has a witness.
const MUCH_WORK: u64 = 1 << 26;

/// The work after which everything is given up, unless the user has chosen limits.
const MOST_WORK: u64 = 1 << 28;

/// How far one view has got.
struct Progress {
    view: View,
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
    fn offer(&mut self, path: Path) {
        if self
            .best
            .as_ref()
            .is_none_or(|best| (path.len(), &path) < (best.len(), best))
        {
            self.best = Some(path);
        }
    }

    fn give_up(&mut self, cause: Exhausted) {
        self.open.clear();
        self.doubt.get_or_insert(cause);
    }
}

/// Whether a shortcut holds, or else the last allowance that was too small to tell.
type Shortcut = Result<bool, u64>;

pub(crate) struct Search<'a> {
    setting: &'a Setting<'a>,
    replay: &'a Replay<'a>,
    options: &'a Options,
    budget: &'a Budget,
    pub(crate) engine: Engine<'a>,
    shortcuts: HashMap<Query, Shortcut>,
    /// Words on which the patterns differ somehow, so perhaps under other views too.
    hints: Vec<Path>,
    /// The length of the shortest match of either pattern, at least.
    least_length: usize,
    work: u64,
    algorithm: Algorithm,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        setting: &'a Setting,
        replay: &'a Replay,
        options: &'a Options,
        depth: usize,
        budget: &'a Budget,
    ) -> Self {
        let (engine, algorithm) = (
            setting.engine(0..2, depth, budget),
            Algorithm::ForwardClosure,
        );
        let widths = setting
            .trees
            .iter()
            .map(|tree| tree.root.width().0.try_into().unwrap_or(usize::MAX));
        Self {
            least_length: widths.min().unwrap_or(0),
            setting,
            replay,
            options,
            budget,
            engine,
            shortcuts: HashMap::new(),
            hints: Vec::new(),
            work: 0,
            algorithm,
        }
    }

    /// The work that the machine has done so far.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The result under each view.
    pub(crate) fn run(&mut self, views: &[View]) -> Vec<Comparison> {
        let trees = [&*self.setting.trees[0], &*self.setting.trees[1]];
        let algorithm = match self.options.algorithm {
            Algorithm::Auto => Algorithm::ForwardClosure,
            chosen => chosen,
        };
        let start = |&view: &View| {
            let open = if self.options.expect == Expect::Same && trees[0] == trees[1] {
                Vec::new()
            } else {
                tracks(view, trees)
            };
            Progress {
                view,
                open,
                best: None,
                doubt: None,
                work: 0,
                hints_tried: 0,
                is_sampled: false,
                algorithm,
            }
        };
        let mut all: Vec<Progress> = views.iter().map(start).collect();
        let mut allowance = FIRST_ROUND;
        while all.iter().any(|progress| !progress.open.is_empty())
            && !self.engine.wants_more_stack()
        {
            let has_witness = all.iter().any(|progress| progress.best.is_some());
            all.iter_mut()
                .for_each(|progress| self.round(progress, allowance, has_witness));
            all.iter_mut()
                .for_each(|progress| self.try_words(progress, allowance > FIRST_ROUND));
            allowance = allowance.saturating_mul(4);
        }
        all.into_iter()
            .map(|progress| self.conclude(progress))
            .collect()
    }

    /// How much work a view may have had before it is given up, and why.
    fn limit(&self, progress: &Progress, has_witness: bool) -> (u64, Exhausted) {
        let (limits, other) = (&self.options.limits, Exhausted::Other);
        match self.setting.irregularity {
            _ if progress.best.is_some() => (SOME_WORK, Exhausted::Work),
            Some(feature) => (SOME_WORK, undecidable(feature)),
            // No witness can be shorter than the shortest match, and each of its symbols takes a
            // state.
            _ if self.options.depth.is_none()
                && self.options.expect != Expect::Cover
                && self.budget.check_states(self.least_length).is_err() =>
            {
                let least = self.least_length;
                (
                    4 * FIRST_ROUND,
                    other(format!(
                        "the shortest match has {least} characters, past the limit on states (raise --max-states)"
                    )),
                )
            }
            _ if has_witness => (
                MUCH_WORK,
                other(format!(
                    "given up, since another view differs (ask for --match {} alone)",
                    progress.view
                )),
            ),
            _ if limits.timeout.is_some() || limits.max_states.is_some() => {
                (u64::MAX, Exhausted::Work)
            }
            _ => {
                let share = MOST_WORK
                    .saturating_sub(self.work - progress.work)
                    .max(MUCH_WORK);
                (share, other("the default limit on work was reached (set --timeout or --max-states to go on)".into()))
            }
        }
    }

    /// Gives each open track of a view one turn.
    fn round(&mut self, progress: &mut Progress, allowance: u64, has_witness: bool) {
        for track in std::mem::take(&mut progress.open) {
            let (limit, cause) = self.limit(progress, has_witness);
            if progress.work > limit {
                return progress.give_up(cause);
            }
            let before = self.work;
            self.algorithm = progress.algorithm;
            let is_hard = allowance > FIRST_ROUND;
            let allowance = allowance.min(limit / 4);
            let answer = if is_hard && self.all_hold(&track.smaller_shortcuts(), allowance)
                || self.all_hold(&track.shortcuts, allowance)
            {
                Ok(None)
            } else {
                let depth = progress.best.as_ref().map(Vec::len).or(self.options.depth);
                self.answer(&track, depth, allowance, true)
            };
            progress.work += self.work - before;
            if progress.best.is_none() {
                progress.algorithm = self.algorithm;
            }
            match answer {
                Ok(None) => {}
                Ok(Some(Found { path, is_least })) => {
                    self.hints.push(path.clone());
                    progress.offer(path);
                    if !self.setting.is_exact {
                        progress.doubt.get_or_insert(Exhausted::Work);
                    } else if !is_least {
                        progress.open.push(track);
                    }
                }
                Err(Exhausted::Work) => progress.open.push(track),
                Err(cause) if cause.ends_everything() => return progress.give_up(cause),
                Err(cause) => _ = progress.doubt.get_or_insert(cause),
            }
        }
    }

    /// Whether there are shortcuts and they all hold.
    fn all_hold(&mut self, shortcuts: &[Query], allowance: u64) -> bool {
        // What includes the other at every offset includes it in a search. The other expectations
        // do not carry over.
        let applies = matches!(
            self.options.expect,
            Expect::Same | Expect::Subset | Expect::Superset
        );
        let holds = |&query: &Query| {
            let known = self.shortcuts.get(&query).copied().unwrap_or(Err(0));
            if known.is_err_and(|tried| tried < allowance) {
                let track = Track {
                    query,
                    alone: None,
                    shortcuts: Vec::new(),
                };
                let outcome = match self.answer(&track, self.options.depth, allowance, false) {
                    Ok(None) => Ok(true),
                    Ok(Some(found)) => {
                        self.hints.push(found.path);
                        Ok(false)
                    }
                    Err(Exhausted::Work) => Err(allowance),
                    Err(_) => Ok(false),
                };
                self.shortcuts.insert(query, outcome);
            }
            self.shortcuts[&query] == Ok(true)
        };
        applies && !shortcuts.is_empty() && shortcuts.iter().all(holds)
    }

    fn answer(
        &mut self,
        track: &Track,
        depth: Option<usize>,
        allowance: u64,
        wants_least: bool,
    ) -> Answer {
        let question = Question {
            depth,
            relation: false,
            ..self.options.into()
        };
        let mut budget = self.budget.allowance(allowance);
        let mut answer = self.ask(track, question, &mut budget, wants_least, false);
        self.work += budget.spent();
        // Antichains are far better on some machines and far worse on others, so the plain closure
        // gets a turn too.
        if answer == Err(Exhausted::Work)
            && question.algorithm == Algorithm::Auto
            && self.algorithm != Algorithm::ForwardClosure
        {
            budget = self.budget.allowance(allowance);
            answer = self.ask(track, question, &mut budget, wants_least, true);
            self.work += budget.spent();
        }
        answer
    }

    /// Puts a question to the machine. A witness is an input, without its marks.
    fn ask(
        &mut self,
        track: &Track,
        question: Question,
        budget: &mut Budget,
        wants_least: bool,
        is_plain: bool,
    ) -> Answer {
        let (query, letters) = (track.query, self.setting.classes.len());
        let is_reflexive = matches!(
            question.expect,
            Expect::Same | Expect::Subset | Expect::Superset
        );
        let threads = self.engine.first_threads(query, budget)?;
        if is_reflexive && track.alone.is_none() && threads.are_identical() {
            return Ok(None);
        }
        let starts = self.engine.starts(&threads)?;
        let starts = track
            .alone
            .map_or([starts[0], starts[1]], |side| [starts[side], StateId::DEAD]);
        let question = Question {
            depth: question
                .depth
                .map(|depth| depth.saturating_add(query.marks())),
            ..question
        };
        let search = if is_plain { decide } else { decide_sets };
        let Finding {
            answer, algorithm, ..
        } = search(&mut self.engine, starts, question, budget);
        self.algorithm = algorithm;
        let Some(mut found) = answer? else {
            return self
                .setting
                .irregularity
                .filter(|_| !self.setting.is_exact)
                .map_or(Ok(None), |feature| Err(undecidable(feature)));
        };
        found.path.retain(|&letter| letter.index() < letters);
        if wants_least && query.marks() > 0 {
            match least_input(&mut self.engine, starts, 2, budget) {
                Ok(Some(path)) => {
                    found = Found {
                        path,
                        is_least: true,
                    }
                }
                Err(Exhausted::Work) => found.is_least = false,
                Err(cause) => {
                    self.hints.push(found.path);
                    return Err(cause);
                }
                Ok(None) => unreachable!("the two states differ"),
            }
        }
        Ok(Some(found))
    }

    fn text(&self, path: &[Letter]) -> Vec<u32> {
        path.iter()
            .map(|&letter| self.setting.classes.representative(letter))
            .collect()
    }

    /// Tries the hints on a view that the machine has not settled, and when `is_late` some sampled
    /// words too.
    fn try_words(&mut self, progress: &mut Progress, is_late: bool) {
        if progress.open.is_empty() && progress.doubt.is_none() {
            return;
        }
        let Progress {
            view, hints_tried, ..
        } = *progress;
        let is_witness = |path: &[Letter], budget: &mut Budget| {
            let fits = self.options.depth.is_none_or(|depth| path.len() <= depth);
            Ok(fits
                && self
                    .replay
                    .refutes(view, self.options.expect, &self.text(path), budget)?)
        };
        let mut budget = Budget::default().allowance(SAMPLING_WORK);
        for hint in self.hints[hints_tried..]
            .iter()
            .filter(|hint| is_witness(hint, &mut budget) == Ok(true))
        {
            progress.offer(hint.clone());
        }
        progress.hints_tried = self.hints.len();
        if progress.best.is_none()
            && !progress.is_sampled
            && (is_late || progress.open.is_empty())
            && !self.engine.wants_more_stack()
        {
            progress.is_sampled = true;
            progress.best = sample::witness(
                self.setting,
                &mut self.budget.allowance(SAMPLING_WORK),
                is_witness,
            );
            self.hints.extend(progress.best.clone());
        }
    }

    /// Finds the relation, and has the matcher confirm every word.
    fn conclude(&mut self, progress: Progress) -> Comparison {
        let Progress {
            view,
            best,
            doubt,
            algorithm,
            ..
        } = progress;
        let answer = match (best, doubt) {
            (None, Some(cause)) => Err(match (&cause, self.setting.irregularity) {
                (Exhausted::Other(_), _) | (_, None) => cause,
                (_, Some(feature)) => {
                    Exhausted::Other(format!("{feature} cannot be decided exactly, and {cause}"))
                }
            }),
            (best, doubt) => Ok(best.map(|path| Found {
                path,
                is_least: doubt.is_none(),
            })),
        };
        let question = Question {
            relation: self.options.relation && !is_about_positions(view),
            ..self.options.into()
        };
        let trees = [&*self.setting.trees[0], &*self.setting.trees[1]];
        let mut first = Some((answer, algorithm));
        let finding = Finding::new(question, &mut self.budget.clone(), |question, budget| {
            first.take().unwrap_or_else(|| {
                (
                    self.ask(&tracks(view, trees)[0], question, budget, true, false),
                    algorithm,
                )
            })
        });
        let mut failure = None;
        let mut result = finding.confirm(|path| {
            let text = self.text(path);
            self.replay
                .witness(view, &text, &mut Budget::default().allowance(REPLAY_WORK))
                .unwrap_or_else(|cause| {
                    failure = Some(unconfirmed(cause, text.len()));
                    Witness::new(Word::default(), Outcome::Spans(None), Outcome::Spans(None))
                })
        });
        if let Some(reason) = failure {
            result = Comparison {
                algorithm,
                depth: result.depth,
                ..Comparison::undecided(question.expect, reason)
            };
        }
        result
    }
}

pub(crate) fn undecidable(feature: &str) -> Exhausted {
    Exhausted::Other(format!(
        "no difference was found, but {feature} cannot be decided exactly"
    ))
}

/// Why the matcher could not run a pattern on a witness.
pub(crate) fn unconfirmed(cause: Exhausted, length: usize) -> String {
    match cause {
        Exhausted::Work => format!(
            "a difference was found in {length} characters, but confirming it takes too long"
        ),
        cause => cause.to_string(),
    }
}
