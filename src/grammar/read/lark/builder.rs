//! Making a grammar of Lark's definitions, with a rule for each use of a template.

use std::sync::Arc;

use hashbrown::HashMap;

use super::imports::Module;
use super::terminal::{Joiner, Piece};
use super::tree::{Definition, Ignored, Node, is_terminal, placed};
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::shape::{Form, Shape, Token};
use crate::grammar::model::{
    AtomKind, Count, Expr, Grammar, Regex, Role, RuleId, Source, fingerprint,
};
use crate::grammar::read::implied::{GAP, define_external, define_gap};

/// Bounds on what templates may grow to.
const MAX_INSTANCES: usize = 5_000;
const MAX_INSTANCE_NAME_BYTES: usize = 1_000;

pub(super) fn build(module: &Module) -> Result<Grammar> {
    let definitions = module.definitions.iter();
    let by_name = definitions
        .clone()
        .map(|own| (own.name.as_str(), own))
        .collect();
    let mut builder = Builder {
        grammar: Grammar::new(Notation::Lark),
        by_name: &by_name,
        joiner: Joiner::new(&by_name),
        by_pattern: HashMap::new(),
        by_spelling: HashMap::new(),
        instances: Vec::new(),
    };
    // A string in a rule may stand for a named terminal, so the terminals come first.
    let (terminals, rules): (Vec<_>, Vec<_>) = definitions.partition(|own| is_terminal(&own.name));
    builder.define_all(&terminals)?;
    for ignored in &module.ignored {
        let noted = builder.note_ignored(ignored);
        noted.map_err(|error| placed(error, &ignored.source))?;
    }
    builder.define_all(&rules)?;
    builder.define_instances()?;
    builder.define_ignored(&module.ignored)?;

    // Each terminal has a gap before it, which leaves the one at the end of the input.
    let mut grammar = builder.grammar;
    grammar.start = grammar.find("start");
    if let (Some(start), Some(gap)) = (grammar.start, grammar.find(GAP)) {
        let body = &mut grammar.rules[start].body;
        *body = Expr::seq([std::mem::replace(body, Expr::EMPTY), Expr::Rule(gap)]);
    }
    Ok(grammar)
}

/// A part of a rule: what it matches, and how Lark's LALR parser sees it.
#[derive(Clone)]
struct Part {
    body: Expr,
    form: Form,
}

impl Part {
    fn rule(rule: RuleId) -> Self {
        Self {
            body: Expr::Rule(rule),
            form: Form::Rule(rule),
        }
    }

    fn sequence(parts: Vec<Self>) -> Self {
        let (bodies, forms) = Self::unzip(parts);
        Self {
            body: Expr::seq(bodies),
            form: Form::Seq(forms),
        }
    }

    fn choice(parts: Vec<Self>) -> Self {
        let (bodies, forms) = Self::unzip(parts);
        Self {
            body: Expr::alt(bodies),
            form: Form::Alt(forms),
        }
    }

    fn unzip(parts: Vec<Self>) -> (Vec<Expr>, Vec<Form>) {
        parts.into_iter().map(|part| (part.body, part.form)).unzip()
    }

    fn repeat(self, count: Count) -> Self {
        let inner = Box::new(self.form);
        let form = match (count.min, count.max) {
            (0, None) => Form::Repeat(inner).optional(),
            (_, None) => Form::Repeat(inner),
            (min, Some(max)) => Form::Times(inner, min, max),
        };
        let body = self.body.repeat(count);
        Self { body, form }
    }

    /// In round brackets, or in square ones if it `is_optional`.
    fn group(self, is_optional: bool) -> Self {
        let group = Self {
            body: self.body,
            form: Form::Marked(u64::from(is_optional), Box::new(self.form)),
        };
        if is_optional {
            group.repeat(Count::MAYBE)
        } else {
            group
        }
    }
}

/// What a parameter of a template stands for.
#[derive(Clone)]
struct Argument {
    /// How the name of an instance shows it.
    title: String,
    part: Part,
}

impl Argument {
    /// What a parameter stands for in the template itself.
    fn unknown(parameter: &str) -> Self {
        Self {
            title: parameter.to_owned(),
            part: Part {
                body: Expr::atom(AtomKind::Unknown, parameter),
                form: Form::EMPTY,
            },
        }
    }
}

/// The parameters of the rule that is being defined, and their arguments.
#[derive(Clone, Copy)]
struct Scope<'a> {
    parameters: &'a [String],
    arguments: &'a [Argument],
}

impl<'a> Scope<'a> {
    fn argument(self, name: &str) -> Option<&'a Argument> {
        let position = self.parameters.iter().position(|own| own == name)?;
        self.arguments.get(position)
    }
}

/// A template with arguments, which becomes a rule such as `list{item, ","}`.
#[derive(Clone)]
struct Instance<'a> {
    name: String,
    template: &'a Definition,
    arguments: Vec<Argument>,
}

struct Builder<'a> {
    grammar: Grammar,
    by_name: &'a HashMap<&'a str, &'a Definition>,
    joiner: Joiner<'a>,
    /// The terminal that each pattern is called by.
    by_pattern: HashMap<String, RuleId>,
    /// The named terminal that a string or a pattern in a rule stands for: the last that is spelled
    /// just so.
    by_spelling: HashMap<String, RuleId>,
    instances: Vec<Instance<'a>>,
}

impl Builder<'_> {
    fn define_all(&mut self, definitions: &[&Definition]) -> Result<()> {
        for definition in definitions {
            let defined = self.define(definition);
            defined.map_err(|error| placed(error, &definition.source))?;
        }
        Ok(())
    }

    fn define(&mut self, definition: &Definition) -> Result<()> {
        let Definition { name, source, .. } = definition;
        let Some(node) = &definition.body else {
            define_external(&mut self.grammar, name);
            return Ok(());
        };
        if is_terminal(name) {
            return self.define_terminal(definition, node);
        }
        let parameters = definition.parameters.iter();
        let arguments: Vec<Argument> = parameters.map(|name| Argument::unknown(name)).collect();
        self.define_rule(name, source.clone(), definition, &arguments)
    }

    fn define_terminal(&mut self, definition: &Definition, node: &Node) -> Result<()> {
        let rule = self.new_terminal(&definition.name, definition.source.clone(), node)?;
        if let Some(note) = priority_note(definition) {
            let body = &mut self.grammar.rules[rule].body;
            *body = Expr::seq([note, std::mem::replace(body, Expr::EMPTY)]);
        }
        if let Some(piece) = self.joiner.piece(node)? {
            let token = Token {
                name: Some(definition.name.clone()),
                priority: priority(definition)?,
                ..piece.into_token()
            };
            self.by_spelling.insert(token.written.clone(), rule);
            let form = Form::Token(rule, Arc::new(token));
            self.grammar.set_shape(rule, Shape::of(form));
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
        let scope = Scope {
            parameters: &definition.parameters,
            arguments,
        };
        let Part { mut body, form } = match &definition.body {
            Some(node) => self.part(node, scope)?,
            None => Part::choice(Vec::new()),
        };
        if let Some(note) = priority_note(definition) {
            body = Expr::seq([body, note]);
        }
        let rule = self.grammar.define(name, Role::Syntax, source, body);
        let mut shape = Shape::of(form);
        shape.priority = priority(definition)?;
        self.grammar.set_shape(rule, shape);
        Ok(())
    }

    fn define_instances(&mut self) -> Result<()> {
        // Defining an instance may add others to the list.
        let mut done = 0;
        while let Some(instance) = self.instances.get(done).cloned() {
            let template = instance.template;
            self.define_rule(
                &instance.name,
                Source::Implied,
                template,
                &instance.arguments,
            )
            .map_err(|error| placed(error, &template.source))?;
            // A template that is used is compared through its instances, and is no entry rule.
            let rule = self.grammar.mention(&template.name);
            self.grammar.rules[rule].role = Role::Fragment;
            done += 1;
        }
        Ok(())
    }

    fn define_ignored(&mut self, ignored: &[Ignored]) -> Result<()> {
        let mut bodies = Vec::new();
        let mut forms = Vec::new();
        for Ignored { node, source } in ignored {
            let rule = self.terminal(node).map_err(|error| placed(error, source))?;
            bodies.push(Expr::Rule(rule));
            forms.push(match self.spelled_out(node)? {
                Some(token) => Form::Token(rule, Arc::new(token)),
                None => Form::Rule(rule),
            });
        }
        if self.grammar.find(GAP).is_some() || !ignored.is_empty() {
            define_gap(&mut self.grammar, bodies, forms);
        }
        Ok(())
    }

    /// `%ignore " "` defines a terminal too, and a `" "` in a rule is the last of those that are
    /// spelled so.
    fn note_ignored(&mut self, ignored: &Ignored) -> Result<()> {
        if let Some(token) = self.spelled_out(&ignored.node)?
            && let Some(&named) = self.by_spelling.get(&token.written)
            && self.grammar.rules[named].line() < ignored.source.line()
        {
            self.by_spelling.remove(&token.written);
        }
        Ok(())
    }

    fn part(&mut self, node: &Node, scope: Scope) -> Result<Part> {
        Ok(match node {
            Node::Seq(items) => Part::sequence(self.parts(items, scope)?),
            Node::Alt(choices) => Part::choice(self.parts(choices, scope)?),
            Node::Repeat(inner, count) => self.part(inner, scope)?.repeat(*count),
            Node::Group(inner, is_optional) => self.part(inner, scope)?.group(*is_optional),
            Node::Name(name) if let Some(argument) = scope.argument(name) => argument.part.clone(),
            Node::Name(name) if !is_terminal(name) => Part::rule(self.grammar.mention(name)),
            Node::Name(_) | Node::Literal(_) => self.terminal_after_gap(node)?,
            Node::Template(name, arguments) => Part::rule(self.instance(name, arguments, scope)?),
        })
    }

    fn parts(&mut self, nodes: &[Node], scope: Scope) -> Result<Vec<Part>> {
        nodes.iter().map(|node| self.part(node, scope)).collect()
    }

    /// A terminal in a rule, with the ignored text that may come before it.
    fn terminal_after_gap(&mut self, node: &Node) -> Result<Part> {
        let gap = self.grammar.mention(GAP);
        let rule = self.terminal(node)?;
        let form = match self.spelled_out(node)? {
            None => Form::Rule(rule),
            Some(token) => match self.by_spelling.get(&token.written) {
                Some(&named) => Form::Rule(named),
                None => Form::Token(rule, Arc::new(token)),
            },
        };
        let body = Expr::seq([Expr::Rule(gap), Expr::Rule(rule)]);
        Ok(Part { body, form })
    }

    /// The rule for a use of a template. [`Self::define_instances`] gives it its body.
    fn instance(&mut self, name: &str, nodes: &[Node], scope: Scope) -> Result<RuleId> {
        let mut arguments = Vec::new();
        for node in nodes {
            let part = self.part(node, scope)?;
            // A terminal comes after its gap, so the last rule is the one that tells.
            let title = match (part.body.uses().last(), node) {
                (Some(&rule), _) => self.grammar.rules[rule].name.clone(),
                (None, Node::Name(parameter)) => parameter.clone(),
                (None, _) => String::new(),
            };
            arguments.push(Argument { title, part });
        }
        // The template may itself be a parameter.
        let template_name = scope
            .argument(name)
            .map_or(name, |argument| &argument.title);
        let titles: Vec<&str> = arguments.iter().map(|own| own.title.as_str()).collect();
        let name = format!("{template_name}{{{}}}", titles.join(", "));
        if self.instances.len() > MAX_INSTANCES || name.len() > MAX_INSTANCE_NAME_BYTES {
            return Err(Error::limit("the templates expand without end"));
        }
        let is_new = self.grammar.find(&name).is_none();
        let rule = self.grammar.mention(&name);
        if is_new && let Some(&template) = self.by_name.get(template_name) {
            self.instances.push(Instance {
                name,
                template,
                arguments,
            });
        }
        Ok(rule)
    }

    /// The token of a terminal that is spelled out where it is used. Nothing for a name, or if a
    /// part is not known.
    fn spelled_out(&mut self, node: &Node) -> Result<Option<Token>> {
        if matches!(node, Node::Name(_)) {
            return Ok(None);
        }
        Ok(self.joiner.piece(node)?.map(Piece::into_token))
    }

    /// The rule for a terminal that a rule or `%ignore` names or spells out.
    fn terminal(&mut self, node: &Node) -> Result<RuleId> {
        if let Node::Name(name) = node {
            return Ok(self.grammar.mention(name));
        }
        let piece = self.joiner.piece(node)?;
        if let Some(piece) = &piece
            && let Some(&rule) = self.by_pattern.get(&piece.source)
        {
            return Ok(rule);
        }
        let name = match (node, piece) {
            (Node::Literal(literal), _) => literal.written.clone(),
            (_, Some(piece)) => format!("/{}/", piece.source),
            (_, None) => format!("{node:?}"),
        };
        self.new_terminal(&name, Source::Implied, node)
    }

    /// Defines a terminal. Its body only tells what it is made of: an atom for how it is written,
    /// and then the terminals that it names.
    fn new_terminal(&mut self, name: &str, source: Source, node: &Node) -> Result<RuleId> {
        // With its names blanked, a terminal stays alike when its parts are renamed.
        let mut blanked = node.clone();
        let mut items = Vec::new();
        blanked.each_name(&mut |used| {
            items.push(Expr::Rule(self.grammar.mention(used)));
            used.clear();
        });
        // The ids of edits are made from this text, and users store them.
        let written = format!("{blanked:?}");

        let Some(piece) = self.joiner.piece(node)? else {
            // With a part that is not known, the terminal can only be compared by how it is
            // written.
            if !matches!(node, Node::Name(_)) {
                let title = format!(
                    "a terminal with unknown parts, {:x}",
                    fingerprint([written])
                );
                items.insert(0, Expr::atom(AtomKind::Unknown, &title));
            }
            return Ok(self
                .grammar
                .define(name, Role::Syntax, source, Expr::seq(items)));
        };
        items.insert(0, Expr::atom(AtomKind::Sample, &written));
        let rule = self
            .grammar
            .define(name, Role::Terminal, source, Expr::seq(items));
        self.by_pattern.entry(piece.source.clone()).or_insert(rule);
        self.grammar.rules[rule].pattern = Some(Arc::new(Regex::python(piece.source)?));
        Ok(rule)
    }
}

fn priority(definition: &Definition) -> Result<i32> {
    let level = definition.priority.as_deref().unwrap_or("0");
    level
        .parse()
        .map_err(|_| Error::syntax("the priority is no number of up to nine digits"))
}

/// The priority, as a part of the body.
fn priority_note(definition: &Definition) -> Option<Expr> {
    let level = definition.priority.as_ref()?;
    Some(Expr::atom(
        AtomKind::Precedence,
        &format!("priority {level}"),
    ))
}
