//! Whether two modes give the same tokens although their rules cut skipped text differently.
//!
//! This machine reads an input with two marks in it, and its label is what the lexer does if its
//! first visible token lies between them. Two lexers that agree on every marked input agree on the
//! first token, and so on all of them.
//!
//! It guesses where each match ends, and a state is a set of such guesses. A guess is right if no
//! longer match follows, so it carries the states in which its earlier matches ended, and dies when
//! one of those matches again.

use hashbrown::{HashMap, HashSet};
use index_vec::IndexVec;

use super::keys::Key;
use super::lexers::{Lexers, ModeId};
use super::machine::Tokens;
use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, StateId};
use crate::grammar::model::{Emit, Move};
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

/// Modes are followed through skipped text while their stack is at most this deep. Past that a move
/// counts as visible.
const MAX_MODES: usize = 4;

/// An outcome is kept as numbers: [`NO_TOKEN`] and the label of what runs at the end of the input,
/// or [`TOKEN`], the label of the visible match and the modes that it was made in.
type Outcome = Vec<u32>;
const NO_TOKEN: u32 = 0;
const TOKEN: u32 = 1;

/// Stands between the outcomes of one state.
const SEPARATOR: u32 = u32::MAX;

id_type! {
    struct GuessId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// Between two matches, before the first mark.
    Between { side: usize },
    /// Within a match that is skipped.
    Skipping { side: usize, state: StateId },
    /// Within the visible match, between the marks. The side no longer matters.
    Token(StateId),
    /// Past the second mark, with the label of the visible match.
    After(Label),
}

/// One way to cut the input so far into matches.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Guess {
    phase: Phase,
    /// The modes entered since the start, on top of the one that it began in. Never empty.
    modes: Vec<ModeId>,
    line_start: bool,
    /// The states that must not match again.
    ended: Vec<StateId>,
    /// Whether it has taken the end of the input, so that no character may follow.
    closed: bool,
}

/// Whether code that runs for skipped text is taken to notice how that text is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum HostCode {
    /// It may, which a proof has to allow for.
    Watches,
    /// It does not. Every difference that is left shows in the tokens, so this finds witnesses.
    Ignored,
}

pub(super) struct Marked<'m, 'a> {
    lexers: &'m Lexers<'a>,
    tokens: &'m mut Tokens<'a>,
    code: HostCode,
    guesses: IndexVec<GuessId, Guess>,
    guess_ids: HashMap<Guess, GuessId>,
    states: Interner<StateId, GuessId>,
    /// A label stands for a set of outcomes.
    outcomes: Interner<Label>,
    labels: IndexVec<StateId, Label>,
}

impl<'m, 'a> Marked<'m, 'a> {
    pub(super) fn new(lexers: &'m Lexers<'a>, tokens: &'m mut Tokens<'a>, code: HostCode) -> Self {
        Self {
            lexers,
            tokens,
            code,
            guesses: IndexVec::new(),
            guess_ids: HashMap::new(),
            states: Interner::default(),
            outcomes: Interner::default(),
            labels: IndexVec::new(),
        }
    }

    pub(super) fn start(
        &mut self,
        side: usize,
        mode: ModeId,
        line_start: bool,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let guess = Guess {
            phase: Phase::Between { side },
            modes: vec![mode],
            line_start,
            ended: Vec::new(),
            closed: false,
        };
        self.state(vec![guess], budget)
    }

    /// The state of the lexer in which a guess begins its next match.
    fn begin_match(
        &mut self,
        side: usize,
        guess: &Guess,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let mode = guess.modes[guess.modes.len() - 1];
        let entries = self.lexers.entries(side, mode, guess.line_start);
        self.tokens.start(&entries, budget)
    }

    /// Whether any rule that may still match in this state skips its text.
    fn may_skip(&self, state: StateId) -> bool {
        self.tokens
            .keys(state)
            .any(|key| self.lexers.keys.action(key).emit == Emit::Skip)
    }

    /// The modes after a match, if nothing of that match can be seen.
    fn after_skipping(&self, key: Key, modes: &[ModeId]) -> Option<Vec<ModeId>> {
        let lexers = self.lexers;
        let effect = lexers.keys.effect(key);
        let runs_code =
            effect.action.code != 0 || lexers.sides.iter().any(|side| side.sees_every_match);
        let is_watched = runs_code && self.code == HostCode::Watches;
        if effect.action.emit != Emit::Skip || effect.has_trailing_context || is_watched {
            return None;
        }
        let mut modes = modes.to_vec();
        for step in &effect.action.moves {
            if let Move::Pop | Move::Set(_) = step {
                modes.pop();
            }
            if let Move::Push(name) | Move::Set(name) = step {
                modes.push(lexers.mode(name)?);
            }
            // What lies below the first mode is not known.
            if modes.is_empty() {
                return None;
            }
        }
        (modes.len() <= MAX_MODES).then_some(modes)
    }

    /// The ways in which a guess's match can end in this state: the rule that wins, and the guess
    /// from there on.
    fn endings(
        &mut self,
        guess: &Guess,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Vec<(Key, Guess)>, Exhausted> {
        let mut endings = Vec::new();
        if let Some(key) = self.tokens.winner(state) {
            let mut next = guess.clone();
            next.ended.push(state);
            endings.push((key, next));
        }
        if let Some(key) = self.winner_at_end(state, budget)? {
            let mut next = guess.clone();
            next.closed = true;
            endings.push((key, next));
        }
        Ok(endings)
    }

    /// The rule that matches by taking the end of the input.
    fn winner_at_end(
        &mut self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Option<Key>, Exhausted> {
        let Some(end) = self.lexers.end else {
            return Ok(None);
        };
        let state = self.tokens.step(state, end, budget)?;
        Ok(self.tokens.winner(state))
    }

    /// The state of these guesses, and of those that they turn into without input.
    fn state(&mut self, guesses: Vec<Guess>, budget: &mut Budget) -> Result<StateId, Exhausted> {
        let members = self.closure(guesses, budget)?;
        let mut outcomes = Vec::new();
        for &member in &members {
            outcomes.extend(self.outcome(member, budget)?);
        }
        outcomes.sort();
        outcomes.dedup();
        let (label, _) = self.outcomes.intern(&outcomes.join(&SEPARATOR), budget)?;
        let (state, is_new) = self.states.intern(&members, budget)?;
        if is_new {
            self.labels.push(label);
        }
        Ok(state)
    }

    /// These guesses and all that they turn into without input, but for the hopeless ones. Sorted.
    fn closure(
        &mut self,
        mut todo: Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<Vec<GuessId>, Exhausted> {
        let mut members = Vec::new();
        let mut seen = HashSet::new();
        while let Some(mut guess) = todo.pop() {
            budget.spend(64)?;
            guess.ended.sort_unstable();
            guess.ended.dedup();
            let id = *self
                .guess_ids
                .entry_ref(&guess)
                .or_insert_with(|| self.guesses.push(guess.clone()));
            if !seen.insert(id) {
                continue;
            }
            match guess.phase {
                Phase::Between { side } if !guess.closed => {
                    let state = self.begin_match(side, &guess, budget)?;
                    guess.phase = Phase::Skipping { side, state };
                    todo.push(guess);
                }
                Phase::Skipping { state, .. } if !self.may_skip(state) => continue,
                Phase::Skipping { side, state } => {
                    for (key, mut next) in self.endings(&guess, state, budget)? {
                        if let Some(modes) = self.after_skipping(key, &next.modes) {
                            next.phase = Phase::Between { side };
                            next.modes = modes;
                            todo.push(next);
                        }
                    }
                }
                Phase::Token(StateId::DEAD) => continue,
                _ => {}
            }
            members.push(id);
        }
        members.sort_unstable();
        Ok(members)
    }

    /// What a guess shows if the input ends here, or nothing if it is wrong in that case.
    fn outcome(
        &mut self,
        guess: GuessId,
        budget: &mut Budget,
    ) -> Result<Option<Outcome>, Exhausted> {
        let guess = self.guesses[guess].clone();
        for state in guess.ended {
            // An earlier match would have gone on to take the end of the input.
            if self.winner_at_end(state, budget)?.is_some() {
                return Ok(None);
            }
        }
        match guess.phase {
            Phase::Between { side } => {
                let label = self.lexers.final_label(side, &guess.modes);
                Ok(Some(vec![NO_TOKEN, label.raw()]))
            }
            Phase::After(label) => {
                let modes = guess.modes.iter().map(|mode| mode.raw());
                Ok(Some(
                    [TOKEN, label.raw()].into_iter().chain(modes).collect(),
                ))
            }
            Phase::Skipping { .. } | Phase::Token(_) => Ok(None),
        }
    }

    /// What a guess becomes after a letter of the lexers, unless that proves it wrong.
    fn after_letter(
        &mut self,
        guess: &Guess,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<Option<Guess>, Exhausted> {
        let is_note = self.tokens.is_note(letter);
        // The end of the input is no letter here. `endings` and `outcome` look ahead to it.
        if Some(letter) == self.lexers.end || (guess.closed && !is_note) {
            return Ok(None);
        }
        let mut ended = Vec::new();
        for &state in &guess.ended {
            let next = self.tokens.step(state, letter, budget)?;
            // After a note, a match that has just ended is still there, and is no longer than it
            // was.
            let is_same_match = is_note && self.tokens.winner(state).is_some();
            if self.tokens.winner(next).is_some() && !is_same_match {
                return Ok(None);
            }
            if next != StateId::DEAD {
                ended.push(next);
            }
        }
        let mut phase = guess.phase;
        match &mut phase {
            // Its closure has a guess that has begun the next match.
            Phase::Between { .. } if !guess.closed => return Ok(None),
            Phase::Skipping { state, .. } | Phase::Token(state) => {
                *state = self.tokens.step(*state, letter, budget)?;
            }
            Phase::Between { .. } | Phase::After(_) => {}
        }
        let line_start = if is_note {
            guess.line_start
        } else {
            Some(letter) == self.lexers.newline
        };
        Ok(Some(Guess {
            phase,
            modes: guess.modes.clone(),
            line_start,
            ended,
            closed: guess.closed,
        }))
    }

    /// What guesses become after a mark. The first mark begins the visible match, and the second
    /// ends it.
    fn after_mark(
        &mut self,
        guesses: Vec<Guess>,
        budget: &mut Budget,
    ) -> Result<Vec<Guess>, Exhausted> {
        let mut marked = Vec::new();
        for mut guess in guesses {
            match guess.phase {
                Phase::Between { side } if !guess.closed => {
                    guess.phase = Phase::Token(self.begin_match(side, &guess, budget)?);
                    marked.push(guess);
                }
                Phase::Token(state) => {
                    for (key, mut next) in self.endings(&guess, state, budget)? {
                        let is_visible = self.after_skipping(key, &next.modes).is_none();
                        if is_visible {
                            next.phase = Phase::After(self.lexers.keys.labels[key]);
                            marked.push(next);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(marked)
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
        let members = self.states.get(state).iter();
        let guesses: Vec<Guess> = members.map(|&id| self.guesses[id].clone()).collect();
        budget.allocate(200 * guesses.len())?;

        // Neighbouring letters often lead to the same guesses, which saves a closure.
        let mut previous: Option<(Vec<Guess>, StateId)> = None;
        for letter in Letter::all(self.tokens.letters()) {
            budget.spend(16 * guesses.len())?;
            let mut moved = Vec::new();
            for guess in &guesses {
                moved.extend(self.after_letter(guess, letter, budget)?);
            }
            if let Some((same, target)) = &previous
                && *same == moved
            {
                row.push(*target);
            } else {
                let target = self.state(moved.clone(), budget)?;
                row.push(target);
                previous = Some((moved, target));
            }
        }
        let marked = self.after_mark(guesses, budget)?;
        row.push(self.state(marked, budget)?);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.labels[state]
    }
}
