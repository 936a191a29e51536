//! Whether two modes give the same tokens although their rules cut skipped text differently.
//!
//! This machine reads an input with two marks in it, and its label is what the lexer does if its
//! first visible token lies between them. Two lexers that agree on every marked input agree on the
//! first token, and so on all of them.
//!
//! It guesses where each match ends. A guess is right if no longer match follows, so a run carries
//! the states in which its earlier matches ended, and dies when one of those matches again.

use hashbrown::HashSet;

use super::Lexers;
use super::machine::{Key, Tokens};
use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, StateId};
use crate::grammar::model::{Emit, Move};
use crate::limits::{Budget, Exhausted};

/// Modes are followed through skipped text while their stack is at most this deep. Past that a move
/// counts as visible.
const MAX_MODES: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Phase {
    /// Between two matches, on this side.
    Between(usize),
    /// Within a match that is skipped, on this side and in this state.
    Skipping(usize, StateId),
    /// Within the visible match, in this state.
    Token(StateId),
    /// Past it, with its label.
    After(Label),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    phase: Phase,
    /// The modes entered since the start, on top of the one that it began in, by their number in
    /// [`Lexers::names`].
    modes: Vec<usize>,
    line_start: bool,
    /// The states that must not match again.
    ended: Vec<StateId>,
    /// Whether it has taken the end of the input, so that no character may follow.
    closed: bool,
}

/// Whether code that runs for skipped text is taken to notice how that text is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Code {
    /// It may, which a proof has to allow for.
    Watches,
    /// It does not. Every difference that is left shows in the tokens, so this finds witnesses.
    Ignored,
}

pub(super) struct Marked<'m, 'a> {
    lexers: &'m Lexers<'a>,
    code: Code,
    tokens: &'m mut Tokens<'a>,
    runs: Vec<Run>,
    numbers: hashbrown::HashMap<Run, u32>,
    sets: Interner<StateId>,
    outcomes: Interner<Label>,
    labels: Vec<Label>,
}

impl<'m, 'a> Marked<'m, 'a> {
    pub(super) fn new(lexers: &'m Lexers<'a>, tokens: &'m mut Tokens<'a>, code: Code) -> Self {
        let (runs, numbers, sets, outcomes, labels) = Default::default();
        Self {
            lexers,
            code,
            tokens,
            runs,
            numbers,
            sets,
            outcomes,
            labels,
        }
    }

    pub(super) fn start(
        &mut self,
        side: usize,
        mode: usize,
        line_start: bool,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let run = Run {
            phase: Phase::Between(side),
            modes: vec![mode],
            line_start,
            ended: Vec::new(),
            closed: false,
        };
        self.state(vec![run], budget)
    }

    fn first_state(
        &mut self,
        side: usize,
        run: &Run,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        self.tokens.start(
            &self
                .lexers
                .entries(side, run.modes[run.modes.len() - 1], run.line_start),
            budget,
        )
    }

    /// The modes after a match, if nothing of that match can be seen.
    fn after_skipping(&self, key: Key, modes: &[usize]) -> Option<Vec<usize>> {
        let (action, has_context) = self.lexers.action(key);
        let runs_code = action.code != 0
            || self
                .lexers
                .sides
                .iter()
                .any(|grammar| grammar.sees_every_match);
        if action.emit != Emit::Skip || has_context || (runs_code && self.code == Code::Watches) {
            return None;
        }
        let mut modes = modes.to_vec();
        for step in &action.moves {
            if !matches!(step, Move::Push(_)) {
                modes.pop()?;
            }
            if let Move::Push(name) | Move::Set(name) = step {
                modes.push(self.lexers.names.iter().position(|other| other == name)?);
            } else if modes.is_empty() {
                return None;
            }
        }
        (modes.len() <= MAX_MODES).then_some(modes)
    }

    /// The ways in which a run's match can end in this state: the rule that wins, and the run from
    /// there on.
    fn endings(
        &mut self,
        run: &Run,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Vec<(Key, Run)>, Exhausted> {
        let mut ended = run.ended.clone();
        ended.push(state);
        let mut endings = Vec::from_iter(self.tokens.winner(state).map(|key| {
            (
                key,
                Run {
                    ended,
                    ..run.clone()
                },
            )
        }));
        endings.extend(self.at_end(state, budget)?.map(|key| {
            (
                key,
                Run {
                    closed: true,
                    ..run.clone()
                },
            )
        }));
        Ok(endings)
    }

    /// The rule that matches by taking the end of the input.
    fn at_end(&mut self, state: StateId, budget: &mut Budget) -> Result<Option<Key>, Exhausted> {
        let Some(end) = self.lexers.end else {
            return Ok(None);
        };
        let state = self.tokens.step(state, end, budget)?;
        Ok(self.tokens.winner(state))
    }

    /// The state of these runs, and of those that they turn into without input.
    fn state(&mut self, mut todo: Vec<Run>, budget: &mut Budget) -> Result<StateId, Exhausted> {
        let (mut members, mut seen) = (Vec::new(), HashSet::new());
        while let Some(mut run) = todo.pop() {
            budget.spend(64)?;
            run.ended.sort_unstable();
            run.ended.dedup();
            let number = *self.numbers.entry_ref(&run).or_insert_with(|| {
                self.runs.push(run.clone());
                self.runs.len() as u32 - 1
            });
            if !seen.insert(number) {
                continue;
            }
            match run.phase {
                Phase::Between(side) if !run.closed => {
                    todo.push(Run {
                        phase: Phase::Skipping(side, self.first_state(side, &run, budget)?),
                        ..run
                    });
                }
                Phase::Skipping(side, state) => {
                    if !self
                        .tokens
                        .keys(state)
                        .any(|key| self.lexers.action(key).0.emit == Emit::Skip)
                    {
                        continue;
                    }
                    for (key, run) in self.endings(&run, state, budget)? {
                        let modes = self.after_skipping(key, &run.modes);
                        todo.extend(modes.map(|modes| Run {
                            phase: Phase::Between(side),
                            modes,
                            ..run
                        }));
                    }
                }
                Phase::Token(StateId::DEAD) => continue,
                _ => {}
            }
            members.push(number);
        }
        members.sort_unstable();
        let mut outcomes = Vec::new();
        for &member in &members {
            outcomes.extend(self.outcome(member, budget)?);
        }
        outcomes.sort();
        outcomes.dedup();
        let label = self.outcomes.intern(&outcomes.join(&u32::MAX), budget)?.0;
        let (state, is_new) = self.sets.intern(&members, budget)?;
        self.labels.extend(is_new.then_some(label));
        Ok(state)
    }

    /// What a run shows if the input ends here.
    fn outcome(&mut self, run: u32, budget: &mut Budget) -> Result<Option<Vec<u32>>, Exhausted> {
        let Run {
            phase,
            modes,
            ended,
            ..
        } = self.runs[run as usize].clone();
        for state in ended {
            if self.at_end(state, budget)?.is_some() {
                return Ok(None);
            }
        }
        Ok(match phase {
            Phase::After(label) => Some(
                [1, label.raw()]
                    .into_iter()
                    .chain(modes.iter().map(|&mode| mode as u32))
                    .collect(),
            ),
            Phase::Between(side) => Some(vec![0, self.lexers.final_label(side, &modes).raw()]),
            _ => None,
        })
    }

    fn advance(
        &mut self,
        run: &Run,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Option<Run>, Exhausted> {
        let is_note = letter >= self.tokens.first_note;
        if Some(letter) == self.lexers.end || (run.closed && !is_note) {
            return Ok(None);
        }
        let mut ended = Vec::new();
        for &state in &run.ended {
            let next = self.tokens.step(state, letter, budget)?;
            // After a note, a match that has just ended is still there, and is no longer than it
            // was.
            if self.tokens.winner(next).is_some()
                && !(is_note && self.tokens.winner(state).is_some())
            {
                return Ok(None);
            }
            ended.extend((next != StateId::DEAD).then_some(next));
        }
        let phase = match run.phase {
            Phase::Between(_) if !run.closed => return Ok(None),
            Phase::Skipping(side, state) => {
                Phase::Skipping(side, self.tokens.step(state, letter, budget)?)
            }
            Phase::Token(state) => Phase::Token(self.tokens.step(state, letter, budget)?),
            ref phase => phase.clone(),
        };
        let line_start = if is_note {
            run.line_start
        } else {
            Some(letter) == self.lexers.newline
        };
        Ok(Some(Run {
            phase,
            modes: run.modes.clone(),
            line_start,
            ended,
            closed: run.closed,
        }))
    }
}

impl Machine for Marked<'_, '_> {
    /// Those of the lexers, and then the mark.
    fn letters(&self) -> usize {
        self.tokens.letters() + 1
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        let runs: Vec<Run> = self
            .sets
            .get(state)
            .iter()
            .map(|&run| self.runs[run as usize].clone())
            .collect();
        budget.allocate(200 * runs.len())?;
        let mut last = None;
        for letter in Letter::all(self.tokens.letters()) {
            budget.spend(16 * runs.len())?;
            let moved = runs
                .iter()
                .filter_map(|run| self.advance(run, letter, budget).transpose());
            let moved: Vec<Run> = moved.collect::<Result<_, _>>()?;
            row.push(match &last {
                Some((same, state)) if *same == moved => *state,
                _ => last.insert((moved.clone(), self.state(moved, budget)?)).1,
            });
        }
        let mut marked = Vec::new();
        for run in runs {
            match run.phase {
                Phase::Between(side) if !run.closed => {
                    marked.push(Run {
                        phase: Phase::Token(self.first_state(side, &run, budget)?),
                        ..run
                    });
                }
                Phase::Token(state) => {
                    let endings = self.endings(&run, state, budget)?.into_iter();
                    let visible = endings
                        .filter(|(key, run)| self.after_skipping(*key, &run.modes).is_none());
                    marked.extend(visible.map(|(key, run)| Run {
                        phase: Phase::After(self.lexers.label(key)),
                        ..run
                    }));
                }
                _ => {}
            }
        }
        row.push(self.state(marked, budget)?);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.labels[state.index()]
    }
}
