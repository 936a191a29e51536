//! Strings that no call of the file is seen to run, but whose labels say that they are patterns:
//! `EMAIL_REGEX = "..."`, `Field(pattern="...")`, `RegexValidator("...")`.

use super::origins::{Origin, Purpose};
use crate::source::settings::Settings;
use crate::source::syntax::{Kind, NodeId, Role, Tree};
use crate::source::value::Evaluator;

const WORDS: [&str; 8] = [
    "re", "rx", "regex", "regexp", "pattern", "regexes", "regexps", "patterns",
];

/// With one of these, a label is about a pattern or about something else that is called one.
const OTHER_WORDS: [&str; 14] = [
    "error",
    "exception",
    "message",
    "msg",
    "help",
    "description",
    "name",
    "glob",
    "file",
    "files",
    "ignore",
    "exclude",
    "include",
    "format",
];

pub(super) fn origins(evaluator: &Evaluator, settings: &Settings) -> Vec<Origin> {
    let tree = evaluator.tree;
    let mut origins = Vec::new();
    for &node in &evaluator.program.nodes {
        let Some(label) = label(tree, node) else {
            continue;
        };
        let is_key =
            tree[node].role != Role::Argument && settings.keys.iter().any(|key| key == label);
        if !is_key && !suggests_pattern(label) {
            continue;
        }
        let values = match tree[node].kind {
            Kind::List => &tree[node].children[..],
            _ => &[node],
        };
        for &value in values {
            if is_key && is_string(evaluator, value, true) {
                origins.push(Origin::new(value, Purpose::Unknown));
            } else if is_string(evaluator, value, false) {
                origins.push(Origin::new(value, Purpose::Guess));
            }
        }
    }
    origins
}

/// The name of the variable, key or function that is given an expression.
fn label(tree: &Tree, node: NodeId) -> Option<&str> {
    let parent = tree[node].parent?;
    match (tree[parent].kind, tree[node].role) {
        (Kind::Pair | Kind::Keyword, Role::Value) => tree.written_key(parent),
        (Kind::Assign | Kind::Declare | Kind::Parameter, Role::Value) => {
            let target = tree
                .children(parent, Role::Target)
                .nth(tree.position(node))?;
            Some(&tree[target].text)
        }
        (Kind::Call, Role::Argument) if tree.child(parent, Role::Argument) == Some(node) => {
            Some(tree.called_name(parent))
        }
        _ => None,
    }
}

fn suggests_pattern(label: &str) -> bool {
    // Words are divided by marks, and where a capital follows a small letter.
    let mut spaced = String::new();
    let mut follows_small = false;
    for c in label.chars() {
        if !c.is_alphabetic() || (c.is_uppercase() && follows_small) {
            spaced.push(' ');
        }
        if c.is_alphabetic() {
            spaced.extend(c.to_lowercase());
        }
        follows_small = c.is_lowercase();
    }
    let has_any = |words: &[&str]| spaced.split(' ').any(|word| words.contains(&word));
    (has_any(&WORDS) || spaced.contains("reg exp")) && !has_any(&OTHER_WORDS)
}

/// Whether an expression is made of strings that have gone into no pattern yet. With `may_be_name`,
/// it need not show any string.
fn is_string(evaluator: &Evaluator, node: NodeId, may_be_name: bool) -> bool {
    let tree = evaluator.tree;
    let is_sum =
        tree[node].kind == Kind::Operator && matches!(tree[node].words.as_str(), "+" | "." | "%");
    let is_operation = || {
        let library = evaluator.library;
        library
            .names(evaluator.program, node)
            .find(library.strings)
            .is_some()
    };
    match tree[node].kind {
        Kind::Name | Kind::Member => return may_be_name,
        Kind::Text | Kind::Template => {}
        Kind::Call if is_operation() => {}
        _ if is_sum => {}
        _ => return false,
    }
    let mut texts = tree.walk(node).filter(|&own| tree[own].kind == Kind::Text);
    texts
        .next()
        .map_or(may_be_name, |first| !evaluator.consumed.contains(&first))
}
