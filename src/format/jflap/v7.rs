//! The files of JFLAP 4 to 7.

use super::grammar::{self, Item, Production};
use super::label::{Spelling, Transition};
use super::states::{States, not_regular, parse_id};
use super::xml::Element;
use crate::automaton::{Automaton, Kind};
use crate::error::Result;
use crate::format::expression::{self, Syntax};
use crate::format::options::{Labels, ReadOptions};
use crate::text::quote;

pub(super) fn read(root: Element, options: &ReadOptions) -> Result<Automaton> {
    let labels = options.labels;
    let Some(kind) = root.find_all("type").next() else {
        return Err(root.error("this is not a JFLAP file: it has no <type>"));
    };
    match kind.text().trim() {
        "fa" => read_machine(root, Kind::Acceptor, labels),
        "mealy" => read_machine(root, Kind::Mealy, labels),
        "moore" => read_machine(root, Kind::Moore, labels),
        "re" => {
            let source = root.required_child("expression")?.text();
            expression::read(source, Syntax::Jflap, options)
        }
        "grammar" => read_grammar(root),
        other => Err(not_regular(other)),
    }
}

fn read_machine(root: Element, kind: Kind, labels: Labels) -> Result<Automaton> {
    // Older files have no <automaton> around the states.
    let body = root.child("automaton").unwrap_or(root);
    let mut states = read_states(body, kind)?;
    if kind == Kind::Mealy {
        states.builder.mealy();
    }
    let spelling = match kind {
        Kind::Acceptor => Spelling::CharactersAndRanges,
        Kind::Moore | Kind::Mealy => Spelling::Characters,
    };
    for element in body.children("transition") {
        let state_at = |end: &str| {
            let id = element.required_child(end)?;
            states.find(id, id.text())
        };
        let transition = Transition {
            from: state_at("from")?,
            to: state_at("to")?,
            label: element.child_text("read"),
            output: read_output(element, kind),
        };
        transition
            .add(&mut states.builder, spelling, labels)
            .map_err(|error| element.locate(error))?;
    }
    states.build()
}

fn read_states(body: Element, kind: Kind) -> Result<States> {
    let mut states = States::default();
    let mut initial = Vec::new();
    for element in body.children("state") {
        let Some(id) = element.attribute("id")? else {
            return Err(element.error("a state has no id"));
        };
        let name_attribute = element.attribute("name")?;
        let name_child = element.child("name").map(Element::text);
        let state = states.add(element, &id, name_attribute.as_deref().or(name_child))?;
        states.place(state, element);
        if element.child("initial").is_some() {
            initial.push((parse_id(&id), state));
        }
        if kind == Kind::Acceptor && element.child("final").is_some() {
            states.builder.accept(state);
        }
        if kind == Kind::Moore {
            states
                .builder
                .state_output(state, element.child_text("output"));
        }
    }
    if let Some(&(_, start)) = initial.iter().max_by_key(|(id, _)| id) {
        states.builder.start(start);
        if initial.len() > 1 {
            let name = quote(states.builder.name(start));
            states.builder.warn(format!(
                "several states are marked initial; JFLAP uses only the last, {name}"
            ));
        }
    }
    Ok(states)
}

fn read_output(transition: Element<'_>, kind: Kind) -> Option<&str> {
    match kind {
        Kind::Acceptor => None,
        Kind::Mealy => Some(transition.child_text("transout")),
        Kind::Moore => {
            // It only repeats the target's output. Looking it up keeps it out of the residue.
            transition.child_text("transout");
            None
        }
    }
}

fn read_grammar(root: Element) -> Result<Automaton> {
    let mut productions = Vec::new();
    for element in root.children("production") {
        productions.push(Production {
            element,
            left: element.child_text("left").chars().map(item).collect(),
            right: element.child_text("right").chars().map(item).collect(),
        });
    }
    grammar::read(&productions, None)
}

/// Each capital letter is a variable, and any other character is a terminal.
fn item(c: char) -> Item {
    if c.is_uppercase() {
        Item::Variable(c.into())
    } else {
        Item::Terminal(c.into())
    }
}
