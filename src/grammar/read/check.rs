//! The errors and warnings that show only once a whole grammar has been read.

use index_vec::{IndexVec, index_vec};

use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Expr, Grammar, RuleId, Source};
use crate::text::{listed, quote};

/// How many subtractions may lie within one another.
const MAX_SUBTRACTIONS: usize = 30;

/// How deeply subtractions nest in each rule, once that is known.
type Depths = IndexVec<RuleId, Option<usize>>;

pub(super) fn check(grammar: &mut Grammar) -> Result<()> {
    let notation = grammar.notation;
    // An ANTLR file has shown what it is by its heading, and may be a stub for others to import.
    if grammar.rules.is_empty() && grammar.modes.is_empty() && notation != Notation::Antlr {
        return Err(Error::syntax(format!("the file has no {notation} rules")));
    }
    warn_of_unknowns(grammar);
    if notation == Notation::Ebnf {
        check_subtractions(grammar)?;
    }
    Ok(())
}

fn warn_of_unknowns(grammar: &mut Grammar) {
    let undefined: Vec<&str> = grammar
        .rules
        .iter()
        .filter(|rule| rule.source == Source::Undefined)
        .map(|rule| rule.name.as_str())
        .collect();
    if !undefined.is_empty() {
        let names = listed(&undefined);
        let warning = format!("used but not defined, so compared by name only: {names}");
        grammar.warnings.push(warning);
    }
    for file in &grammar.missing {
        let warning = format!("cannot find {file} beside the grammar");
        grammar.warnings.push(warning);
    }
}

/// A subtraction is worked out before the rule that holds it, so it must not lead back to that
/// rule.
fn check_subtractions(grammar: &Grammar) -> Result<()> {
    // A component comes after all those that it uses. So a rule whose depth is not yet known is in
    // the current component, and leads back to the rule that names it.
    let mut depths: Depths = index_vec![None; grammar.rules.len()];
    for members in Graph::new(grammar).components {
        let mut deepest = 0;
        for &member in &members {
            let rule = &grammar.rules[member];
            let line = rule.line().unwrap_or(1);
            let Some(depth) = subtraction_depth(&rule.body, &depths, false) else {
                let name = quote(&rule.name);
                let message = format!("a subtraction in {name} leads back to that rule");
                return Err(Error::unsupported(message).on_line(line));
            };
            if depth > MAX_SUBTRACTIONS {
                let message =
                    format!("more than {MAX_SUBTRACTIONS} subtractions lie within one another");
                return Err(Error::limit(message).on_line(line));
            }
            deepest = deepest.max(depth);
        }
        for &member in &members {
            depths[member] = Some(deepest);
        }
    }
    Ok(())
}

/// How deeply subtractions nest in `expr`. Nothing if one of them uses a rule of unknown depth.
fn subtraction_depth(expr: &Expr, depths: &Depths, in_subtraction: bool) -> Option<usize> {
    if let Expr::Rule(rule) = *expr {
        return match depths[rule] {
            None if !in_subtraction => Some(0),
            depth => depth,
        };
    }
    let subtracts = matches!(expr, Expr::Minus(_));
    let mut deepest = 0;
    for child in expr.children() {
        let depth = subtraction_depth(child, depths, in_subtraction || subtracts)?;
        deepest = deepest.max(depth);
    }
    Some(deepest + usize::from(subtracts))
}
