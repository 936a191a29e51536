//! Right-linear and left-linear grammars as automata.
//!
//! Each variable is a state, and one more state stands where a rule has no variable. The
//! right-linear rule `A → wB` is an edge from A to B that reads w. The left-linear rule `A → Bw` is
//! one from B to A.

use super::label::doubt;
use super::xml::Element;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder};
use crate::error::{Error, Result};
use crate::text::quote;

pub(super) enum Item {
    Variable(String),
    Terminal(Symbol),
}

/// A rule as the file has it.
pub(super) struct Production<'a> {
    pub(super) element: Element<'a>,
    pub(super) left: Vec<Item>,
    pub(super) right: Vec<Item>,
}

/// The end of its right side at which a rule may have a variable.
#[derive(Clone, Copy)]
enum Linearity {
    Left,
    Right,
}

/// A right side with at most one variable, which is at one end.
struct LinearBody<'a> {
    variable: Option<&'a str>,
    terminals: Vec<Symbol>,
}

struct LinearRule<'a> {
    head: &'a str,
    body: LinearBody<'a>,
    production: &'a Production<'a>,
}

impl Production<'_> {
    /// The editor saves its blank last row too.
    fn is_blank(&self) -> bool {
        self.left.is_empty() && self.right.is_empty()
    }

    fn is_right_linear(&self) -> bool {
        self.linear_body(Linearity::Right).is_some()
    }

    /// The right side, unless it has a variable anywhere but at the given end.
    fn linear_body(&self, linearity: Linearity) -> Option<LinearBody<'_>> {
        let (variable, rest) = match (linearity, self.right.as_slice()) {
            (Linearity::Left, [Item::Variable(name), rest @ ..])
            | (Linearity::Right, [rest @ .., Item::Variable(name)]) => (Some(name.as_str()), rest),
            (_, all) => (None, all),
        };
        let mut terminals = Vec::new();
        for item in rest {
            match item {
                Item::Terminal(symbol) => terminals.push(symbol.clone()),
                Item::Variable(_) => return None,
            }
        }
        Some(LinearBody {
            variable,
            terminals,
        })
    }

    fn to_linear_rule(&self, linearity: Linearity) -> Result<LinearRule<'_>> {
        let [Item::Variable(head)] = self.left.as_slice() else {
            return Err(self.refusal("does not have one variable on its left"));
        };
        match self.linear_body(linearity) {
            Some(body) => Ok(LinearRule {
                head,
                body,
                production: self,
            }),
            None if self.is_right_linear() => {
                Err(self.refusal("is right-linear, unlike another rule"))
            }
            None => Err(self.refusal("is neither")),
        }
    }

    fn refusal(&self, why: &str) -> Error {
        let rule = self.quoted();
        let message = format!("the grammar is not right-linear or left-linear: {rule} {why}");
        self.element
            .locate(Error::unsupported(message))
            .with_help("only those two kinds are sure to be regular")
    }

    fn quoted(&self) -> String {
        quote(&format!("{} → {}", spell(&self.left), spell(&self.right)))
    }
}

fn spell(items: &[Item]) -> String {
    let mut text = String::new();
    for item in items {
        match item {
            Item::Variable(name) => text += name,
            Item::Terminal(symbol) => text += &symbol.to_string(),
        }
    }
    text
}

/// The start variable is the first rule's, unless one is given.
pub(super) fn read(productions: &[Production], start: Option<&str>) -> Result<Automaton> {
    let linearity = if productions.iter().all(Production::is_right_linear) {
        Linearity::Right
    } else {
        Linearity::Left
    };
    let mut rules = Vec::new();
    for production in productions {
        if !production.is_blank() {
            rules.push(production.to_linear_rule(linearity)?);
        }
    }
    let Some(start) = start.or(rules.first().map(|rule| rule.head)) else {
        return Err(Error::syntax("the grammar has no rules"));
    };
    let mut automaton = build(&rules, start, linearity)?;
    automaton.is_compiled = true;
    Ok(automaton)
}

fn build(rules: &[LinearRule], start: &str, linearity: Linearity) -> Result<Automaton> {
    let mut builder = Builder::new();
    let start = builder.state(start);
    let no_variable = builder.new_state(&name_for_no_variable(rules, linearity));
    match linearity {
        Linearity::Right => builder.start(start).accept(no_variable),
        Linearity::Left => builder.start(no_variable).accept(start),
    };
    for rule in rules {
        let head = builder.state(rule.head);
        let variable = match rule.body.variable {
            Some(name) => builder.state(name),
            None => no_variable,
        };
        let terminals = &rule.body.terminals;
        match linearity {
            Linearity::Right => builder.word(head, terminals, None, variable),
            Linearity::Left => builder.word(variable, terminals, None, head),
        };
        if let Some(doubt) = doubt_about_rule(terminals) {
            builder.warn(format!("the rule {} {doubt}", rule.production.quoted()));
        }
    }
    builder.build()
}

/// A name that no variable has. States are found by name, so they would otherwise become one.
fn name_for_no_variable(rules: &[LinearRule], linearity: Linearity) -> String {
    let is_variable = |name: &str| {
        let has_it = |rule: &LinearRule| rule.head == name || rule.body.variable == Some(name);
        rules.iter().any(has_it)
    };
    let mut name = match linearity {
        Linearity::Right => "end".to_owned(),
        Linearity::Left => "begin".to_owned(),
    };
    while is_variable(&name) {
        name.push('\'');
    }
    name
}

fn doubt_about_rule(terminals: &[Symbol]) -> Option<String> {
    if terminals.contains(&'|'.into()) {
        return Some("reads the letter |; give each alternative its own row".to_owned());
    }
    doubt(terminals)
}
