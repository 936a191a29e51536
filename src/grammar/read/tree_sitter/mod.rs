//! tree-sitter's `grammar.json`.

mod json;
mod pattern;
mod scanner;
mod shapes;

use std::sync::Arc;

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};
use json::{File, Kind, Node};
use serde::Deserialize;
use serde_json::Value;

use super::{Fetch, GAP};
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::shape::{self, Directives, Form, Ordered, Shape, Token, TokenKind};
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source, fingerprint};
use crate::text::quote;

/// The keys that say nothing about what is parsed. The rules of a grammar that is inherited from
/// are in the file.
const HARMLESS_KEYS: [&str; 3] = ["$schema", "name", "inherits"];

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let file = json::parse(text)?;
    let mut reader = Reader {
        grammar: Grammar::new(Notation::TreeSitter),
        tokens: HashMap::new(),
        syntactic: HashSet::new(),
        patterns: HashMap::new(),
    };
    // The rules are numbered in the order of the file, which decides between tokens that match the
    // same text.
    for (position, (name, node)) in file.rules.iter().enumerate() {
        if reader.grammar.mention(name).index() < position {
            return Err(Error::syntax(format!("{} is defined twice", quote(name))));
        } else if position > 0 && node.is_token() {
            reader.tokens.insert(name, node);
        } else {
            reader.syntactic.insert(name);
        }
    }
    let (mut offset, mut line) = (text.find("\"rules\"").unwrap_or(0), 1);
    line += text[..offset].matches('\n').count();
    for (name, node) in &file.rules {
        let skipped = text[offset..].find(&format!("\"{name}\": {{")).unwrap_or(0);
        line += text[offset..][..skipped].matches('\n').count();
        offset += skipped;
        let is_hidden =
            name.starts_with('_') || file.supertypes.iter().any(|supertype| supertype == name);
        reader
            .define(name, node, line, is_hidden)
            .map_err(|error| error.on_line(line))?;
    }
    if file.rules.is_empty() {
        return Ok(reader.grammar);
    }
    reader.define_extras(&file.extras)?;
    let mut grammar = reader.grammar;
    for node in &file.externals {
        let name = node.title();
        if !grammar.is_defined(&name) {
            let rule = grammar.define(
                &name,
                Role::Syntax,
                Source::Implied,
                Expr::atom(AtomKind::Token, &name),
            );
            let token = Token {
                written: name,
                kind: TokenKind::External,
                ..Token::default()
            };
            grammar.set_shape(rule, Shape::of(Form::Token(rule, Arc::new(token))));
        }
    }
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| rule.body.has_count_open_from_two())
    {
        grammar.warnings.push(format!(
            "{} has a count such as {{2,}}, which tree-sitter 0.26 takes for {{2}}",
            rule.name
        ));
    }
    if !file.externals.is_empty() {
        scanner::read(&mut grammar, fetch)?;
    }
    grammar.directives = directives(&file)?;
    grammar.residue.extend(residue(&file, text));
    Ok(grammar)
}

fn directives(file: &File) -> Result<Directives> {
    let nodes = |value: &Value| {
        Vec::<Node>::deserialize(value)
            .map_err(|cause| Error::syntax(format!("a list of rules cannot be read: {cause}")))
    };
    let mut directives = Directives {
        word: file
            .word
            .as_ref()
            .and_then(Value::as_str)
            .map(str::to_owned),
        inline: file.inline.clone().unwrap_or_default(),
        conflicts: file.conflicts.clone().unwrap_or_default(),
        externals: file.externals.iter().map(shapes::written).collect(),
        ..Directives::default()
    };
    for list in file
        .precedences
        .iter()
        .filter_map(Value::as_array)
        .flatten()
    {
        let member = |node: Node| match node.name {
            Some(name) => Ordered::Rule(name),
            None => Ordered::Precedence(node.value.as_str().unwrap_or_default().into()),
        };
        directives
            .precedences
            .push(nodes(list)?.into_iter().map(member).collect());
    }
    for (name, words) in file.reserved.iter().filter_map(Value::as_object).flatten() {
        directives.reserved.push((
            name.clone(),
            nodes(words)?.iter().map(shapes::written).collect(),
        ));
    }
    Ok(directives)
}

/// The directives, which count as changed unless the two parsers are proven alike, and the keys
/// that are not known.
fn residue(file: &File, text: &str) -> Vec<Residue> {
    let externals: Vec<String> = file.externals.iter().map(Node::title).collect();
    let mut conflicts = file.conflicts.clone().unwrap_or_default();
    conflicts.iter_mut().for_each(|names| names.sort());
    conflicts.sort();
    // Inlining a rule matters only through the precedences that it brings into the rules around it.
    let mut inline = file
        .inline
        .clone()
        .filter(|_| text.contains("\"PREC"))
        .unwrap_or_default();
    inline.sort();
    let mut parts = vec![
        ("externals", shape::EXTERNALS.to_owned(), externals.into()),
        (
            "word",
            shape::WORD.to_owned(),
            file.word.clone().unwrap_or_default(),
        ),
        ("conflicts", shape::CONFLICTS.to_owned(), conflicts.into()),
        (
            "precedences",
            shape::PRECEDENCES.to_owned(),
            file.precedences.clone().unwrap_or_default(),
        ),
        (
            "reserved",
            shape::RESERVED.to_owned(),
            file.reserved.clone().unwrap_or_default(),
        ),
        ("inline", shape::INLINE.to_owned(), inline.into()),
    ];
    for (key, value) in file
        .others
        .iter()
        .filter(|(key, _)| !HARMLESS_KEYS.contains(&key.as_str()))
    {
        parts.push((key, format!("the key {}", quote(key)), value.clone()));
    }
    let mut residue = Vec::new();
    for (key, name, value) in parts {
        let value = value.to_string();
        if !matches!(&*value, "[]" | "{}" | "null") {
            residue.push(Residue {
                line: line_of_key(text, key),
                ..Residue::setting(name, fingerprint([value]))
            });
        }
    }
    residue
}

/// The least indented line that has a key. A rule may have the same name.
fn line_of_key(text: &str, key: &str) -> Option<usize> {
    let key = format!("\"{key}\":");
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.contains(&key));
    lines
        .min_by_key(|(_, line)| line.len() - line.trim_start().len())
        .map(|(number, _)| number)
}

struct Reader<'a> {
    grammar: Grammar,
    /// The rules after the first that are just one token.
    tokens: HashMap<&'a str, &'a Node>,
    /// The names of the other rules.
    syntactic: HashSet<&'a str>,
    /// The patterns so far, by source and flags.
    patterns: HashMap<String, Expr>,
}

impl Reader<'_> {
    fn define(&mut self, name: &str, node: &Node, line: usize, is_hidden: bool) -> Result<()> {
        let rule = self.grammar.mention(name);
        let (role, mut body, form) = match self.tokens.contains_key(name) {
            true => (Role::Terminal, self.lexical(node)?, self.token(node, rule)?),
            false => (Role::Syntax, self.syntax(node)?, self.form(node, false)?),
        };
        if self.grammar.start.is_none() {
            body = Expr::seq([body, self.gap()]);
            self.grammar.start = Some(rule);
        }
        self.grammar.define(name, role, Source::Line(line), body);
        self.grammar.set_shape(
            rule,
            Shape {
                is_hidden,
                ..Shape::of(form)
            },
        );
        Ok(())
    }

    fn define_extras(&mut self, extras: &[Node]) -> Result<()> {
        let (mut bodies, mut forms) = (Vec::new(), Vec::new());
        for node in extras {
            if let (Kind::Symbol, Some(name)) = (node.kind, &node.name) {
                let rule = self.grammar.mention(name);
                bodies.push(Expr::Rule(rule));
                forms.push(Form::Rule(rule));
            } else {
                bodies.push(self.anonymous(node)?);
                forms.push(self.unnamed_token(node)?);
            }
        }
        let gap = self.grammar.define(
            GAP,
            Role::Syntax,
            Source::Implied,
            Expr::alt(bodies).repeat(Count::ANY),
        );
        self.grammar.set_shape(gap, Shape::of(Form::Alt(forms)));
        Ok(())
    }

    fn gap(&mut self) -> Expr {
        Expr::Rule(self.grammar.mention(GAP))
    }

    fn anonymous(&mut self, node: &Node) -> Result<Expr> {
        let name = if node.kind == Kind::Symbol {
            format!("token({})", node.title())
        } else {
            node.title()
        };
        if !self.grammar.is_defined(&name) {
            let body = self.lexical(node)?;
            self.grammar
                .define(&name, Role::Terminal, Source::Implied, body);
        }
        Ok(Expr::Rule(self.grammar.mention(&name)))
    }

    fn syntax(&mut self, node: &Node) -> Result<Expr> {
        let (token, immediate) = match (node.kind, &node.name) {
            (Kind::Symbol, Some(name)) => {
                let rule = Expr::Rule(self.grammar.mention(name));
                match self.tokens.get(name.as_str()) {
                    Some(token) => (rule, token.kind == Kind::ImmediateToken),
                    None if self.syntactic.contains(name.as_str()) => return Ok(rule),
                    None => (rule, false),
                }
            }
            _ if node.is_token() => (self.anonymous(node)?, node.kind == Kind::ImmediateToken),
            _ => return self.structure(node, Self::syntax),
        };
        Ok(if immediate {
            token
        } else {
            Expr::seq([self.gap(), token])
        })
    }

    fn lexical(&mut self, node: &Node) -> Result<Expr> {
        match node.kind {
            Kind::String => Ok(Expr::seq(node.text()?.chars().map(Expr::char))),
            Kind::Pattern => match self.patterns.entry(node.title()) {
                Entry::Occupied(known) => Ok(known.get().clone()),
                Entry::Vacant(place) => Ok(place
                    .insert(pattern::pattern(
                        node.text()?,
                        node.flags.as_deref().unwrap_or_default(),
                    )?)
                    .clone()),
            },
            Kind::Token | Kind::ImmediateToken => self.lexical(node.content()?),
            _ => self.structure(node, Self::lexical),
        }
    }

    fn structure(
        &mut self,
        node: &Node,
        inner: fn(&mut Self, &Node) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut members = || {
            node.members
                .iter()
                .map(|member| inner(self, member))
                .collect::<Result<Vec<_>>>()
        };
        Ok(match node.kind {
            Kind::Blank => Expr::EMPTY,
            Kind::Seq => Expr::seq(members()?),
            Kind::Choice => Expr::alt(members()?),
            Kind::Repeat => inner(self, node.content()?)?.repeat(Count::ANY),
            Kind::Repeat1 => inner(self, node.content()?)?.repeat(Count::SOME),
            Kind::Alias | Kind::Field => inner(self, node.content()?)?,
            Kind::Prec | Kind::PrecLeft | Kind::PrecRight | Kind::PrecDynamic | Kind::Reserved => {
                let value = node
                    .context_name
                    .clone()
                    .unwrap_or_else(|| node.value.to_string());
                let name = format!("{:?}({value})", node.kind)
                    .to_lowercase()
                    .replace("prec", "prec.")
                    .replace(".(", "(");
                let note = Expr::atom(AtomKind::Precedence, &name);
                Expr::seq([note.clone(), inner(self, node.content()?)?, note])
            }
            _ => {
                return Err(Error::syntax(
                    "a symbol must have a name, and cannot stand inside a token",
                ));
            }
        })
    }
}
