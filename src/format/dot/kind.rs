//! Whether a drawing shows an acceptor, a Moore machine or a Mealy machine. DOT does not say, and a
//! drawing may have the signs of two kinds, or of one that is none of these.

use super::graph::{Edge, Node};
use crate::automaton::Kind;
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::format::symbols::ends_in_probability;
use crate::text::quote;

/// The kind of the machine with these states and transitions. `slash` separates an input from its
/// output.
pub(super) fn kind_of(
    text: &str,
    nodes: &[&Node],
    edges: &[&Edge],
    slash: &str,
    residue: &mut Residue,
) -> Result<Kind> {
    refuse_probabilities(text, edges)?;
    let moore_nodes: Vec<&Node> = nodes
        .iter()
        .copied()
        .filter(|node| node.name_and_output().is_some())
        .collect();
    let mealy_edge = edges.iter().find(|edge| edge.with_outputs(slash).is_some());
    let kind = if nodes.iter().any(|node| node.is_accepting()) {
        Kind::Acceptor
    } else if !moore_nodes.is_empty() {
        Kind::Moore
    } else if mealy_edge.is_some() {
        Kind::Mealy
    } else {
        Kind::Acceptor
    };

    if let (Kind::Acceptor, Some(first)) = (kind, moore_nodes.first()) {
        // A slash in a few names may only join the names of merged states.
        let record = moore_nodes.iter().find(|node| node.is_record());
        if record.is_some() || moore_nodes.len() == nodes.len() {
            return Err(Error::unsupported("the states have outputs, but one is also drawn as accepting")
                .at(text, record.unwrap_or(first).offset)
                .with_help("say which to compare, with `samelang=moore;` or `samelang=acceptor;` inside the graph"));
        }
        let label = quote(&first.label());
        residue.note(
            first.offset,
            format!("{label} was read as a name without an output, since a state is accepting"),
        );
    }
    if let (Kind::Acceptor | Kind::Moore, Some(edge)) = (kind, mealy_edge) {
        let cause = if kind == Kind::Moore {
            "the states have outputs"
        } else {
            "a state is accepting"
        };
        let label = quote(&edge.label());
        residue.note(
            edge.offset,
            format!("{label} was read as an input without an output, since {cause}; `samelang=mealy;` changes that"),
        );
    }
    Ok(kind)
}

/// Refuses a Markov chain, a decision process or a stochastic Mealy machine, in which every edge
/// has a probability.
fn refuse_probabilities(text: &str, edges: &[&Edge]) -> Result<()> {
    // After a slash, a number is a Mealy machine's output. A sure step may be written with a bare
    // 1.
    let is_fraction = |label: &str| ends_in_probability(label) && !is_output(label);
    let is_sure = |label: &str| label == "1" || label.ends_with(":1");
    if !edges
        .iter()
        .map(|edge| edge.label())
        .all(|label| is_fraction(&label) || is_sure(&label))
    {
        return Ok(());
    }
    let Some(edge) = edges.iter().find(|edge| is_fraction(&edge.label())) else {
        return Ok(());
    };
    Err(Error::unsupported(format!(
        "this model has probabilities, as in {}, which samelang does not compare",
        quote(&edge.label())
    ))
    .at(text, edge.offset)
    .with_help("if the numbers are part of the symbols, put `samelang=acceptor;`, `moore` or `mealy` inside the graph"))
}

/// Whether all that follows the label's slash is a number.
fn is_output(label: &str) -> bool {
    label
        .rsplit_once('/')
        .is_some_and(|(_, output)| output.trim().trim_end_matches('%').parse::<f64>().is_ok())
}
