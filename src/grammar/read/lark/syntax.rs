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
    /// In a rule, what stands in round brackets or, with `true`, in square ones.
    Group(Box<Node>, bool),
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
    Ignore(Node, Source),
    /// The module, with a leading dot if it is relative, and each name with what it is called here.
    Import(String, Vec<(String, String)>),
}

impl Node {
    pub(super) fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Template(_, items) | Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat(body, _) | Self::Group(body, _) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// Puts a body in the place of each mention of a name.
    pub(super) fn substitute(&mut self, name: &str, body: &Self) {
        match self {
            Self::Name(own) if own == name => *self = body.clone(),
            _ => self
                .children_mut()
                .iter_mut()
                .for_each(|child| child.substitute(name, body)),
        }
    }

    pub(super) fn each_name(&mut self, visit: &mut impl FnMut(&mut String)) {
        if let Self::Name(name) | Self::Template(name, _) = self {
            visit(name);
        }
        self.children_mut()
            .iter_mut()
            .for_each(|child| child.each_name(visit));
    }
}

pub(super) fn is_terminal(name: &str) -> bool {
    name.rsplit("__")
        .next()
        .is_some_and(|own| own.trim_start_matches('_').starts_with(char::is_uppercase))
}

pub(super) fn parse(text: &str) -> Result<Vec<Statement>> {
    let (mut parser, mut statements) = (
        Parser {
            cursor: Cursor::new(text),
            in_rule: false,
        },
        Vec::new(),
    );
    loop {
        parser.skip_lines();
        if parser.cursor.peek().is_none() {
            return Ok(statements);
        }
        let source = parser.cursor.source();
        if parser.eat("%ignore") {
            parser.in_rule = false;
            statements.push(Statement::Ignore(parser.alternatives()?, source));
        } else if parser.eat("%import") {
            statements.push(parser.import()?);
        } else if parser.eat("%declare") {
            while parser.cursor.peek().is_some_and(in_identifier) {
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
        if parser.cursor.peek().is_some_and(|c| c != '\n') {
            return Err(parser.cursor.expected("the end of the line"));
        }
    }
}

/// Every step leaves the cursor on the next token or line break.
struct Parser<'a> {
    cursor: Cursor<'a>,
    in_rule: bool,
}

impl Parser<'_> {
    fn skip(&mut self) {
        loop {
            self.cursor.skip_spaces();
            if self.cursor.sees("//") || self.cursor.sees("#") {
                self.cursor.take_line();
            }
            let mut ahead = self.cursor.clone();
            if !(ahead.eat("\\") && ahead.take_line().trim().is_empty() && ahead.eat("\n")) {
                return;
            }
            self.cursor = ahead;
        }
    }

    fn skip_lines(&mut self) {
        self.skip();
        while self.eat("\n") {}
    }

    fn eat(&mut self, token: &str) -> bool {
        let seen = self.cursor.eat(token);
        self.skip();
        seen
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        self.cursor.expect(token).inspect(|()| self.skip())
    }

    fn name(&mut self) -> Result<String> {
        let name = self.cursor.take_while(in_identifier);
        if name.is_empty() {
            Err(self.cursor.expected("a name"))
        } else {
            Ok(name.to_owned()).inspect(|_| self.skip())
        }
    }

    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.cursor.enter()?;
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.cursor.leave();
        self.expect(close).map(|()| items)
    }

    fn import(&mut self) -> Result<Statement> {
        let mut path = if self.eat(".") {
            vec![String::new(), self.name()?]
        } else {
            vec![self.name()?]
        };
        while self.eat(".") {
            path.push(self.name()?);
        }
        let names = if self.eat("(") {
            self.list(")", Self::name)?
                .into_iter()
                .map(|name| (name.clone(), name))
                .collect()
        } else {
            let name = path.pop().unwrap_or_default();
            vec![(
                name.clone(),
                if self.eat("->") { self.name()? } else { name },
            )]
        };
        Ok(Statement::Import(path.join("."), names))
    }

    fn definition(&mut self, source: Source) -> Result<Definition> {
        self.cursor.take_while(|c| c == '!' || c == '?');
        let name = self.name()?;
        self.in_rule = !is_terminal(&name);
        let parameters = if self.eat("{") {
            self.list("}", Self::name)?
        } else {
            Vec::new()
        };
        let priority = self.eat(".").then(|| {
            self.cursor
                .take_while(|c| c.is_ascii_digit() || c == '-' || c == '+')
        });
        let priority = priority
            .map(|text| text.trim_start_matches('+').to_owned())
            .filter(|text| text != "0");
        self.skip();
        self.expect(":")?;
        Ok(Definition {
            name,
            source,
            parameters,
            priority,
            body: Some(self.alternatives()?),
        })
    }

    fn alternatives(&mut self) -> Result<Node> {
        let mut choices = Vec::new();
        loop {
            let mut items = Vec::new();
            while !matches!(
                self.cursor.peek(),
                None | Some('\n' | '|' | ')' | ']' | '-')
            ) {
                items.push(self.repetition()?);
            }
            choices.push(if items.len() == 1 {
                items.remove(0)
            } else {
                Node::Seq(items)
            });
            if self.eat("->") {
                self.name()?;
            }
            let end = self.cursor.at;
            self.skip_lines();
            if !self.eat("|") {
                self.cursor.at = end;
                return Ok(if choices.len() == 1 {
                    choices.remove(0)
                } else {
                    Node::Alt(choices)
                });
            }
        }
    }

    fn repetition(&mut self) -> Result<Node> {
        let (body, start) = (self.atom()?, self.cursor.at);
        let number = |parser: &mut Self| -> Result<u32> {
            parser
                .cursor
                .number(10)?
                .ok_or_else(|| parser.cursor.expected("a number"))
                .inspect(|_| parser.skip())
        };
        let count = if self.eat("~") {
            let min = number(self)?;
            let max = if self.eat("..") { number(self)? } else { min };
            self.cursor.count(start, min, Some(max))?
        } else if let Some(count) = self.cursor.peek().and_then(Count::of_operator) {
            self.cursor.next();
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
                self.cursor.enter()?;
                let inner = self.alternatives()?;
                self.cursor.leave();
                self.expect(close)?;
                if self.in_rule {
                    return Ok(Node::Group(Box::new(inner), open == "["));
                }
                return Ok(if open == "[" {
                    Node::Repeat(Box::new(inner), Count::MAYBE)
                } else {
                    inner
                });
            }
        }
        if !(self.cursor.sees("\"") || self.cursor.sees("/")) {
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
        let [low, high] = [&first, &last].map(|end| super::terminal::escaped(&end.value));
        let written = format!("{}..{}", first.written, last.written);
        Ok(Node::Literal(Literal {
            value: format!("[{low}-{high}]"),
            flags: String::new(),
            is_pattern: true,
            written,
        }))
    }

    fn literal(&mut self) -> Result<Literal> {
        let (start, is_pattern, mut value) = (self.cursor.at, self.cursor.sees("/"), String::new());
        let close = if is_pattern { "/" } else { "\"" };
        self.cursor.expect(close)?;
        while !self.cursor.eat(close) {
            match self.cursor.next().filter(|&c| is_pattern || c != '\n') {
                None => {
                    return Err(self
                        .cursor
                        .unclosed(start, if is_pattern { "pattern" } else { "string" }));
                }
                Some('\\') => self.escape(is_pattern, &mut value)?,
                Some(c) => value.push(c),
            }
        }
        let flags = if is_pattern {
            self.cursor.take_while(|c| "imslux".contains(c))
        } else if self.cursor.eat("i") {
            "i"
        } else {
            ""
        };
        let literal = Literal {
            value,
            flags: flags.to_owned(),
            is_pattern,
            written: self.cursor.since(start).to_owned(),
        };
        self.skip();
        Ok(literal)
    }

    /// Lark resolves a few escapes itself, even in a pattern, where `\x2a` therefore becomes an
    /// operator.
    fn escape(&mut self, is_pattern: bool, value: &mut String) -> Result<()> {
        let start = self.cursor.at;
        match self.cursor.next() {
            Some('\\') => value.push_str(if is_pattern && !self.cursor.sees("\"") {
                "\\\\"
            } else {
                "\\"
            }),
            Some('"') => value.push('"'),
            Some('n') => value.push('\n'),
            Some('f') => value.push('\x0c'),
            Some('t') => value.push('\t'),
            Some('r') => value.push('\r'),
            Some(kind @ ('x' | 'u' | 'U')) => {
                let length = 2 << "xuU".find(kind).unwrap_or_default();
                let code = self
                    .cursor
                    .digits(16, length)
                    .filter(|_| self.cursor.at == start + 1 + length);
                match code
                    .map(char::from_u32)
                    .ok_or_else(|| self.cursor.error_at(start, "the escape is cut short"))?
                {
                    Some(c) => value.push(c),
                    None => value.extend(["\\", self.cursor.since(start)]),
                }
            }
            other => value.extend(['\\'].into_iter().chain(other)),
        }
        Ok(())
    }
}
