//! The files of JFLAP 4 to 7.

use super::grammar::{self, Item, Production};
use super::label::{Spelling, Transition};
use super::xml::Element;
use super::{States, not_regular, parse_id};
use crate::automaton::{Automaton, Kind};
use crate::error::Result;
use crate::format::{Labels, expression};

pub(super) fn read(root: Element, labels: Labels) -> Result<Automaton> {
    let kind = root
        .all("type")
        .next()
        .ok_or_else(|| root.error("this is not a JFLAP file: it has no <type>"))?;
    match kind.text().trim() {
        "fa" => machine(root, Kind::Acceptor, labels),
        "mealy" => machine(root, Kind::Mealy, labels),
        "moore" => machine(root, Kind::Moore, labels),
        "re" => expression::read(
            root.required("expression")?.text(),
            expression::Syntax::Jflap,
        ),
        "grammar" => {
            let items = |side: &str| -> Vec<Item> {
                side.chars()
                    .map(|c| {
                        if c.is_uppercase() {
                            Item::Variable(c.into())
                        } else {
                            Item::Terminal(c.into())
                        }
                    })
                    .collect()
            };
            let production = |element| Production {
                element,
                left: items(element.value("left")),
                right: items(element.value("right")),
            };
            grammar::read(
                &root
                    .children("production")
                    .map(production)
                    .collect::<Vec<_>>(),
                None,
            )
        }
        other => Err(not_regular(other)),
    }
}

fn machine(root: Element, kind: Kind, labels: Labels) -> Result<Automaton> {
    let body = root.child("automaton").unwrap_or(root);
    let (mut states, mut initial) = (States::default(), Vec::new());
    for element in body.children("state") {
        let id = element
            .attribute("id")?
            .ok_or_else(|| element.error("a state has no id"))?;
        let name = element.attribute("name")?;
        let state = states.add(
            element,
            &id,
            name.as_deref().or(element.child("name").map(Element::text)),
        )?;
        states.place(state, element);
        initial.extend(element.child("initial").map(|_| (parse_id(&id), state)));
        match kind {
            Kind::Acceptor if element.child("final").is_some() => _ = states.builder.accept(state),
            Kind::Moore => _ = states.builder.state_output(state, element.value("output")),
            _ => {}
        }
    }
    if let Some(&(_, start)) = initial.iter().max_by_key(|(id, _)| id) {
        states.builder.start(start);
        if initial.len() > 1 {
            let name = crate::text::quote(states.builder.name(start));
            states.builder.warn(format!(
                "several states are marked initial; JFLAP uses only the last, {name}"
            ));
        }
    }
    if kind == Kind::Mealy {
        states.builder.mealy();
    }
    let spelling = if kind == Kind::Acceptor {
        Spelling::CharactersAndRanges
    } else {
        Spelling::Characters
    };
    for element in body.children("transition") {
        let [from, to] = ["from", "to"].map(|end| {
            element
                .required(end)
                .and_then(|end| states.find(end, end.text()))
        });
        // A Moore machine's transitions only repeat their targets' outputs.
        let output = (kind != Kind::Acceptor)
            .then(|| element.value("transout"))
            .filter(|_| kind == Kind::Mealy);
        let transition = Transition {
            from: from?,
            to: to?,
            label: element.value("read"),
            output,
        };
        transition
            .add(&mut states.builder, spelling, labels)
            .map_err(|error| element.locate(error))?;
    }
    states.build()
}
