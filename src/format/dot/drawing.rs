//! What the nodes and edges of a graph look like when Graphviz draws them.

use hashbrown::HashSet;

use super::graph::{Edge, Graph, Node, NodeId};
use super::labels::{items, shown};
use super::lexer::Id;
use crate::format::residue::Residue;
use crate::format::symbols::is_one_of;
use crate::text::quote;

/// Whether it is what people call the tail of a start arrow, or write on the arrow.
pub(super) fn says_start(text: &str) -> bool {
    is_one_of(text.trim(), &["", "start", "init", "initial"])
}

impl Graph<'_> {
    /// The node that is drawn bold, if just one is.
    pub(super) fn only_bold_node(&self) -> Option<NodeId> {
        let mut bold = self
            .nodes
            .indices()
            .filter(|&node| self.nodes[node].has_style("bold"));
        match (bold.next(), bold.next()) {
            (Some(only), None) => Some(only),
            _ => None,
        }
    }

    /// Keeps only the edges that can be seen, and turns each to go where its arrowhead points.
    pub(super) fn orient_edges(&mut self, residue: &mut Residue) {
        let mut drawn = Vec::with_capacity(self.edges.len());
        let mut joined = HashSet::new();
        for edge in std::mem::take(&mut self.edges) {
            if !edge.is_drawn() {
                let label = edge.label();
                if !label.trim().is_empty() {
                    let note = format!("the invisible edge {} was ignored", quote(&label));
                    residue.note(edge.offset, note);
                }
                continue;
            }
            if self.is_strict && !joined.insert((edge.from, edge.to)) {
                let note = "a strict graph draws one edge from a node to another, but all of them \
                            were read";
                residue.note(edge.offset, note);
            }
            let has = |key: &str| !edge.attributes.text(key).is_empty();
            if has("xlabel") && has("label") {
                residue.note(edge.offset, "the edge attribute \"xlabel\" was ignored");
            }
            match edge.direction() {
                Direction::Forward => drawn.push(edge),
                Direction::Back => drawn.push(edge.reversed()),
                Direction::Both => drawn.extend([edge.reversed(), edge]),
                Direction::None => {
                    let note = "an edge without an arrowhead was read in the direction of its ->";
                    residue.note(edge.offset, note);
                    drawn.push(edge);
                }
            }
        }
        self.edges = drawn;
    }
}

impl Node<'_> {
    pub(super) fn label(&self) -> String {
        match self.attributes.get("label") {
            // `\N`, the default, stands for the node's name.
            Some(label) if label.text() != "\\N" => shown(label),
            _ => self.name.clone(),
        }
    }

    fn has_shape(&self, shapes: &[&str]) -> bool {
        is_one_of(self.attributes.text("shape").trim(), shapes)
    }

    pub(super) fn has_style(&self, style: &str) -> bool {
        self.attributes.text("style").contains(style)
    }

    /// Whether it has a double outline. `peripheries` overrides the shape's own number of them.
    pub(super) fn is_accepting(&self) -> bool {
        if let Ok(outlines) = self.attributes.text("peripheries").parse::<u32>() {
            return outlines >= 2;
        }
        let shape = self.attributes.text("shape").to_ascii_lowercase();
        shape.starts_with("double")
    }

    /// Whether it could be the tail of the arrow that marks a start state.
    pub(super) fn may_be_arrow_tail(&self) -> bool {
        self.has_shape(&["none", "point", "plain", "plaintext"])
            || self.has_style("invis")
            || says_start(&self.label())
    }

    /// The text that the author gave it and that is drawn, unless it only says "start".
    pub(super) fn caption(&self) -> Option<String> {
        let label = self.label();
        let is_hidden = self.has_shape(&["point"]) || self.has_style("invis");
        if is_hidden || label == self.name || says_start(&label) {
            return None;
        }
        Some(label)
    }

    pub(super) fn is_record(&self) -> bool {
        self.has_shape(&["record", "Mrecord"])
    }

    /// The name and the output of a Moore state: a record `{ name | output }`, or `name / output`.
    pub(super) fn name_and_output(&self) -> Option<(String, String)> {
        let label = self.label();
        let label = label.trim();
        // A node has one shape, so a Moore state that is drawn as a double circle keeps only a
        // record's label.
        let is_like_record = self.is_accepting() && label.starts_with('{') && label.contains('|');
        let (name, output) = if self.is_record() || is_like_record {
            let in_braces = label
                .strip_prefix('{')
                .and_then(|rest| rest.strip_suffix('}'));
            in_braces.unwrap_or(label).split_once('|')?
        } else {
            label.split_once('/')?
        };
        Some((name.trim().to_owned(), output.trim().to_owned()))
    }
}

/// Where an edge `a -> b` has its arrowheads.
#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Back,
    Both,
    None,
}

/// One part of a Mealy edge's label, such as `a, b / x`.
pub(super) struct MealyPart {
    pub(super) inputs: Vec<String>,
    pub(super) output: String,
}

impl MealyPart {
    fn new(inputs: &str, separator: char, output: &str) -> Self {
        let inputs = items(inputs, &[separator]);
        Self {
            inputs: inputs.into_iter().map(String::from).collect(),
            output: output.trim().to_owned(),
        }
    }

    fn parse(text: &str, slash: &str) -> Option<Self> {
        let (inputs, output) = match text.split_once(slash) {
            Some(halves) => halves,
            // Before an empty output, the space after the slash has been trimmed away.
            None => (text.strip_suffix(slash.trim_end())?, ""),
        };
        if inputs.trim().is_empty() {
            return None;
        }
        Some(Self::new(inputs, ',', output))
    }
}

impl<'a> Edge<'a> {
    /// `xlabel` only places the text differently, and is the usual label of an edge with square
    /// corners.
    pub(super) fn label_as_written(&self) -> Option<&Id<'a>> {
        match self.attributes.get("label") {
            Some(label) if !label.text().is_empty() => Some(label),
            _ => self.attributes.get("xlabel"),
        }
    }

    pub(super) fn label(&self) -> String {
        self.label_as_written().map(shown).unwrap_or_default()
    }

    fn is_drawn(&self) -> bool {
        !self.attributes.text("style").contains("invis")
    }

    fn direction(&self) -> Direction {
        let dir = self.attributes.text("dir");
        let points = |end: &str| match self.attributes.text(end) {
            "none" => false,
            // A dot at one end is an ornament, if the other end has an arrowhead.
            "dot" | "odot" => dir != "both",
            _ => true,
        };
        let has_head = !matches!(dir, "back" | "none") && points("arrowhead");
        let has_tail = matches!(dir, "back" | "both") && points("arrowtail");
        match (has_head, has_tail) {
            (true, false) => Direction::Forward,
            (false, true) => Direction::Back,
            (true, true) => Direction::Both,
            (false, false) => Direction::None,
        }
    }

    /// The parts of its label, if that has the form of a Mealy edge's. `slash` separates inputs
    /// from their output.
    pub(super) fn mealy_parts(&self, slash: &str) -> Option<Vec<MealyPart>> {
        let label = self.label();
        if !label.contains(['/', '\n']) {
            return None;
        }
        // An HTML label has the inputs on one line and the output, which may hold a slash, on the
        // next.
        if let Some(Id::Html(_)) = self.label_as_written()
            && let Some((inputs, output)) = label.split_once('\n')
            && !inputs.contains('/')
        {
            return Some(vec![MealyPart::new(inputs, '|', output)]);
        }
        // Commas separate the parts of `a/x, b/y`, but only the inputs of `a, b/x`.
        let mut parts = items(&label, &[',', '\n']);
        if parts.len() == 1 || !parts.iter().all(|part| part.contains(slash)) {
            parts = items(&label, &['\n']);
        }
        parts
            .iter()
            .map(|part| MealyPart::parse(part, slash))
            .collect()
    }
}
