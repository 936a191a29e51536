//! The places where a program makes a pattern: its literals, and its calls that are given a string.

use crate::question::View;
use crate::source::library::{Call, Gives, Takes};
use crate::source::program::{Argument, Operand};
use crate::source::settings::{Function, Settings};
use crate::source::syntax::{Kind, NodeId, Role};
use crate::source::value::{Evaluator, Text};

pub(super) struct Origin {
    /// The literal, the call, or a labelled string.
    pub(super) node: NodeId,
    pub(super) pattern: NodeId,
    pub(super) flags: Flags,
    pub(super) role: Purpose,
    pub(super) other_engine: Option<&'static str>,
}

pub(super) enum Flags {
    /// Those of the literal or the compiled pattern, if it is one.
    Own,
    Given(NodeId),
    Known(Text),
}

/// What says how the pattern is used.
pub(super) enum Purpose {
    /// The origin is the compiled pattern.
    Compiled,
    Call(&'static Call),
    Views(Vec<View>),
    /// Nothing, but it is known to be a pattern.
    Unknown,
    /// Nothing, and only its label suggests that it is one.
    Guess,
}

impl Origin {
    /// An expression that is the pattern.
    pub(super) fn new(node: NodeId, role: Purpose) -> Self {
        Self {
            node,
            pattern: node,
            flags: Flags::Own,
            role,
            other_engine: None,
        }
    }
}

pub(super) fn find(evaluator: &mut Evaluator, settings: &Settings) -> Vec<Origin> {
    let (tree, program) = (evaluator.tree, evaluator.program);
    let mut origins = Vec::new();
    for &node in &program.nodes {
        match tree[node].kind {
            Kind::Regex => origins.push(Origin::new(node, Purpose::Compiled)),
            Kind::Call => {
                let mut functions = settings.functions.iter();
                match functions.find(|function| is_call_of(evaluator, node, function)) {
                    Some(function) => origins.extend(configured(evaluator, node, function)),
                    None => origins.extend(of_library(evaluator, node)),
                }
            }
            _ => {}
        }
    }
    origins
}

/// Whether the call is written with the function's name, or one that ends in it.
fn is_call_of(evaluator: &Evaluator, call: NodeId, function: &Function) -> bool {
    let tree = evaluator.tree;
    let name = function.name.replace("::", ".").replace("->", ".");
    let mut written = tree.child(call, Role::Callee);
    let is_written = name.rsplit('.').all(|part| {
        let Some(node) = written else { return false };
        written = tree.child(node, Role::Object);
        tree[node].text == part
    });
    let ending = format!(".{name}");
    let callee = tree.child(call, Role::Callee).unwrap_or(call);
    let mut paths = evaluator.program.paths(callee).into_iter();
    is_written || paths.any(|path| format!(".{path}").ends_with(&ending))
}

fn configured(evaluator: &Evaluator, call: NodeId, function: &Function) -> Option<Origin> {
    let argument = |place: usize, keyword| {
        let operand = Operand::Argument(place.saturating_sub(1), keyword);
        evaluator.program.operand(call, operand).node()
    };
    let flags = function.flags.and_then(|place| argument(place, "flags"));
    let role = if function.views.is_empty() {
        Purpose::Compiled
    } else {
        Purpose::Views(function.views.clone())
    };
    Some(Origin {
        pattern: argument(function.pattern, "pattern")?,
        flags: flags.map_or(Flags::Own, Flags::Given),
        ..Origin::new(call, role)
    })
}

fn of_library(evaluator: &mut Evaluator, call: NodeId) -> Option<Origin> {
    let (tree, program, library) = (evaluator.tree, evaluator.program, evaluator.library);
    let names = library.names(program, call);
    let mut rows = library.rows(&names).into_iter();
    let row = rows.find(|row| row.takes != Takes::Compiled)?;
    // A function of this file that has such a name is followed like any other.
    let is_method = row.takes == Takes::LikelyText;
    if !is_method && !program.callees(call).is_empty() {
        return None;
    }
    // A matcher has a method of the same name, which takes the replacement alone.
    if let Gives::Replaced(replacement) = row.gives
        && is_method
        && program.operand(call, replacement) == Argument::Absent
    {
        return None;
    }
    let pattern = program.operand(call, row.pattern).node()?;
    let given = row
        .flags
        .and_then(|flags| program.operand(call, flags).node());
    let callee = tree.child(call, Role::Callee)?;
    let flags = if program
        .paths(callee)
        .iter()
        .any(|path| path.ends_with("Builder.new"))
    {
        evaluator.start(call, &[]);
        Flags::Known(evaluator.flags_of_builder(call))
    } else {
        given.map_or(Flags::Own, Flags::Given)
    };
    Some(Origin {
        node: call,
        pattern,
        flags,
        role: Purpose::Call(row),
        other_engine: names.other_engine,
    })
}
