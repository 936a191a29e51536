//! Compares two DFAs of `regex-automata` through the trait `StateMachine`:
//! `cargo run --example own_machine`.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use samelang::{Options, Outcome, StateMachine, compare_machines};

/// Accepts the strings that a pattern matches as a whole.
struct Whole {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

impl Whole {
    fn new(pattern: &str) -> Result<Self, Box<dyn std::error::Error>> {
        let dfa = dense::DFA::new(&format!("(?:{pattern})$"))?;
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?;
        Ok(Self { dfa, start })
    }
}

impl StateMachine for Whole {
    type State = StateID;
    type Input = char;

    fn start(&self) -> StateID {
        self.start
    }

    fn step(&self, state: &StateID, input: &char) -> StateID {
        let mut state = *state;
        for byte in input.encode_utf8(&mut [0; 4]).bytes() {
            state = self.dfa.next_state(state, byte);
        }
        state
    }

    fn label(&self, state: &StateID) -> Outcome {
        // This DFA reports a match one step late, so it has to be told that the input has ended.
        let at_end = self.dfa.next_eoi_state(*state);
        self.dfa.is_match_state(at_end).into()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let old = Whole::new(r"[0-9]+(\.[0-9]+)?")?;
    let new = Whole::new(r"[0-9]+\.?[0-9]*")?;
    let ascii: Vec<char> = (' '..='~').collect();
    let result = compare_machines(&old, &new, &ascii, &Options::default())?;
    print!("{result}");
    Ok(())
}
