//! tree-sitter's `grammar.json`.
//!
//! Each rule of the `json` is read twice: as one of the `bodies` that say what it matches, and as
//! one of the `shapes` that the generator sees. The other keys are `directives`, and the code of
//! the external `scanner` is residue.

mod bodies;
mod directives;
mod json;
mod pattern;
mod scanner;
mod shapes;

use super::fetch::Fetch;
use super::implied::{define_external, define_gap};
use crate::error::Result;
use crate::grammar::model::shape::{Form, Shape};
use crate::grammar::model::{Expr, Grammar, Role, Source};
use bodies::Bodies;
use json::{File, Node};
use shapes::Within;

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let file = json::parse(text)?;
    let mut bodies = Bodies::new(&file)?;
    if file.rules.is_empty() {
        return Ok(bodies.grammar);
    }
    for ((name, node), line) in file.rules.iter().zip(file.rule_lines(text)) {
        let defined = define_rule(&mut bodies, &file, name, node, Source::Line(line));
        defined.map_err(|error| error.on_line(line))?;
    }
    define_extras(&mut bodies, &file.extras)?;

    let mut grammar = bodies.grammar;
    for name in file.externals.iter().map(Node::title) {
        if !grammar.is_defined(&name) {
            define_external(&mut grammar, &name);
        }
    }
    warn_of_open_counts(&mut grammar);
    if !file.externals.is_empty() {
        scanner::read(&mut grammar, fetch)?;
    }
    grammar.directives = directives::read(&file)?;
    grammar.residue.extend(directives::residue(&file, text));
    Ok(grammar)
}

fn define_rule(
    bodies: &mut Bodies,
    file: &File,
    name: &str,
    node: &Node,
    source: Source,
) -> Result<()> {
    let rule = bodies.grammar.mention(name);
    let (role, mut body, form) = if bodies.is_token(name) {
        let body = bodies.lexical(node)?;
        (Role::Terminal, body, shapes::token(bodies, node, rule)?)
    } else {
        let body = bodies.syntactic(node)?;
        (
            Role::Syntax,
            body,
            shapes::form(bodies, node, Within::Rule)?,
        )
    };
    if bodies.grammar.start.is_none() {
        // Each token has a gap before it, which leaves the one at the end of the input.
        body = Expr::seq([body, bodies.gap()]);
        bodies.grammar.start = Some(rule);
    }
    bodies.grammar.define(name, role, source, body);
    let mut shape = Shape::of(form);
    shape.is_hidden = name.starts_with('_') || file.supertypes.iter().any(|own| own == name);
    bodies.grammar.set_shape(rule, shape);
    Ok(())
}

/// The `extras` are what may stand between any two tokens.
fn define_extras(bodies: &mut Bodies, extras: &[Node]) -> Result<()> {
    let mut mentions = Vec::new();
    let mut forms = Vec::new();
    for node in extras {
        if let Some(name) = node.symbol() {
            let rule = bodies.grammar.mention(name);
            mentions.push(Expr::Rule(rule));
            forms.push(Form::Rule(rule));
        } else {
            let rule = bodies.unnamed_token(node)?;
            mentions.push(Expr::Rule(rule));
            forms.push(shapes::token(bodies, node, rule)?);
        }
    }
    define_gap(&mut bodies.grammar, mentions, forms);
    Ok(())
}

fn warn_of_open_counts(grammar: &mut Grammar) {
    for rule in &grammar.rules {
        if rule.body.has_count_open_from_two() {
            grammar.warnings.push(format!(
                "{} has a count such as {{2,}}, which tree-sitter 0.26 takes for {{2}}",
                rule.name
            ));
        }
    }
}
