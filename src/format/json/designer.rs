//! What Evan Wallace's FSM designer keeps in the browser. Its labels are free text, read here as
//! lists with commas.

use serde::Deserialize;

use super::source::Source;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::symbols::{doubt, is_one_of};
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
    /// Nodes go by their position in the list.
    node: Option<usize>,
    node_a: Option<usize>,
    node_b: Option<usize>,
    #[serde(default)]
    text: String,
}

pub(super) fn read(source: Source) -> Result<Automaton> {
    let (file, unread) = source.parse_with_unread::<File>(&HARMLESS)?;
    let mut builder = Builder::new();
    unread.warn(&mut builder);
    let mut states = Vec::new();
    for (index, node) in file.nodes.iter().enumerate() {
        let state = match node.text.trim() {
            "" => builder.new_state(&format!("node {index}")),
            name => builder.new_state(name),
        };
        builder.place(state, node.x, node.y);
        if node.is_accept_state {
            builder.accept(state);
        }
        states.push(state);
    }
    let state = |node: usize| match states.get(node) {
        Some(&state) => Ok(state),
        None => Err(Error::syntax(format!(
            "a link names node {node}, which is not there"
        ))),
    };
    for link in &file.links {
        let label = &link.text;
        match (link.r#type.as_str(), link.node, link.node_a, link.node_b) {
            ("Link", None, Some(from), Some(to)) => {
                add_edges(&mut builder, state(from)?, label, state(to)?)?
            }
            ("SelfLink", Some(node), None, None) => {
                add_edges(&mut builder, state(node)?, label, state(node)?)?
            }
            ("StartLink", Some(node), None, None) => add_start(&mut builder, label, state(node)?),
            _ => {
                let message = "a link must be a Link with \"nodeA\" and \"nodeB\", or a SelfLink \
                               or a StartLink with \"node\"";
                return Err(source.explain_guess(Error::syntax(message)));
            }
        }
    }
    builder.build()
}

fn add_start(builder: &mut Builder, label: &str, start: State) {
    builder.start(start);
    if !is_one_of(label.trim(), &["", "start"]) {
        let label = quote(label);
        builder.warn(format!("the label {label} of a start arrow was ignored"));
    }
}

/// Adds an edge for each item of a label.
fn add_edges(builder: &mut Builder, from: State, label: &str, to: State) -> Result<()> {
    for item in label.split(',').map(str::trim) {
        if item.is_empty() {
            let message = format!(
                "the label {} from {} to {} is missing a symbol",
                quote(label),
                quote(builder.name(from)),
                quote(builder.name(to))
            );
            return Err(Error::syntax(message).with_help("write \\epsilon for an empty move"));
        }
        if matches!(item, "\\epsilon" | "\\lambda" | "ε" | "λ") {
            builder.empty_move(from, to);
            continue;
        }
        let word = Word::from(item);
        if word.len() > 1 {
            let item = quote(item);
            let length = word.len();
            builder.warn(format!(
                "the label {item} was read as a word of {length} symbols"
            ));
        } else if let Some(doubt) = doubt(item) {
            builder.warn(doubt);
        }
        builder.word(from, word.symbols(), None, to);
    }
    Ok(())
}
