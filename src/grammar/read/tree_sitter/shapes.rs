//! The rules of a tree-sitter grammar as its generator sees them.

use std::sync::Arc;

use hashbrown::HashSet;

use super::bodies::Bodies;
use super::json::{Kind, Node};
use crate::error::{Error, Result};
use crate::grammar::model::RuleId;
use crate::grammar::model::shape::{Associativity, Form, Precedence, Rank, Token, TokenKind};
use crate::grammar::pairing::hashed;

/// Precedences, fields and aliases that stand right within one another. tree-sitter merges them,
/// and the outer wins.
#[derive(Debug, Default, PartialEq)]
struct Wrappers<'a> {
    rank: Rank,
    alias: Option<String>,
    field: Option<&'a str>,
    dynamic: Option<i64>,
}

impl<'a> Wrappers<'a> {
    /// The wrappers around a node, and what is within them.
    fn peel(mut node: &'a Node) -> Result<(Self, &'a Node)> {
        let mut all = Self::default();
        loop {
            match node.kind {
                Kind::Alias => {
                    let alias = || format!("{} {}", node.value, node.named);
                    all.alias.get_or_insert_with(alias);
                }
                Kind::Field => all.field = all.field.or(node.name.as_deref()),
                Kind::PrecDynamic => all.dynamic = all.dynamic.or(node.value.as_i64()),
                Kind::Prec | Kind::PrecLeft | Kind::PrecRight => {
                    all.rank.precedence.get_or_insert(precedence(node)?);
                    all.rank.associativity = all.rank.associativity.or(associativity(node.kind));
                }
                _ => return Ok((all, node)),
            }
            node = node.content()?;
        }
    }

    fn around(self, mut form: Form) -> Form {
        if self.rank != Rank::default() {
            form = Form::Ranked(self.rank, Box::new(form));
        }
        match (self.alias, self.field, self.dynamic) {
            (None, None, None) => form,
            marks => Form::Marked(hashed(&marks), Box::new(form)),
        }
    }
}

fn precedence(node: &Node) -> Result<Precedence> {
    if let Some(name) = node.value.as_str() {
        return Ok(Precedence::Named(name.into()));
    }
    match node.value.as_i64().map(i32::try_from) {
        Some(Ok(level)) => Ok(Precedence::Level(level)),
        _ => Err(Error::syntax(
            "a precedence must be a whole number or a name",
        )),
    }
}

fn associativity(kind: Kind) -> Option<Associativity> {
    match kind {
        Kind::PrecLeft => Some(Associativity::Left),
        Kind::PrecRight => Some(Associativity::Right),
        _ => None,
    }
}

/// What a node is a part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Rule,
    Token,
}

pub(super) fn form(bodies: &mut Bodies, node: &Node, within: Within) -> Result<Form> {
    let (wrappers, node) = Wrappers::peel(node)?;
    let mut inner = |node: &Node| form(bodies, node, within);
    let core = match node.kind {
        Kind::Seq => Form::Seq(node.members.iter().map(inner).collect::<Result<_>>()?),
        Kind::Choice => choice(node.members.iter().map(inner).collect::<Result<_>>()?),
        Kind::Repeat => Form::Repeat(Box::new(inner(node.content()?)?)).optional(),
        Kind::Repeat1 => Form::Repeat(Box::new(inner(node.content()?)?)),
        Kind::Reserved => {
            let rank = Rank {
                reserved: node.context_name.as_deref().map(Arc::from),
                ..Rank::default()
            };
            Form::Ranked(rank, Box::new(inner(node.content()?)?))
        }
        Kind::Symbol => Form::Rule(bodies.grammar.mention(node.symbol().unwrap_or_default())),
        _ if node.is_token() && within == Within::Rule => {
            let rule = bodies.unnamed_token(node)?;
            token(bodies, node, rule)?
        }
        Kind::String | Kind::Pattern => Form::Text(bodies.lexical(node)?),
        Kind::Token | Kind::ImmediateToken => inner(node.content()?)?,
        // Only a blank is left, since the wrappers are peeled off.
        _ => Form::EMPTY,
    };
    Ok(wrappers.around(core))
}

/// A token, whose rule says what it matches.
pub(super) fn token(bodies: &mut Bodies, node: &Node, rule: RuleId) -> Result<Form> {
    let inner = match node.kind {
        Kind::Token | Kind::ImmediateToken => node.content()?,
        _ => node,
    };
    let (wrappers, core) = Wrappers::peel(inner)?;
    let literal = match core.kind {
        Kind::String => Some(core.text()?.to_owned()),
        _ => None,
    };
    let priority = match wrappers.rank.precedence {
        Some(Precedence::Level(level)) => level,
        _ => 0,
    };
    let token = Token {
        written: written(node),
        name: None,
        literal,
        priority,
        kind: TokenKind::TreeSitter {
            content: form(bodies, inner, Within::Token)?,
            is_immediate: node.kind == Kind::ImmediateToken,
        },
    };
    Ok(Form::Token(rule, Arc::new(token)))
}

/// Choices within a choice are spread out, and each is kept once.
fn choice(members: Vec<Form>) -> Form {
    let mut flat = Vec::new();
    for member in members {
        match member {
            Form::Alt(inner) => flat.extend(inner),
            other => flat.push(other),
        }
    }
    let mut seen = HashSet::new();
    flat.retain(|form| seen.insert(form.clone()));
    Form::Alt(flat)
}

/// What tells one token from another. A mention of a rule is just its name.
pub(super) fn written(node: &Node) -> String {
    match (node.kind, node.content.as_deref()) {
        (Kind::Symbol | Kind::String, _) => node.title(),
        (Kind::Pattern, _) => {
            let source = node.value.as_str().unwrap_or_default();
            let flag = if node.flags().contains('i') { "i" } else { "" };
            format!("/{source}/{flag}")
        }
        // `token("a")` is the same token as `"a"`.
        (Kind::Token, Some(content)) if is_bare(content) => written(content),
        (kind, _) => {
            let inner: Vec<String> = node.children().map(written).collect();
            let inner = inner.join(", ");
            format!(
                "{kind:?}({} {:?} {}, {inner})",
                node.value, node.name, node.named
            )
        }
    }
}

/// Whether the content of a token has no wrapper, and is no `token(...)` itself.
fn is_bare(content: &Node) -> bool {
    let Ok((wrappers, core)) = Wrappers::peel(content) else {
        return false;
    };
    wrappers == Wrappers::default() && core.kind != Kind::Token
}
