//! The search for one edit that makes a wrong automaton right.
//!
//! An edit must change what happens to each wrong word, so only those that touch the path of one
//! are tried. Each is run on the words known to matter. One that passes goes to the engine, which
//! proves it or gives one more such word.

mod candidates;
mod drawing;
mod edit;
mod simulation;

use std::ops::ControlFlow;

use super::language::Language;
use crate::alphabet::{Alphabet, Letter, Symbol, Word};
use crate::automaton::{Automaton, Both, Subsets, both};
use crate::equivalence::least_witness;
use crate::format::layout::arrows;
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;
use candidates::Candidates;
use drawing::Drawing;
use edit::Letters;
pub(super) use edit::{Edit, Transition};
use simulation::Simulation;

/// The work charged for a candidate, before any word is run on it.
const WORK_PER_CANDIDATE: usize = 4;

/// A word, and what a right answer does with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Example<W> {
    pub(super) word: W,
    pub(super) should_accept: bool,
}

/// What is to be repaired.
pub(super) struct Task<'a> {
    pub(super) answer: &'a Automaton,
    pub(super) reference: &'a Language,
    /// The symbols that an edit may use.
    pub(super) question: &'a Alphabet,
    /// Words that the answer gets wrong. There is at least one.
    pub(super) wrong: Vec<Example<&'a Word>>,
    /// Whether an edit may add nondeterminism.
    pub(super) may_add_choice: bool,
}

/// An edit after which the answer has the reference's language, if there is one. Those that add no
/// choice come first.
pub(super) fn repair(
    task: &Task<'_>,
    budget: &mut Budget,
) -> Result<Option<Edit<Word>>, Exhausted> {
    // From here on, every letter is one of this alphabet's.
    let alphabet = task.question.join(&task.answer.alphabet);
    let letter_of = |symbol: &Symbol| {
        let letter = alphabet.letter(symbol);
        letter.expect("the joined alphabet has every symbol")
    };
    let mut arrows = arrows(task.answer);
    for letter in arrows.iter_mut().flat_map(|arrow| &mut arrow.label) {
        *letter = letter_of(task.answer.alphabet.symbol(*letter));
    }
    let question: Vec<Letter> = task.question.symbols().iter().map(letter_of).collect();
    let mut examples = Vec::with_capacity(task.wrong.len());
    for wrong in &task.wrong {
        examples.push(Example {
            word: wrong.word.symbols().iter().map(letter_of).collect(),
            should_accept: wrong.should_accept,
        });
    }
    // A wrongly accepted word leaves the fewest edits to try, so one comes first if there is any.
    examples.sort_by_key(|example| example.should_accept);

    let drawing = Drawing::new(task.answer, &arrows);
    let mut search = Search {
        drawing: &drawing,
        simulation: Simulation::new(&drawing),
        reference: task.reference,
        alphabet: &alphabet,
        examples,
    };
    let candidates = search.candidates(&question, budget)?;
    let mut found = search.first_repair(&candidates, Pass::AddingNoChoice, budget)?;
    if found.is_none() && task.may_add_choice {
        found = search.first_repair(&candidates, Pass::AddingChoice, budget)?;
    }
    Ok(found.map(|edit| edit.spelled(&alphabet)))
}

/// Which of the candidates are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    AddingNoChoice,
    AddingChoice,
}

struct Search<'a> {
    drawing: &'a Drawing<'a>,
    simulation: Simulation<'a>,
    reference: &'a Language,
    alphabet: &'a Alphabet,
    /// The words known to matter. The one that last refuted an edit is first, since it tends to
    /// refute the next.
    examples: Vec<Example<Vec<Letter>>>,
}

impl<'a> Search<'a> {
    /// The edits that could change the fate of the first example. They use only the letters of
    /// `question`.
    fn candidates(
        &mut self,
        question: &'a [Letter],
        budget: &mut Budget,
    ) -> Result<Candidates<'a>, Exhausted> {
        let first = &self.examples[0];
        self.simulation.accepts(None, &first.word, budget)?;
        let reached = self.simulation.reached();
        let mut candidates = Candidates::new(
            self.drawing,
            question,
            reached,
            &first.word,
            first.should_accept,
        );
        // A transition is to blame only if every wrongly accepted word needs it, since what
        // replaces it can only add words.
        for example in self
            .examples
            .iter()
            .filter(|example| !example.should_accept)
        {
            candidates.retain_taken(|transition| {
                let removal = Some(Edit::Remove(transition));
                self.simulation.accepts(removal, &example.word, budget) != Ok(true)
            });
        }
        Ok(candidates)
    }

    fn first_repair(
        &mut self,
        candidates: &Candidates<'a>,
        pass: Pass,
        budget: &mut Budget,
    ) -> Result<Option<Edit<Letters<'a>>>, Exhausted> {
        let outcome = candidates.visit(&mut |edit| match self.is_repair(edit, pass, budget) {
            Ok(false) => ControlFlow::Continue(()),
            Ok(true) => ControlFlow::Break(Ok(edit)),
            Err(exhausted) => ControlFlow::Break(Err(exhausted)),
        });
        outcome.break_value().transpose()
    }

    /// Whether an edit belongs to this pass, and makes the answer right.
    fn is_repair(
        &mut self,
        edit: Edit<Letters<'a>>,
        pass: Pass,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        budget.spend(WORK_PER_CANDIDATE)?;
        if self.drawing.adds_choice(edit) != (pass == Pass::AddingChoice) {
            return Ok(false);
        }
        for (index, example) in self.examples.iter().enumerate() {
            if self.simulation.accepts(Some(edit), &example.word, budget)? != example.should_accept
            {
                self.examples.swap(0, index);
                return Ok(false);
            }
        }
        let Some(word) = self.least_wrong_word(edit, budget)? else {
            return Ok(true);
        };
        let should_accept = !self.simulation.accepts(Some(edit), &word, budget)?;
        self.examples.insert(
            0,
            Example {
                word,
                should_accept,
            },
        );
        Ok(false)
    }

    /// The least word that the edited answer still gets wrong.
    fn least_wrong_word(
        &self,
        edit: Edit<Letters<'a>>,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Letter>>, Exhausted> {
        let nfa = self.drawing.edited(edit, self.alphabet.len(), budget)?;
        let reference = self.reference.machine(self.alphabet);
        let mut edited = Subsets::new(&nfa);
        let starts = both(reference.start(), edited.start(&nfa.starts, budget)?);
        let mut machines = Both(reference, edited);
        least_witness(&mut machines, starts, Expect::Same, None, budget)
    }
}
