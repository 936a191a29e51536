//! The rows of a table as states, and the states that its cells name.

use super::cells::{between, is_nothing, name, split};
use super::lines::Line;
use super::marks::Marks;
use super::prose::Role;
use crate::automaton::{Builder, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::{count, quote};

/// How every table that samelang writes begins.
const OWN_OPENING: &str = "   δ  ";

/// A table that is being read. Each row has a state, and a cell for each column.
pub(super) struct Table<'a, 'b> {
    pub(super) text: &'a str,
    pub(super) rows: &'b [Line<'a>],
    /// The state of each row. They are the builder's only states, so the two orders agree.
    pub(super) states: Vec<State>,
    pub(super) builder: Builder,
    pub(super) residue: Residue<'a>,
}

/// One target in a cell.
pub(super) struct Move<'a> {
    pub(super) to: State,
    /// If it is written `state/output`.
    pub(super) output: Option<&'a str>,
}

impl<'a, 'b> Table<'a, 'b> {
    pub(super) fn new(
        text: &'a str,
        rows: &'b [Line<'a>],
        columns: usize,
        residue: Residue<'a>,
    ) -> Result<Self> {
        let mut builder = Builder::new();
        let mut states = Vec::new();
        for row in rows {
            if row.other_cells().len() != columns {
                return Err(wrong_width(row, columns).at_part(text, row.text));
            }
            let cell = row.first_cell();
            let own_name = name(cell.strip_suffix('*').unwrap_or(cell).trim_end());
            if builder.find(&own_name).is_some() {
                let message = format!("state {} has two rows", quote(&own_name));
                return Err(Error::syntax(message).at_part(text, cell));
            }
            states.push(builder.state(&own_name));
        }
        Ok(Self {
            text,
            rows,
            states,
            builder,
            residue,
        })
    }

    /// Whether samelang wrote it. Version 0.1 put no quotes around a symbol called `final`, and it
    /// stays a symbol.
    pub(super) fn is_own(&self) -> bool {
        self.text.starts_with(OWN_OPENING)
    }

    /// A syntax error that points at `part` of the text.
    pub(super) fn error(&self, part: &str, message: impl Into<String>) -> Error {
        Error::syntax(message).at_part(self.text, part)
    }

    /// The cells under one heading.
    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.other_cells()[column])
    }

    /// For each row, whether an arrow or a star gives it a role.
    pub(super) fn marked(&self, role: Role) -> Vec<bool> {
        let has_mark = |row: &Line| match role {
            Role::Start => row.marks.start,
            Role::Accepting => row.is_accepting(),
            Role::Output => false,
        };
        self.rows.iter().map(has_mark).collect()
    }

    /// The state whose name a cell spells.
    pub(super) fn state_named(&self, cell: &str) -> Option<State> {
        self.builder.find(&name(cell))
    }

    /// Whether a cell could stand in the column of a symbol.
    pub(super) fn holds_targets(&self, cell: &'a str) -> bool {
        self.read_cell(cell, &mut Vec::new()).is_ok()
    }

    /// Appends the moves in a cell. It fails with the first part of the cell that names no state.
    pub(super) fn read_cell(
        &self,
        cell: &'a str,
        moves: &mut Vec<Move<'a>>,
    ) -> Result<(), &'a str> {
        // A state may itself be called `{p,q}` or `∅`, as in a worked subset construction. But
        // `p/x,q/y` is two moves, not one with the output `x,q/y`.
        if let Some(only) = self.one_move(cell)
            && (only.output.is_none() || !cell.contains(','))
        {
            moves.push(only);
            return Ok(());
        }
        if is_nothing(cell) {
            return Ok(());
        }
        let members = between(cell, "{", "}").unwrap_or(cell);
        for member in split(members, |c| c == ',' || c == ';') {
            if !member.is_empty() {
                moves.push(self.one_move(member).ok_or(member)?);
            }
        }
        Ok(())
    }

    /// Reads `state` or `state/output`.
    fn one_move(&self, text: &'a str) -> Option<Move<'a>> {
        if let Some(to) = self.target(text) {
            return Some(Move { to, output: None });
        }
        let target = split(text, |c| c == '/')[0];
        let after_target = text.strip_prefix(target)?.trim_start();
        let output = after_target.strip_prefix('/')?.trim_start();
        Some(Move {
            to: self.target(target)?,
            output: Some(output),
        })
    }

    /// The state that a cell names. The cell may repeat the state's marks, but not give it others.
    fn target(&self, text: &str) -> Option<State> {
        if let Some(state) = self.state_named(text) {
            return Some(state);
        }
        let (marks, bare) = Marks::around(text);
        let state = self
            .state_named(bare)
            .or_else(|| self.state_saved_as_decimal(bare))?;
        let row = &self.rows[state.index()];
        if (marks.accepting && !row.is_accepting()) || (marks.start && !row.marks.start) {
            return None;
        }
        Some(state)
    }

    /// A spreadsheet may have saved the state 2 as 2.0.
    fn state_saved_as_decimal(&self, text: &str) -> Option<State> {
        let digits = text.strip_suffix(".0")?;
        digits.parse::<u32>().ok()?;
        self.builder.find(digits)
    }

    /// The error for the part of a cell that [`Self::read_cell`] failed with.
    pub(super) fn unknown_target(&self, target: &str) -> Error {
        let (_, bare) = Marks::around(target);
        if self.state_named(bare).is_some() {
            let state = quote(&name(bare));
            let message = format!("state {state} has a mark here that its own row lacks");
            return self.error(target, message);
        }
        let message = format!("there is no row for state {}", quote(&name(target)));
        self.error(target, message)
            .with_help("add its row, or write - for no transition")
    }
}

fn wrong_width(row: &Line, columns: usize) -> Error {
    let cells = row.other_cells().len();
    let help = if cells == 0 {
        "if it is a remark, begin it with #"
    } else if cells > columns {
        "give each column a heading, and write several targets as {p,q}"
    } else {
        "write - where there is no transition"
    };
    let message = format!(
        "the row of {} has {}, but the header has {}",
        quote(row.first_cell()),
        count(cells, "cell"),
        count(columns, "column")
    );
    Error::syntax(message).with_help(help)
}
