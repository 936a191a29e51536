//! From the cells of a table to an automaton.

use hashbrown::HashSet;

use super::cells::{self, Line, Separator, marks_start, name, split};
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::is_empty_word;
use crate::text::{count, quote};

/// How authors write that there is no transition.
pub(super) const NOTHING: [&str; 12] = ["", "-", "--", "–", "—", "−", "∅", "Ø", "ø", "φ", "ϕ", "{}"];

enum Column {
    Symbols(Vec<Symbol>),
    EmptyMoves,
    Output,
}

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let Some(start_row) = text.lines().find(|line| marks_start(line)) else {
        return Err(Error::syntax("the table has no start state").with_help("put -> before the start state's name"));
    };
    // Tabs may only align, and a bar may only follow the state's name, so blanks are the last resort.
    let marks = ['|', '\t', ';', ','].map(Separator::Mark).into_iter();
    let candidates = marks.filter(|mark| split(start_row, |c| mark.matches(c)).len() > 1).chain([Separator::Blanks]);
    let mut first_error = None;
    for separator in candidates {
        match read_with(text, separator) {
            Ok(automaton) => return Ok(automaton),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.expect("blanks are always tried"))
}

fn read_with(text: &str, separator: Separator) -> Result<Automaton> {
    let lines = cells::lines(text, separator);
    let (header, heads) = find_header(&lines).ok_or_else(|| {
        Error::syntax("the table has no header").with_help("list the symbols on a line above the states")
    })?;
    // With the wrong separator, every line is one cell and would pass for a table without symbols.
    if heads.is_empty() && lines[header].cells != ["δ"] {
        return Err(Error::syntax("the header has no symbols").at_part(text, lines[header].text));
    }
    let rows = &lines[header + 1..];
    let mut builder = Builder::new();
    let columns = read_header(heads, &mut builder).map_err(|(cell, error)| error.at_part(text, cell))?;
    let mut states = Vec::with_capacity(rows.len());
    for row in rows {
        if row.cells.len() != columns.len() + 1 {
            let (has, needs) = (count(row.cells.len() - 1, "cell"), count(columns.len(), "column"));
            let message = format!("the row of {} has {has}, but the header has {needs}", quote(row.cells[0]));
            return Err(Error::syntax(message)
                .at_part(text, row.text)
                .with_help("write - where there is no transition"));
        }
        let starred = row.cells[0].strip_suffix('*');
        let own_name = name(starred.unwrap_or(row.cells[0]).trim_end());
        if builder.find(&own_name).is_some() {
            return Err(Error::syntax(format!("state {} has two rows", quote(&own_name))).at_part(text, row.cells[0]));
        }
        let state = builder.state(&own_name);
        if row.marks.start {
            builder.start(state);
        }
        if row.marks.accepting || starred.is_some() {
            builder.accept(state);
        }
        states.push(state);
    }
    let mut moves = Vec::new();
    for (row, state) in rows.iter().zip(states) {
        for (&cell, column) in row.cells[1..].iter().zip(&columns) {
            let symbols = match column {
                Column::Symbols(symbols) => symbols.as_slice(),
                Column::EmptyMoves => &[],
                Column::Output if NOTHING.contains(&cell) => continue,
                Column::Output => {
                    builder.state_output(state, &name(cell));
                    continue;
                }
            };
            read_cell(cell, &builder, &mut moves).map_err(|(part, error)| error.at_part(text, part))?;
            for (target, output) in moves.drain(..) {
                let output = output.map(name);
                for word in symbols.chunks(1).chain(symbols.is_empty().then_some(symbols)) {
                    builder.word(state, word, output.as_deref(), target);
                }
            }
        }
    }
    builder.build()
}

/// The header's position and its cells without the corner. Any lines above it are a title.
fn find_header<'a, 'b>(lines: &'b [Line<'a>]) -> Option<(usize, &'b [&'a str])> {
    let first_start = lines.iter().skip(1).position(|line| line.marks.start)? + 1;
    let (above, rows) = lines.split_at(first_start);
    let widths = || rows.iter().take(9).map(|row| row.cells.len());
    let width = widths().max_by_key(|&width| (widths().filter(|&other| other == width).count(), width))?;

    let is_full = |line: &Line| !line.marks.accepting && !line.cells.contains(&"");
    let is_corner = |cell: &str| {
        let is_known =
            ["δ", "Δ", "𝛿", "delta", "state", "states", "Q"].iter().any(|word| word.eq_ignore_ascii_case(cell));
        (is_known || cell.contains(['\\', '/'])) && !rows.iter().any(|row| row.cells.contains(&cell))
    };
    let is_short = |cell: &&str| cell.chars().count() == 1 || cell.eq_ignore_ascii_case("output");
    let is_plainly_header = |line: &Line| {
        (line.cells.len() == width && is_corner(line.cells[0]))
            || (line.cells.len() + 1 == width && line.cells.iter().all(is_short))
    };
    let header = (above.iter().position(|line| is_full(line) && is_plainly_header(line)))
        .or_else(|| above.iter().rposition(|line| is_full(line) && line.cells.len() + 1 == width))
        .or_else(|| above.iter().position(|line| is_full(line) && line.cells.len() == width))
        .unwrap_or(0);
    let cells = &lines[header].cells;
    // With no sign of a corner, `a b c` over rows of two cells is more likely three symbols and short rows.
    let has_corner = is_corner(cells[0]) || (cells.len() == width && !cells.iter().all(is_short));
    let is_unknown_corner =
        cells.len() == width && cells[0].starts_with(|c: char| !c.is_ascii_lowercase() && !c.is_ascii_digit());
    Some((header, &cells[usize::from(cells.len() + 1 != width && (has_corner || is_unknown_corner))..]))
}

fn read_header<'a>(heads: &[&'a str], builder: &mut Builder) -> Result<Vec<Column>, (&'a str, Error)> {
    let mut seen = HashSet::new();
    let mut read_head = |&head: &&'a str| {
        if is_empty_word(head) {
            return Ok(Column::EmptyMoves);
        }
        if head.eq_ignore_ascii_case("output") {
            return Ok(Column::Output);
        }
        let parts = if head.len() > 1 { split(head, |c| c == ',') } else { vec![head] };
        let symbols: Vec<Symbol> = parts.iter().map(|part| Symbol::new(&name(part))).collect();
        if parts.iter().any(|part| part.is_empty() || is_empty_word(part)) {
            return Err((head, Error::syntax("a column must be headed by symbols, or by ε alone")));
        }
        if let Some(twice) = symbols.iter().find(|&symbol| !seen.insert(symbol.clone())) {
            return Err((head, Error::syntax(format!("the symbol {} has two columns", quote(&twice.to_string())))));
        }
        symbols.iter().for_each(|symbol| _ = builder.symbol(symbol.clone()));
        Ok(Column::Symbols(symbols))
    };
    heads.iter().map(&mut read_head).collect()
}

/// Appends the targets in a cell, each with its output if it is written `state/output`.
fn read_cell<'a>(
    cell: &'a str,
    builder: &Builder,
    moves: &mut Vec<(State, Option<&'a str>)>,
) -> Result<(), (&'a str, Error)> {
    let with_output = |text: &'a str| {
        let target = split(text, |c| c == '/')[0];
        let output = text.strip_prefix(target)?.trim_start().strip_prefix('/')?.trim_start();
        Some((builder.find(&name(target))?, Some(output)))
    };
    let one_move = |text: &'a str| builder.find(&name(text)).map(|state| (state, None)).or_else(|| with_output(text));
    // A state may itself be called `{p,q}` or `∅`, as in a worked subset construction.
    if let Some(only) = one_move(cell).filter(|only| only.1.is_none() || !cell.contains(',')) {
        moves.push(only);
    } else if !NOTHING.contains(&cell) {
        let members = cell.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(cell);
        for member in split(members, |c| c == ',' || c == ';').into_iter().filter(|member| !member.is_empty()) {
            let unknown = || {
                let error = Error::syntax(format!("there is no row for state {}", quote(&name(member))));
                (member, error.with_help("add its row, or write - for no transition"))
            };
            moves.push(one_move(member).ok_or_else(unknown)?);
        }
    }
    Ok(())
}
