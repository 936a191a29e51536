//! The drawings of OpenFst's `fstdraw` and of foma. Neither has a start arrow, and each has its own
//! form of label.

use super::graph::{Edge, Graph};
use super::labels::shown;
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

impl Toolkit {
    /// The toolkit that drew a graph without a start arrow, and the start node. Each gives all its
    /// graphs one name.
    pub(super) fn of(graph: &Graph) -> Option<(Self, usize)> {
        let is_numbered = graph.nodes.iter().all(|node| is_number(&node.id));
        match graph.name.as_str() {
            "FST" if is_numbered => Some((Self::OpenFst, graph.only_bold_node()?)),
            "A" if is_numbered && graph.nodes.iter().all(|node| node.has_style("filled")) => {
                Some((
                    Self::Foma,
                    graph.nodes.iter().position(|node| node.id == "0")?,
                ))
            }
            _ => None,
        }
    }

    pub(super) fn read(
        self,
        text: &str,
        graph: &Graph,
        start: usize,
        mut residue: Residue,
    ) -> Result<Automaton> {
        let mut builder = Builder::new();
        let mut states: Vec<State> = Vec::new();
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
        let labels = match self {
            Self::OpenFst => openfst_labels(text, &graph.edges, &mut residue)?,
            Self::Foma => {
                let read =
                    |edge: &Edge| foma_symbols(edge).map_err(|error| error.at(text, edge.offset));
                graph.edges.iter().map(read).collect::<Result<_>>()?
            }
        };
        for (edge, symbols) in graph.edges.iter().zip(labels) {
            if symbols.is_empty() {
                return Err(Error::syntax("this edge has no label").at(text, edge.offset));
            }
            for symbol in symbols {
                builder.word(states[edge.from], symbol.as_slice(), None, states[edge.to]);
            }
        }
        Ok(residue.attach_to(builder.build()?))
    }
}

/// What one edge reads: a symbol or nothing, for each of its transitions.
type Choices = Vec<Option<Symbol>>;

fn without_weight(label: &str) -> Result<&str> {
    match label.rsplit_once('/') {
        Some((rest, weight)) if !rest.is_empty() && weight.parse::<f64>().is_ok() => {
            require_no_weight(weight).map(|()| rest)
        }
        _ => Ok(label),
    }
}

/// The `a` of `a:a`. It may hold a colon itself.
fn both_sides(label: &str) -> Option<&str> {
    let (input, rest) = label.split_at_checked(label.len() / 2)?;
    (rest.strip_prefix(':') == Some(input) && !input.is_empty()).then_some(input)
}

fn transducer(label: &str, help: &str) -> Error {
    Error::unsupported(format!(
        "this is not a plain acceptor: the label {} has an output",
        quote(label)
    ))
    .with_help(help)
}

fn openfst_labels(text: &str, edges: &[Edge], residue: &mut Residue) -> Result<Vec<Choices>> {
    let mut labels = Vec::new();
    for edge in edges {
        let label = edge.label_as_written().map(shown).unwrap_or_default();
        labels.push(
            without_weight(&label)
                .map_err(|error| error.at(text, edge.offset))?
                .to_owned(),
        );
    }
    // Unless it is told to draw an acceptor, fstdraw gives every label two sides.
    let has_two_sides = |label: &String| label.len() > 2 && label.contains(':');
    if labels.iter().all(has_two_sides) {
        for (label, edge) in labels.iter_mut().zip(edges) {
            let help = "keep one side with `fstproject`, or draw it with --acceptor";
            *label = both_sides(label)
                .ok_or_else(|| transducer(label, help).at(text, edge.offset))?
                .to_owned();
        }
    }
    // With a symbol table, which any label but a number shows, 0 is the digit.
    let is_numeric = labels.iter().all(|label| is_number(label));
    let mut all = Vec::new();
    for (label, edge) in labels.iter().zip(edges) {
        all.push(match label.as_str() {
            "" => Vec::new(),
            "0" if is_numeric => {
                residue.note(
                    edge.offset,
                    "the label 0 was read as an empty move, which is a guess; a symbol table could make it the digit",
                );
                vec![None]
            }
            empty if EMPTY_LABELS.contains(&empty) => vec![None],
            symbol => {
                if let Some(doubt) = symbols::doubt(symbol) {
                    residue.note(edge.offset, doubt);
                }
                vec![Some(Symbol::new(symbol))]
            }
        });
    }
    Ok(all)
}

fn foma_symbols(edge: &Edge) -> Result<Choices> {
    // foma escapes only quotes, so the label is taken as written.
    let mut rest = edge.attributes.text("label");
    let mut symbols = Vec::new();
    while let Some(first) = rest.chars().next() {
        // The first character belongs to the symbol, even if it is a space or a backslash.
        let ends_item = |&at: &usize| {
            rest.is_char_boundary(at)
                && (rest[at..].starts_with(' ') || rest[at..].starts_with("\\n"))
        };
        let end = (first.len_utf8()..rest.len())
            .find(ends_item)
            .unwrap_or(rest.len());
        let (item, after) = rest.split_at(end);
        rest = after
            .strip_prefix(' ')
            .or(after.strip_prefix("\\n"))
            .unwrap_or(after);
        symbols.push(match item {
            "0" => None,
            "\"0\"" => Some('0'.into()),
            "\"?\"" => Some('?'.into()),
            "\\n" => Some('\n'.into()),
            "\\r" => Some('\r'.into()),
            _ if item.starts_with('<') && item.ends_with('>') && item.contains(':') => {
                return Err(transducer(
                    item,
                    "keep one side in foma with `upper-side` or `lower-side`",
                ));
            }
            _ if item == "@" || item == "?" || is_special(item) => {
                return Err(Error::unsupported(format!(
                    "in foma, the label {} does not stand for one symbol",
                    quote(item)
                )));
            }
            _ => Some(Symbol::new(item)),
        });
    }
    Ok(symbols)
}
