//! Which machine a drawing shows.
//!
//! A node is a state, unless it is a caption or the tail of a *start arrow*: an edge that only
//! points at a start state. All text that is drawn must end up as a name, a symbol or an output.
//! Text that does not is residue.

use hashbrown::HashSet;
use index_vec::IndexVec;

use super::drawing::says_start;
use super::graph::{Edge, Graph, Node, NodeId};
use super::kind::guess_kind;
use super::labels::{items, lost_markup, shown};
use super::parser;
use super::toolkits::Toolkit;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, Kind, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::format::symbols::{self, is_empty_word, is_one_of};
use crate::text::quote;

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut residue = Residue::new(text);
    let mut graph = parser::parse(text, &mut residue)?;
    graph.orient_edges(&mut residue);
    let is_state = find_states(&graph);
    let (transitions, start_arrows): (Vec<&Edge>, Vec<&Edge>) =
        graph.edges.iter().partition(|edge| is_state[edge.from]);
    if start_arrows.is_empty()
        && let Some((toolkit, start)) = Toolkit::recognise(&graph)
    {
        return toolkit.read(text, &graph, start, residue);
    }

    let slash = output_separator(&transitions);
    let declared_kind = graph.attributes.get("samelang");
    let kind = match declared_kind {
        Some(kind) => kind.text().parse()?,
        None => {
            let states = graph.nodes.indices().filter(|&node| is_state[node]);
            let nodes: Vec<&Node> = states.map(|node| &graph.nodes[node]).collect();
            guess_kind(text, &nodes, &transitions, slash, &mut residue)?
        }
    };
    let mut reader = Reader {
        text,
        builder: Builder::new(),
        residue,
        kind,
        slash,
        is_declared: declared_kind.is_some(),
        states: IndexVec::with_capacity(graph.nodes.len()),
        checked: HashSet::new(),
    };
    for (id, node) in graph.nodes.iter_enumerated() {
        if is_state[id] {
            reader.add_state(node);
        } else {
            reader.skip_node(node);
        }
    }
    if start_arrows.is_empty() {
        reader.start_at_bold_node(&graph)?;
    } else {
        reader.follow_start_arrows(&start_arrows, &transitions)?;
    }
    reader.finish(&transitions)
}

/// For each node, whether it is a state. The others are the tails of start arrows, and captions.
fn find_states(graph: &Graph) -> IndexVec<NodeId, bool> {
    // A file that names its kind, as samelang's own do, may have states called "start".
    let names_its_tails =
        graph.attributes.get("samelang").is_some() && graph.nodes.iter().any(is_named_tail);
    let looks_like_state =
        |node: &Node| names_its_tails || node.is_accepting() || !node.may_be_arrow_tail();
    let mut is_state: IndexVec<NodeId, bool> = graph.nodes.iter().map(looks_like_state).collect();
    // However it looks, a node is a state if an edge enters it or a labelled edge leaves it.
    for edge in &graph.edges {
        is_state[edge.to] = true;
        if !is_one_of(edge.label().trim(), &["", "start"]) {
            is_state[edge.from] = true;
        }
    }
    for (id, node) in graph.nodes.iter_enumerated() {
        if is_named_tail(node) {
            is_state[id] = false;
        }
    }
    is_state
}

/// Whether a node has the name that LearnLib and AALpy give the tail of a start arrow.
fn is_named_tail(node: &Node) -> bool {
    node.name.starts_with("__start")
}

/// LearnLib writes `in / out`, where an input may hold a bare slash. AALpy splits at the first
/// slash.
fn output_separator(transitions: &[&Edge]) -> &'static str {
    if transitions.iter().all(|edge| edge.label().contains(" / ")) {
        " / "
    } else {
        "/"
    }
}

struct Reader<'a> {
    text: &'a str,
    builder: Builder,
    residue: Residue<'a>,
    kind: Kind,
    /// What separates an input from its output.
    slash: &'static str,
    /// Whether the file names its kind. Its names and symbols are then taken at their word.
    is_declared: bool,
    /// The state of each node so far, if it is one.
    states: IndexVec<NodeId, Option<State>>,
    /// The symbols that have been looked at for another meaning.
    checked: HashSet<Symbol>,
}

/// An edge between two states.
#[derive(Clone, Copy)]
struct Transition<'e, 'a> {
    edge: &'e Edge<'a>,
    from: State,
    to: State,
}

impl Reader<'_> {
    fn skip_node(&mut self, node: &Node) {
        self.states.push(None);
        if let Some(caption) = node.caption() {
            let caption = quote(&caption);
            let note =
                format!("the text {caption} was ignored, and any arrow from it marks a start");
            self.residue.note(node.offset, note);
        }
    }

    fn add_state(&mut self, node: &Node) {
        let (label, output) = self.label_and_output(node);
        let name = match label.trim() {
            "" => &node.name,
            trimmed => trimmed,
        };
        if !self.is_declared {
            // Text in several lines, fields or cells says more than a name does.
            let has_markup = node.attributes.get("label").and_then(lost_markup).is_some();
            if has_markup || name.contains(['\n', '|', '=']) {
                let note = format!("all of {} was read as the name of a state", quote(name));
                self.residue.note(node.offset, note);
            }
            if self.kind == Kind::Moore && output.is_none() {
                let note = format!("state {} has no output, though others have", quote(name));
                self.residue.note(node.offset, note);
            }
        }
        let state = self.builder.new_state(name);
        self.states.push(Some(state));
        if let Some(output) = output {
            self.builder.state_output(state, &output);
        }
        if node.is_accepting() {
            if self.kind == Kind::Acceptor {
                self.builder.accept(state);
            } else {
                let note = "a double circle was ignored, since the machine has outputs";
                self.residue.note(node.offset, note);
            }
        }
    }

    /// The text that names a state, and its output if it is a Moore state that has one.
    fn label_and_output(&mut self, node: &Node) -> (String, Option<String>) {
        let attribute = node.attributes.get("output");
        if self.kind == Kind::Moore {
            if let Some(output) = attribute {
                return (node.name.clone(), Some(shown(output)));
            }
            if let Some((name, output)) = node.name_and_output() {
                return (name, Some(output));
            }
        } else if attribute.is_some() {
            let note = "the node attribute \"output\" was ignored; it needs samelang=moore";
            self.residue.note(node.offset, note);
        }
        (node.label(), None)
    }

    /// The state at one end of an edge.
    fn state(&self, end: NodeId, edge: &Edge) -> Result<State> {
        self.states[end].ok_or_else(|| {
            Error::syntax("this edge leads into the tail of a start arrow")
                .at(self.text, edge.offset)
        })
    }

    fn follow_start_arrows(&mut self, arrows: &[&Edge], transitions: &[&Edge]) -> Result<()> {
        // A start arrow reads nothing. In some learned Mealy machines it bears a stray copy of a
        // transition's label, which is harmless.
        let mut harmless = HashSet::new();
        if self.kind == Kind::Mealy && arrows.iter().any(|arrow| !says_start(&arrow.label())) {
            harmless.extend(transitions.iter().map(|edge| edge.label()));
        }
        for arrow in arrows {
            let start = self.state(arrow.to, arrow)?;
            self.builder.start(start);
            let label = arrow.label();
            if !says_start(&label) && !harmless.contains(&label) {
                let note = format!("the label {} of a start arrow was ignored", quote(&label));
                self.residue.note(arrow.offset, note);
            }
        }
        Ok(())
    }

    fn start_at_bold_node(&mut self, graph: &Graph) -> Result<()> {
        if let Some(bold) = graph.only_bold_node()
            && let Some(start) = self.states[bold]
        {
            let node = &graph.nodes[bold];
            let name = quote(&node.name);
            let note = format!(
                "there is no start arrow, so the bold state {name} was taken for the start"
            );
            self.residue.note(node.offset, note);
            self.builder.start(start);
            return Ok(());
        }
        Err(Error::syntax("there is no start state")
            .with_help("mark one with `__start0 [shape=none, label=\"\"]; __start0 -> q0;`"))
    }

    /// Adds the transitions, and returns the automaton.
    fn finish(mut self, transitions: &[&Edge]) -> Result<Automaton> {
        if self.kind == Kind::Mealy {
            self.builder.mealy();
        }
        for edge in transitions {
            let from = self.state(edge.from, edge)?;
            let to = self.state(edge.to, edge)?;
            self.add_transition(Transition { edge, from, to })
                .map_err(|error| error.at(self.text, edge.offset))?;
        }
        Ok(self.residue.attach_to(self.builder.build()?))
    }

    fn add_transition(&mut self, transition: Transition) -> Result<()> {
        let Transition { edge, from, to } = transition;
        let is_mealy = self.kind == Kind::Mealy;
        // These attributes give the exact text, and then the label is only for show.
        let input = edge.attributes.get("symbol").map(shown);
        let output = edge.attributes.get("output").map(shown);
        if output.is_some() && (!is_mealy || input.is_none()) {
            let note =
                "the edge attribute \"output\" was ignored; it needs symbol and samelang=mealy";
            self.residue.note(edge.offset, note);
        }
        let Some(input) = input else {
            return self.read_label(transition);
        };
        let symbol = (!input.is_empty()).then(|| Symbol::new(&input));
        let output = is_mealy.then(|| output.unwrap_or_default());
        self.builder
            .word(from, symbol.as_slice(), output.as_deref(), to);
        Ok(())
    }

    fn read_label(&mut self, transition: Transition) -> Result<()> {
        let edge = transition.edge;
        let label = edge.label();
        if label.is_empty() {
            return Err(Error::syntax("this edge has no label").with_help("label an empty move ε"));
        }
        if let Some(tag) = edge.label_as_written().and_then(lost_markup) {
            let note = format!("the tag {} in a label was ignored", quote(tag));
            self.residue.note(edge.offset, note);
        }
        if self.kind == Kind::Mealy {
            let Some(parts) = edge.mealy_parts(self.slash) else {
                return Err(Error::syntax("this edge has no output, but others have")
                    .with_help("label it `input / output`"));
            };
            for part in parts {
                for input in &part.inputs {
                    self.add_input(transition, input, Some(&part.output));
                }
            }
            return Ok(());
        }
        if label.contains(",,") || label.contains(", ,") {
            let note = format!("every comma of {} was read as a separator", quote(&label));
            self.residue.note(edge.offset, note);
        }
        for input in items(&label, &[',', '\n']) {
            self.add_input(transition, input, None);
        }
        Ok(())
    }

    /// Adds the edge for one item of a label.
    fn add_input(&mut self, transition: Transition, input: &str, output: Option<&str>) {
        let Transition { edge, from, to } = transition;
        if is_empty_word(input) {
            self.builder.word(from, &[], output, to);
            return;
        }
        let symbol = Symbol::new(input);
        self.builder
            .word(from, std::slice::from_ref(&symbol), output, to);
        if !self.is_declared
            && self.checked.insert(symbol)
            && let Some(doubt) = symbols::doubt(input)
        {
            self.residue.note(edge.offset, doubt);
        }
    }
}
