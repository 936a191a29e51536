//! Finding the header of a table, and what each of its columns holds.

use hashbrown::HashSet;

use super::cells::{Line, NOTHING, name, split};
use super::prose::{Role, flag, is_remarks, role};
use super::read::Table;
use crate::alphabet::Symbol;
use crate::error::{Error, Result};
use crate::format::symbols::{self, is_empty_word};
use crate::text::quote;

pub(super) enum Column {
    Symbols(Vec<Symbol>),
    EmptyMoves,
    About(Role),
    Remarks,
}

/// What people write above the names of the states.
pub(super) fn is_corner_word(cell: &str) -> bool {
    ["δ", "Δ", "𝛿", "delta", "state", "states", "Q"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell))
}

/// The header's position and its cells without the corner. Any lines above it are a title.
pub(super) fn find_header<'a, 'b>(lines: &'b [Line<'a>]) -> Option<(usize, &'b [&'a str])> {
    let first_start = lines.iter().skip(1).position(|line| line.marks.start)? + 1;
    let (above, rows) = lines.split_at(first_start);
    let widths = || rows.iter().take(9).map(|row| row.cells.len());
    let width =
        widths().max_by_key(|&width| (widths().filter(|&other| other == width).count(), width))?;

    let is_full = |line: &Line| !line.marks.accepting && !line.cells.contains(&"");
    let is_corner = |cell: &str| {
        (is_corner_word(cell) || cell.contains(['\\', '/']))
            && !rows.iter().any(|row| row.cells.contains(&cell))
    };
    let is_short = |cell: &&str| cell.chars().count() == 1 || role(cell).is_some();
    let is_plainly_header = |line: &Line| {
        (line.cells.len() == width && is_corner(line.cells[0]))
            || (line.cells.len() + 1 == width && line.cells.iter().all(is_short))
    };
    let header = (above
        .iter()
        .position(|line| is_full(line) && is_plainly_header(line)))
    .or_else(|| {
        above
            .iter()
            .rposition(|line| is_full(line) && line.cells.len() + 1 == width)
    })
    .or_else(|| {
        above
            .iter()
            .position(|line| is_full(line) && line.cells.len() == width)
    })
    .unwrap_or(0);
    let cells = &lines[header].cells;
    // With no sign of a corner, `a b c` over rows of two cells is more likely three symbols and
    // short rows.
    let has_corner = is_corner(cells[0]) || (cells.len() == width && !cells.iter().all(is_short));
    let is_unknown_corner = cells.len() == width
        && cells[0].starts_with(|c: char| !c.is_ascii_lowercase() && !c.is_ascii_digit());
    Some((
        header,
        &cells[usize::from(cells.len() + 1 != width && (has_corner || is_unknown_corner))..],
    ))
}

impl<'a> Table<'a, '_> {
    pub(super) fn read_header(&mut self, heads: &[&'a str]) -> Result<Vec<Column>> {
        let (mut columns, mut seen, mut roles) = (Vec::new(), HashSet::new(), Vec::new());
        for (position, &head) in heads.iter().enumerate() {
            let error = |message: String| Error::syntax(message).at_part(self.text, head);
            if is_empty_word(head) {
                columns.push(Column::EmptyMoves);
                continue;
            }
            if is_remarks(head) && self.is_prose(position + 1) {
                columns.push(Column::Remarks);
                continue;
            }
            let parts = if head.len() > 1 {
                split(head, |c| c == ',')
            } else {
                vec![head]
            };
            if parts
                .iter()
                .any(|part| part.is_empty() || is_empty_word(part))
            {
                return Err(error(
                    "a column must be headed by symbols, or by ε alone".to_owned(),
                ));
            }
            if let Some(role) = self.role_of(head, position + 1) {
                if roles.contains(&role) {
                    return Err(Error::syntax(format!(
                        "{} repeats an earlier column",
                        quote(head)
                    ))
                    .at_part(self.text, head));
                }
                roles.push(role);
                columns.push(Column::About(role));
                continue;
            }
            let mut symbols = Vec::new();
            for part in parts {
                let symbol = Symbol::new(&name(part));
                if !seen.insert(symbol.clone()) {
                    let message =
                        format!("the symbol {} has two columns", quote(&symbol.to_string()));
                    return Err(Error::syntax(message).at_part(self.text, head));
                }
                if let Some(doubt) = symbols::doubt(part).filter(|_| !part.starts_with('\'')) {
                    self.residue.note_at(part, doubt);
                }
                self.builder.symbol(symbol.clone());
                symbols.push(symbol);
            }
            columns.push(Column::Symbols(symbols));
        }
        Ok(columns)
    }

    /// Whether a column has some text, and no cell of it names a state.
    fn is_prose(&self, position: usize) -> bool {
        let mut filled = self
            .rows
            .iter()
            .map(|row| row.cells[position])
            .filter(|cell| !NOTHING.contains(cell));
        filled.clone().next().is_some() && filled.all(|cell| !self.is_target(cell))
    }

    /// The role of a column, unless it holds the transitions on a symbol that happens to be called
    /// `final` or `out`.
    ///
    /// The cells decide. Where they could be either, as when the states are 0 and 1, the guess is
    /// noted.
    fn role_of(&mut self, head: &'a str, position: usize) -> Option<Role> {
        let role = role(head)?;
        if head.eq_ignore_ascii_case("output") {
            return Some(role);
        }
        let cells: Vec<&str> = self.rows.iter().map(|row| row.cells[position]).collect();
        let filled = || cells.iter().copied().filter(|cell| !NOTHING.contains(cell));
        let fits = match role {
            Role::Output => {
                filled().all(|cell| !self.is_target(cell) || cell.parse::<u32>().is_ok())
            }
            _ => filled().all(|cell| flag(cell).is_some()),
        };
        if !fits || filled().next().is_none() {
            return None;
        }
        if !filled().all(|cell| self.is_target(cell)) {
            return Some(role);
        }
        if head.len() == 1 {
            return None;
        }
        let marked = self.marked(role);
        let agrees = cells
            .iter()
            .map(|cell| flag(cell) == Some(true))
            .eq(marked.iter().copied());
        let is_likely = match role {
            Role::Output => !self.marked(Role::Accepting).contains(&true),
            _ => agrees || !marked.contains(&true),
        };
        let is_role = is_likely && !self.is_own;
        let (what, advice) = match role {
            Role::Start => ("marking the start state", "write yes and no in it"),
            Role::Accepting => ("marking the accepting states", "write yes and no in it"),
            Role::Output => ("the states' outputs", "head it output"),
        };
        let note = match is_role {
            true => format!(
                "the column {} was read as {what}; for an input symbol, head it '{head}'",
                quote(head)
            ),
            false => {
                format!(
                    "the column {} was read as an input symbol, not as {what}; for that, {advice}",
                    quote(head)
                )
            }
        };
        self.residue.note_at(head, note);
        is_role.then_some(role)
    }
}
