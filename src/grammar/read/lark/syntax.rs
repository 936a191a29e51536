//! Parsing one Lark file.

use super::literal::Literal;
use super::tree::{Definition, Ignored, Import, ImportedName, Node, Statement, is_terminal};
use crate::error::Result;
use crate::grammar::model::{Count, Source};
use crate::grammar::read::code::in_identifier;
use crate::grammar::read::cursor::Cursor;

pub(super) fn parse(text: &str) -> Result<Vec<Statement>> {
    let mut parser = Parser {
        cursor: Cursor::new(text),
        in_rule: false,
    };
    let mut statements = Vec::new();
    parser.skip_lines();
    while !parser.cursor.is_at_end() {
        parser.statement(&mut statements)?;
        if !parser.cursor.is_at_line_end() {
            return Err(parser.cursor.expected("the end of the line"));
        }
        parser.skip_lines();
    }
    Ok(statements)
}

/// Every step leaves the cursor on the next token or line break.
struct Parser<'a> {
    cursor: Cursor<'a>,
    /// Whether this is the body of a rule, and not of a terminal or of `%ignore`.
    in_rule: bool,
}

impl Parser<'_> {
    /// Moves past spaces, comments, and line breaks after a backslash.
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
        self.cursor.expect(token)?;
        self.skip();
        Ok(())
    }

    fn name(&mut self) -> Result<String> {
        let name = self.cursor.take_while(in_identifier);
        if name.is_empty() {
            return Err(self.cursor.expected("a name"));
        }
        self.skip();
        Ok(name.to_owned())
    }

    fn number(&mut self) -> Result<u32> {
        let Some(number) = self.cursor.number(10)? else {
            return Err(self.cursor.expected("a number"));
        };
        self.skip();
        Ok(number)
    }

    fn literal(&mut self) -> Result<Literal> {
        let literal = Literal::parse(&mut self.cursor)?;
        self.skip();
        Ok(literal)
    }

    /// Items separated by commas, up to and including `close`.
    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.cursor.enter()?;
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.cursor.leave();
        self.expect(close)?;
        Ok(items)
    }

    /// Adds what one line says. `%declare` makes a statement for each of its names.
    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let source = self.cursor.source();
        if self.eat("%ignore") {
            self.in_rule = false;
            let node = self.alternatives()?;
            statements.push(Statement::Ignore(Ignored { node, source }));
        } else if self.eat("%import") {
            statements.push(Statement::Import(self.import()?));
        } else if self.eat("%declare") {
            while self.cursor.peek().is_some_and(in_identifier) {
                let declared = Definition::plain(self.name()?, source.clone(), None);
                statements.push(Statement::Define(declared));
            }
        } else if self.eat("%override") {
            statements.push(Statement::Override(self.definition(source)?));
        } else if self.eat("%extend") {
            statements.push(Statement::Extend(self.definition(source)?));
        } else {
            statements.push(Statement::Define(self.definition(source)?));
        }
        Ok(())
    }

    /// `module.NAME`, `module.NAME -> ALIAS` or `module (NAME, ...)`.
    fn import(&mut self) -> Result<Import> {
        let mut path = Vec::new();
        if self.eat(".") {
            path.push(String::new());
        }
        path.push(self.name()?);
        while self.eat(".") {
            path.push(self.name()?);
        }
        let mut names = Vec::new();
        if self.eat("(") {
            for name in self.list(")", Self::name)? {
                let alias = name.clone();
                names.push(ImportedName { name, alias });
            }
        } else {
            let name = path.pop().unwrap_or_default();
            let alias = if self.eat("->") {
                self.name()?
            } else {
                name.clone()
            };
            names.push(ImportedName { name, alias });
        }
        let module = path.join(".");
        Ok(Import { module, names })
    }

    fn definition(&mut self, source: Source) -> Result<Definition> {
        self.cursor.take_while(|c| c == '!' || c == '?');
        let name = self.name()?;
        self.in_rule = !is_terminal(&name);
        let mut parameters = Vec::new();
        if self.eat("{") {
            parameters = self.list("}", Self::name)?;
        }
        let priority = self.priority();
        self.expect(":")?;
        Ok(Definition {
            name,
            source,
            parameters,
            priority,
            body: Some(self.alternatives()?),
        })
    }

    /// The `.2` after a name, unless there is none or it is 0.
    fn priority(&mut self) -> Option<String> {
        if !self.eat(".") {
            return None;
        }
        let written = self
            .cursor
            .take_while(|c| c.is_ascii_digit() || c == '-' || c == '+');
        self.skip();
        let level = written.trim_start_matches('+');
        (level != "0").then(|| level.to_owned())
    }

    fn alternatives(&mut self) -> Result<Node> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat_bar() {
            choices.push(self.sequence()?);
            // An alias shapes only the tree.
            if self.eat("->") {
                self.name()?;
            }
        }
        Ok(only_or(choices, Node::Alt))
    }

    /// Moves past a `|`, which may stand on a later line.
    fn eat_bar(&mut self) -> bool {
        let start = self.cursor.at;
        self.skip_lines();
        let seen = self.eat("|");
        if !seen {
            self.cursor.at = start;
        }
        seen
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut items = Vec::new();
        while !matches!(
            self.cursor.peek(),
            None | Some('\n' | '|' | ')' | ']' | '-')
        ) {
            items.push(self.repetition()?);
        }
        Ok(only_or(items, Node::Seq))
    }

    fn repetition(&mut self) -> Result<Node> {
        let body = self.atom()?;
        let start = self.cursor.at;
        let count = if self.eat("~") {
            let min = self.number()?;
            let max = if self.eat("..") { self.number()? } else { min };
            self.cursor.count(start, min, Some(max))?
        } else if let Some(count) = self.cursor.eat_operator() {
            self.skip();
            count
        } else {
            return Ok(body);
        };
        Ok(Node::Repeat(Box::new(body), count))
    }

    fn atom(&mut self) -> Result<Node> {
        if self.eat("(") {
            return self.group(")");
        }
        if self.eat("[") {
            return self.group("]");
        }
        if self.cursor.sees("\"") || self.cursor.sees("/") {
            let mut literal = self.literal()?;
            if self.eat("..") {
                literal = Literal::range(&literal, &self.literal()?);
            }
            return Ok(Node::Literal(literal));
        }
        let name = self.name()?;
        if self.eat("{") {
            return Ok(Node::Template(name, self.list("}", Self::atom)?));
        }
        Ok(Node::Name(name))
    }

    /// What follows an opening bracket, up to and including `close`.
    fn group(&mut self, close: &str) -> Result<Node> {
        self.cursor.enter()?;
        let inner = self.alternatives()?;
        self.cursor.leave();
        self.expect(close)?;
        let is_optional = close == "]";
        if self.in_rule {
            Ok(Node::Group(Box::new(inner), is_optional))
        } else if is_optional {
            Ok(Node::Repeat(Box::new(inner), Count::MAYBE))
        } else {
            Ok(inner)
        }
    }
}

/// The only node, or else all of them joined.
fn only_or(mut nodes: Vec<Node>, join: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 {
        nodes.remove(0)
    } else {
        join(nodes)
    }
}
