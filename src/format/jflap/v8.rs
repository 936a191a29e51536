//! The files of JFLAP 8, in which every part is a `structure` with a `type`.

use hashbrown::HashMap;

use super::grammar::{self, Item, Production};
use super::label::{Spelling, Transition};
use super::xml::{Element, Use};
use super::{States, not_regular};
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Kind};
use crate::error::Result;
use crate::format::{Labels, expression};

pub(super) fn read(root: Element, labels: Labels) -> Result<Automaton> {
    for structure in root.all("structure") {
        match structure.attribute("type")?.as_deref().unwrap_or_default() {
            "editor_panel" | "transition_graph" => {}
            "fsa" => return machine(root, structure, Kind::Acceptor, labels),
            "mealy_machine" => return machine(root, structure, Kind::Mealy, labels),
            "moore_machine" => return machine(root, structure, Kind::Moore, labels),
            "regex" => {
                // An expression's language does not depend on the symbols that it leaves out.
                declared(structure, "input_alph");
                return expression::read(
                    &value(structure, "exp").replace(' ', ""),
                    expression::Syntax::Jflap,
                );
            }
            "grammar" => return linear_grammar(structure),
            other => return Err(not_regular(other)),
        }
    }
    Err(root.error("the file holds no automaton"))
}

/// The elements with a name inside the part of a type.
fn part<'a>(whole: Element<'a>, kind: &'a str, name: &'a str) -> impl Iterator<Item = Element<'a>> {
    let is_it =
        move |part: &Element| part.attribute("type").ok().flatten().as_deref() == Some(kind);
    whole
        .peek_children()
        .filter(|part| part.name() == "structure")
        .filter(is_it)
        .flat_map(move |part| part.used(Use::Presence).all(name))
}

/// The text of a part that holds one value.
fn value<'a>(whole: Element<'a>, kind: &'a str) -> &'a str {
    let mut holders = part(whole, kind, "value")
        .chain(part(whole, kind, "symbol"))
        .chain(whole.children(kind));
    holders
        .next()
        .or_else(|| part(whole, kind, "structure").next())
        .map_or("", |holder| holder.text().trim())
}

fn declared<'a>(whole: Element<'a>, kind: &'a str) -> Vec<&'a str> {
    part(whole, kind, "symbol")
        .map(|symbol| symbol.text().trim())
        .filter(|symbol| !symbol.is_empty())
        .collect()
}

fn machine(root: Element, body: Element, kind: Kind, labels: Labels) -> Result<Automaton> {
    let mut states = States::default();
    for element in part(body, "state_set", "state") {
        states.add(
            element,
            element.required("id")?.text(),
            Some(element.value("name")),
        )?;
    }
    let find =
        |states: &States, element: Element| states.find(element, element.required("id")?.text());
    for element in
        part(body, "start_state", "state").filter(|element| element.child("id").is_some())
    {
        let state = find(&states, element)?;
        states.builder.start(state);
    }
    for element in part(body, "final_states", "state") {
        let state = find(&states, element)?;
        states.builder.accept(state);
    }
    for element in root.all("state_point") {
        if let (Ok(state), Some(point)) = (
            states.find(element, element.value("state")),
            element.child("point"),
        ) {
            states.place(state, point);
        }
    }
    let mut outputs = HashMap::new();
    for element in part(body, "output_set", "output_func") {
        let state = find(&states, element.required("state")?)?;
        match kind {
            Kind::Moore => _ = states.builder.state_output(state, element.value("output")),
            _ => {
                let (input, output) = (element.value("input"), element.value("output"));
                if outputs
                    .insert((state, input), output)
                    .is_some_and(|earlier| earlier != output)
                {
                    return Err(element.error("this state has a second output for the same input"));
                }
            }
        }
    }
    // The outputs that a machine could give make no difference to those that it does.
    declared(body, "output_alph");
    if kind == Kind::Mealy {
        states.builder.mealy();
    }
    let mut names = declared(body, "input_alph");
    names
        .iter()
        .for_each(|&name| _ = states.builder.symbol(name));
    names.retain(|name| name.chars().count() > 1);
    for element in part(body, "transition_set", "fsa_trans") {
        let (from, to) = (
            find(&states, element.required("from")?)?,
            find(&states, element.required("to")?)?,
        );
        let label = element.value("input");
        let output =
            (kind == Kind::Mealy).then(|| outputs.get(&(from, label)).copied().unwrap_or_default());
        Transition {
            from,
            to,
            label,
            output,
        }
        .add(&mut states.builder, Spelling::Declared(&names), labels)?;
    }
    states.build()
}

fn linear_grammar(body: Element) -> Result<Automaton> {
    let variables = declared(body, "variable_alph");
    let names = [variables.clone(), declared(body, "terminal_alph")].concat();
    let item = |symbol: Symbol| match symbol.to_string() {
        name if variables.contains(&name.as_str()) => Item::Variable(name),
        _ => Item::Terminal(symbol),
    };
    let items = |side: &str| {
        Spelling::Declared(&names)
            .symbols(side)
            .into_iter()
            .map(item)
            .collect()
    };
    let rules = part(body, "production_set", "production");
    let production = |element| Production {
        element,
        left: items(element.value("lhs")),
        right: items(element.value("rhs")),
    };
    let start = Some(value(body, "start_var")).filter(|start| !start.is_empty());
    grammar::read(&rules.map(production).collect::<Vec<_>>(), start)
}
