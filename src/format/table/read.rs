//! From the cells of a table to an automaton.
//!
//! Every line is the header, a row, a list of start or accepting states, a title or a comment. Any
//! other is residue.

use hashbrown::HashSet;

use super::cells::{self, Line, Marks, NOTHING, Separator, marks_start, name, split};
use super::header::{Column, find_header, is_corner_word};
use super::prose::{Declaration, Role, flag, is_title, role};
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::residue::Residue;
use crate::text::{count, quote};

/// How every table that samelang writes begins.
const OWN_OPENING: &str = "   δ  ";

pub(in crate::format) fn read(text: &str) -> Result<Automaton> {
    let (mut body, mut declarations) = (Vec::new(), Vec::new());
    for line in text.lines() {
        match Declaration::of(line) {
            Some(declaration) => declarations.push(declaration),
            None => body.push(line),
        }
    }
    let last_row = || {
        body.iter()
            .rfind(|line| line.contains(char::is_alphanumeric) && !line.starts_with('#'))
    };
    let sample = body
        .iter()
        .find(|line| marks_start(line))
        .or_else(last_row)
        .ok_or_else(no_start)?;
    // Tabs may only align, and a bar may only follow the state's name, so blanks are the last
    // resort.
    let marks = ['|', '\t', ';', ','].map(Separator::Mark).into_iter();
    let candidates = marks
        .filter(|mark| split(sample, |c| mark.matches(c)).len() > 1)
        .chain([Separator::Blanks]);
    let mut first_error = None;
    for separator in candidates {
        match read_with(text, &body, &declarations, separator) {
            Ok(automaton) => return Ok(automaton),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.expect("blanks are always tried"))
}

fn no_start() -> Error {
    Error::syntax("the table has no start state").with_help("put -> before the start state's name")
}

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
        cells::state_column(body, separator)
    };
    let mut lines = cells::lines(body, separator, state_column, &mut residue);
    if !lines.iter().any(|line| line.marks.start) {
        mark_starts(&mut lines, declarations);
    }
    if !lines.iter().any(|line| line.marks.start) {
        return Err(no_start());
    }
    let (header, heads) = find_header(&lines).ok_or_else(|| {
        Error::syntax("the table has no header")
            .with_help("list the symbols on a line above the states")
    })?;
    // With the wrong separator, every line is one cell and would pass for a table without symbols.
    if heads.is_empty() && lines[header].cells != ["δ"] {
        return Err(Error::syntax("the header has no symbols").at_part(text, lines[header].text));
    }
    let mut table = Table {
        text,
        is_own: text.starts_with(OWN_OPENING),
        rows: &lines[header + 1..],
        states: Vec::new(),
        builder: Builder::new(),
        residue,
    };
    table.read_states(heads.len())?;
    let columns = table.read_header(heads)?;
    table.read_role(Role::Start, &columns, declarations)?;
    table.read_role(Role::Accepting, &columns, declarations)?;
    table.read_cells(&columns)?;
    table.note_lines_above(&lines[..header], &lines[header], heads);
    table.note_footers();
    Ok(table.residue.attach_to(table.builder.build()?))
}

/// Gives an arrow to each row that a line or a column calls a start, since the arrows show where
/// the rows are.
fn mark_starts(lines: &mut [Line], declarations: &[Declaration]) {
    let starts = declarations
        .iter()
        .filter(|declaration| declaration.role == Role::Start);
    let mut names: HashSet<_> = starts
        .flat_map(|declaration| &declaration.names)
        .map(|start| name(start))
        .collect();
    // From the bottom, as the header may begin with a symbol of the same name.
    for line in lines.iter_mut().rev() {
        line.marks.start = names.remove(&name(line.cells[0].trim_end_matches('*')));
    }
    // From the right, as the header may lack its corner.
    let mut column = None;
    for line in lines {
        let mut cells = line.cells.iter().rev();
        match column {
            None => column = cells.position(|cell| role(cell) == Some(Role::Start)),
            Some(column) => {
                line.marks.start |= cells
                    .nth(column)
                    .is_some_and(|cell| flag(cell) == Some(true))
            }
        }
    }
}

pub(super) struct Table<'a, 'b> {
    pub(super) text: &'a str,
    /// Whether samelang wrote it. Version 0.1 put no quotes around a symbol called `final`, and it
    /// stays a symbol.
    pub(super) is_own: bool,
    pub(super) rows: &'b [Line<'a>],
    /// The state of each row.
    states: Vec<State>,
    pub(super) builder: Builder,
    pub(super) residue: Residue<'a>,
}

/// A target, with its output if it is written `state/output`.
type Move<'a> = (State, Option<&'a str>);

impl<'a> Table<'a, '_> {
    fn read_states(&mut self, columns: usize) -> Result<()> {
        for row in self.rows {
            if row.cells.len() != columns + 1 {
                let (has, needs) = (count(row.cells.len() - 1, "cell"), count(columns, "column"));
                let message = format!(
                    "the row of {} has {has}, but the header has {needs}",
                    quote(row.cells[0])
                );
                let help = match row.cells.len() {
                    1 => "if it is a remark, begin it with #",
                    cells if cells > columns + 1 => {
                        "give each column a heading, and write several targets as {p,q}"
                    }
                    _ => "write - where there is no transition",
                };
                return Err(Error::syntax(message)
                    .at_part(self.text, row.text)
                    .with_help(help));
            }
            let own_name = name(
                row.cells[0]
                    .strip_suffix('*')
                    .unwrap_or(row.cells[0])
                    .trim_end(),
            );
            if self.builder.find(&own_name).is_some() {
                let message = format!("state {} has two rows", quote(&own_name));
                return Err(Error::syntax(message).at_part(self.text, row.cells[0]));
            }
            self.states.push(self.builder.state(&own_name));
        }
        Ok(())
    }

    /// For each row, whether an arrow or a star gives it a role.
    pub(super) fn marked(&self, role: Role) -> Vec<bool> {
        let has_mark = |row: &Line| match role {
            Role::Start => row.marks.start,
            Role::Accepting => row.marks.accepting || row.cells[0].ends_with('*'),
            Role::Output => false,
        };
        self.rows.iter().map(has_mark).collect()
    }

    /// Sets the start or the accepting states. Marks, a column and lines may each give them, and
    /// must then agree.
    fn read_role(
        &mut self,
        role: Role,
        columns: &[Column],
        declarations: &[Declaration],
    ) -> Result<()> {
        let mut answers = Vec::new();
        let marked = self.marked(role);
        if marked.contains(&true) {
            answers.push(marked);
        }
        if let Some(column) = columns
            .iter()
            .position(|column| matches!(column, Column::About(own) if *own == role))
        {
            answers.push(
                self.rows
                    .iter()
                    .map(|row| flag(row.cells[column + 1]) == Some(true))
                    .collect(),
            );
        }
        if let Some(listed) = self.listed(role, declarations) {
            answers.push(
                self.states
                    .iter()
                    .map(|state| listed.contains(state))
                    .collect(),
            );
        }
        let Some((first, others)) = answers.split_first() else {
            return Ok(());
        };
        for (row, &state) in self.states.iter().enumerate() {
            if others.iter().any(|other| other[row] != first[row]) {
                let what = if role == Role::Start {
                    "a start state"
                } else {
                    "accepting"
                };
                let message = format!(
                    "state {} is {what} in one place, but not in another",
                    quote(self.builder.name(state))
                );
                return Err(Error::syntax(message).at_part(self.text, self.rows[row].cells[0]));
            }
            if first[row] && role == Role::Start {
                self.builder.start(state);
            } else if first[row] {
                self.builder.accept(state);
            }
        }
        Ok(())
    }

    /// The states that lines such as `Accepting: p, q` list, if there is such a line.
    fn listed(&mut self, role: Role, declarations: &[Declaration]) -> Option<HashSet<State>> {
        let mut listed = None;
        for Declaration { line, names, .. } in declarations
            .iter()
            .filter(|declaration| declaration.role == role)
        {
            match names
                .iter()
                .find(|listed| self.builder.find(&name(listed)).is_none())
            {
                Some(unknown) => {
                    let note = format!(
                        "{} was ignored, since there is no state {}",
                        quote(line.trim()),
                        quote(unknown)
                    );
                    self.residue.note_at(line, note);
                }
                None => {
                    let states = names
                        .iter()
                        .filter_map(|listed| self.builder.find(&name(listed)));
                    listed.get_or_insert_with(HashSet::new).extend(states);
                }
            }
        }
        listed
    }

    fn read_cells(&mut self, columns: &[Column]) -> Result<()> {
        let mut moves = Vec::new();
        for (row, &state) in self.rows.iter().zip(&self.states) {
            for (&cell, column) in row.cells[1..].iter().zip(columns) {
                let symbols = match column {
                    Column::Symbols(symbols) => symbols.as_slice(),
                    Column::EmptyMoves => &[],
                    Column::About(Role::Output) if !NOTHING.contains(&cell) => {
                        self.builder.state_output(state, &name(cell));
                        continue;
                    }
                    Column::About(_) | Column::Remarks => continue,
                };
                self.read_cell(cell, &mut moves)
                    .map_err(|(part, error)| error.at_part(self.text, part))?;
                for (target, output) in moves.drain(..) {
                    let output = output.map(name);
                    for word in symbols
                        .chunks(1)
                        .chain(symbols.is_empty().then_some(symbols))
                    {
                        self.builder.word(state, word, output.as_deref(), target);
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a cell could stand in the column of a symbol.
    pub(super) fn is_target(&self, cell: &'a str) -> bool {
        self.read_cell(cell, &mut Vec::new()).is_ok()
    }

    /// Appends the moves in a cell. An error comes with the part of the cell that it is about.
    fn read_cell(&self, cell: &'a str, moves: &mut Vec<Move<'a>>) -> Result<(), (&'a str, Error)> {
        // A state may itself be called `{p,q}` or `∅`, as in a worked subset construction.
        if let Some(only) = self
            .one_move(cell)
            .filter(|only| only.1.is_none() || !cell.contains(','))
        {
            moves.push(only);
        } else if !NOTHING.contains(&cell) {
            let members = cell
                .strip_prefix('{')
                .and_then(|rest| rest.strip_suffix('}'))
                .unwrap_or(cell);
            for member in split(members, |c| c == ',' || c == ';')
                .into_iter()
                .filter(|member| !member.is_empty())
            {
                moves.push(
                    self.one_move(member)
                        .ok_or_else(|| (member, self.unknown(member)))?,
                );
            }
        }
        Ok(())
    }

    fn one_move(&self, text: &'a str) -> Option<Move<'a>> {
        if let Some(state) = self.target(text) {
            return Some((state, None));
        }
        let target = split(text, |c| c == '/')[0];
        let output = text
            .strip_prefix(target)?
            .trim_start()
            .strip_prefix('/')?
            .trim_start();
        Some((self.target(target)?, Some(output)))
    }

    /// The state that a cell names. The cell may repeat the state's marks, but not give it others.
    fn target(&self, text: &str) -> Option<State> {
        if let Some(state) = self.builder.find(&name(text)) {
            return Some(state);
        }
        let (marks, bare) = Marks::around(text);
        // A spreadsheet may have saved the state 2 as 2.0.
        let whole_number = || {
            bare.strip_suffix(".0")
                .filter(|digits| digits.parse::<u32>().is_ok())
        };
        let state = self
            .builder
            .find(&name(bare))
            .or_else(|| self.builder.find(whole_number()?))?;
        let row = &self.rows[state.index()];
        let is_accepting = row.marks.accepting || row.cells[0].ends_with('*');
        ((is_accepting || !marks.accepting) && (row.marks.start || !marks.start)).then_some(state)
    }

    fn unknown(&self, target: &str) -> Error {
        let bare = name(Marks::around(target).1);
        if self.builder.find(&bare).is_some() {
            return Error::syntax(format!(
                "state {} has a mark here that its own row lacks",
                quote(&bare)
            ));
        }
        Error::syntax(format!(
            "there is no row for state {}",
            quote(&name(target))
        ))
        .with_help("add its row, or write - for no transition")
    }

    fn note_lines_above(&mut self, titles: &[Line], header: &Line, heads: &[&str]) {
        for title in titles {
            if !is_title(title.text, |word| self.builder.find(word).is_some()) {
                self.residue.note_at(
                    title.text,
                    format!("{} was skipped as a title", quote(title.text.trim())),
                );
            }
        }
        if header.marks.start || header.marks.accepting {
            self.residue.note_at(
                header.text,
                "a mark before the header was ignored; as a symbol, it needs single quotes",
            );
        }
        // If a heading is missing, the corner moves over the first column of targets.
        if heads.len() == header.cells.len()
            && heads[0] != "Q"
            && heads[0] != "q"
            && is_corner_word(heads[0])
        {
            let note = format!(
                "{} was read as a symbol, since the rows have one cell more than the header",
                quote(heads[0])
            );
            self.residue.note_at(header.text, note);
        }
    }

    /// A line such as `Final q1 q2` passes for a row if it has the right number of words, but no
    /// cell names it.
    fn note_footers(&mut self) {
        let is_heading =
            |cell: &str| cell.ends_with(':') || (cell.len() > 1 && role(cell).is_some());
        let is_plain = |row: &Line| !row.marks.start && !row.marks.accepting;
        for row in self
            .rows
            .iter()
            .filter(|row| !self.is_own && is_plain(row) && is_heading(row.cells[0]))
            .take(8)
        {
            let mut cells = self.rows.iter().flat_map(|other| &other.cells[1..]);
            if !cells.any(|cell| cell.contains(row.cells[0])) {
                let note = format!(
                    "{} was read as the row of a state that nothing leads to",
                    quote(row.text.trim())
                );
                self.residue.note_at(row.text, note);
            }
        }
    }
}
