//! From the text of a table to an automaton.
//!
//! Every line is the header, a row, a list of start or accepting states, a title or a comment. Any
//! other is residue.

use super::cells::{Separator, is_nothing, name};
use super::columns::{Column, read_columns};
use super::header::{Header, find_header, is_corner_word};
use super::lines::{self, Line};
use super::marks::marks_start;
use super::prose::{Declaration, Role, is_title, role};
use super::roles::{add_start_marks, read_roles};
use super::rows::Table;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::quote;

/// The most rows that are checked for being footers. Each check reads the whole table.
const MAX_FOOTERS: usize = 8;

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let mut body = Vec::new();
    let mut declarations = Vec::new();
    for line in text.lines() {
        match Declaration::parse(line) {
            Some(declaration) => declarations.push(declaration),
            None => body.push(line),
        }
    }
    let sample = sample_row(&body).ok_or_else(no_start)?;
    // The first separator that works wins, and the first that fails gives the error.
    let mut first_error = None;
    for separator in ['|', '\t', ';', ','].map(Separator::Char) {
        if separator.split(sample).len() == 1 {
            continue;
        }
        match read_with(text, &body, &declarations, separator) {
            Ok(automaton) => return Ok(automaton),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    // Tabs may only align, and a bar may only follow the state's name, so spaces are always tried.
    read_with(text, &body, &declarations, Separator::Spaces)
        .map_err(|error| first_error.unwrap_or(error))
}

/// A line that is likely to be a row: that of the start state, or else the last.
fn sample_row<'a>(body: &[&'a str]) -> Option<&'a str> {
    let has_content = |line: &&str| line.contains(char::is_alphanumeric) && !line.starts_with('#');
    let start_row = body.iter().copied().find(|line| marks_start(line));
    start_row.or_else(|| body.iter().copied().rfind(has_content))
}

fn no_start() -> Error {
    Error::syntax("the table has no start state").with_help("put -> before the start state's name")
}

/// `body` is the lines of `text` that are not `declarations`.
fn read_with(
    text: &str,
    body: &[&str],
    declarations: &[Declaration],
    separator: Separator,
) -> Result<Automaton> {
    let mut residue = Residue::new(text);
    let state_column = if body.iter().any(|line| marks_start(line)) {
        0
    } else {
        lines::state_column(body, separator)
    };
    let mut lines = lines::parse(body, separator, state_column, &mut residue);
    let has_start = |lines: &[Line]| lines.iter().any(|line| line.marks.start);
    if !has_start(&lines) {
        add_start_marks(&mut lines, declarations);
    }
    if !has_start(&lines) {
        return Err(no_start());
    }
    let Some(Header { position, headings }) = find_header(&lines) else {
        return Err(Error::syntax("the table has no header")
            .with_help("list the symbols on a line above the states"));
    };
    let header = &lines[position];
    // With the wrong separator, every line is one cell and would pass for a table without symbols.
    if headings.is_empty() && header.cells != ["δ"] {
        return Err(Error::syntax("the header has no symbols").at_part(text, header.text));
    }
    let mut table = Table::new(text, &lines[position + 1..], headings.len(), residue)?;
    let columns = read_columns(&mut table, headings)?;
    read_roles(&mut table, &columns, declarations)?;
    read_cells(&mut table, &columns)?;
    note_titles(&mut table, &lines[..position]);
    note_header(&mut table.residue, header, headings);
    note_footers(&mut table);
    Ok(table.residue.attach_to(table.builder.build()?))
}

/// Adds the transitions and the outputs.
fn read_cells(table: &mut Table, columns: &[Column]) -> Result<()> {
    let mut moves = Vec::new();
    for (row, &from) in table.rows.iter().zip(&table.states) {
        for (&cell, column) in row.other_cells().iter().zip(columns) {
            let symbols = match column {
                Column::Symbols(symbols) => symbols.as_slice(),
                Column::EmptyMoves => &[],
                Column::Role(Role::Output) if !is_nothing(cell) => {
                    table.builder.state_output(from, &name(cell));
                    continue;
                }
                Column::Role(_) | Column::Remarks => continue,
            };
            table
                .read_cell(cell, &mut moves)
                .map_err(|target| table.unknown_target(target))?;
            for target in moves.drain(..) {
                let output = target.output.map(name);
                if symbols.is_empty() {
                    table.builder.word(from, &[], output.as_deref(), target.to);
                }
                for symbol in symbols {
                    let word = std::slice::from_ref(symbol);
                    table.builder.word(from, word, output.as_deref(), target.to);
                }
            }
        }
    }
    Ok(())
}

/// Notes the lines above the header that may say something about a state.
fn note_titles(table: &mut Table, titles: &[Line]) {
    for title in titles {
        if !is_title(title.text, |word| table.builder.find(word).is_some()) {
            let note = format!("{} was skipped as a title", quote(title.text.trim()));
            table.residue.note_at(title.text, note);
        }
    }
}

fn note_header(residue: &mut Residue, header: &Line, headings: &[&str]) {
    if header.marks.any() {
        let note = "a mark before the header was ignored; as a symbol, it needs single quotes";
        residue.note_at(header.text, note);
    }
    // If a heading is missing, the corner moves over the first column of targets. A `q` there is
    // more likely a symbol.
    let first = header.first_cell();
    let is_heading = headings.len() == header.cells.len();
    if is_heading && is_corner_word(first) && !matches!(first, "Q" | "q") {
        let note = format!(
            "{} was read as a symbol, since the rows have one cell more than the header",
            quote(first)
        );
        residue.note_at(header.text, note);
    }
}

/// A line such as `Final q1 q2` passes for a row if it has the right number of words, but no cell
/// names it.
fn note_footers(table: &mut Table) {
    if table.is_own() {
        return;
    }
    let may_be_footer = |row: &&Line| {
        let first = row.first_cell();
        !row.marks.any() && (first.ends_with(':') || (first.len() > 1 && role(first).is_some()))
    };
    for row in table.rows.iter().filter(may_be_footer).take(MAX_FOOTERS) {
        let mut cells = table.rows.iter().flat_map(Line::other_cells);
        if !cells.any(|cell| cell.contains(row.first_cell())) {
            let line = quote(row.text.trim());
            let note = format!("{line} was read as the row of a state that nothing leads to");
            table.residue.note_at(row.text, note);
        }
    }
}
