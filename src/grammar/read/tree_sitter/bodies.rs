//! What the rules and tokens of a tree-sitter grammar match.

use hashbrown::{HashMap, HashSet};

use super::json::{File, Kind, Node};
use super::pattern;
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, RuleId, Source};
use crate::grammar::read::implied::GAP;
use crate::text::quote;

/// Turns nodes into bodies, and adds the rules that they need to the grammar.
pub(super) struct Bodies<'a> {
    pub(super) grammar: Grammar,
    /// The rules after the first that are just one token.
    tokens: HashMap<&'a str, &'a Node>,
    /// The names of the other rules.
    nonterminals: HashSet<&'a str>,
    /// The patterns so far, by source and flags.
    patterns: HashMap<String, Expr>,
}

impl<'a> Bodies<'a> {
    /// Numbers the rules in the order of the file, which decides between tokens that match the same
    /// text.
    pub(super) fn new(file: &'a File) -> Result<Self> {
        let mut bodies = Self {
            grammar: Grammar::new(Notation::TreeSitter),
            tokens: HashMap::new(),
            nonterminals: HashSet::new(),
            patterns: HashMap::new(),
        };
        for (position, (name, node)) in file.rules.iter().enumerate() {
            if bodies.grammar.find(name).is_some() {
                return Err(Error::syntax(format!("{} is defined twice", quote(name))));
            }
            bodies.grammar.mention(name);
            if position > 0 && node.is_token() {
                bodies.tokens.insert(name, node);
            } else {
                bodies.nonterminals.insert(name);
            }
        }
        Ok(bodies)
    }

    pub(super) fn is_token(&self, name: &str) -> bool {
        self.tokens.contains_key(name)
    }

    pub(super) fn gap(&mut self) -> Expr {
        Expr::Rule(self.grammar.mention(GAP))
    }

    /// The rule for a token that is spelled out where it is used.
    pub(super) fn unnamed_token(&mut self, node: &Node) -> Result<RuleId> {
        let mut name = node.title();
        if node.kind == Kind::Symbol {
            name = format!("token({name})");
        }
        if !self.grammar.is_defined(&name) {
            let body = self.lexical(node)?;
            self.grammar
                .define(&name, Role::Terminal, Source::Implied, body);
        }
        Ok(self.grammar.mention(&name))
    }

    /// A part of a rule. Each token in it has a gap before it, unless it is immediate.
    pub(super) fn syntactic(&mut self, node: &Node) -> Result<Expr> {
        let (token, kind) = if let Some(name) = node.symbol() {
            let rule = self.grammar.mention(name);
            if self.nonterminals.contains(name) {
                return Ok(Expr::Rule(rule));
            }
            // A name with no rule is an external token.
            (rule, self.tokens.get(name).map(|token| token.kind))
        } else if node.is_token() {
            (self.unnamed_token(node)?, Some(node.kind))
        } else {
            return self.structure(node, Self::syntactic);
        };
        if kind == Some(Kind::ImmediateToken) {
            return Ok(Expr::Rule(token));
        }
        Ok(Expr::seq([self.gap(), Expr::Rule(token)]))
    }

    /// A token, or a part of one.
    pub(super) fn lexical(&mut self, node: &Node) -> Result<Expr> {
        match node.kind {
            Kind::String => Ok(Expr::seq(node.text()?.chars().map(Expr::char))),
            Kind::Pattern => self.pattern(node),
            Kind::Token | Kind::ImmediateToken => self.lexical(node.content()?),
            _ => self.structure(node, Self::lexical),
        }
    }

    fn pattern(&mut self, node: &Node) -> Result<Expr> {
        let title = node.title();
        if let Some(known) = self.patterns.get(&title) {
            return Ok(known.clone());
        }
        let body = pattern::parse(node.text()?, node.flags())?;
        self.patterns.insert(title, body.clone());
        Ok(body)
    }

    /// A node that is made of others, each of which `inner` reads.
    fn structure(
        &mut self,
        node: &Node,
        inner: fn(&mut Self, &Node) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut members = || -> Result<Vec<Expr>> {
            node.members
                .iter()
                .map(|member| inner(self, member))
                .collect()
        };
        Ok(match node.kind {
            Kind::Blank => Expr::EMPTY,
            Kind::Seq => Expr::seq(members()?),
            Kind::Choice => Expr::alt(members()?),
            Kind::Repeat => inner(self, node.content()?)?.repeat(Count::ANY),
            Kind::Repeat1 => inner(self, node.content()?)?.repeat(Count::SOME),
            Kind::Alias | Kind::Field => inner(self, node.content()?)?,
            _ => {
                let Some(note) = precedence_note(node) else {
                    let message = "a symbol must have a name, and cannot stand inside a token";
                    return Err(Error::syntax(message));
                };
                // A note at each end shows how far it reaches.
                Expr::seq([note.clone(), inner(self, node.content()?)?, note])
            }
        })
    }
}

/// The note for a precedence or a set of reserved words, such as `prec.left(1)`.
fn precedence_note(node: &Node) -> Option<Expr> {
    let function = match node.kind {
        Kind::Prec => "prec.",
        Kind::PrecLeft => "prec.left",
        Kind::PrecRight => "prec.right",
        Kind::PrecDynamic => "prec.dynamic",
        Kind::Reserved => "reserved",
        _ => return None,
    };
    let value = match &node.context_name {
        Some(name) => name.clone(),
        None => node.value.to_string(),
    };
    // The ids of edits are made from this name, so the value keeps its odd spelling: in lower case,
    // and with a dot after each `prec`.
    let value = value.to_lowercase().replace("prec", "prec.");
    let name = format!("{function}({value})").replace(".(", "(");
    Some(Expr::atom(AtomKind::Precedence, &name))
}
