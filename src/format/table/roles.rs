//! Which states of a table start, and which accept.
//!
//! Marks (`->q0`), a column (`final`) and declarations (`Accepting: q1, q2`) may each say so, and
//! must then agree.

use hashbrown::HashSet;

use super::cells::name;
use super::columns::Column;
use super::lines::Line;
use super::prose::{Declaration, Role, role, says_yes};
use super::rows::Table;
use crate::automaton::State;
use crate::error::Result;
use crate::text::quote;

/// For a table without arrows, gives one to each row that a declaration or a column calls a start.
/// The search for the header relies on them.
pub(super) fn add_start_marks(lines: &mut [Line], declarations: &[Declaration]) {
    let mut declared = HashSet::new();
    for declaration in declarations {
        if declaration.role == Role::Start {
            declared.extend(declaration.names.iter().map(|start| name(start)));
        }
    }
    // From the bottom, as the header may begin with a symbol of the same name.
    for line in lines.iter_mut().rev() {
        line.marks.start = declared.remove(&name(line.first_cell().trim_end_matches('*')));
    }
    // The column is counted from the right, as the header may lack its corner.
    let mut start_column = None;
    for line in lines {
        let mut cells = line.cells.iter().copied().rev();
        match start_column {
            None => start_column = cells.position(|cell| role(cell) == Some(Role::Start)),
            Some(column) => line.marks.start |= cells.nth(column).is_some_and(says_yes),
        }
    }
}

/// Sets the start and the accepting states.
pub(super) fn read_roles(
    table: &mut Table,
    columns: &[Column],
    declarations: &[Declaration],
) -> Result<()> {
    for state in states_with(Role::Start, table, columns, declarations)? {
        table.builder.start(state);
    }
    for state in states_with(Role::Accepting, table, columns, declarations)? {
        table.builder.accept(state);
    }
    Ok(())
}

fn states_with(
    role: Role,
    table: &mut Table,
    columns: &[Column],
    declarations: &[Declaration],
) -> Result<Vec<State>> {
    // From each place that speaks of the role: whether each row has it.
    let mut answers: Vec<Vec<bool>> = Vec::new();
    let marked = table.marked(role);
    if marked.contains(&true) {
        answers.push(marked);
    }
    if let Some(position) = columns
        .iter()
        .position(|column| *column == Column::Role(role))
    {
        answers.push(table.column(position).map(says_yes).collect());
    }
    if let Some(declared) = declared_states(role, table, declarations) {
        answers.push(
            table
                .states
                .iter()
                .map(|state| declared.contains(state))
                .collect(),
        );
    }

    let mut states = Vec::new();
    for (row, &state) in table.states.iter().enumerate() {
        if !answers.iter().any(|answer| answer[row]) {
            continue;
        }
        if !answers.iter().all(|answer| answer[row]) {
            let name = quote(table.builder.name(state));
            let what = if role == Role::Start {
                "a start state"
            } else {
                "accepting"
            };
            let message = format!("state {name} is {what} in one place, but not in another");
            return Err(table.error(table.rows[row].first_cell(), message));
        }
        states.push(state);
    }
    Ok(states)
}

/// The states that declarations give a role, if there is one that lists only states.
fn declared_states(
    role: Role,
    table: &mut Table,
    declarations: &[Declaration],
) -> Option<HashSet<State>> {
    let mut declared: Option<HashSet<State>> = None;
    for declaration in declarations {
        if declaration.role != role {
            continue;
        }
        let names = &declaration.names;
        if let Some(unknown) = names.iter().find(|name| table.state_named(name).is_none()) {
            let line = quote(declaration.line.trim());
            let note = format!(
                "{line} was ignored, since there is no state {}",
                quote(unknown)
            );
            table.residue.note_at(declaration.line, note);
            continue;
        }
        let states = names.iter().filter_map(|name| table.state_named(name));
        declared.get_or_insert_default().extend(states);
    }
    declared
}
