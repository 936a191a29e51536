//! The rules of a tree-sitter grammar as its generator sees them.

use std::sync::Arc;

use super::Reader;
use super::json::{Kind, Node};
use crate::error::{Error, Result};
use crate::grammar::model::shape::{Associativity, Form, Precedence, Rank, Token, TokenKind};
use crate::grammar::model::{Expr, RuleId};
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
                    _ = all
                        .alias
                        .get_or_insert_with(|| format!("{} {}", node.value, node.named))
                }
                Kind::Field => all.field = all.field.or(node.name.as_deref()),
                Kind::PrecDynamic => all.dynamic = all.dynamic.or(node.value.as_i64()),
                Kind::Prec | Kind::PrecLeft | Kind::PrecRight => {
                    let precedence =
                        match (node.value.as_str(), node.value.as_i64().map(i32::try_from)) {
                            (Some(name), _) => Precedence::Named(name.into()),
                            (_, Some(Ok(level))) => Precedence::Level(level),
                            _ => {
                                return Err(Error::syntax(
                                    "a precedence must be a whole number or a name",
                                ));
                            }
                        };
                    all.rank.precedence.get_or_insert(precedence);
                    all.rank.associativity = all.rank.associativity.or(match node.kind {
                        Kind::PrecLeft => Some(Associativity::Left),
                        Kind::PrecRight => Some(Associativity::Right),
                        _ => None,
                    });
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

impl Reader<'_> {
    /// The form of a part of a rule, or with `in_token` of a part of a token.
    pub(super) fn form(&mut self, node: &Node, in_token: bool) -> Result<Form> {
        let (wrappers, node) = Wrappers::peel(node)?;
        let mut members = || {
            node.members
                .iter()
                .map(|member| self.form(member, in_token))
                .collect::<Result<Vec<_>>>()
        };
        let form = match node.kind {
            Kind::Seq => Form::Seq(members()?),
            Kind::Choice => choice(members()?),
            Kind::Repeat => {
                Form::Repeat(Box::new(self.form(node.content()?, in_token)?)).optional()
            }
            Kind::Repeat1 => Form::Repeat(Box::new(self.form(node.content()?, in_token)?)),
            Kind::Reserved => {
                let rank = Rank {
                    reserved: node.context_name.as_deref().map(Arc::from),
                    ..Rank::default()
                };
                Form::Ranked(rank, Box::new(self.form(node.content()?, in_token)?))
            }
            Kind::Symbol => Form::Rule(
                self.grammar
                    .mention(node.name.as_deref().unwrap_or_default()),
            ),
            Kind::String | Kind::Pattern if in_token => Form::Text(self.lexical(node)?),
            Kind::Token | Kind::ImmediateToken if in_token => self.form(node.content()?, true)?,
            _ if node.is_token() => self.unnamed_token(node)?,
            _ => Form::EMPTY,
        };
        Ok(wrappers.around(form))
    }

    pub(super) fn unnamed_token(&mut self, node: &Node) -> Result<Form> {
        let Expr::Rule(rule) = self.anonymous(node)? else {
            return Ok(Form::EMPTY);
        };
        self.token(node, rule)
    }

    /// A token, whose rule says what it matches.
    pub(super) fn token(&mut self, node: &Node, rule: RuleId) -> Result<Form> {
        let is_wrapped = matches!(node.kind, Kind::Token | Kind::ImmediateToken);
        let inner = if is_wrapped { node.content()? } else { node };
        let (wrappers, core) = Wrappers::peel(inner)?;
        let token = Token {
            written: written(node),
            name: None,
            literal: if core.kind == Kind::String {
                Some(core.text()?.to_owned())
            } else {
                None
            },
            priority: if let Some(Precedence::Level(level)) = wrappers.rank.precedence {
                level
            } else {
                0
            },
            kind: TokenKind::TreeSitter {
                content: self.form(inner, true)?,
                is_immediate: node.kind == Kind::ImmediateToken,
            },
        };
        Ok(Form::Token(rule, Arc::new(token)))
    }
}

/// Choices within a choice are spread out, and each is kept once.
fn choice(members: Vec<Form>) -> Form {
    let (mut flat, mut seen) = (Vec::new(), hashbrown::HashSet::new());
    for member in members {
        let inner = if let Form::Alt(inner) = member {
            inner
        } else {
            vec![member]
        };
        flat.extend(inner.into_iter().filter(|form| seen.insert(form.clone())));
    }
    Form::Alt(flat)
}

/// What tells one token from another. A mention of a rule is just its name.
pub(super) fn written(node: &Node) -> String {
    let is_bare = |content: &Node| {
        Wrappers::peel(content).is_ok_and(|(wrappers, core)| {
            wrappers == Wrappers::default() && core.kind != Kind::Token
        })
    };
    match (node.kind, node.content.as_deref()) {
        (Kind::Symbol | Kind::String, _) => node.title(),
        (Kind::Pattern, _) => {
            let is_caseless = node.flags.as_ref().is_some_and(|flags| flags.contains('i'));
            format!(
                "/{}/{}",
                node.value.as_str().unwrap_or_default(),
                if is_caseless { "i" } else { "" }
            )
        }
        (Kind::Token, Some(content)) if is_bare(content) => written(content),
        (kind, content) => {
            let inner: Vec<String> = content
                .into_iter()
                .chain(&node.members)
                .map(written)
                .collect();
            format!(
                "{kind:?}({} {:?} {}, {})",
                node.value,
                node.name,
                node.named,
                inner.join(", ")
            )
        }
    }
}
