//! What each column of a table holds, by its heading and its cells.

use hashbrown::HashSet;

use super::cells::{is_nothing, name, split};
use super::prose::{Role, flag, is_remarks, role, says_yes};
use super::rows::Table;
use crate::alphabet::Symbol;
use crate::error::Result;
use crate::format::symbols::{self, is_empty_word};
use crate::text::quote;

#[derive(PartialEq)]
pub(super) enum Column {
    /// The transitions on each of these symbols.
    Symbols(Vec<Symbol>),
    EmptyMoves,
    /// Which states start or accept, or what they put out.
    Role(Role),
    Remarks,
}

/// One column for each heading. Their symbols become the table's alphabet.
pub(super) fn read_columns(table: &mut Table, headings: &[&str]) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    let mut seen = HashSet::new();
    for (position, &heading) in headings.iter().enumerate() {
        if is_empty_word(heading) {
            columns.push(Column::EmptyMoves);
            continue;
        }
        if is_remarks(heading) && holds_prose(table, position) {
            columns.push(Column::Remarks);
            continue;
        }
        // A heading may list several symbols, but a comma alone is one.
        let parts = if heading.len() > 1 {
            split(heading, |c| c == ',')
        } else {
            vec![heading]
        };
        if parts
            .iter()
            .any(|part| part.is_empty() || is_empty_word(part))
        {
            return Err(table.error(heading, "a column must be headed by symbols, or by ε alone"));
        }
        let Some(role) = role_of_column(table, heading, position) else {
            let symbols = read_symbols(table, heading, &parts, &mut seen)?;
            columns.push(Column::Symbols(symbols));
            continue;
        };
        if columns.contains(&Column::Role(role)) {
            let message = format!("{} repeats an earlier column", quote(heading));
            return Err(table.error(heading, message));
        }
        columns.push(Column::Role(role));
    }
    Ok(columns)
}

/// The symbols that the `parts` of a heading spell. `seen` has those of the earlier headings.
fn read_symbols(
    table: &mut Table,
    heading: &str,
    parts: &[&str],
    seen: &mut HashSet<Symbol>,
) -> Result<Vec<Symbol>> {
    let mut symbols = Vec::new();
    for part in parts {
        let symbol = Symbol::new(&name(part));
        if !seen.insert(symbol.clone()) {
            let message = format!("the symbol {} has two columns", quote(&symbol.to_string()));
            return Err(table.error(heading, message));
        }
        let is_quoted = part.starts_with('\'');
        if !is_quoted && let Some(doubt) = symbols::doubt(part) {
            table.residue.note_at(part, doubt);
        }
        table.builder.symbol(symbol.clone());
        symbols.push(symbol);
    }
    Ok(symbols)
}

fn filled_cells<'a>(table: &Table<'a, '_>, position: usize) -> Vec<&'a str> {
    table
        .column(position)
        .filter(|cell| !is_nothing(cell))
        .collect()
}

/// Whether a column has some text, and no cell of it names a state.
fn holds_prose(table: &Table, position: usize) -> bool {
    let filled = filled_cells(table, position);
    !filled.is_empty() && !filled.iter().any(|cell| table.holds_targets(cell))
}

/// The role of a column, unless it holds the transitions on a symbol that happens to be called
/// `final` or `out`.
///
/// The cells decide. Where they could be either, as when the states are 0 and 1, the guess is
/// noted.
fn role_of_column(table: &mut Table, heading: &str, position: usize) -> Option<Role> {
    let role = role(heading)?;
    if heading.eq_ignore_ascii_case("output") {
        return Some(role);
    }
    let filled = filled_cells(table, position);
    let fits_role = |cell: &&str| match role {
        Role::Output => !table.holds_targets(cell) || cell.parse::<u32>().is_ok(),
        Role::Start | Role::Accepting => flag(cell).is_some(),
    };
    if filled.is_empty() || !filled.iter().all(fits_role) {
        return None;
    }
    if !filled.iter().all(|cell| table.holds_targets(cell)) {
        return Some(role);
    }
    // The cells could be either. A single letter, which is `f`, is surely a symbol.
    if heading.len() == 1 {
        return None;
    }
    if !table.is_own() && agrees_with_marks(table, role, position) {
        table.residue.note_at(heading, note_on_role(heading, role));
        Some(role)
    } else {
        table
            .residue
            .note_at(heading, note_on_symbol(heading, role));
        None
    }
}

/// Whether the arrows and stars allow a column to have a role.
fn agrees_with_marks(table: &Table, role: Role, position: usize) -> bool {
    if role == Role::Output {
        // A machine with outputs has no accepting states.
        return !table.marked(Role::Accepting).contains(&true);
    }
    let marked = table.marked(role);
    !marked.contains(&true) || table.column(position).map(says_yes).eq(marked)
}

fn purpose(role: Role) -> &'static str {
    match role {
        Role::Start => "marking the start state",
        Role::Accepting => "marking the accepting states",
        Role::Output => "the states' outputs",
    }
}

fn note_on_role(heading: &str, role: Role) -> String {
    let column = quote(heading);
    let purpose = purpose(role);
    format!("the column {column} was read as {purpose}; for an input symbol, head it '{heading}'")
}

fn note_on_symbol(heading: &str, role: Role) -> String {
    let column = quote(heading);
    let purpose = purpose(role);
    let advice = match role {
        Role::Start | Role::Accepting => "write yes and no in it",
        Role::Output => "head it output",
    };
    format!("the column {column} was read as an input symbol, not as {purpose}; for that, {advice}")
}
