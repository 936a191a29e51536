//! Right-linear and left-linear grammars as automata.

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

pub(super) struct Production<'a> {
    pub(super) element: Element<'a>,
    pub(super) left: Vec<Item>,
    pub(super) right: Vec<Item>,
}

impl Production<'_> {
    fn shown(&self) -> String {
        let side = |items: &[Item]| -> String {
            let text = |item: &Item| match item {
                Item::Variable(name) => name.clone(),
                Item::Terminal(symbol) => symbol.to_string(),
            };
            items.iter().map(text).collect()
        };
        quote(&format!("{} → {}", side(&self.left), side(&self.right)))
    }

    /// The one variable at the given end of the right side, if any, and the terminals. Nothing if
    /// there is more.
    fn linear(&self, at_left: bool) -> Option<(Option<&str>, Vec<Symbol>)> {
        let (variable, rest) = match (self.right.as_slice(), at_left) {
            ([Item::Variable(name), rest @ ..], true)
            | ([rest @ .., Item::Variable(name)], false) => (Some(name.as_str()), rest),
            (all, _) => (None, all),
        };
        let terminal = |item: &Item| {
            if let Item::Terminal(symbol) = item {
                Some(symbol.clone())
            } else {
                None
            }
        };
        Some((variable, rest.iter().map(terminal).collect::<Option<_>>()?))
    }

    fn refusal(&self, why: &str) -> Error {
        let error = Error::unsupported(format!(
            "the grammar is not right-linear or left-linear: {} {why}",
            self.shown()
        ));
        self.element
            .locate(error)
            .with_help("only those two kinds are sure to be regular")
    }
}

/// The start variable is the first rule's, unless one is given.
pub(super) fn read(productions: &[Production], start: Option<&str>) -> Result<Automaton> {
    // The editor saves its blank last row too.
    let productions: Vec<_> = productions
        .iter()
        .filter(|rule| !(rule.left.is_empty() && rule.right.is_empty()))
        .collect();
    let is_left_linear = productions.iter().any(|rule| rule.linear(false).is_none());
    let mut rules = Vec::new();
    for rule in &productions {
        let [Item::Variable(head)] = rule.left.as_slice() else {
            return Err(rule.refusal("does not have one variable on its left"));
        };
        let why = if rule.linear(false).is_some() {
            "is right-linear, unlike another rule"
        } else {
            "is neither"
        };
        rules.push((
            head.as_str(),
            rule.linear(is_left_linear)
                .ok_or_else(|| rule.refusal(why))?,
            rule,
        ));
    }
    let start = start
        .or(rules.first().map(|rule| rule.0))
        .ok_or_else(|| Error::syntax("the grammar has no rules"))?;

    // A right-linear derivation runs from the start variable to the end; a left-linear one runs the
    // other way.
    let mut builder = Builder::new();
    let start = builder.state(start);
    let end = builder.new_state(if is_left_linear { "begin" } else { "end" });
    let (first, last) = if is_left_linear {
        (end, start)
    } else {
        (start, end)
    };
    builder.start(first).accept(last);
    for (head, (variable, terminals), rule) in rules {
        let (head, other) = (
            builder.state(head),
            variable.map_or(end, |name| builder.state(name)),
        );
        let (from, to) = if is_left_linear {
            (other, head)
        } else {
            (head, other)
        };
        builder.word(from, &terminals, None, to);
        let bar = terminals
            .contains(&'|'.into())
            .then(|| "reads the letter |; give each alternative its own row".to_owned());
        if let Some(doubt) = bar.or_else(|| doubt(&terminals)) {
            builder.warn(format!("the rule {} {doubt}", rule.shown()));
        }
    }
    let mut automaton = builder.build()?;
    automaton.is_compiled = true;
    Ok(automaton)
}
