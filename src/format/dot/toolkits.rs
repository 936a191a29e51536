//! The drawings of OpenFst's `fstdraw` and of foma. Neither has a start arrow, and each has its own
//! form of label.

use index_vec::IndexVec;

use super::graph::{Edge, Graph, NodeId};
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::att::labels::{EMPTY_LABELS, is_number, is_special, require_no_weight};
use crate::format::residue::Residue;
use crate::format::symbols;
use crate::text::quote;

#[derive(Clone, Copy)]
pub(super) enum Toolkit {
    /// The start state is bold. An edge is one transition, labelled `input:output/weight` or a part
    /// of that.
    OpenFst,
    /// The start state is 0. An edge has a list of symbols, each followed by a space or a line
    /// break.
    Foma,
}

/// What one edge reads: for each of its transitions a symbol, or `None` for an empty move.
type Inputs = Vec<Option<Symbol>>;

impl Toolkit {
    /// The toolkit that drew a graph without a start arrow, and the start node. Each gives all its
    /// graphs one name.
    pub(super) fn recognise(graph: &Graph) -> Option<(Self, NodeId)> {
        let nodes = &graph.nodes;
        if !nodes.iter().all(|node| is_number(&node.name)) {
            return None;
        }
        match graph.name.as_str() {
            "FST" => Some((Self::OpenFst, graph.only_bold_node()?)),
            "A" if nodes.iter().all(|node| node.has_style("filled")) => {
                Some((Self::Foma, nodes.position(|node| node.name == "0")?))
            }
            _ => None,
        }
    }

    pub(super) fn read(
        self,
        text: &str,
        graph: &Graph,
        start: NodeId,
        mut residue: Residue,
    ) -> Result<Automaton> {
        let mut builder = Builder::new();
        let mut states: IndexVec<NodeId, State> = IndexVec::new();
        for node in &graph.nodes {
            let label = node.label();
            let name = without_weight(&label).map_err(|error| error.at(text, node.offset))?;
            let state = builder.new_state(name);
            if node.is_accepting() {
                builder.accept(state);
            }
            states.push(state);
        }
        builder.start(states[start]);
        let inputs_by_edge = match self {
            Self::OpenFst => openfst_inputs(text, &graph.edges, &mut residue)?,
            Self::Foma => foma_inputs(text, &graph.edges)?,
        };
        for (edge, inputs) in graph.edges.iter().zip(inputs_by_edge) {
            if inputs.is_empty() {
                return Err(Error::syntax("this edge has no label").at(text, edge.offset));
            }
            for input in inputs {
                builder.word(states[edge.from], input.as_slice(), None, states[edge.to]);
            }
        }
        Ok(residue.attach_to(builder.build()?))
    }
}

/// The `a` of `a/0`. Any other weight is refused.
fn without_weight(label: &str) -> Result<&str> {
    if let Some((rest, weight)) = label.rsplit_once('/')
        && !rest.is_empty()
        && weight.parse::<f64>().is_ok()
    {
        require_no_weight(weight)?;
        return Ok(rest);
    }
    Ok(label)
}

/// The `a` of `a:a`. It may hold a colon itself, so the label is cut in the middle.
fn repeated_side(label: &str) -> Option<&str> {
    let (input, rest) = label.split_at_checked(label.len() / 2)?;
    let output = rest.strip_prefix(':')?;
    (input == output && !input.is_empty()).then_some(input)
}

fn not_an_acceptor(label: &str) -> Error {
    let label = quote(label);
    Error::unsupported(format!(
        "this is not a plain acceptor: the label {label} has an output"
    ))
}

/// Each edge's label, without its weight and its output.
fn openfst_labels(text: &str, edges: &[Edge]) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for edge in edges {
        let label = edge.label();
        let label = without_weight(&label).map_err(|error| error.at(text, edge.offset))?;
        labels.push(label.to_owned());
    }
    // Unless it is told to draw an acceptor, fstdraw gives every label two sides.
    let has_two_sides = |label: &String| label.len() > 2 && label.contains(':');
    if labels.iter().all(has_two_sides) {
        for (label, edge) in labels.iter_mut().zip(edges) {
            let Some(input) = repeated_side(label) else {
                return Err(not_an_acceptor(label)
                    .with_help("keep one side with `fstproject`, or draw it with --acceptor")
                    .at(text, edge.offset));
            };
            *label = input.to_owned();
        }
    }
    Ok(labels)
}

fn openfst_inputs(text: &str, edges: &[Edge], residue: &mut Residue) -> Result<Vec<Inputs>> {
    let labels = openfst_labels(text, edges)?;
    // With a symbol table, which any label but a number shows, 0 is the digit.
    let is_numeric = labels.iter().all(|label| is_number(label));
    let mut inputs_by_edge = Vec::new();
    for (label, edge) in labels.iter().zip(edges) {
        let inputs = match label.as_str() {
            "" => Vec::new(),
            "0" if is_numeric => {
                let note = "the label 0 was read as an empty move, which is a guess; a symbol \
                            table could make it the digit";
                residue.note(edge.offset, note);
                vec![None]
            }
            empty if EMPTY_LABELS.contains(&empty) => vec![None],
            symbol => {
                if let Some(doubt) = symbols::doubt(symbol) {
                    residue.note(edge.offset, doubt);
                }
                vec![Some(Symbol::new(symbol))]
            }
        };
        inputs_by_edge.push(inputs);
    }
    Ok(inputs_by_edge)
}

fn foma_inputs(text: &str, edges: &[Edge]) -> Result<Vec<Inputs>> {
    let mut inputs_by_edge = Vec::new();
    for edge in edges {
        // foma escapes only quotes, so the label is taken as written.
        let mut rest = edge.attributes.text("label");
        let mut inputs = Vec::new();
        while !rest.is_empty() {
            let (item, after) = first_foma_item(rest);
            inputs.push(foma_input(item).map_err(|error| error.at(text, edge.offset))?);
            rest = after;
        }
        inputs_by_edge.push(inputs);
    }
    Ok(inputs_by_edge)
}

/// The text before the first space or `\n` of a list, and the text after it.
fn first_foma_item(list: &str) -> (&str, &str) {
    // The first character belongs to the item, even if it is a space or a backslash.
    for (offset, _) in list.char_indices().skip(1) {
        let (item, rest) = list.split_at(offset);
        if let Some(after) = rest.strip_prefix(' ').or(rest.strip_prefix("\\n")) {
            return (item, after);
        }
    }
    (list, "")
}

fn foma_input(item: &str) -> Result<Option<Symbol>> {
    if item.starts_with('<') && item.ends_with('>') && item.contains(':') {
        let help = "keep one side in foma with `upper-side` or `lower-side`";
        return Err(not_an_acceptor(item).with_help(help));
    }
    if item == "@" || item == "?" || is_special(item) {
        let message = format!(
            "in foma, the label {} does not stand for one symbol",
            quote(item)
        );
        return Err(Error::unsupported(message));
    }
    Ok(match item {
        "0" => None,
        "\"0\"" => Some('0'.into()),
        "\"?\"" => Some('?'.into()),
        "\\n" => Some('\n'.into()),
        "\\r" => Some('\r'.into()),
        _ => Some(Symbol::new(item)),
    })
}
