//! What Evan Wallace's FSM designer keeps in the browser. Its labels are free text, read here as
//! lists with commas.

use serde::Deserialize;

use super::parse::Source;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::symbols::doubt;
use crate::text::quote;

/// The keys that only bend a link.
const HARMLESS: [&str; 6] = [
    "links.anchorAngle",
    "links.deltaX",
    "links.deltaY",
    "links.lineAngleAdjust",
    "links.parallelPart",
    "links.perpendicularPart",
];

#[derive(Deserialize)]
struct File {
    nodes: Vec<Node>,
    links: Vec<Link>,
}

#[derive(Deserialize)]
#[serde(
    rename_all = "camelCase",
    expecting = "a node, with \"x\", \"y\" and \"text\""
)]
struct Node {
    x: f64,
    y: f64,
    #[serde(default)]
    text: String,
    #[serde(default)]
    is_accept_state: bool,
}

#[derive(Deserialize)]
#[serde(
    rename_all = "camelCase",
    expecting = "a link, with \"type\" and \"text\""
)]
struct Link {
    r#type: String,
    node: Option<usize>,
    node_a: Option<usize>,
    node_b: Option<usize>,
    #[serde(default)]
    text: String,
}

pub(super) fn read(source: Source) -> Result<Automaton> {
    let (file, unread) = source.parse_all::<File>(&HARMLESS)?;
    let mut builder = Builder::new();
    unread.warn(&mut builder);
    let mut states = Vec::new();
    for (index, node) in file.nodes.iter().enumerate() {
        let name = if node.text.trim().is_empty() {
            &format!("node {index}")
        } else {
            node.text.trim()
        };
        let state = builder.new_state(name);
        builder.place(state, node.x, node.y);
        if node.is_accept_state {
            builder.accept(state);
        }
        states.push(state);
    }
    let state = |node: usize| {
        states
            .get(node)
            .copied()
            .ok_or_else(|| Error::syntax(format!("a link names node {node}, which is not there")))
    };
    for Link {
        r#type,
        node,
        node_a,
        node_b,
        text,
    } in &file.links
    {
        match (r#type.as_str(), *node, *node_a, *node_b) {
            ("Link", None, Some(from), Some(to)) => {
                join(&mut builder, state(from)?, text, state(to)?)?
            }
            ("SelfLink", Some(node), None, None) => {
                join(&mut builder, state(node)?, text, state(node)?)?
            }
            ("StartLink", Some(node), None, None) => {
                builder.start(state(node)?);
                if !text.trim().is_empty() && !text.trim().eq_ignore_ascii_case("start") {
                    builder.warn(format!(
                        "the label {} of a start arrow was ignored",
                        quote(text)
                    ));
                }
            }
            _ => {
                let cause = "a link must be a Link with \"nodeA\" and \"nodeB\", or a SelfLink or a StartLink with \"node\"";
                return Err(source.misfit(Error::syntax(cause)));
            }
        }
    }
    builder.build()
}

fn join(builder: &mut Builder, from: State, label: &str, to: State) -> Result<()> {
    for item in label.split(',').map(str::trim) {
        if item.is_empty() {
            let (from, to) = (quote(builder.name(from)), quote(builder.name(to)));
            let cause = format!(
                "the label {} from {from} to {to} is missing a symbol",
                quote(label)
            );
            return Err(Error::syntax(cause).with_help("write \\epsilon for an empty move"));
        }
        let word = Word::from(if matches!(item, "\\epsilon" | "\\lambda" | "ε" | "λ") {
            ""
        } else {
            item
        });
        if word.len() > 1 {
            builder.warn(format!(
                "the label {} was read as a word of {} symbols",
                quote(item),
                word.len()
            ));
        } else if let Some(doubt) = doubt(item).filter(|_| word.len() == 1) {
            builder.warn(doubt);
        }
        builder.word(from, word.symbols(), None, to);
    }
    Ok(())
}
