//! What one node or edge looks like when Graphviz draws it.

use super::graph::{Edge, Node};
use super::labels::{items, shown};
use super::lexer::Id;

/// What people call the tail of a start arrow, or write on the arrow.
pub(super) fn says_start(text: &str) -> bool {
    ["", "start", "init", "initial"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text.trim()))
}

impl Node<'_> {
    pub(super) fn label(&self) -> String {
        self.attributes
            .get("label")
            .filter(|label| label.text() != "\\N")
            .map_or_else(|| self.id.clone(), shown)
    }

    fn has_shape(&self, shapes: &[&str]) -> bool {
        shapes
            .iter()
            .any(|shape| shape.eq_ignore_ascii_case(self.attributes.text("shape").trim()))
    }

    pub(super) fn has_style(&self, style: &str) -> bool {
        self.attributes.text("style").contains(style)
    }

    pub(super) fn is_accepting(&self) -> bool {
        let is_double = self
            .attributes
            .text("shape")
            .to_ascii_lowercase()
            .starts_with("double");
        self.attributes
            .text("peripheries")
            .parse::<u32>()
            .map_or(is_double, |rings| rings >= 2)
    }

    /// Whether it could be the tail of the arrow that marks a start state.
    pub(super) fn is_faint(&self) -> bool {
        self.has_shape(&["none", "point", "plain", "plaintext"])
            || self.has_style("invis")
            || says_start(&self.label())
    }

    /// The text that the author gave it and that is drawn, unless it only says "start".
    pub(super) fn caption(&self) -> Option<String> {
        let is_hidden = self.has_shape(&["point"]) || self.has_style("invis");
        Some(self.label()).filter(|label| !is_hidden && *label != self.id && !says_start(label))
    }

    pub(super) fn is_record(&self) -> bool {
        self.has_shape(&["record", "Mrecord"])
    }

    /// The name and the output of a Moore state: a record `{ name | output }`, or `name / output`.
    pub(super) fn name_and_output(&self) -> Option<(String, String)> {
        let label = self.label();
        // A node has one shape, so a Moore state that is drawn as a double circle keeps only a
        // record's label.
        let is_like_record =
            self.is_accepting() && label.trim().starts_with('{') && label.contains('|');
        let (name, output) = if self.is_record() || is_like_record {
            let fields = label
                .trim()
                .strip_prefix('{')
                .and_then(|rest| rest.strip_suffix('}'));
            fields.unwrap_or(&label).split_once('|')?
        } else {
            label.split_once('/')?
        };
        Some((name.trim().to_owned(), output.trim().to_owned()))
    }
}

/// Where an edge `a -> b` has its arrowheads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Back,
    Both,
    None,
}

impl<'a> Edge<'a> {
    /// `xlabel` only places the text differently, and is the usual label of an edge with square
    /// corners.
    pub(super) fn label_as_written(&self) -> Option<&Id<'a>> {
        self.attributes
            .get("label")
            .filter(|label| !label.text().is_empty())
            .or(self.attributes.get("xlabel"))
    }

    pub(super) fn label(&self) -> String {
        self.label_as_written().map(shown).unwrap_or_default()
    }

    pub(super) fn is_drawn(&self) -> bool {
        !self.attributes.text("style").contains("invis")
    }

    pub(super) fn direction(&self) -> Direction {
        // A dot at one end is an ornament, if the other end has an arrowhead.
        let dir = self.attributes.text("dir");
        let points = |end: &str| match self.attributes.text(end) {
            "none" => false,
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

    /// The `(inputs, output)` parts of a Mealy edge, if its label has that form.
    pub(super) fn with_outputs(&self, slash: &str) -> Option<Vec<(Vec<String>, String)>> {
        let label = self.label();
        if !label.contains(['/', '\n']) {
            return None;
        }
        let part = |(inputs, output): (&str, &str), separator: char| {
            (
                items(inputs, &[separator])
                    .into_iter()
                    .map(String::from)
                    .collect(),
                output.trim().to_owned(),
            )
        };
        // An HTML label has the inputs on one line and the output, which may hold a slash, on the
        // next.
        if let (Some(Id::Html(_)), Some(lines)) = (self.label_as_written(), label.split_once('\n'))
            && !lines.0.contains('/')
        {
            return Some(vec![part(lines, '|')]);
        }
        let listed = items(&label, &[',', '\n']);
        let is_list = listed.len() > 1 && listed.iter().all(|item| item.contains(slash));
        let each = if is_list {
            listed
        } else {
            items(&label, &['\n'])
        };
        let halves = |item: &'_ str| {
            let halves = item
                .split_once(slash)
                .or_else(|| Some((item.strip_suffix(slash.trim_end())?, "")));
            halves
                .filter(|(inputs, _)| !inputs.trim().is_empty())
                .map(|halves| part(halves, ','))
        };
        each.into_iter().map(halves).collect()
    }
}
