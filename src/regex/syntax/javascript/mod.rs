//! JavaScript patterns, read by the parser of the Oxc project.
//!
//! [`respell`] works around escapes that it misreads, [`translate`] turns its tree into ours, and
//! [`v8`] notes where Node departs from the standard.

mod classes;
mod flags;
mod respell;
mod scan;
mod translate;
mod v8;

pub(super) use scan::split_literal;

use oxc_allocator::Allocator;
use oxc_regular_expression::ast::Pattern;
use oxc_regular_expression::{LiteralParser, Options};

use super::outline::Outline;
use super::versions::Rules;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::stack::with_room;
use crate::regex::tree::{AfterEmpty, Node, Tree, Units};
use flags::{Flags, Mode};
use respell::Respelled;
use translate::Translator;

/// Nesting beyond this is parsed on a stack of its own.
const SHALLOW: usize = 40;

pub(super) fn parse(
    source: &str,
    letters: &str,
    rules: &Rules,
    outline: &mut Outline,
) -> Result<Tree> {
    if letters.contains('u') && letters.contains('v') {
        return Err(Error::usage("the flags u and v cannot be used together"));
    }
    if scan::nesting(source, Mode::of(letters))? > SHALLOW {
        with_room(|| parse_on_this_stack(source, letters, rules, outline))?
    } else {
        parse_on_this_stack(source, letters, rules, outline)
    }
}

fn parse_on_this_stack(
    source: &str,
    letters: &str,
    rules: &Rules,
    outline: &mut Outline,
) -> Result<Tree> {
    let flags = Flags::new(letters, rules);
    let respelled = Respelled::new(source, flags.mode)?;
    let allocator = Allocator::default();
    let pattern = parse_with_oxc(&allocator, &respelled, flags.mode)?;

    let mut translator = Translator::new(&respelled, flags, outline);
    let mut root = translator.pattern(&pattern.body)?;
    let departures = v8::departures(&pattern.body, &root, source, letters, rules);
    if letters.contains('y') {
        root = Node::SearchStart.then(root);
    }
    let units = match flags.mode {
        Mode::Legacy => Units::Utf16,
        Mode::Unicode | Mode::UnicodeSets => Units::Paired,
    };
    Ok(Tree {
        root,
        groups: translator.groups,
        names: translator.names,
        units,
        dialect: Dialect::JavaScript,
        after_empty: AfterEmpty::of(Dialect::JavaScript),
        departures,
    })
}

fn parse_with_oxc<'a>(
    allocator: &'a Allocator,
    respelled: &'a Respelled,
    mode: Mode,
) -> Result<Pattern<'a>> {
    let parser = LiteralParser::new(
        allocator,
        &respelled.text,
        mode.letter(),
        Options::default(),
    );
    parser.parse().map_err(|error| {
        let offset = error.labels.iter().next().map_or(0, |label| label.offset());
        let cause = error
            .message
            .trim_start_matches("Invalid regular expression: ");
        Error::syntax(uncapitalised(cause)).at(respelled.source, respelled.offset_in_source(offset))
    })
}

fn uncapitalised(text: &str) -> String {
    let mut chars = text.chars();
    match chars.next() {
        Some(first) => first.to_lowercase().chain(chars).collect(),
        None => String::new(),
    }
}
