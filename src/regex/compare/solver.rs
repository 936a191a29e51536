//! Putting one track at a time to the machine for two patterns.

use hashbrown::HashMap;

use super::prepared::Prepared;
use super::reasons::undecidable;
use super::views::{Operands, Track};
use crate::automaton::{Pair, Sets, StateId};
use crate::equivalence::{Answer, Found, Path, Question, decide, decide_sets, least_input};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Expect, Options};
use crate::regex::machine::{AllMatches, Engine, MARKS, Query};

/// Which witness is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Least,
    /// Under a query with marks, finding the least takes a second search.
    Any,
}

/// How a search sees the machine's states.
#[derive(Clone, Copy)]
pub(super) enum States {
    /// As sets, which allows antichains and congruence.
    AsSets,
    /// As opaque, which leaves the plain closure.
    Opaque,
}

/// What is known of a shortcut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shortcut {
    Holds,
    /// It does not hold, or can never be decided.
    Useless,
    /// This allowance was too small to tell.
    NeedsMoreThan(u64),
}

pub(super) struct Solver<'a> {
    prepared: &'a Prepared<'a>,
    options: &'a Options,
    budget: &'a Budget,
    engine: Engine<'a>,
    shortcuts: HashMap<Query, Shortcut>,
    /// Words on which the patterns differ somehow, so perhaps under other views too.
    pub(super) hints: Vec<Path>,
    /// The work of all calls of [`Solver::answer`].
    pub(super) work: u64,
    /// The algorithm of the last search.
    pub(super) algorithm: Algorithm,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        prepared: &'a Prepared,
        options: &'a Options,
        stack_depth: usize,
        budget: &'a Budget,
    ) -> Self {
        Self {
            prepared,
            options,
            budget,
            engine: prepared.engine(0..2, stack_depth, budget),
            shortcuts: HashMap::new(),
            hints: Vec::new(),
            work: 0,
            algorithm: Algorithm::ForwardClosure,
        }
    }

    pub(super) fn wants_more_stack(&self) -> bool {
        self.engine.wants_more_stack()
    }

    /// Whether there are shortcuts and they all hold.
    pub(super) fn all_hold(&mut self, shortcuts: &[Query], allowance: u64) -> bool {
        // What includes the other at every offset includes it in a search. The other expectations
        // do not carry over.
        is_inclusion(self.options.expect)
            && !shortcuts.is_empty()
            && shortcuts.iter().all(|&query| self.holds(query, allowance))
    }

    fn holds(&mut self, query: Query, allowance: u64) -> bool {
        match self.shortcuts.get(&query) {
            Some(Shortcut::Holds) => return true,
            Some(Shortcut::Useless) => return false,
            Some(&Shortcut::NeedsMoreThan(tried)) if allowance <= tried => return false,
            _ => {}
        }
        let track = Track::new(query);
        let outcome = match self.answer(&track, self.options.depth, allowance, Wanted::Any) {
            Ok(None) => Shortcut::Holds,
            Ok(Some(found)) => {
                self.hints.push(found.path);
                Shortcut::Useless
            }
            Err(Exhausted::Work) => Shortcut::NeedsMoreThan(allowance),
            Err(_) => Shortcut::Useless,
        };
        self.shortcuts.insert(query, outcome);
        outcome == Shortcut::Holds
    }

    /// Looks for a witness of at most `depth` characters, within an allowance of work.
    pub(super) fn answer(
        &mut self,
        track: &Track,
        depth: Option<usize>,
        allowance: u64,
        wanted: Wanted,
    ) -> Answer {
        let question = Question {
            depth,
            relation: false,
            ..self.options.into()
        };
        let attempt = |this: &mut Self, states| {
            let mut budget = this.budget.allowance(allowance);
            let answer = this.ask(track, question, &mut budget, wanted, states);
            this.work += budget.spent();
            answer
        };
        let answer = attempt(self, States::AsSets);
        // Antichains are far better on some machines and far worse on others, so the plain closure
        // gets a turn too.
        if answer == Err(Exhausted::Work)
            && question.algorithm == Algorithm::Auto
            && self.algorithm != Algorithm::ForwardClosure
        {
            return attempt(self, States::Opaque);
        }
        answer
    }

    /// Puts a question to the machine. A witness is an input, without its marks.
    pub(super) fn ask(
        &mut self,
        track: &Track,
        question: Question,
        budget: &mut Budget,
        wanted: Wanted,
        states: States,
    ) -> Answer {
        let mut asking = Asking {
            question,
            marks: track.query.marks(),
            wanted,
            states,
            algorithm: &mut self.algorithm,
            hints: &mut self.hints,
        };
        let found = if let (Some(kind), Some(tag)) = (track.each_of, track.query.tag) {
            let mut machine = AllMatches::new(&mut self.engine, tag, kind);
            let starts = machine.starts(self.prepared.pair(), budget)?;
            asking.search(&mut machine, starts, budget)?
        } else {
            let threads = self.engine.first_threads(track.query, budget)?;
            if is_inclusion(question.expect)
                && track.operands == Operands::LeftAndRight
                && threads.are_identical()
            {
                return Ok(None);
            }
            let starts = self.engine.starts(&threads)?;
            let starts = match track.operands {
                Operands::LeftAndRight => [starts[0], starts[1]],
                Operands::LeftAndNothing => [starts[0], StateId::DEAD],
                Operands::RightAndNothing => [starts[1], StateId::DEAD],
            };
            asking.search(&mut self.engine, starts, budget)?
        };
        match (found, self.prepared.irregularity) {
            (None, Some(feature)) if !self.prepared.is_exact => Err(undecidable(feature)),
            (found, _) => Ok(found),
        }
    }
}

/// One question to a machine whose last letters are marks.
struct Asking<'s> {
    question: Question,
    /// How many marks an accepted word has.
    marks: usize,
    wanted: Wanted,
    states: States,
    algorithm: &'s mut Algorithm,
    hints: &'s mut Vec<Path>,
}

impl Asking<'_> {
    fn search(&mut self, machine: &mut impl Sets, starts: Pair, budget: &mut Budget) -> Answer {
        let mut question = self.question;
        question.depth = question.depth.map(|depth| depth.saturating_add(self.marks));
        let finding = match self.states {
            States::AsSets => decide_sets(machine, starts, question, budget),
            States::Opaque => decide(machine, starts, question, budget),
        };
        *self.algorithm = finding.algorithm;
        let Some(mut found) = finding.answer? else {
            return Ok(None);
        };
        let classes = machine.letters() - MARKS;
        found.path.retain(|letter| letter.index() < classes);
        if self.wanted == Wanted::Any || self.marks == 0 {
            return Ok(Some(found));
        }

        // The least word with marks need not be the least once they are left out.
        match least_input(machine, starts, MARKS, budget) {
            Ok(Some(path)) => Ok(Some(Found::least(path))),
            Ok(None) => unreachable!("the two states differ"),
            Err(Exhausted::Work) => Ok(Some(Found {
                is_least: false,
                ..found
            })),
            Err(cause) => {
                self.hints.push(found.path);
                Err(cause)
            }
        }
    }
}

/// Whether an expectation says that one language includes the other, or that each does.
fn is_inclusion(expect: Expect) -> bool {
    matches!(expect, Expect::Same | Expect::Subset | Expect::Superset)
}
