//! tree-sitter's `grammar.json`.

use std::fmt;

use regex_syntax::hir::{Class, Hir, HirKind};
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::{Fetch, GAP, code, fetch_text};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::Notation;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source, fingerprint};
use crate::grammar::residue::Residue;
use crate::text::quote;

/// The files beside `grammar.json` that hold its external scanner.
pub(in crate::grammar) const SCANNERS: [&str; 2] = ["scanner.c", "scanner.cc"];

#[derive(Deserialize)]
struct File {
    #[serde(deserialize_with = "in_order")]
    rules: Vec<(String, Node)>,
    #[serde(default)]
    extras: Vec<Node>,
    #[serde(default)]
    externals: Vec<Node>,
    word: Option<Value>,
    conflicts: Option<Vec<Vec<String>>>,
    precedences: Option<Value>,
    reserved: Option<Value>,
    inline: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Node {
    #[serde(rename = "type")]
    kind: Kind,
    name: Option<String>,
    #[serde(default)]
    value: Value,
    flags: Option<String>,
    context_name: Option<String>,
    content: Option<Box<Node>>,
    #[serde(default)]
    members: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum Kind {
    Blank,
    String,
    Pattern,
    Symbol,
    Seq,
    Choice,
    Repeat,
    Repeat1,
    Alias,
    Field,
    Token,
    ImmediateToken,
    Prec,
    PrecLeft,
    PrecRight,
    PrecDynamic,
    Reserved,
}

/// The first rule is the start rule, so the order of the keys matters.
fn in_order<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Node)>, D::Error> {
    struct Rules;
    impl<'de> Visitor<'de> for Rules {
        type Value = Vec<(String, Node)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object of rules")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(Rules)
}

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let file: File = serde_json::from_str(text).map_err(|cause| {
        let line_start: usize = text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let message = cause.to_string();
        let error = Error::syntax(message.split(" at line ").next().unwrap_or_default());
        let error = error.at(text, line_start + cause.column().saturating_sub(1));
        error.with_help("give the src/grammar.json that `tree-sitter generate` writes, not grammar.js")
    })?;
    let mut reader = Reader { grammar: Grammar::new(Notation::TreeSitter), file: &file };
    // The rules are numbered in the order of the file, which decides between tokens that match the same text.
    file.rules.iter().for_each(|(name, _)| _ = reader.grammar.mention(name));
    let (mut offset, mut line) = (text.find("\"rules\"").unwrap_or(0), 1);
    line += text[..offset].matches('\n').count();
    for (position, (name, node)) in file.rules.iter().enumerate() {
        let skipped = text[offset..].find(&format!("\"{name}\": {{")).unwrap_or(0);
        line += text[offset..][..skipped].matches('\n').count();
        offset += skipped;
        let is_terminal = position > 0 && node.is_token();
        let body = if is_terminal { reader.lexical(node) } else { reader.syntax(node) };
        let mut body = body.map_err(|error| error.on_line(line))?;
        if position == 0 {
            body = Expr::seq([body, reader.gap()]);
        }
        let role = if is_terminal { Role::Terminal } else { Role::Syntax };
        let rule = reader.grammar.define(name, role, Source::Line(line), body);
        reader.grammar.start.get_or_insert(rule);
    }
    if file.rules.is_empty() {
        return Ok(reader.grammar);
    }
    let extra = |node: &Node| match &node.name {
        Some(name) if node.kind == Kind::Symbol => Ok(Expr::Rule(reader.grammar.mention(name))),
        _ => reader.anonymous(node),
    };
    let extras = Expr::alt(file.extras.iter().map(extra).collect::<Result<Vec<_>>>()?);
    let mut grammar = reader.grammar;
    grammar.define(GAP, Role::Syntax, Source::Implied, extras.repeat(Count::ANY));

    let mut scanner = Vec::new();
    for path in SCANNERS.iter().filter(|_| !file.externals.is_empty()) {
        scanner.extend(fetch_text(fetch, path)?.map(|text| fingerprint(code::tokens(&text))));
    }
    let version = scanner.into_iter().fold(0, u64::wrapping_add);
    let externals: Vec<String> = file.externals.iter().map(Node::title).collect();
    for name in externals.iter().filter(|name| !grammar.is_defined(name)).collect::<Vec<_>>() {
        grammar.define(name, Role::Syntax, Source::Implied, Expr::atom(AtomKind::Token, name));
    }
    let mut conflicts = file.conflicts.unwrap_or_default();
    conflicts.iter_mut().for_each(|names| names.sort());
    conflicts.sort();
    // Inlining a rule matters only through the precedences that it brings into the rules around it.
    let mut inline = file.inline.filter(|_| text.contains("\"PREC")).unwrap_or_default();
    inline.sort();
    let settings = [
        ("the list of externals", Some(externals.into())),
        ("the external scanner", Some(version.into())),
        ("the word token", file.word),
        ("the list of conflicts", Some(conflicts.into())),
        ("the list of precedences", file.precedences),
        ("the reserved words", file.reserved),
        ("the list of inlined rules", Some(inline.into())),
    ];
    for (name, value) in settings {
        let value = value.map(|value| value.to_string()).filter(|value| !matches!(&**value, "[]" | "{}" | "0"));
        let is_code = name == "the external scanner";
        grammar.residue.extend(value.map(|value| Residue { is_code, ..Residue::setting(name, fingerprint([value])) }));
    }
    Ok(grammar)
}

impl Node {
    fn content(&self) -> Result<&Node> {
        self.content.as_deref().ok_or_else(|| Error::syntax(format!("a {:?} has no \"content\"", self.kind)))
    }

    fn text(&self) -> Result<&str> {
        self.value.as_str().ok_or_else(|| Error::syntax(format!("a {:?} has no text as its \"value\"", self.kind)))
    }

    fn is_token(&self) -> bool {
        matches!(self.kind, Kind::String | Kind::Pattern | Kind::Token | Kind::ImmediateToken)
    }

    /// How `grammar.js` would write it, more or less. This names a token that has no rule of its own.
    fn title(&self) -> String {
        let inner: Vec<String> = self.content.as_deref().into_iter().chain(&self.members).map(Self::title).collect();
        match (self.kind, self.value.as_str()) {
            (Kind::Symbol, _) => self.name.clone().unwrap_or_default(),
            (Kind::String, _) => self.value.to_string(),
            (Kind::Pattern, Some(source)) => format!("/{source}/{}", self.flags.as_deref().unwrap_or_default()),
            (Kind::Token | Kind::ImmediateToken | Kind::Alias | Kind::Field, _) => inner.concat(),
            _ if self.value.is_null() => format!("{:?}({})", self.kind, inner.join(", ")),
            _ => format!("{:?}({}, {})", self.kind, self.value, inner.join(", ")),
        }
    }
}

struct Reader<'a> {
    grammar: Grammar,
    file: &'a File,
}

impl Reader<'_> {
    fn gap(&mut self) -> Expr {
        Expr::Rule(self.grammar.mention(GAP))
    }

    fn anonymous(&mut self, node: &Node) -> Result<Expr> {
        let name = if node.kind == Kind::Symbol { format!("token({})", node.title()) } else { node.title() };
        if !self.grammar.is_defined(&name) {
            let body = self.lexical(node)?;
            self.grammar.define(&name, Role::Terminal, Source::Implied, body);
        }
        Ok(Expr::Rule(self.grammar.mention(&name)))
    }

    fn syntax(&mut self, node: &Node) -> Result<Expr> {
        let (token, immediate) = match (node.kind, &node.name) {
            (Kind::Symbol, Some(name)) => {
                let rule = Expr::Rule(self.grammar.mention(name));
                match self.file.rules.iter().position(|rule| rule.0 == *name).map(|at| (at, &self.file.rules[at].1)) {
                    Some((at, body)) if at == 0 || !body.is_token() => return Ok(rule),
                    found => (rule, found.is_some_and(|(_, body)| body.kind == Kind::ImmediateToken)),
                }
            }
            _ if node.is_token() => (self.anonymous(node)?, node.kind == Kind::ImmediateToken),
            _ => return self.structure(node, Self::syntax),
        };
        Ok(if immediate { token } else { Expr::seq([self.gap(), token]) })
    }

    fn lexical(&mut self, node: &Node) -> Result<Expr> {
        match node.kind {
            Kind::String => Ok(Expr::seq(node.text()?.chars().map(Expr::char))),
            Kind::Pattern => pattern(node.text()?, node.flags.as_deref().unwrap_or_default()),
            Kind::Token | Kind::ImmediateToken => self.lexical(node.content()?),
            _ => self.structure(node, Self::lexical),
        }
    }

    fn structure(&mut self, node: &Node, inner: fn(&mut Self, &Node) -> Result<Expr>) -> Result<Expr> {
        let mut members = || node.members.iter().map(|member| inner(self, member)).collect::<Result<Vec<_>>>();
        Ok(match node.kind {
            Kind::Blank => Expr::EMPTY,
            Kind::Seq => Expr::seq(members()?),
            Kind::Choice => Expr::alt(members()?),
            Kind::Repeat => inner(self, node.content()?)?.repeat(Count::ANY),
            Kind::Repeat1 => inner(self, node.content()?)?.repeat(Count::SOME),
            Kind::Alias | Kind::Field => inner(self, node.content()?)?,
            Kind::Prec | Kind::PrecLeft | Kind::PrecRight | Kind::PrecDynamic | Kind::Reserved => {
                let value = node.context_name.clone().unwrap_or_else(|| node.value.to_string());
                let name =
                    format!("{:?}({value})", node.kind).to_lowercase().replace("prec", "prec.").replace(".(", "(");
                let note = Expr::atom(AtomKind::Precedence, &name);
                Expr::seq([note.clone(), inner(self, node.content()?)?, note])
            }
            _ => return Err(Error::syntax("a symbol must have a name, and cannot stand inside a token")),
        })
    }
}

/// A pattern as tree-sitter reads it: in the syntax of the `regex` crate, with `\w`, `\s` and `\d` kept to ASCII.
fn pattern(source: &str, flags: &str) -> Result<Expr> {
    let (mut plain, mut chars) = (String::new(), source.chars());
    while let Some(c) = chars.next() {
        match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('w')) => plain.push_str("[0-9A-Za-z_]"),
            (_, Some('W')) => plain.push_str("[^0-9A-Za-z_]"),
            (_, Some('s')) => plain.push_str(r"[\t-\r ]"),
            (_, Some('S')) => plain.push_str(r"[^\t-\r ]"),
            (_, Some('d')) => plain.push_str("[0-9]"),
            (_, Some('D')) => plain.push_str("[^0-9]"),
            (_, Some('0')) => plain.push_str(r"\x00"),
            (_, Some(c @ ('<' | '>'))) => plain.push(c),
            (c, escaped) => plain.extend([c].into_iter().chain(escaped)),
        }
    }
    let mut parser = regex_syntax::ParserBuilder::new();
    let parsed = parser.case_insensitive(flags.contains('i')).nest_limit(50).build().parse(&plain);
    let failure = |cause: &str| Error::syntax(format!("the pattern {} cannot be read: {cause}", quote(source)));
    let hir = parsed.map_err(|cause| failure(cause.to_string().rsplit("error: ").next().unwrap_or_default()))?;
    lower(&hir).ok_or_else(|| failure("tree-sitter has no assertions"))
}

fn lower(hir: &Hir) -> Option<Expr> {
    Some(match hir.kind() {
        HirKind::Empty => Expr::EMPTY,
        HirKind::Literal(bytes) => Expr::seq(String::from_utf8_lossy(&bytes.0).chars().map(Expr::char)),
        HirKind::Class(Class::Unicode(class)) => {
            let set = CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into())));
            Expr::Chars(set.minus(&CharSet::range(0xD800, 0xDFFF)))
        }
        HirKind::Class(Class::Bytes(class)) => {
            Expr::Chars(CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into()))))
        }
        HirKind::Look(_) => return None,
        HirKind::Repetition(repeat) => lower(&repeat.sub)?.repeat(Count::new(repeat.min, repeat.max)),
        HirKind::Capture(group) => lower(&group.sub)?,
        HirKind::Concat(items) => Expr::seq(items.iter().map(lower).collect::<Option<Vec<_>>>()?),
        HirKind::Alternation(items) => Expr::alt(items.iter().map(lower).collect::<Option<Vec<_>>>()?),
    })
}
