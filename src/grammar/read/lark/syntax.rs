//! One Lark file, parsed.

use crate::error::Result;
use crate::grammar::model::{Count, Source};
use crate::grammar::read::code::in_identifier;
use crate::grammar::read::cursor::Cursor;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Name(String),
    Literal(Literal),
    Template(String, Vec<Node>),
    Seq(Vec<Node>),
    Alt(Vec<Node>),
    Repeat(Box<Node>, Count),
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    /// With Lark's own escapes resolved.
    pub(super) value: String,
    pub(super) flags: String,
    pub(super) is_pattern: bool,
    pub(super) written: String,
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) source: Source,
    pub(super) parameters: Vec<String>,
    pub(super) priority: Option<String>,
    /// Nothing for a terminal that is only declared.
    pub(super) body: Option<Node>,
}

pub(super) enum Statement {
    Define(Definition),
    Override(Definition),
    Extend(Definition),
    Ignore(Node),
    /// The module, with a leading dot if it is relative, and each name with what it is called here.
    Import(String, Vec<(String, String)>),
}

impl Node {
    pub(super) fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Template(_, items) | Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(body, _) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    pub(super) fn each_name(&mut self, visit: &mut impl FnMut(&mut String)) {
        if let Self::Name(name) | Self::Template(name, _) = self {
            visit(name);
        }
        self.children_mut().iter_mut().for_each(|child| child.each_name(visit));
    }
}

pub(super) fn is_terminal(name: &str) -> bool {
    name.rsplit("__").next().is_some_and(|own| own.trim_start_matches('_').starts_with(char::is_uppercase))
}

pub(super) fn parse(text: &str) -> Result<Vec<Statement>> {
    let (mut parser, mut statements) = (Parser(Cursor::new(text)), Vec::new());
    loop {
        parser.skip_lines();
        if parser.0.peek().is_none() {
            return Ok(statements);
        }
        let source = parser.0.source();
        if parser.eat("%ignore") {
            statements.push(Statement::Ignore(parser.alternatives()?));
        } else if parser.eat("%import") {
            statements.push(parser.import()?);
        } else if parser.eat("%declare") {
            while parser.0.peek().is_some_and(in_identifier) {
                let (name, source) = (parser.name()?, source.clone());
                statements.push(Statement::Define(Definition {
                    name,
                    source,
                    parameters: Vec::new(),
                    priority: None,
                    body: None,
                }));
            }
        } else if parser.eat("%override") {
            statements.push(Statement::Override(parser.definition(source)?));
        } else if parser.eat("%extend") {
            statements.push(Statement::Extend(parser.definition(source)?));
        } else {
            statements.push(Statement::Define(parser.definition(source)?));
        }
        if parser.0.peek().is_some_and(|c| c != '\n') {
            return Err(parser.0.expected("the end of the line"));
        }
    }
}

/// Every step leaves the cursor on the next token or line break.
struct Parser<'a>(Cursor<'a>);

impl Parser<'_> {
    fn skip(&mut self) {
        loop {
            self.0.skip_spaces();
            if self.0.sees("//") || self.0.sees("#") {
                self.0.take_line();
            }
            let mut ahead = self.0.clone();
            if !(ahead.eat("\\") && ahead.take_line().trim().is_empty() && ahead.eat("\n")) {
                return;
            }
            self.0 = ahead;
        }
    }

    fn skip_lines(&mut self) {
        self.skip();
        while self.eat("\n") {}
    }

    fn eat(&mut self, token: &str) -> bool {
        let seen = self.0.eat(token);
        self.skip();
        seen
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        self.0.expect(token).inspect(|()| self.skip())
    }

    fn name(&mut self) -> Result<String> {
        let name = self.0.take_while(in_identifier);
        if name.is_empty() { Err(self.0.expected("a name")) } else { Ok(name.to_owned()).inspect(|_| self.skip()) }
    }

    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.0.enter()?;
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.0.leave();
        self.expect(close).map(|()| items)
    }

    fn import(&mut self) -> Result<Statement> {
        let mut path = if self.eat(".") { vec![String::new(), self.name()?] } else { vec![self.name()?] };
        while self.eat(".") {
            path.push(self.name()?);
        }
        let names = if self.eat("(") {
            self.list(")", Self::name)?.into_iter().map(|name| (name.clone(), name)).collect()
        } else {
            let name = path.pop().unwrap_or_default();
            vec![(name.clone(), if self.eat("->") { self.name()? } else { name })]
        };
        Ok(Statement::Import(path.join("."), names))
    }

    fn definition(&mut self, source: Source) -> Result<Definition> {
        self.0.take_while(|c| c == '!' || c == '?');
        let name = self.name()?;
        let parameters = if self.eat("{") { self.list("}", Self::name)? } else { Vec::new() };
        let priority = self.eat(".").then(|| self.0.take_while(|c| c.is_ascii_digit() || c == '-' || c == '+'));
        let priority = priority.map(|text| text.trim_start_matches('+').to_owned()).filter(|text| text != "0");
        self.skip();
        self.expect(":")?;
        Ok(Definition { name, source, parameters, priority, body: Some(self.alternatives()?) })
    }

    fn alternatives(&mut self) -> Result<Node> {
        let mut choices = Vec::new();
        loop {
            let mut items = Vec::new();
            while !matches!(self.0.peek(), None | Some('\n' | '|' | ')' | ']' | '-')) {
                items.push(self.repetition()?);
            }
            choices.push(if items.len() == 1 { items.remove(0) } else { Node::Seq(items) });
            if self.eat("->") {
                self.name()?;
            }
            let end = self.0.at;
            self.skip_lines();
            if !self.eat("|") {
                self.0.at = end;
                return Ok(if choices.len() == 1 { choices.remove(0) } else { Node::Alt(choices) });
            }
        }
    }

    fn repetition(&mut self) -> Result<Node> {
        let (body, start) = (self.atom()?, self.0.at);
        let number = |parser: &mut Self| -> Result<u32> {
            parser.0.number(10)?.ok_or_else(|| parser.0.expected("a number")).inspect(|_| parser.skip())
        };
        let count = if self.eat("~") {
            let min = number(self)?;
            let max = if self.eat("..") { number(self)? } else { min };
            self.0.count(start, min, Some(max))?
        } else if let Some(count) = self.0.peek().and_then(Count::of_operator) {
            self.0.next();
            self.skip();
            count
        } else {
            return Ok(body);
        };
        Ok(Node::Repeat(Box::new(body), count))
    }

    fn atom(&mut self) -> Result<Node> {
        for (open, close) in [("(", ")"), ("[", "]")] {
            if self.eat(open) {
                self.0.enter()?;
                let inner = self.alternatives()?;
                self.0.leave();
                self.expect(close)?;
                return Ok(if open == "[" { Node::Repeat(Box::new(inner), Count::MAYBE) } else { inner });
            }
        }
        if !(self.0.sees("\"") || self.0.sees("/")) {
            let name = self.name()?;
            return Ok(if self.eat("{") {
                Node::Template(name, self.list("}", Self::atom)?)
            } else {
                Node::Name(name)
            });
        }
        let first = self.literal()?;
        if !self.eat("..") {
            return Ok(Node::Literal(first));
        }
        let last = self.literal()?;
        let [low, high] = [&first, &last].map(|end| super::escaped(&end.value));
        let written = format!("{}..{}", first.written, last.written);
        Ok(Node::Literal(Literal { value: format!("[{low}-{high}]"), flags: String::new(), is_pattern: true, written }))
    }

    fn literal(&mut self) -> Result<Literal> {
        let (start, is_pattern, mut value) = (self.0.at, self.0.sees("/"), String::new());
        let close = if is_pattern { "/" } else { "\"" };
        self.0.expect(close)?;
        while !self.0.eat(close) {
            match self.0.next().filter(|&c| is_pattern || c != '\n') {
                None => return Err(self.0.unclosed(start, if is_pattern { "pattern" } else { "string" })),
                Some('\\') => self.escape(is_pattern, &mut value)?,
                Some(c) => value.push(c),
            }
        }
        let flags = if is_pattern {
            self.0.take_while(|c| "imslux".contains(c))
        } else if self.0.eat("i") {
            "i"
        } else {
            ""
        };
        let literal = Literal { value, flags: flags.to_owned(), is_pattern, written: self.0.since(start).to_owned() };
        self.skip();
        Ok(literal)
    }

    /// Lark resolves a few escapes itself, even in a pattern, where `\x2a` therefore becomes an operator.
    fn escape(&mut self, is_pattern: bool, value: &mut String) -> Result<()> {
        let start = self.0.at;
        match self.0.next() {
            Some('\\') => value.push_str(if is_pattern && !self.0.sees("\"") { "\\\\" } else { "\\" }),
            Some('"') => value.push('"'),
            Some('n') => value.push('\n'),
            Some('f') => value.push('\x0c'),
            Some('t') => value.push('\t'),
            Some('r') => value.push('\r'),
            Some(kind @ ('x' | 'u' | 'U')) => {
                let length = 2 << "xuU".find(kind).unwrap_or_default();
                let code = self.0.digits(16, length).filter(|_| self.0.at == start + 1 + length);
                match code.map(char::from_u32).ok_or_else(|| self.0.error_at(start, "the escape is cut short"))? {
                    Some(c) => value.push(c),
                    None => value.extend(["\\", self.0.since(start)]),
                }
            }
            other => value.extend(['\\'].into_iter().chain(other)),
        }
        Ok(())
    }
}
