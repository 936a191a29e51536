//! Which machine a drawing shows.
//!
//! All text that is drawn must end up as a name, a symbol or an output. Text that does not is
//! residue.

use hashbrown::HashSet;

use super::drawing::{Direction, says_start};
use super::graph::{Edge, Graph, Node};
use super::kind::kind_of;
use super::labels::{items, lost_markup, shown};
use super::toolkits::Toolkit;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, Kind, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::format::symbols::{self, is_empty_word};
use crate::text::quote;

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut residue = Residue::new(text);
    let mut graph = Graph::parse(text, &mut residue)?;
    graph.edges = as_drawn(
        std::mem::take(&mut graph.edges),
        graph.is_strict,
        &mut residue,
    );
    let is_state = find_states(&graph);
    let (edges, arrows): (Vec<&Edge>, Vec<&Edge>) =
        graph.edges.iter().partition(|edge| is_state[edge.from]);
    if arrows.is_empty()
        && let Some((toolkit, start)) = Toolkit::of(&graph)
    {
        return toolkit.read(text, &graph, start, residue);
    }

    // LearnLib writes `in / out`, where an input may hold a bare slash. AALpy splits at the first
    // slash.
    let slash = if edges.iter().all(|edge| edge.label().contains(" / ")) {
        " / "
    } else {
        "/"
    };
    let declared = graph.attributes.get("samelang");
    let kind = match declared {
        Some(kind) => kind.text().parse()?,
        None => {
            let nodes: Vec<&Node> = (0..is_state.len())
                .filter(|&node| is_state[node])
                .map(|node| &graph.nodes[node])
                .collect();
            kind_of(text, &nodes, &edges, slash, &mut residue)?
        }
    };
    let mut reader = Reader {
        builder: Builder::new(),
        residue,
        kind,
        slash,
        is_declared: declared.is_some(),
        checked: HashSet::new(),
    };
    let states: Vec<Option<State>> = graph
        .nodes
        .iter()
        .zip(&is_state)
        .map(|(node, &is_state)| reader.node(node, is_state))
        .collect();
    let state = |node: usize, edge: &Edge| {
        states[node].ok_or_else(|| {
            Error::syntax("this edge leads into the tail of a start arrow").at(text, edge.offset)
        })
    };

    for arrow in &arrows {
        reader.builder.start(state(arrow.to, arrow)?);
    }
    reader.note_labels_of(&arrows, &edges);
    if arrows.is_empty() {
        let start = graph
            .only_bold_node()
            .and_then(|node| Some((&graph.nodes[node], states[node]?)));
        let (node, start) = start.ok_or_else(|| {
            Error::syntax("there is no start state")
                .with_help("mark one with `__start0 [shape=none, label=\"\"]; __start0 -> q0;`")
        })?;
        let name = quote(&node.id);
        reader.residue.note(
            node.offset,
            format!("there is no start arrow, so the bold state {name} was taken for the start"),
        );
        reader.builder.start(start);
    }
    if kind == Kind::Mealy {
        reader.builder.mealy();
    }
    for edge in edges {
        reader
            .edge(edge, state(edge.from, edge)?, state(edge.to, edge)?)
            .map_err(|error| error.at(text, edge.offset))?;
    }
    Ok(reader.residue.attach_to(reader.builder.build()?))
}

/// The edges that can be seen, each from the tail of its arrow to the head.
fn as_drawn<'a>(edges: Vec<Edge<'a>>, is_strict: bool, residue: &mut Residue) -> Vec<Edge<'a>> {
    let mut drawn = Vec::with_capacity(edges.len());
    let mut joined = HashSet::new();
    for edge in edges {
        if !edge.is_drawn() {
            if !edge.label().trim().is_empty() {
                residue.note(
                    edge.offset,
                    format!("the invisible edge {} was ignored", quote(&edge.label())),
                );
            }
            continue;
        }
        if is_strict && !joined.insert((edge.from, edge.to)) {
            residue.note(
                edge.offset,
                "a strict graph draws one edge from a node to another, but all of them were read",
            );
        }
        if !edge.attributes.text("xlabel").is_empty() && !edge.attributes.text("label").is_empty() {
            residue.note(edge.offset, "the edge attribute \"xlabel\" was ignored");
        }
        match edge.direction() {
            Direction::Forward => drawn.push(edge),
            Direction::Back => drawn.push(edge.reversed()),
            Direction::Both => drawn.extend([edge.reversed(), edge]),
            Direction::None => {
                residue.note(
                    edge.offset,
                    "an edge without an arrowhead was read in the direction of its ->",
                );
                drawn.push(edge);
            }
        }
    }
    drawn
}

/// For each node, whether it is a state. The others are the tails of start arrows, and captions.
fn find_states(graph: &Graph) -> Vec<bool> {
    // A file that names its kind, as samelang's own do, may have states called "start".
    let has_own_arrows =
        graph.attributes.get("samelang").is_some() && graph.nodes.iter().any(is_start_marker);
    let mut is_state: Vec<bool> = graph
        .nodes
        .iter()
        .map(|node| has_own_arrows || node.is_accepting() || !node.is_faint())
        .collect();
    for edge in &graph.edges {
        is_state[edge.to] = true;
        is_state[edge.from] |=
            !["", "start"].contains(&edge.label().trim().to_ascii_lowercase().as_str());
    }
    for (node, is_state) in graph.nodes.iter().zip(&mut is_state) {
        *is_state &= !is_start_marker(node);
    }
    is_state
}

fn is_start_marker(node: &Node) -> bool {
    node.id.starts_with("__start")
}

struct Reader<'a> {
    builder: Builder,
    residue: Residue<'a>,
    kind: Kind,
    /// What separates an input from its output.
    slash: &'static str,
    /// Whether the file names its kind. Its names and symbols are then taken at their word.
    is_declared: bool,
    /// The symbols that have been looked at for another meaning.
    checked: HashSet<Symbol>,
}

impl Reader<'_> {
    fn node(&mut self, node: &Node, is_state: bool) -> Option<State> {
        if !is_state {
            if let Some(caption) = node.caption() {
                self.residue.note(
                    node.offset,
                    format!(
                        "the text {} was ignored, and any arrow from it marks a start",
                        quote(&caption)
                    ),
                );
            }
            return None;
        }
        let (name, output) = match (self.kind, node.attributes.get("output")) {
            (Kind::Moore, None) => node
                .name_and_output()
                .map_or((node.label(), None), |(name, output)| (name, Some(output))),
            (Kind::Moore, Some(output)) => (node.id.clone(), Some(shown(output))),
            (_, Some(_)) => {
                self.residue.note(
                    node.offset,
                    "the node attribute \"output\" was ignored; it needs samelang=moore",
                );
                (node.label(), None)
            }
            (_, None) => (node.label(), None),
        };
        let name = if name.trim().is_empty() {
            &node.id
        } else {
            name.trim()
        };
        // Text in several lines, fields or cells says more than a name does.
        let has_parts = || {
            name.contains(['\n', '|', '='])
                || node.attributes.get("label").and_then(lost_markup).is_some()
        };
        if !self.is_declared && has_parts() {
            self.residue.note(
                node.offset,
                format!("all of {} was read as the name of a state", quote(name)),
            );
        }
        if self.kind == Kind::Moore && output.is_none() && !self.is_declared {
            self.residue.note(
                node.offset,
                format!("state {} has no output, though others have", quote(name)),
            );
        }
        let state = self.builder.new_state(name);
        if let Some(output) = output {
            self.builder.state_output(state, &output);
        }
        if node.is_accepting() && self.kind == Kind::Acceptor {
            self.builder.accept(state);
        } else if node.is_accepting() {
            self.residue.note(
                node.offset,
                "a double circle was ignored, since the machine has outputs",
            );
        }
        Some(state)
    }

    /// A start arrow reads nothing. In some learned Mealy machines it bears a stray copy of a
    /// transition's label.
    fn note_labels_of(&mut self, arrows: &[&Edge], edges: &[&Edge]) {
        let mut labelled = arrows
            .iter()
            .filter(|arrow| !says_start(&arrow.label()))
            .peekable();
        let mut copies = HashSet::new();
        if self.kind == Kind::Mealy && labelled.peek().is_some() {
            copies.extend(edges.iter().map(|edge| edge.label()));
        }
        for arrow in labelled.filter(|arrow| !copies.contains(&arrow.label())) {
            self.residue.note(
                arrow.offset,
                format!(
                    "the label {} of a start arrow was ignored",
                    quote(&arrow.label())
                ),
            );
        }
    }

    fn edge(&mut self, edge: &Edge, from: State, to: State) -> Result<()> {
        let (exact, output) = (
            edge.attributes.get("symbol").map(shown),
            edge.attributes.get("output").map(shown),
        );
        if output.is_some() && (self.kind != Kind::Mealy || exact.is_none()) {
            self.residue.note(
                edge.offset,
                "the edge attribute \"output\" was ignored; it needs symbol and samelang=mealy",
            );
        }
        if let Some(exact) = exact {
            let symbol = (!exact.is_empty()).then(|| Symbol::new(&exact));
            let output = (self.kind == Kind::Mealy).then(|| output.unwrap_or_default());
            self.builder
                .word(from, symbol.as_slice(), output.as_deref(), to);
            return Ok(());
        }
        let label = edge.label();
        if label.is_empty() {
            return Err(Error::syntax("this edge has no label").with_help("label an empty move ε"));
        }
        if let Some(tag) = edge.label_as_written().and_then(lost_markup) {
            self.residue.note(
                edge.offset,
                format!("the tag {} in a label was ignored", quote(tag)),
            );
        }
        if self.kind != Kind::Mealy {
            if label.contains(",,") || label.contains(", ,") {
                self.residue.note(
                    edge.offset,
                    format!("every comma of {} was read as a separator", quote(&label)),
                );
            }
            for input in items(&label, &[',', '\n']) {
                self.transition(edge, from, input, None, to);
            }
            return Ok(());
        }
        let no_output = || {
            Error::syntax("this edge has no output, but others have")
                .with_help("label it `input / output`")
        };
        for (inputs, output) in edge.with_outputs(self.slash).ok_or_else(no_output)? {
            for input in inputs {
                self.transition(edge, from, &input, Some(&output), to);
            }
        }
        Ok(())
    }

    fn transition(
        &mut self,
        edge: &Edge,
        from: State,
        input: &str,
        output: Option<&str>,
        to: State,
    ) {
        let symbol = (!is_empty_word(input)).then(|| Symbol::new(input));
        self.builder.word(from, symbol.as_slice(), output, to);
        if !self.is_declared
            && symbol.is_some_and(|symbol| self.checked.insert(symbol))
            && let Some(doubt) = symbols::doubt(input)
        {
            self.residue.note(edge.offset, doubt);
        }
    }
}
