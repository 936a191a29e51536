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
pub(super) fn guess_kind(
    text: &str,
    nodes: &[&Node],
    edges: &[&Edge],
    slash: &str,
    residue: &mut Residue,
) -> Result<Kind> {
    refuse_probabilities(text, edges)?;
    let mealy_edge = edges.iter().find(|edge| edge.mealy_parts(slash).is_some());
    let (kind, reason) = if nodes.iter().any(|node| node.is_accepting()) {
        check_outputs_of_acceptor(text, nodes, residue)?;
        (Kind::Acceptor, "a state is accepting")
    } else if nodes.iter().any(|node| has_output(node)) {
        (Kind::Moore, "the states have outputs")
    } else if mealy_edge.is_some() {
        return Ok(Kind::Mealy);
    } else {
        return Ok(Kind::Acceptor);
    };
    if let Some(edge) = mealy_edge {
        let note = format!(
            "{} was read as an input without an output, since {reason}; `samelang=mealy;` changes \
             that",
            quote(&edge.label())
        );
        residue.note(edge.offset, note);
    }
    Ok(kind)
}

fn has_output(node: &Node) -> bool {
    node.name_and_output().is_some()
}

/// Refuses or notes the nodes that look like Moore states in a drawing with an accepting state.
fn check_outputs_of_acceptor(text: &str, nodes: &[&Node], residue: &mut Residue) -> Result<()> {
    let with_output: Vec<&Node> = nodes
        .iter()
        .copied()
        .filter(|node| has_output(node))
        .collect();
    let Some(first) = with_output.first() else {
        return Ok(());
    };
    let record = with_output.iter().find(|node| node.is_record());
    if record.is_some() || with_output.len() == nodes.len() {
        let message = "the states have outputs, but one is also drawn as accepting";
        let help = "say which to compare, with `samelang=moore;` or `samelang=acceptor;` inside \
                    the graph";
        let offset = record.unwrap_or(first).offset;
        return Err(Error::unsupported(message).at(text, offset).with_help(help));
    }
    // A slash in a few names may only join the names of merged states.
    let label = quote(&first.label());
    let note = format!("{label} was read as a name without an output, since a state is accepting");
    residue.note(first.offset, note);
    Ok(())
}

/// Refuses a Markov chain, a decision process or a stochastic Mealy machine, in which every edge
/// has a probability.
fn refuse_probabilities(text: &str, edges: &[&Edge]) -> Result<()> {
    let mut first_fraction = None;
    for edge in edges {
        let label = edge.label();
        // A sure step may be written with a bare 1.
        let is_sure = label == "1" || label.ends_with(":1");
        if ends_in_probability(&label) && !has_numeric_output(&label) {
            first_fraction.get_or_insert(edge);
        } else if !is_sure {
            return Ok(());
        }
    }
    let Some(edge) = first_fraction else {
        return Ok(());
    };
    let message = format!(
        "this model has probabilities, as in {}, which samelang does not compare",
        quote(&edge.label())
    );
    let help = "if the numbers are part of the symbols, put `samelang=acceptor;`, `moore` or \
                `mealy` inside the graph";
    Err(Error::unsupported(message)
        .at(text, edge.offset)
        .with_help(help))
}

/// Whether all that follows the label's slash is a number, which is then a Mealy machine's output.
fn has_numeric_output(label: &str) -> bool {
    label
        .rsplit_once('/')
        .is_some_and(|(_, output)| output.trim().trim_end_matches('%').parse::<f64>().is_ok())
}
