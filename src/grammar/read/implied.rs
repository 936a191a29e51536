//! Rules that the readers of Lark and tree-sitter both make up.

use std::sync::Arc;

use crate::grammar::model::shape::{Form, Shape, Token, TokenKind};
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source};

/// The rule that matches what may stand between two tokens, in notations that have such a thing.
pub(crate) const GAP: &str = "(ignored text)";

/// Defines [`GAP`] as any number of the things that are ignored, given the body and form of each.
pub(super) fn define_gap(grammar: &mut Grammar, bodies: Vec<Expr>, forms: Vec<Form>) {
    let body = Expr::alt(bodies).repeat(Count::ANY);
    let gap = grammar.define(GAP, Role::Syntax, Source::Implied, body);
    grammar.set_shape(gap, Shape::of(Form::Alt(forms)));
}

/// Defines a token that code outside the grammar supplies.
pub(super) fn define_external(grammar: &mut Grammar, name: &str) {
    let body = Expr::atom(AtomKind::Token, name);
    let rule = grammar.define(name, Role::Syntax, Source::Implied, body);
    let token = Token {
        written: name.to_owned(),
        kind: TokenKind::External,
        ..Token::default()
    };
    grammar.set_shape(rule, Shape::of(Form::Token(rule, Arc::new(token))));
}
