//! Comparing state machines that users write themselves.
//!
//! [`StateMachine`] is all that they have to implement. [`Numbered`] turns that into the tuned
//! [`Machine`] that the searches run on, by giving each state a number as it is met.

use std::cell::RefCell;
use std::hash::Hash;

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::fallback::with_fallback;
use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::{Both, Label, Machine, StateId, both};
use crate::equivalence::{Question, decide};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};
use crate::question::{Comparison, Expect, Options, Outcome, Witness};
use crate::text::quote;

/// A deterministic state machine, which [`compare_machines`] explores only as far as it must.
///
/// The methods must always give the same result for the same arguments, and two states that are
/// equal must behave alike.
///
/// ```
/// use samelang::{Options, Outcome, StateMachine, compare_machines};
///
/// /// Accepts the binary numerals of the multiples of a number.
/// struct MultiplesOf(u32);
///
/// impl StateMachine for MultiplesOf {
///     type State = u32;
///     type Input = char;
///
///     fn start(&self) -> u32 {
///         0
///     }
///
///     fn step(&self, remainder: &u32, digit: &char) -> u32 {
///         (2 * remainder + u32::from(*digit == '1')) % self.0
///     }
///
///     fn label(&self, remainder: &u32) -> Outcome {
///         (*remainder == 0).into()
///     }
/// }
///
/// let digits = ['0', '1'];
/// let result = compare_machines(&MultiplesOf(3), &MultiplesOf(6), &digits, &Options::default())?;
/// assert_eq!(result.witness.unwrap().word.text(), "11");
/// # Ok::<(), samelang::Error>(())
/// ```
pub trait StateMachine {
    /// All that the machine remembers.
    type State: Clone + Eq + Hash;

    /// What it reads. A witness shows each input as its [`Symbol`].
    type Input: Clone + Into<Symbol>;

    /// The state before any input.
    fn start(&self) -> Self::State;

    /// The state after one more input. Where there is none, return one that is never left.
    fn step(&self, state: &Self::State, input: &Self::Input) -> Self::State;

    /// What a state shows: [`Outcome::Accept`] or [`Outcome::Reject`], or an [`Outcome::Output`].
    fn label(&self, state: &Self::State) -> Outcome;
}

/// Compares two state machines on all sequences of `inputs`.
///
/// Of the options, all apply but the views and the alphabets. A machine may have infinitely many
/// states: a difference is still found, and otherwise a limit or [`Options::depth`] ends the
/// search.
///
/// It fails if two inputs have the same symbol, or if an output is met under an expectation other
/// than [`Expect::Same`].
pub fn compare_machines<L, R>(
    left: &L,
    right: &R,
    inputs: &[L::Input],
    options: &Options,
) -> Result<Comparison>
where
    L: StateMachine,
    R: StateMachine<Input = L::Input>,
{
    let (alphabet, inputs) = in_witness_order(inputs)?;
    with_fallback(options, |options| {
        let labels = Labels::default();
        let mut machine = Both(
            Numbered::new(left, &inputs, &labels),
            Numbered::new(right, &inputs, &labels),
        );
        let starts = both(START, START);
        let budget = &mut Budget::new(&options.limits);
        let mut question = Question::from(options);
        let mut finding = decide(&mut machine, starts, question, budget);

        // Only a search can tell whether there are outputs. They are no languages, so they have no
        // relation, and nothing but `same` can be expected of them.
        if !labels.outputs.borrow().is_empty() {
            if options.expect != Expect::Same {
                return Err(Error::usage(format!(
                    "the expectation {} is for languages, not for machines with outputs",
                    options.expect
                )));
            }
            if question.relation && finding.answer != Ok(None) {
                question.relation = false;
                finding = decide(&mut machine, starts, question, budget);
            }
        }
        Ok(finding.confirm(|path| {
            let left = run(left, &inputs, path);
            let right = run(right, &inputs, path);
            Witness::new(alphabet.word(path), left, right)
        }))
    })
}

/// The symbols of the inputs, and the input of each letter.
fn in_witness_order<I: Clone + Into<Symbol>>(
    inputs: &[I],
) -> Result<(Alphabet, IndexVec<Letter, &I>)> {
    let mut named: Vec<(Symbol, &I)> = Vec::new();
    for input in inputs {
        named.push((input.clone().into(), input));
    }
    named.sort_by(|one, other| one.0.cmp(&other.0));
    for [(symbol, _), (next, _)] in named.array_windows() {
        if symbol == next {
            let symbol = quote(&symbol.to_string());
            return Err(Error::usage(format!("two inputs are called {symbol}")));
        }
    }
    let (symbols, inputs): (Vec<Symbol>, Vec<&I>) = named.into_iter().unzip();
    Ok((Alphabet::new(symbols), inputs.into()))
}

/// What a machine does with a word, without any numbering in between.
fn run<M: StateMachine>(
    machine: &M,
    inputs: &IndexVec<Letter, &M::Input>,
    path: &[Letter],
) -> Outcome {
    let mut state = machine.start();
    for &letter in path {
        state = machine.step(&state, inputs[letter]);
    }
    machine.label(&state)
}

/// One numbering of outcomes for both sides.
#[derive(Default)]
struct Labels {
    outputs: RefCell<HashMap<Outcome, Label>>,
}

impl Labels {
    fn number(&self, outcome: Outcome) -> Label {
        match outcome {
            Outcome::Reject => Label::REJECT,
            Outcome::Accept => Label::ACCEPT,
            output => {
                let mut outputs = self.outputs.borrow_mut();
                let fresh = Label::new(outputs.len() + 2);
                *outputs.entry(output).or_insert(fresh)
            }
        }
    }
}

/// The number of the start in [`Numbered`].
const START: StateId = StateId::new(0);

struct Numbered<'a, M: StateMachine> {
    machine: &'a M,
    inputs: &'a IndexVec<Letter, &'a M::Input>,
    labels: &'a Labels,
    states: IndexVec<StateId, (M::State, Label)>,
    numbers: HashMap<M::State, StateId>,
}

impl<'a, M: StateMachine> Numbered<'a, M> {
    fn new(machine: &'a M, inputs: &'a IndexVec<Letter, &M::Input>, labels: &'a Labels) -> Self {
        let mut numbered = Self {
            machine,
            inputs,
            labels,
            states: IndexVec::new(),
            numbers: HashMap::new(),
        };
        numbered.add(machine.start());
        numbered
    }

    fn add(&mut self, state: M::State) -> StateId {
        let label = self.labels.number(self.machine.label(&state));
        let number = self.states.push((state.clone(), label));
        self.numbers.insert(state, number);
        number
    }
}

impl<M: StateMachine> Machine for Numbered<'_, M> {
    fn letters(&self) -> usize {
        self.inputs.len()
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        budget.spend(16 * self.inputs.len())?;
        for &input in self.inputs {
            let next = self.machine.step(&self.states[state].0, input);
            if let Some(&known) = self.numbers.get(&next) {
                row.push(known);
                continue;
            }
            budget.check_states(self.states.len() + 1)?;
            budget.allocate(2 * size_of::<M::State>() + 16)?;
            row.push(self.add(next));
        }
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.states[state].1
    }
}
