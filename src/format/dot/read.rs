//! Which machine a drawing shows.

use super::graph::{Edge, Graph, Node};
use super::labels::{items, shown};
use super::lexer::Id;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, Kind};
use crate::error::{Error, Result};
use crate::format::is_empty_word;

impl Node<'_> {
    fn label(&self) -> String {
        self.attributes.get("label").filter(|label| label.text() != "\\N").map_or_else(|| self.id.clone(), shown)
    }

    fn is_accepting(&self) -> bool {
        let is_double = self.attributes.text("shape").to_ascii_lowercase().starts_with("double");
        self.attributes.text("peripheries").parse::<u32>().map_or(is_double, |rings| rings >= 2)
    }

    /// Whether it could be the tail of the arrow that marks a start state.
    fn is_faint(&self) -> bool {
        let is_any = |text: &str, words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()));
        is_any(self.attributes.text("shape"), &["none", "point", "plain", "plaintext"])
            || self.attributes.text("style").contains("invis")
            || is_any(&self.label(), &["", "start", "init", "initial"])
    }

    /// The name and the output of a Moore state: a record `{ name | output }`, or `name / output`.
    fn name_and_output(&self) -> Option<(String, String)> {
        let label = self.label();
        let is_record = self.attributes.text("shape").to_ascii_lowercase().ends_with("record");
        let (name, output) = if is_record {
            let fields = label.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
            fields.unwrap_or(&label).split_once('|')?
        } else {
            label.split_once('/')?
        };
        Some((name.trim().to_owned(), output.trim().to_owned()))
    }
}

impl Edge<'_> {
    fn label(&self) -> String {
        self.attributes.get("label").map(shown).unwrap_or_default()
    }

    /// The `(inputs, output)` parts of a Mealy edge, if its label has that form.
    fn with_outputs(&self, slash: &str) -> Option<Vec<(Vec<String>, String)>> {
        let label = self.label();
        let part = |(inputs, output): (&str, &str), separator: char| {
            (items(inputs, &[separator]).into_iter().map(String::from).collect(), output.trim().to_owned())
        };
        // An HTML label has the inputs on one line and the output, which may hold a slash, on the next.
        if let (Some(Id::Html(_)), Some(lines)) = (self.attributes.get("label"), label.split_once('\n'))
            && !lines.0.contains('/')
        {
            return Some(vec![part(lines, '|')]);
        }
        let listed = items(&label, &[',', '\n']);
        let is_list = listed.len() > 1 && listed.iter().all(|item| item.contains(slash));
        let each = if is_list { listed } else { items(&label, &['\n']) };
        let halves = |item: &'_ str| {
            let halves = item.split_once(slash).or_else(|| Some((item.strip_suffix(slash.trim_end())?, "")));
            halves.filter(|(inputs, _)| !inputs.trim().is_empty()).map(|halves| part(halves, ','))
        };
        each.into_iter().map(halves).collect()
    }
}

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let graph = Graph::parse(text)?;
    // A file that names its kind was written by samelang, whose start arrows all come from `__start`.
    let is_plain = |node: &Node| graph.attributes.get("samelang").is_some() || node.is_accepting() || !node.is_faint();
    let mut is_state: Vec<bool> = graph.nodes.iter().map(is_plain).collect();
    let is_drawn = |edge: &&Edge| !edge.attributes.text("style").contains("invis");
    for edge in graph.edges.iter().filter(is_drawn) {
        is_state[edge.to] = true;
        is_state[edge.from] |= !["", "start"].contains(&edge.label().trim().to_ascii_lowercase().as_str());
    }
    // LearnLib's start arrows sometimes carry a stray label.
    graph.nodes.iter().zip(&mut is_state).for_each(|(node, is_state)| *is_state &= !node.id.starts_with("__start"));
    let (edges, arrows): (Vec<&Edge>, Vec<&Edge>) =
        graph.edges.iter().filter(is_drawn).partition(|edge| is_state[edge.from]);
    let nodes = || graph.nodes.iter().zip(&is_state).filter(|(_, is_state)| **is_state).map(|(node, _)| node);

    // LearnLib writes `in / out`, where an input may hold a bare slash. AALpy splits at the first slash.
    let slash = if edges.iter().all(|edge| edge.label().contains(" / ")) { " / " } else { "/" };
    let kind = match graph.attributes.get("samelang") {
        Some(kind) => kind.text().parse()?,
        None if nodes().any(Node::is_accepting) => Kind::Acceptor,
        None if nodes().any(|node| node.name_and_output().is_some()) => Kind::Moore,
        None if edges.iter().any(|edge| edge.with_outputs(slash).is_some()) => Kind::Mealy,
        None => Kind::Acceptor,
    };

    let mut builder = Builder::new();
    let mut states = vec![None; graph.nodes.len()];
    for (node, slot) in
        graph.nodes.iter().zip(&mut states).zip(&is_state).filter(|(_, is_state)| **is_state).map(|(pair, _)| pair)
    {
        let (name, output) = match (kind, node.attributes.get("output")) {
            (Kind::Moore, None) => {
                node.name_and_output().map_or((node.label(), None), |(name, output)| (name, Some(output)))
            }
            (Kind::Moore, Some(output)) => (node.id.clone(), Some(shown(output))),
            _ => (node.label(), None),
        };
        let state = *slot.insert(builder.new_state(if name.trim().is_empty() { &node.id } else { name.trim() }));
        output.iter().for_each(|output| _ = builder.state_output(state, output));
        if node.is_accepting() {
            builder.accept(state);
        }
    }
    if kind == Kind::Mealy {
        builder.mealy();
    }
    let state = |node: usize, edge: &Edge| {
        states[node]
            .ok_or_else(|| Error::syntax("this edge leads into the tail of a start arrow").at(text, edge.offset))
    };
    for arrow in arrows {
        builder.start(state(arrow.to, arrow)?);
    }
    if !builder.has_start() {
        return Err(Error::syntax("there is no start state")
            .with_help("mark one with `__start0 [shape=none, label=\"\"]; __start0 -> q0;`"));
    }
    for edge in edges {
        let (from, to) = (state(edge.from, edge)?, state(edge.to, edge)?);
        for (input, output) in transitions(edge, kind, slash).map_err(|error| error.at(text, edge.offset))? {
            builder.word(from, input.as_slice(), output.as_deref(), to);
        }
    }
    builder.build()
}

/// What an edge reads and puts out.
fn transitions(edge: &Edge, kind: Kind, slash: &str) -> Result<Vec<(Option<Symbol>, Option<String>)>> {
    if let Some(exact) = edge.attributes.get("symbol").map(shown) {
        let output = (kind == Kind::Mealy).then(|| edge.attributes.get("output").map(shown).unwrap_or_default());
        return Ok(vec![((!exact.is_empty()).then(|| Symbol::new(&exact)), output)]);
    }
    let (label, symbol) = (edge.label(), |text: &str| (!is_empty_word(text)).then(|| Symbol::new(text)));
    if label.is_empty() {
        return Err(Error::syntax("this edge has no label").with_help("label an empty move ε"));
    }
    if kind != Kind::Mealy {
        return Ok(items(&label, &[',', '\n']).into_iter().map(|item| (symbol(item), None)).collect());
    }
    let no_output = || Error::syntax("this edge has no output, but others have").with_help("label it `input / output`");
    let parts = edge.with_outputs(slash).ok_or_else(no_output)?;
    Ok(parts
        .iter()
        .flat_map(|(inputs, output)| inputs.iter().map(|input| (symbol(input), Some(output.clone()))))
        .collect())
}
