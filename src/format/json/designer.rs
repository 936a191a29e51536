//! What Evan Wallace's FSM designer keeps in the browser. Its labels are free text, read here as lists with commas.

use serde::Deserialize;

use super::parse;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::text::quote;

#[derive(Deserialize)]
struct File {
    nodes: Vec<Node>,
    links: Vec<Link>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    x: f64,
    y: f64,
    #[serde(default)]
    text: String,
    #[serde(default)]
    is_accept_state: bool,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all_fields = "camelCase")]
enum Link {
    #[serde(rename = "Link")]
    Between { node_a: usize, node_b: usize, text: String },
    #[serde(rename = "SelfLink")]
    Loop { node: usize, text: String },
    #[serde(rename = "StartLink")]
    Start { node: usize },
}

pub(super) fn read(text: &str) -> Result<Automaton> {
    let file: File = parse(text)?;
    let mut builder = Builder::new();
    let mut states = Vec::new();
    for (index, node) in file.nodes.iter().enumerate() {
        let name = if node.text.trim().is_empty() { &format!("node {index}") } else { node.text.trim() };
        let state = builder.new_state(name);
        builder.place(state, node.x, node.y);
        if node.is_accept_state {
            builder.accept(state);
        }
        states.push(state);
    }
    let state = |node: usize| {
        states.get(node).copied().ok_or_else(|| Error::syntax(format!("a link names node {node}, which is not there")))
    };
    for link in &file.links {
        match link {
            Link::Between { node_a, node_b, text } => join(&mut builder, state(*node_a)?, text, state(*node_b)?)?,
            Link::Loop { node, text } => join(&mut builder, state(*node)?, text, state(*node)?)?,
            Link::Start { node } => _ = builder.start(state(*node)?),
        }
    }
    builder.build()
}

fn join(builder: &mut Builder, from: State, label: &str, to: State) -> Result<()> {
    for item in label.split(',').map(str::trim) {
        if item.is_empty() {
            let (from, to) = (quote(builder.name(from)), quote(builder.name(to)));
            let cause = format!("the label {} from {from} to {to} is missing a symbol", quote(label));
            return Err(Error::syntax(cause).with_help("write \\epsilon for an empty move"));
        }
        let word = Word::from(if matches!(item, "\\epsilon" | "\\lambda" | "ε" | "λ") { "" } else { item });
        if word.len() > 1 {
            builder.warn(format!("the label {} was read as a word of {} symbols", quote(item), word.len()));
        }
        builder.word(from, word.symbols(), None, to);
    }
    Ok(())
}
