//! What the readers of both versions share: the states by id, and the refusal of other structures.

use hashbrown::HashMap;

use super::xml::Element;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::text::quote;

/// An automaton that is being read, with its states by the ids that the file's transitions use.
#[derive(Default)]
pub(super) struct States {
    pub(super) builder: Builder,
    by_id: HashMap<i64, State>,
}

/// JFLAP takes any id that is not an integer for -1.
pub(super) fn parse_id(id: &str) -> i64 {
    id.trim().parse().unwrap_or(-1)
}

impl States {
    /// Adds the state that `element` declares.
    pub(super) fn add(&mut self, element: Element, id: &str, name: Option<&str>) -> Result<State> {
        let number = parse_id(id);
        let state = match name {
            None | Some("") => self.builder.new_state(&format!("q{number}")),
            Some(name) => self.builder.new_state(name),
        };
        if self.by_id.insert(number, state).is_some() {
            return Err(element.error(format!("two states have the id {}", quote(id))));
        }
        Ok(state)
    }

    /// The state with an id. An error points at `element`.
    pub(super) fn find(&self, element: Element, id: &str) -> Result<State> {
        match self.by_id.get(&parse_id(id)) {
            Some(&state) => Ok(state),
            None => Err(element.error(format!("there is no state with the id {}", quote(id)))),
        }
    }

    /// Places a state at the `x` and `y` children of `point`.
    pub(super) fn place(&mut self, state: State, point: Element) {
        let x = point.child_text("x").trim().parse();
        let y = point.child_text("y").trim().parse();
        if let (Ok(x), Ok(y)) = (x, y) {
            self.builder.place(state, x, y);
        }
    }

    pub(super) fn build(self) -> Result<Automaton> {
        if self.by_id.is_empty() {
            return Err(Error::syntax(
                "the automaton has no states, and so no start state",
            ));
        }
        if !self.builder.has_start() {
            return Err(Error::syntax("there is no start state")
                .with_help("in JFLAP, right-click a state and choose Initial"));
        }
        self.builder.build()
    }
}

/// The refusal of a kind of structure that JFLAP has and that is not regular.
pub(super) fn not_regular(kind: &str) -> Error {
    let what = match kind {
        "pda" => "a pushdown automaton (PDA)".to_owned(),
        "turing" | "turingbb" | "block_tm" => "a Turing machine".to_owned(),
        "lsystem" => "an L-system".to_owned(),
        _ => format!("a JFLAP structure of type {}", quote(kind)),
    };
    Error::unsupported(format!("this is {what}, not a finite automaton")).with_help(
        "samelang reads finite automata, regular expressions, linear grammars, and Mealy and \
         Moore machines",
    )
}
