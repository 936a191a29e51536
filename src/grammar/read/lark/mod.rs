//! Lark: imports and templates resolved, and each terminal joined into one Python pattern as Lark
//! joins it.
//!
//! Aliases and the `?` and `!` of a rule shape only the tree. All else is modelled, so there is no
//! residue.

mod imports;
mod library;
mod pattern;
mod syntax;
mod terminal;

use std::sync::Arc;

use hashbrown::HashMap;
use imports::{Loader, placed};
use syntax::{Definition, Node, is_terminal};
use terminal::{Joiner, Piece};

use super::{Fetch, GAP};
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::shape::{Form, Shape, Token, TokenKind};
use crate::grammar::model::{
    AtomKind, Count, Expr, Grammar, Regex, Role, RuleId, Source, fingerprint,
};

/// A bound on what templates may grow to.
const MAX_INSTANCES: usize = 5_000;

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let mut loader = Loader::new(fetch);
    let (definitions, ignored) = loader.load(text, "", 0)?;
    let by_name = definitions
        .iter()
        .map(|definition| (definition.name.as_str(), definition))
        .collect();
    let mut reader = Reader {
        grammar: Grammar::new(Notation::Lark),
        by_name: &by_name,
        joiner: Joiner::new(&by_name),
        by_pattern: HashMap::new(),
        by_spelling: HashMap::new(),
        instances: Vec::new(),
    };
    let (terminals, rules): (Vec<_>, Vec<_>) = definitions
        .iter()
        .partition(|definition| is_terminal(&definition.name));
    for definition in terminals {
        reader
            .define(definition)
            .map_err(|error| placed(error, &definition.source))?;
    }
    for (node, source) in &ignored {
        reader
            .note_ignored(node, source)
            .map_err(|error| placed(error, source))?;
    }
    for definition in &rules {
        reader
            .define(definition)
            .map_err(|error| placed(error, &definition.source))?;
    }
    let mut done = 0;
    while let Some((name, template, arguments)) = reader.instances.get(done).cloned() {
        reader
            .define_rule(&name, Source::Implied, template, &arguments)
            .map_err(|error| placed(error, &template.source))?;
        let template = reader.grammar.mention(&template.name);
        reader.grammar.rules[template].role = Role::Fragment;
        done += 1;
    }
    let (mut bodies, mut forms) = (Vec::new(), Vec::new());
    for (node, source) in &ignored {
        let rule = reader
            .terminal(node)
            .map_err(|error| placed(error, source))?;
        bodies.push(Expr::Rule(rule));
        forms.push(reader.unnamed_token(node, rule)?);
    }
    let mut grammar = reader.grammar;
    if grammar.find(GAP).is_some() || !ignored.is_empty() {
        let gap = grammar.define(
            GAP,
            Role::Syntax,
            Source::Implied,
            Expr::alt(bodies).repeat(Count::ANY),
        );
        grammar.set_shape(gap, Shape::of(Form::Alt(forms)));
    }
    grammar.start = grammar.find("start");
    if let (Some(start), Some(gap)) = (grammar.start, grammar.find(GAP)) {
        let body = &mut grammar.rules[start].body;
        *body = Expr::seq([std::mem::replace(body, Expr::EMPTY), Expr::Rule(gap)]);
    }
    grammar.missing = loader.missing;
    let layout = rules.iter().map(|rule| format!("{:?}", rule.body));
    grammar.directives.layout =
        fingerprint(layout.chain(ignored.iter().map(|ignored| format!("{:?}", ignored.0))));
    Ok(grammar)
}

/// A part of a rule: what it matches, and how Lark's LALR parser sees it.
#[derive(Clone)]
struct Part {
    body: Expr,
    form: Form,
}

/// The argument of a template, after how it is written.
type Argument = (String, Part);

struct Reader<'a> {
    grammar: Grammar,
    by_name: &'a HashMap<&'a str, &'a Definition>,
    joiner: Joiner<'a>,
    /// The terminal that each pattern is called by.
    by_pattern: HashMap<String, RuleId>,
    /// The named terminal that a string or a pattern in a rule stands for: the last that is spelled
    /// just so.
    by_spelling: HashMap<String, RuleId>,
    instances: Vec<(String, &'a Definition, Vec<Argument>)>,
}

impl Reader<'_> {
    fn define(&mut self, definition: &Definition) -> Result<()> {
        let Definition { name, source, .. } = definition;
        match &definition.body {
            None => {
                let rule = self.grammar.define(
                    name,
                    Role::Syntax,
                    Source::Implied,
                    Expr::atom(AtomKind::Token, name),
                );
                let token = Token {
                    written: name.clone(),
                    kind: TokenKind::External,
                    ..Token::default()
                };
                self.grammar
                    .set_shape(rule, Shape::of(Form::Token(rule, Arc::new(token))));
            }
            Some(node) if is_terminal(name) => {
                let rule = self.new_terminal(name, source.clone(), node)?;
                let body = &mut self.grammar.rules[rule].body;
                *body = Expr::seq(
                    note(definition)
                        .into_iter()
                        .chain([std::mem::replace(body, Expr::EMPTY)]),
                );
                if let Some(piece) = self.joiner.piece(node)? {
                    let token = Token {
                        name: Some(name.clone()),
                        priority: priority(definition)?,
                        ..token(piece)
                    };
                    self.by_spelling.insert(token.written.clone(), rule);
                    self.grammar
                        .set_shape(rule, Shape::of(Form::Token(rule, Arc::new(token))));
                }
            }
            Some(_) => {
                let stand_in = |name: &String| {
                    (
                        name.clone(),
                        Part {
                            body: Expr::atom(AtomKind::Unknown, name),
                            form: Form::EMPTY,
                        },
                    )
                };
                let arguments: Vec<Argument> = definition.parameters.iter().map(stand_in).collect();
                self.define_rule(name, source.clone(), definition, &arguments)?;
            }
        }
        Ok(())
    }

    fn define_rule(
        &mut self,
        name: &str,
        source: Source,
        definition: &Definition,
        arguments: &[Argument],
    ) -> Result<()> {
        let scope: Vec<(&str, &Argument)> = definition
            .parameters
            .iter()
            .map(String::as_str)
            .zip(arguments)
            .collect();
        let Part { body, form } = self.syntax(
            definition.body.as_ref().unwrap_or(&Node::Alt(Vec::new())),
            &scope,
        )?;
        let rule = self.grammar.define(
            name,
            Role::Syntax,
            source,
            Expr::seq([body].into_iter().chain(note(definition))),
        );
        self.grammar.set_shape(
            rule,
            Shape {
                priority: priority(definition)?,
                ..Shape::of(form)
            },
        );
        Ok(())
    }

    fn syntax(&mut self, node: &Node, scope: &[(&str, &Argument)]) -> Result<Part> {
        let bound = |name: &str| {
            scope
                .iter()
                .find(|binding| binding.0 == name)
                .map(|binding| binding.1)
        };
        let mut all = |nodes: &[Node]| {
            nodes
                .iter()
                .map(|node| self.syntax(node, scope))
                .collect::<Result<Vec<_>>>()
        };
        let apart = |parts: Vec<Part>| -> (Vec<Expr>, Vec<Form>) {
            parts.into_iter().map(|part| (part.body, part.form)).unzip()
        };
        let mention = |rule| Part {
            body: Expr::Rule(rule),
            form: Form::Rule(rule),
        };
        Ok(match node {
            Node::Seq(items) => {
                let (bodies, forms) = apart(all(items)?);
                Part {
                    body: Expr::seq(bodies),
                    form: Form::Seq(forms),
                }
            }
            Node::Alt(choices) => {
                let (bodies, forms) = apart(all(choices)?);
                Part {
                    body: Expr::alt(bodies),
                    form: Form::Alt(forms),
                }
            }
            Node::Repeat(inner, count) => repeated(self.syntax(inner, scope)?, *count),
            Node::Group(inner, is_optional) => {
                let Part { body, form } = self.syntax(inner, scope)?;
                let part = Part {
                    body,
                    form: Form::Marked(u64::from(*is_optional), Box::new(form)),
                };
                if *is_optional {
                    repeated(part, Count::MAYBE)
                } else {
                    part
                }
            }
            Node::Name(name) if let Some(argument) = bound(name) => argument.1.clone(),
            Node::Name(name) if !is_terminal(name) => mention(self.grammar.mention(name)),
            Node::Name(_) | Node::Literal(_) => {
                let (gap, rule) = (self.grammar.mention(GAP), self.terminal(node)?);
                let form = self.unnamed_token(node, rule)?;
                let named = if let Form::Token(_, token) = &form {
                    self.by_spelling.get(&token.written)
                } else {
                    None
                };
                Part {
                    body: Expr::seq([Expr::Rule(gap), Expr::Rule(rule)]),
                    form: named.map_or(form, |&named| Form::Rule(named)),
                }
            }
            Node::Template(name, nodes) => {
                let parts = all(nodes)?;
                let title = |(node, part): (&Node, &Part)| match (node, part.body.uses().last()) {
                    (Node::Name(name), None) => name.clone(),
                    (_, used) => used
                        .map(|&rule| self.grammar.rules[rule].name.clone())
                        .unwrap_or_default(),
                };
                let titles: Vec<String> = nodes.iter().zip(&parts).map(title).collect();
                let template = bound(name).map_or(name, |argument| &argument.0);
                let instance = format!("{template}{{{}}}", titles.join(", "));
                if self.instances.len() > MAX_INSTANCES || instance.len() > 1_000 {
                    return Err(Error::limit("the templates expand without end"));
                } else if let (None, Some(template)) =
                    (self.grammar.find(&instance), self.by_name.get(&**template))
                {
                    self.instances.push((
                        instance.clone(),
                        template,
                        titles.into_iter().zip(parts).collect(),
                    ));
                }
                mention(self.grammar.mention(&instance))
            }
        })
    }

    /// `%ignore " "` defines a terminal too, and a `" "` in a rule is the last of those that are
    /// spelled so.
    fn note_ignored(&mut self, node: &Node, source: &Source) -> Result<()> {
        if !matches!(node, Node::Name(_))
            && let Some(written) = self.joiner.piece(node)?.map(|piece| token(piece).written)
            && self
                .by_spelling
                .get(&written)
                .is_some_and(|&named| self.grammar.rules[named].line() < source.line())
        {
            self.by_spelling.remove(&written);
        }
        Ok(())
    }

    /// The form of a terminal that is spelled out where it is used, or a mention of one that is
    /// not.
    fn unnamed_token(&mut self, node: &Node, rule: RuleId) -> Result<Form> {
        let piece = if matches!(node, Node::Name(_)) {
            None
        } else {
            self.joiner.piece(node)?
        };
        Ok(piece.map_or(Form::Rule(rule), |piece| {
            Form::Token(rule, Arc::new(token(piece)))
        }))
    }

    /// The rule for a terminal that a rule or `%ignore` names or spells out.
    fn terminal(&mut self, node: &Node) -> Result<RuleId> {
        if let Node::Name(name) = node {
            return Ok(self.grammar.mention(name));
        }
        let source = self.joiner.piece(node)?.map(|piece| piece.source);
        if let Some(&rule) = source
            .as_ref()
            .and_then(|source| self.by_pattern.get(source))
        {
            return Ok(rule);
        }
        let name = match node {
            Node::Literal(literal) => literal.written.clone(),
            _ => source.map_or_else(|| format!("{node:?}"), |source| format!("/{source}/")),
        };
        self.new_terminal(&name, Source::Implied, node)
    }

    fn new_terminal(&mut self, name: &str, source: Source, node: &Node) -> Result<RuleId> {
        // The ids of edits are made from how `blank` prints, and users store them.
        let (mut blank, mut parts) = (node.clone(), Vec::new());
        blank.each_name(&mut |name| {
            parts.push(Expr::Rule(self.grammar.mention(&std::mem::take(name))))
        });
        let Some(piece) = self.joiner.piece(node)? else {
            // With a part that is not known, the terminal can only be compared by how it is
            // written.
            let form = (!matches!(node, Node::Name(_))).then(|| format!("{blank:?}"));
            let form = form
                .map(|form| format!("a terminal with unknown parts, {:x}", fingerprint([form])));
            let body = Expr::seq(
                form.map(|form| Expr::atom(AtomKind::Unknown, &form))
                    .into_iter()
                    .chain(parts),
            );
            return Ok(self.grammar.define(name, Role::Syntax, source, body));
        };
        let body = Expr::seq(
            [Expr::atom(AtomKind::Sample, &format!("{blank:?}"))]
                .into_iter()
                .chain(parts),
        );
        let rule = self.grammar.define(name, Role::Terminal, source, body);
        self.by_pattern.entry(piece.source.clone()).or_insert(rule);
        self.grammar.rules[rule].pattern = Some(Arc::new(Regex::python(piece.source)?));
        Ok(rule)
    }
}

fn repeated(Part { body, form }: Part, count: Count) -> Part {
    let form = match (count.min, count.max) {
        (0, None) => Form::Repeat(Box::new(form)).optional(),
        (_, None) => Form::Repeat(Box::new(form)),
        (min, Some(max)) => Form::Times(Box::new(form), min, max),
    };
    Part {
        body: body.repeat(count),
        form,
    }
}

fn token(
    Piece {
        source,
        literal,
        flags,
        length,
        ..
    }: Piece,
) -> Token {
    let written = if literal.is_some() {
        format!("\"{source}\"")
    } else {
        format!("/{source}/")
    };
    Token {
        written,
        name: None,
        literal,
        priority: 0,
        kind: TokenKind::Lark { length, flags },
    }
}

fn priority(definition: &Definition) -> Result<i32> {
    definition
        .priority
        .as_deref()
        .unwrap_or("0")
        .parse()
        .map_err(|_| Error::syntax("the priority is no number of up to nine digits"))
}

/// The priority, as a part of the body.
fn note(definition: &Definition) -> Option<Expr> {
    definition
        .priority
        .as_ref()
        .map(|level| Expr::atom(AtomKind::Precedence, &format!("priority {level}")))
}
