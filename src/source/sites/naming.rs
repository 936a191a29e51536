//! What a pattern is called: the variable and the keys that hold it, and the scope that it is in.

use crate::source::library::{Gives, Helper};
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::Evaluator;

/// A longer string is no name.
const LONGEST_LABEL: usize = 40;

/// As in `RULES.date` or `define("DATE")`. There is none for a pattern that is run where it stands.
pub(super) fn holder(evaluator: &Evaluator, start: NodeId) -> Option<String> {
    let (tree, source) = (evaluator.tree, evaluator.source);
    // From the innermost outwards.
    let mut parts = Vec::from_iter(labelled_call(tree, start, start));
    let mut node = start;
    while let Some(parent) = tree[node].parent {
        match (tree[parent].kind, tree[node].role) {
            (Kind::Assign | Kind::Declare | Kind::Parameter, Role::Value) => {
                if let Some(target) = tree.children(parent, Role::Target).nth(tree.position(node)) {
                    parts.push(
                        source[tree[target].span.clone()]
                            .split_whitespace()
                            .collect(),
                    );
                }
                break;
            }
            (Kind::Pair | Kind::Keyword, Role::Value) => {
                parts.extend(tree.written_key(parent).map(String::from));
            }
            (Kind::Call, Role::Argument | Role::Callee) if runs_pattern(evaluator, parent) => {
                return None;
            }
            (Kind::Call, Role::Argument) => parts.extend(labelled_call(tree, parent, node)),
            (Kind::Return | Kind::Block | Kind::Function, _) if !is_in_lazy(evaluator, node) => {
                break;
            }
            (Kind::Branch | Kind::Loop | Kind::Class, _) => break,
            _ => {}
        }
        node = parent;
    }
    parts.reverse();
    (!parts.is_empty()).then(|| parts.join("."))
}

/// Whether the result of a call is something other than the pattern that it is given.
fn runs_pattern(evaluator: &Evaluator, call: NodeId) -> bool {
    let library = evaluator.library;
    let rows = library.rows(&library.names(evaluator.program, call));
    rows.iter().any(|row| row.gives != Gives::Pattern)
}

/// Whether a node is in a function that only puts off making a value.
fn is_in_lazy(evaluator: &Evaluator, node: NodeId) -> bool {
    let tree = evaluator.tree;
    let function = tree.enclosing(node, Kind::Function);
    let call = function.and_then(|function| tree.parent_as(function, Kind::Call, Role::Argument));
    call.is_some_and(|call| evaluator.library.helper(evaluator.program, call) == Some(Helper::Lazy))
}

/// `define("DATE")`, for a call whose first argument is a word and is not the one that holds `node`.
fn labelled_call(tree: &Tree, call: NodeId, node: NodeId) -> Option<String> {
    let mut arguments = tree.children(call, Role::Argument);
    let first = arguments.next().filter(|&first| first != node)?;
    arguments.next()?;
    let word = &tree[first].text;
    let is_word = tree[first].kind == Kind::Text
        && (1..=LONGEST_LABEL).contains(&word.len())
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    is_word.then(|| format!("{}(\"{word}\")", tree.called_name(call)))
}

/// The names of the classes and functions around a node, the outermost first.
pub(super) fn scope(tree: &Tree, node: NodeId) -> Vec<String> {
    let mut names = Vec::new();
    for above in tree.ancestors(node) {
        if !matches!(tree[above].kind, Kind::Function | Kind::Class) {
            continue;
        }
        let holder = tree[above]
            .parent
            .filter(|_| tree[above].role == Role::Value);
        let named = holder.map(|holder| tree.child(holder, Role::Target).unwrap_or(holder));
        let name = match (&tree[above].text, named) {
            (own, Some(named)) if own.is_empty() => &tree[named].text,
            (own, _) => own,
        };
        if !name.is_empty() && !name.starts_with('<') {
            names.push(name.clone());
        }
    }
    names.reverse();
    names
}
