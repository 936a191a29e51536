//! JFLAP's two XML formats: that of versions 4 to 7, and that of version 8.

mod grammar;
mod label;
mod plain;
mod unread;
mod v7;
mod v8;
mod write;
mod xml;

use hashbrown::HashMap;
pub(super) use write::write;
use xml::{Document, Element};

use super::Labels;
use super::residue::Residue;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::text::quote;

pub(super) fn read(text: &str, labels: Labels) -> Result<Automaton> {
    let document = Document::parse(text)?;
    let root = document.root();
    if root.name() != "structure" {
        return Err(root.error(format!(
            "this is not a JFLAP file: its root is <{}>, not <structure>",
            root.name()
        )));
    }
    let automaton = if root.attribute("type")?.is_some() {
        v8::read(root, labels)
    } else {
        v7::read(root, labels)
    }?;
    let mut residue = Residue::new(text);
    unread::note_unread(root, &mut residue);
    Ok(residue.attach_to(automaton))
}

/// The refusal of a kind of structure that JFLAP has and that is not regular.
fn not_regular(kind: &str) -> Error {
    let what = match kind {
        "pda" => "a pushdown automaton (PDA)".to_owned(),
        "turing" | "turingbb" | "block_tm" => "a Turing machine".to_owned(),
        "lsystem" => "an L-system".to_owned(),
        _ => format!("a JFLAP structure of type {}", quote(kind)),
    };
    Error::unsupported(format!("this is {what}, not a finite automaton"))
        .with_help("samelang reads finite automata, regular expressions, linear grammars, and Mealy and Moore machines")
}

/// The states of a file, by the ids that its transitions use.
#[derive(Default)]
struct States {
    builder: Builder,
    by_id: HashMap<i64, State>,
}

/// JFLAP takes any id that is not an integer for -1.
fn parse_id(id: &str) -> i64 {
    id.trim().parse().unwrap_or(-1)
}

impl States {
    fn add(&mut self, element: Element, id: &str, name: Option<&str>) -> Result<State> {
        let state = match name.filter(|name| !name.is_empty()) {
            Some(name) => self.builder.new_state(name),
            None => self.builder.new_state(&format!("q{}", parse_id(id))),
        };
        match self.by_id.insert(parse_id(id), state) {
            Some(_) => Err(element.error(format!("two states have the id {}", quote(id)))),
            None => Ok(state),
        }
    }

    fn find(&self, element: Element, id: &str) -> Result<State> {
        let unknown = || element.error(format!("there is no state with the id {}", quote(id)));
        self.by_id.get(&parse_id(id)).copied().ok_or_else(unknown)
    }

    /// Places a state at the `x` and `y` children of `point`.
    fn place(&mut self, state: State, point: Element) {
        if let [Some(x), Some(y)] = ["x", "y"].map(|axis| point.value(axis).trim().parse().ok()) {
            self.builder.place(state, x, y);
        }
    }

    fn build(self) -> Result<Automaton> {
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
