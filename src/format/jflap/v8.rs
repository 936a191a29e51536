//! The files of JFLAP 8, in which every part is a `<structure>` with a `type`.

use hashbrown::HashMap;

use super::grammar::{self, Item, Production};
use super::label::{Spelling, Transition};
use super::states::{States, not_regular};
use super::xml::{Element, Usage};
use crate::automaton::{Automaton, Kind, State};
use crate::error::Result;
use crate::format::expression::{self, Syntax};
use crate::format::options::{Labels, ReadOptions};

pub(super) fn read(root: Element, options: &ReadOptions) -> Result<Automaton> {
    let labels = options.labels;
    for body in root.find_all("structure") {
        match body.attribute("type")?.as_deref().unwrap_or_default() {
            // These only wrap the machine, and hold its layout.
            "editor_panel" | "transition_graph" => {}
            "fsa" => return read_machine(root, body, Kind::Acceptor, labels),
            "mealy_machine" => return read_machine(root, body, Kind::Mealy, labels),
            "moore_machine" => return read_machine(root, body, Kind::Moore, labels),
            "regex" => return read_expression(body, options),
            "grammar" => return read_grammar(body),
            other => return Err(not_regular(other)),
        }
    }
    Err(root.error("the file holds no automaton"))
}

/// The elements called `name` inside the part `<structure type="part_type">` of `body`.
fn in_part<'a>(
    body: Element<'a>,
    part_type: &'a str,
    name: &'a str,
) -> impl Iterator<Item = Element<'a>> {
    let is_the_part = move |child: &Element| {
        child.name() == "structure"
            && matches!(child.attribute("type"), Ok(Some(own)) if own == part_type)
    };
    body.peek_children()
        .filter(is_the_part)
        .flat_map(move |part| part.used(Usage::Presence).find_all(name))
}

/// The text of a part that holds one value, in any of the places where files have it.
fn single_value<'a>(body: Element<'a>, part_type: &'a str) -> &'a str {
    let mut holders = in_part(body, part_type, "value")
        .chain(in_part(body, part_type, part_type))
        .chain(in_part(body, part_type, "symbol"))
        .chain(body.children(part_type))
        .chain(in_part(body, part_type, "structure"));
    holders.next().map_or("", |holder| holder.text().trim())
}

/// The symbols of a part that is an alphabet.
fn alphabet<'a>(body: Element<'a>, part_type: &'a str) -> Vec<&'a str> {
    in_part(body, part_type, "symbol")
        .map(|symbol| symbol.text().trim())
        .filter(|symbol| !symbol.is_empty())
        .collect()
}

/// Keeps an alphabet that makes no difference out of the residue.
fn skip_alphabet(body: Element, part_type: &str) {
    alphabet(body, part_type);
}

/// The state that the `<id>` child of `element` names.
fn find_state(states: &States, element: Element) -> Result<State> {
    states.find(element, element.required_child("id")?.text())
}

fn read_expression(body: Element, options: &ReadOptions) -> Result<Automaton> {
    // An expression's language does not depend on the symbols that it leaves out.
    skip_alphabet(body, "input_alph");
    let source = single_value(body, "exp").replace(' ', "");
    expression::read(&source, Syntax::Jflap, options)
}

fn read_machine(root: Element, body: Element, kind: Kind, labels: Labels) -> Result<Automaton> {
    let mut states = read_states(body)?;
    for element in root.find_all("state_point") {
        let state = states.find(element, element.child_text("state"));
        if let (Ok(state), Some(point)) = (state, element.child("point")) {
            states.place(state, point);
        }
    }
    let outputs = read_outputs(body, kind, &mut states)?;
    // The outputs that a machine could give make no difference to those that it does.
    skip_alphabet(body, "output_alph");
    if kind == Kind::Mealy {
        states.builder.mealy();
    }
    let mut long_symbols = Vec::new();
    for symbol in alphabet(body, "input_alph") {
        states.builder.symbol(symbol);
        if symbol.chars().count() > 1 {
            long_symbols.push(symbol);
        }
    }
    for element in in_part(body, "transition_set", "fsa_trans") {
        let from = find_state(&states, element.required_child("from")?)?;
        let to = find_state(&states, element.required_child("to")?)?;
        let label = element.child_text("input");
        let output = match kind {
            Kind::Mealy => Some(outputs.get(&(from, label)).copied().unwrap_or_default()),
            Kind::Acceptor | Kind::Moore => None,
        };
        let transition = Transition {
            from,
            to,
            label,
            output,
        };
        transition.add(
            &mut states.builder,
            Spelling::Declared(&long_symbols),
            labels,
        )?;
    }
    states.build()
}

fn read_states(body: Element) -> Result<States> {
    let mut states = States::default();
    for element in in_part(body, "state_set", "state") {
        let id = element.required_child("id")?.text();
        states.add(element, id, Some(element.child_text("name")))?;
    }
    for element in in_part(body, "start_state", "state") {
        if element.child("id").is_some() {
            let state = find_state(&states, element)?;
            states.builder.start(state);
        }
    }
    for element in in_part(body, "final_states", "state") {
        let state = find_state(&states, element)?;
        states.builder.accept(state);
    }
    Ok(states)
}

/// Gives a Moore machine's states their outputs. Returns a Mealy machine's, by state and input.
fn read_outputs<'a>(
    body: Element<'a>,
    kind: Kind,
    states: &mut States,
) -> Result<HashMap<(State, &'a str), &'a str>> {
    let mut outputs = HashMap::new();
    for element in in_part(body, "output_set", "output_func") {
        let state = find_state(states, element.required_child("state")?)?;
        let output = element.child_text("output");
        if kind == Kind::Moore {
            states.builder.state_output(state, output);
            continue;
        }
        let earlier = outputs.insert((state, element.child_text("input")), output);
        if earlier.is_some_and(|earlier| earlier != output) {
            return Err(element.error("this state has a second output for the same input"));
        }
    }
    Ok(outputs)
}

fn read_grammar(body: Element) -> Result<Automaton> {
    let variables = alphabet(body, "variable_alph");
    let mut names = variables.clone();
    names.extend(alphabet(body, "terminal_alph"));
    let items = |side: &str| {
        let mut items = Vec::new();
        for symbol in Spelling::Declared(&names).symbols(side) {
            let name = symbol.to_string();
            if variables.contains(&name.as_str()) {
                items.push(Item::Variable(name));
            } else {
                items.push(Item::Terminal(symbol));
            }
        }
        items
    };
    let start = Some(single_value(body, "start_var")).filter(|start| !start.is_empty());
    let mut productions = Vec::new();
    for element in in_part(body, "production_set", "production") {
        productions.push(Production {
            element,
            left: items(element.child_text("lhs")),
            right: items(element.child_text("rhs")),
        });
    }
    grammar::read(&productions, start)
}
