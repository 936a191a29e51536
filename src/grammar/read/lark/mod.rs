//! Lark: imports and templates resolved, and each terminal joined into one Python pattern as Lark joins it.

mod library;
mod syntax;

use std::cmp::Reverse;
use std::sync::Arc;

use hashbrown::HashMap;
use syntax::{Definition, Literal, Node, Statement, is_terminal};

use super::cursor::MAX_DEPTH;
use super::{Fetch, GAP, fetch_text};
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Regex, Role, RuleId, Source, fingerprint};
use crate::regex::{self, Dialect};
use crate::text::quote;

/// Bounds on what imports, templates and terminals within terminals may grow to.
const MAX_FILES: usize = 200;
const MAX_INSTANCES: usize = 5_000;
const MAX_PATTERN_BYTES: usize = 1 << 20;

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let mut loader = Loader { fetch, files: 0, missing: Vec::new() };
    let (definitions, ignored) = loader.load(text, "", 0)?;
    let mut grammar = Grammar::new(Notation::Lark);
    grammar.missing = loader.missing;
    let by_name = definitions.iter().map(|definition| (definition.name.as_str(), definition)).collect();
    let (patterns, named, instances) = Default::default();
    let mut reader = Reader { grammar, by_name, patterns, named, instances, depth: 0 };
    let (terminals, rules): (Vec<_>, Vec<_>) = definitions.iter().partition(|definition| is_terminal(&definition.name));
    for definition in terminals.into_iter().chain(rules) {
        reader.define(definition).map_err(|error| placed(error, &definition.source))?;
    }
    let mut done = 0;
    while let Some((name, template, arguments)) = reader.instances.get(done).cloned() {
        let body = reader.body(template, &arguments).map_err(|error| placed(error, &template.source))?;
        reader.grammar.define(&name, Role::Syntax, Source::Implied, body);
        let template = reader.grammar.mention(&template.name);
        reader.grammar.rules[template].role = Role::Fragment;
        done += 1;
    }
    let ignored = ignored.iter().map(|node| reader.terminal(node).map(Expr::Rule)).collect::<Result<Vec<_>>>()?;
    let mut grammar = reader.grammar;
    if grammar.find(GAP).is_some() || !ignored.is_empty() {
        grammar.define(GAP, Role::Syntax, Source::Implied, Expr::alt(ignored).repeat(Count::ANY));
    }
    grammar.start = grammar.find("start");
    if let (Some(start), Some(gap)) = (grammar.start, grammar.find(GAP)) {
        let body = &mut grammar.rules[start].body;
        *body = Expr::seq([std::mem::replace(body, Expr::EMPTY), Expr::Rule(gap)]);
    }
    Ok(grammar)
}

fn placed(error: Error, source: &Source) -> Error {
    if let Source::Line(line) = source { error.on_line(*line) } else { error }
}

/// Text as a pattern, with the characters escaped that Python's `re.escape` does, since Lark sorts by length.
fn escaped(text: &str) -> String {
    let is_special = |c: char| "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c".contains(c);
    text.chars().flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c])).collect()
}

struct Loader<'a> {
    fetch: Fetch<'a>,
    files: usize,
    missing: Vec<String>,
}

impl Loader<'_> {
    /// The definitions of a file in `folder`, with those that it imports, and what it ignores.
    fn load(&mut self, text: &str, folder: &str, depth: usize) -> Result<(Vec<Definition>, Vec<Node>)> {
        let (mut definitions, mut ignored) = (Vec::<Definition>::new(), Vec::new());
        let mut imports: Vec<(String, Vec<(String, String)>)> = Vec::new();
        let statements = syntax::parse(text)?;
        for statement in &statements {
            let Statement::Import(module, names) = statement else { continue };
            match imports.iter_mut().find(|import| import.0 == *module) {
                Some(import) => import.1.extend(names.iter().cloned()),
                None => imports.push((module.clone(), names.clone())),
            }
        }
        for (module, names) in imports {
            definitions.extend(self.import(&module, &names, folder, depth)?);
        }
        let mut places: HashMap<String, usize> = definitions.iter().map(|known| known.name.clone()).zip(0..).collect();
        for statement in statements {
            match statement {
                Statement::Import(..) => {}
                Statement::Ignore(node) => ignored.push(node),
                Statement::Define(new) if places.contains_key(&new.name) => {
                    return Err(placed(Error::syntax(format!("{} is defined twice", quote(&new.name))), &new.source));
                }
                Statement::Extend(mut new) if places.contains_key(&new.name) => {
                    let known = &mut definitions[places[&new.name]];
                    let old = known
                        .body
                        .take()
                        .into_iter()
                        .flat_map(|old| if let Node::Alt(all) = old { all } else { vec![old] });
                    known.body = Some(Node::Alt(new.body.take().into_iter().chain(old).collect()));
                    known.source = new.source;
                }
                Statement::Define(new) | Statement::Override(new) | Statement::Extend(new) => {
                    match *places.entry(new.name.clone()).or_insert(definitions.len()) {
                        place if place < definitions.len() => definitions[place] = new,
                        _ => definitions.push(new),
                    }
                }
            }
        }
        Ok((definitions, ignored))
    }

    /// The named definitions of a module, and those that they use under names that cannot clash.
    fn import(
        &mut self,
        module: &str,
        names: &[(String, String)],
        folder: &str,
        depth: usize,
    ) -> Result<Vec<Definition>> {
        self.files += 1;
        if self.files > MAX_FILES || depth > 20 {
            return Err(Error::limit("the imports go round in a circle, or are too many"));
        }
        let path = format!("{folder}{}.lark", module.trim_start_matches('.').replace('.', "/"));
        let is_library = ["common", "unicode", "python", "lark"].contains(&module);
        let Some(text) = (if is_library { None } else { fetch_text(self.fetch, &path)? }) else {
            self.missing.extend((!is_library).then_some(path));
            let known = names.iter().filter_map(|(name, alias)| {
                let (value, written) = (library::pattern(module, name)?, format!("{module}.{name}"));
                let body = Some(Node::Literal(Literal { value, flags: String::new(), is_pattern: true, written }));
                Some(Definition {
                    name: alias.clone(),
                    source: Source::Implied,
                    parameters: Vec::new(),
                    priority: None,
                    body,
                })
            });
            let unknown =
                names.iter().filter(|(name, _)| library::pattern(module, name).is_none()).map(|(name, alias)| {
                    let body = Some(Node::Name(format!("{}.{name}", module.trim_start_matches('.'))));
                    Definition {
                        name: alias.clone(),
                        source: Source::Implied,
                        parameters: Vec::new(),
                        priority: None,
                        body,
                    }
                });
            return Ok(known.chain(unknown).collect());
        };
        let inner_folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        let (all, _) = self.load(&text, inner_folder, depth + 1).map_err(|error| error.within(&path))?;
        let mut all: HashMap<String, Definition> = all.into_iter().map(|known| (known.name.clone(), known)).collect();
        let renamed = |name: &str| match names.iter().find(|pair| pair.0 == name) {
            Some((_, alias)) => alias.clone(),
            None => format!("{}__{name}", module.trim_start_matches('.').replace('.', "__")),
        };
        let (mut todo, mut taken): (Vec<String>, _) = (names.iter().map(|pair| pair.0.clone()).collect(), Vec::new());
        while let Some(name) = todo.pop() {
            let Some(mut definition) = all.remove(&name) else { continue };
            let mut rename = |name: &mut String| todo.push(std::mem::replace(name, renamed(name)));
            definition.body.iter_mut().for_each(|body| body.each_name(&mut rename));
            definition.parameters.iter_mut().for_each(|name| *name = renamed(name));
            taken.push(Definition { name: renamed(&name), source: Source::Implied, ..definition });
        }
        Ok(taken)
    }
}

/// A part of a terminal, and what Lark sorts the alternatives of a terminal by.
#[derive(Clone)]
struct Piece {
    source: String,
    length: usize,
}

/// The argument of a template: how it is written, and what it matches.
type Argument = (String, Expr);

struct Reader<'a> {
    grammar: Grammar,
    by_name: HashMap<&'a str, &'a Definition>,
    /// The pattern of each named terminal, unless a part of it is not known.
    patterns: HashMap<String, Option<Piece>>,
    /// The terminal that each pattern is called by.
    named: HashMap<String, RuleId>,
    instances: Vec<(String, &'a Definition, Vec<Argument>)>,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn define(&mut self, definition: &Definition) -> Result<()> {
        let Definition { name, source, .. } = definition;
        match &definition.body {
            None => _ = self.grammar.define(name, Role::Syntax, Source::Implied, Expr::atom(AtomKind::Token, name)),
            Some(node) if is_terminal(name) => {
                let rule = self.new_terminal(name, source.clone(), node)?;
                let body = &mut self.grammar.rules[rule].body;
                *body = Expr::seq(priority(definition).into_iter().chain([std::mem::replace(body, Expr::EMPTY)]));
            }
            Some(_) => {
                let stand_in = |name: &String| (name.clone(), Expr::atom(AtomKind::Unknown, name));
                let body = self.body(definition, &definition.parameters.iter().map(stand_in).collect::<Vec<_>>())?;
                self.grammar.define(name, Role::Syntax, source.clone(), body);
            }
        }
        Ok(())
    }

    fn body(&mut self, definition: &Definition, arguments: &[Argument]) -> Result<Expr> {
        let scope: Vec<(&str, &Argument)> = definition.parameters.iter().map(String::as_str).zip(arguments).collect();
        let body = definition.body.as_ref().map_or(Ok(Expr::NOTHING), |node| self.syntax(node, &scope))?;
        Ok(Expr::seq([body].into_iter().chain(priority(definition))))
    }

    fn syntax(&mut self, node: &Node, scope: &[(&str, &Argument)]) -> Result<Expr> {
        let bound = |name: &str| scope.iter().find(|binding| binding.0 == name).map(|binding| binding.1);
        let mut all = |nodes: &[Node]| nodes.iter().map(|node| self.syntax(node, scope)).collect::<Result<Vec<_>>>();
        Ok(match node {
            Node::Seq(items) => Expr::seq(all(items)?),
            Node::Alt(choices) => Expr::alt(all(choices)?),
            Node::Repeat(body, count) => self.syntax(body, scope)?.repeat(*count),
            Node::Name(name) if let Some(argument) = bound(name) => argument.1.clone(),
            Node::Name(name) if !is_terminal(name) => Expr::Rule(self.grammar.mention(name)),
            Node::Name(_) | Node::Literal(_) => {
                Expr::seq([Expr::Rule(self.grammar.mention(GAP)), Expr::Rule(self.terminal(node)?)])
            }
            Node::Template(name, nodes) => {
                let bodies = all(nodes)?;
                let title = |(node, body): (&Node, &Expr)| match (node, body.uses().last()) {
                    (Node::Name(name), None) => name.clone(),
                    (_, used) => used.map(|&rule| self.grammar.rules[rule].name.clone()).unwrap_or_default(),
                };
                let titles: Vec<String> = nodes.iter().zip(&bodies).map(title).collect();
                let template = bound(name).map_or(name, |argument| &argument.0);
                let instance = format!("{template}{{{}}}", titles.join(", "));
                if self.instances.len() > MAX_INSTANCES || instance.len() > 1_000 {
                    return Err(Error::limit("the templates expand without end"));
                } else if let (None, Some(template)) = (self.grammar.find(&instance), self.by_name.get(&**template)) {
                    self.instances.push((instance.clone(), template, titles.into_iter().zip(bodies).collect()));
                }
                Expr::Rule(self.grammar.mention(&instance))
            }
        })
    }

    /// The rule for a terminal that a rule or `%ignore` names or spells out.
    fn terminal(&mut self, node: &Node) -> Result<RuleId> {
        if let Node::Name(name) = node {
            return Ok(self.grammar.mention(name));
        }
        let source = self.piece(node)?.map(|piece| piece.source);
        if let Some(&rule) = source.as_ref().and_then(|source| self.named.get(source)) {
            return Ok(rule);
        }
        let name = match node {
            Node::Literal(literal) => literal.written.clone(),
            _ => source.map_or_else(|| format!("{node:?}"), |source| format!("/{source}/")),
        };
        self.new_terminal(&name, Source::Implied, node)
    }

    fn new_terminal(&mut self, name: &str, source: Source, node: &Node) -> Result<RuleId> {
        let (mut blank, mut parts) = (node.clone(), Vec::new());
        blank.each_name(&mut |name| parts.push(Expr::Rule(self.grammar.mention(&std::mem::take(name)))));
        let Some(piece) = self.piece(node)? else {
            // With a part that is not known, the terminal can only be compared by how it is written.
            let form = (!matches!(node, Node::Name(_))).then(|| format!("{blank:?}"));
            let form = form.map(|form| format!("a terminal with unknown parts, {:x}", fingerprint([form])));
            let body = Expr::seq(form.map(|form| Expr::atom(AtomKind::Unknown, &form)).into_iter().chain(parts));
            return Ok(self.grammar.define(name, Role::Syntax, source, body));
        };
        let body = Expr::seq([Expr::atom(AtomKind::Sample, &format!("{blank:?}"))].into_iter().chain(parts));
        let rule = self.grammar.define(name, Role::Terminal, source, body);
        self.named.entry(piece.source.clone()).or_insert(rule);
        self.grammar.rules[rule].pattern = Some(Arc::new(Regex::python(piece.source)?));
        Ok(rule)
    }

    fn piece(&mut self, node: &Node) -> Result<Option<Piece>> {
        self.depth += 1;
        if self.depth > 2 * MAX_DEPTH {
            return Err(Error::syntax("a terminal is made of itself, or nests too deeply"));
        }
        let piece = self.join(node)?;
        self.depth -= 1;
        match piece {
            Some(piece) if piece.source.len() > MAX_PATTERN_BYTES => Err(Error::limit("the terminal is too large")),
            piece => Ok(piece),
        }
    }

    fn join(&mut self, node: &Node) -> Result<Option<Piece>> {
        let mut all = |nodes: &[Node]| nodes.iter().map(|node| self.piece(node)).collect::<Result<Option<Vec<_>>>>();
        let source = match node {
            Node::Literal(Literal { value, flags, is_pattern, .. }) => {
                let plain = if *is_pattern { value.clone() } else { escaped(value) };
                let source = flags.chars().fold(plain, |inner, flag| format!("(?{flag}:{inner})"));
                return Ok(Some(Piece { source, length: value.chars().count() }));
            }
            Node::Name(name) => {
                if let (None, Some(Definition { body: Some(body), .. })) =
                    (self.patterns.get(name), self.by_name.get(&**name).copied())
                {
                    let piece = self.piece(body)?;
                    self.patterns.insert(name.clone(), piece);
                }
                return Ok(self.patterns.get(name).cloned().flatten());
            }
            Node::Template(..) => return Err(Error::syntax("a terminal cannot use a template")),
            Node::Seq(items) => all(items)?.map(|pieces| pieces.into_iter().map(|piece| piece.source).collect()),
            Node::Alt(choices) => match all(choices)? {
                None => None,
                Some(pieces) => {
                    let keyed = pieces.into_iter().map(|Piece { source, length }| {
                        let Regex { source, tree } = Regex::python(source)?;
                        let (least, most) = tree.root.width();
                        Ok((Reverse((most.unwrap_or(u64::MAX), least, length)), source))
                    });
                    let mut keyed = keyed.collect::<Result<Vec<_>>>()?;
                    keyed.sort_by_key(|choice| choice.0);
                    Some(format!("(?:{})", keyed.into_iter().map(|choice| choice.1).collect::<Vec<_>>().join("|")))
                }
            },
            Node::Repeat(body, count) => self.piece(body)?.map(|Piece { source, .. }| match (count.min, count.max) {
                (0, None) => format!("(?:{source})*"),
                (_, None) => format!("(?:{source})+"),
                (0, Some(1)) => format!("(?:{source})?"),
                (min, Some(max)) if min == max => format!("(?:{source}){{{min}}}"),
                (min, Some(max)) => format!("(?:{source}){{{min},{max}}}"),
            }),
        };
        Ok(source.map(|source: String| Piece { length: source.chars().count(), source }))
    }
}

fn priority(definition: &Definition) -> Option<Expr> {
    definition.priority.as_ref().map(|level| Expr::atom(AtomKind::Precedence, &format!("priority {level}")))
}

impl Regex {
    pub(in crate::grammar) fn python(source: String) -> Result<Self> {
        let unreadable = |cause: Error| Error::syntax(format!("the pattern {}: {}", quote(&source), cause.message()));
        Ok(Self { tree: regex::syntax::parse(&source, Dialect::Python, "").map_err(unreadable)?, source })
    }
}
