//! The rules of a Pygments lexer: `tokens = {"state": [(pattern, action), ...]}` in a class.

use super::origins::{Flags, Origin, Purpose};
use crate::question::View;
use crate::source::program::Program;
use crate::source::syntax::{Kind, NodeId, Role};
use crate::source::value::Text;

pub(super) fn origins(program: &Program) -> Vec<Origin> {
    let tree = program.tree;
    let mut origins = Vec::new();
    for &definition in program.fields.all_definitions("tokens") {
        let (Some(class), Some(states)) = (
            program.fields.owner(definition),
            program.assigned(definition),
        ) else {
            continue;
        };
        if !tree[class].text.ends_with("Lexer") || tree[states].kind != Kind::Map {
            continue;
        }
        for node in tree.walk(states) {
            let is_rule = tree[node].kind == Kind::List
                && tree[node].origin == "tuple"
                && tree[node]
                    .parent
                    .is_some_and(|list| tree[list].origin == "list");
            if is_rule && let [pattern, action, ..] = tree[node].children[..] {
                let mut views = vec![View::Offsets];
                // An action such as `bygroups(...)` or a function reads groups, and a token does not.
                if tree[action].kind == Kind::Call || !program.functions(action).is_empty() {
                    views.push(View::Groups);
                }
                origins.push(Origin {
                    flags: flags(program, class),
                    ..Origin::new(pattern, Purpose::Views(views))
                });
            }
        }
    }
    origins
}

/// A lexer has the flags that it or a base names, and Pygments' own bases have `m`.
fn flags(program: &Program, class: NodeId) -> Flags {
    let tree = program.tree;
    let lineage = program.fields.lineage(class);
    for &own in &lineage {
        let definitions = program
            .variables
            .named(own, "flags")
            .map(|flags| &flags.definitions[..]);
        if let Some(&[only]) = definitions
            && let Some(value) = program.assigned(only)
        {
            return Flags::Given(value);
        }
    }
    let bases = lineage
        .iter()
        .flat_map(|&own| tree.children(own, Role::Base));
    let is_here = |&base: &NodeId| lineage.iter().any(|&own| tree[own].text == tree[base].text);
    let mut foreign = bases.filter(|base| !is_here(base));
    match foreign.find(|&base| !tree[base].text.ends_with("RegexLexer")) {
        // Its flags are in another file.
        Some(base) => Flags::Given(base),
        None => Flags::Known(Text::new("m")),
    }
}
