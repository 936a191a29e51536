//! The arrows and stars that mark start and accepting states.

const START: Marks = Marks {
    start: true,
    accepting: false,
};
const ACCEPTING: Marks = Marks {
    start: false,
    accepting: true,
};
const BOTH: Marks = Marks {
    start: true,
    accepting: true,
};

/// What may stand before the name of a state.
const PREFIXES: [(&str, Marks); 16] = [
    ("-->", START),
    ("->", START),
    ("–>", START),
    ("—>", START),
    ("−>", START),
    ("=>", START),
    (">", START),
    ("→", START),
    ("⟶", START),
    ("⇒", START),
    ("↔", BOTH),
    ("←", ACCEPTING),
    ("*", ACCEPTING),
    ("\\*", ACCEPTING),
    ("∗", ACCEPTING),
    ("★", ACCEPTING),
];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    pub(super) start: bool,
    pub(super) accepting: bool,
}

impl Marks {
    /// The marks before and after the name in a cell, and the name.
    pub(super) fn around(cell: &str) -> (Self, &str) {
        let (mut marks, rest) = match cell.strip_suffix('*') {
            Some(rest) => (ACCEPTING, rest),
            None => (Self::default(), cell),
        };
        let name = marks.take(rest).trim_end();
        (marks, name)
    }

    /// Adds the marks at the front of `cell` to these, and returns the rest.
    pub(super) fn take<'a>(&mut self, mut cell: &'a str) -> &'a str {
        // The first test only saves the search, for the usual cell.
        while !cell.starts_with(|c: char| c.is_ascii_alphanumeric())
            && let Some((prefix, marks)) =
                PREFIXES.iter().find(|(prefix, _)| cell.starts_with(prefix))
        {
            self.start |= marks.start;
            self.accepting |= marks.accepting;
            cell = cell[prefix.len()..].trim_start();
        }
        cell
    }

    pub(super) fn any(self) -> bool {
        self.start || self.accepting
    }
}

/// Whether a line opens with the mark of a start state.
pub(in crate::format) fn marks_start(line: &str) -> bool {
    let is_padding = |c: char| c.is_whitespace() || "|│,;\"`".contains(c);
    let mut marks = Marks::default();
    // The star and the arrow may each have a cell of their own.
    let rest = marks.take(line.trim_start_matches(is_padding));
    marks.take(rest.trim_start_matches(is_padding));
    marks.start
}
