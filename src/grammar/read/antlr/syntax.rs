//! One ANTLR 4 file, parsed. Its rules are put together with those of its imports afterwards.

use hashbrown::HashSet;

use super::chars;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Action, Atom, AtomKind, Count, Emit, Expr, Move, Source, fingerprint};
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;
use crate::grammar::read::host::code_fingerprint;
use crate::text::quote;

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Lexer,
    Parser,
    #[default]
    Combined,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) imports: Vec<String>,
    pub(super) vocabulary: Option<String>,
    pub(super) caseless: bool,
    /// Its path, unless it is the grammar's own file.
    pub(super) path: Option<String>,
    pub(super) residue: Vec<Residue>,
    /// What is residue only if the grammar has code that could read it.
    pub(super) for_code: Vec<Residue>,
    /// The words of its predicates, actions, arguments and members.
    pub(super) code_words: HashSet<String>,
    pub(super) rules: Vec<Definition>,
    /// The names that `Expr::Rule` stands for in this file, by position.
    pub(super) mentions: Vec<String>,
    /// The literals of the parser rules in order: the name of each one's token, and its characters.
    pub(super) literals: Vec<(String, Vec<u32>)>,
}

pub(super) struct Definition {
    pub(super) name: String,
    pub(super) source: Source,
    pub(super) is_fragment: bool,
    pub(super) mode: String,
    /// The outermost alternatives, with their lexer commands.
    pub(super) choices: Vec<(Expr, Action)>,
    /// If a lexer rule is just one literal, the name of that literal's token.
    pub(super) literal: Option<String>,
    /// A fingerprint of how the body is written.
    pub(super) written: u64,
    /// Fingerprints of its parameters, return values and locals.
    pub(super) declarations: Vec<u64>,
    pub(super) labels: Vec<Label>,
}

pub(super) struct Label {
    pub(super) name: String,
    /// The operator, the start of what it labels, and how many elements of the rule come before
    /// that.
    pub(super) place: String,
}

pub(super) fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Parses a file. An imported one takes `caseless` from the grammar that imports it.
pub(super) fn parse(text: &str, caseless: bool) -> Result<File> {
    let file = File {
        caseless,
        ..File::default()
    };
    let mut parser = Parser::new(text, file);
    parser.header()?;
    let mut mode = DEFAULT_MODE;
    while parser.cursor.peek().is_some() {
        let (start, source) = (parser.cursor.at, parser.cursor.source());
        if parser.eat("@")? {
            parser.grammar_action(&source)?;
            continue;
        }
        match parser.name()? {
            "options" if parser.cursor.sees("{") => parser.grammar_options(&source)?,
            "tokens" | "channels" if parser.cursor.sees("{") => _ = parser.code(["{", "}"])?,
            "import" => parser.imports()?,
            "mode" => {
                mode = parser.name()?;
                parser.expect(";")?;
            }
            word => {
                let rule = parser.rule(word, source, mode)?;
                if parser
                    .file
                    .rules
                    .iter()
                    .any(|other| other.name == rule.name)
                {
                    return Err(parser
                        .cursor
                        .error_at(start, format!("{} is defined twice", quote(&rule.name))));
                }
                parser.file.rules.push(rule);
            }
        }
    }
    Ok(parser.file)
}

pub(in crate::grammar::read) fn has_header(text: &str) -> bool {
    Parser::new(text, File::default()).header().is_ok()
}

/// Whether a header only names its package and what it imports, as Java and C# do.
fn only_imports(tokens: &[&str]) -> bool {
    tokens
        .split_inclusive(|&token| token == ";")
        .all(|statement| match statement {
            ["package" | "import" | "using", path @ .., ";"] => path
                .iter()
                .all(|token| matches!(*token, "." | "*") || token.starts_with(in_identifier)),
            _ => false,
        })
}

/// Every step leaves the cursor on the next token.
struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    /// Whether the current rule is a lexer rule, and whether it ignores case.
    lexical: bool,
    caseless: bool,
    /// What the current rule has matched so far: for each element, its name if it is a literal.
    elements: Vec<Option<String>>,
    labels: Vec<Label>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, file: File) -> Self {
        let caseless = file.caseless;
        Self {
            cursor: Cursor::new(text),
            file,
            lexical: false,
            caseless,
            elements: Vec::new(),
            labels: Vec::new(),
        }
    }

    fn eat(&mut self, token: &str) -> Result<bool> {
        let seen = self.cursor.eat(token);
        self.cursor.skip_blanks()?;
        Ok(seen)
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        self.cursor.expect(token)?;
        self.cursor.skip_blanks()
    }

    fn name(&mut self) -> Result<&'a str> {
        let name = self.cursor.take_while(in_identifier);
        if name.is_empty() {
            return Err(self.cursor.expected("a name"));
        }
        self.cursor.skip_blanks()?;
        Ok(name)
    }

    fn keyword(&mut self, word: &str) -> Result<bool> {
        Ok(self.cursor.clone().take_while(in_identifier) == word && self.eat(word)?)
    }

    fn block(&mut self, brackets: [&str; 2]) -> Result<&'a str> {
        let text = code::block(&mut self.cursor, brackets)?;
        self.cursor.skip_blanks()?;
        Ok(text)
    }

    fn code(&mut self, brackets: [&str; 2]) -> Result<Vec<&'a str>> {
        Ok(code::tokens(self.block(brackets)?))
    }

    /// A note for code that runs while parsing. Its name is the code on one line, between `before`
    /// and `after`.
    fn note(&mut self, kind: AtomKind, [before, after]: [&str; 2], text: &str) -> Expr {
        let tokens = code::tokens(text);
        self.file
            .code_words
            .extend(tokens.iter().map(|&token| token.to_owned()));
        let name = format!("{before}{}{after}", code::joined(&tokens));
        Expr::Atom(Atom {
            version: code_fingerprint(text),
            ..Atom::new(kind, &name)
        })
    }

    /// Keeps an option that is not modelled.
    fn unknown_option(&mut self, name: &str, value: &str) {
        let residue = Residue::setting(
            format!("the {name} option"),
            fingerprint([value, &self.elements.len().to_string()]),
        );
        self.file.residue.push(residue.at(&self.cursor.source()));
    }

    fn header(&mut self) -> Result<()> {
        self.cursor.skip_blanks()?;
        if self.keyword("lexer")? {
            self.file.kind = Kind::Lexer;
        } else if self.keyword("parser")? {
            self.file.kind = Kind::Parser;
        }
        if !self.keyword("grammar")? {
            return Err(self.cursor.expected("a heading such as `grammar Name;`"));
        }
        self.name()?;
        self.expect(";")
    }

    fn named_action(&mut self) -> Result<(String, &'a str)> {
        let mut name = self.name()?.to_owned();
        if self.eat("::")? {
            name = format!("{name}::{}", self.name()?);
        }
        Ok((name, self.block(["{", "}"])?))
    }

    /// `@members`, `@header` and their kin.
    fn grammar_action(&mut self, source: &Source) -> Result<()> {
        let (name, text) = self.named_action()?;
        let tokens = code::tokens(text);
        let residue = Residue::code(format!("@{name}"), code_fingerprint(text)).at(source);
        let residue = Residue {
            id_basis: fingerprint(&tokens),
            ..residue
        };
        if tokens.is_empty() {
            return Ok(());
        } else if name.ends_with("header") && only_imports(&tokens) {
            self.file.for_code.push(residue);
        } else {
            self.file
                .code_words
                .extend(tokens.iter().map(|&token| token.to_owned()));
            self.file.residue.push(residue);
        }
        Ok(())
    }

    fn options(&mut self) -> Result<Vec<(&'a str, String)>> {
        let tokens = self.code(["{", "}"])?;
        let pairs = tokens
            .split(|&token| token == ";")
            .filter(|pair| pair.len() > 2);
        Ok(pairs
            .map(|pair| (pair[0], pair[2..].concat().trim_matches('\'').to_owned()))
            .collect())
    }

    fn grammar_options(&mut self, source: &Source) -> Result<()> {
        for (name, value) in self.options()? {
            match name {
                "caseInsensitive" => self.file.caseless = value == "true",
                "tokenVocab" => self.file.vocabulary = Some(value),
                "superClass" | "contextSuperClass" => {
                    self.file.code_words.insert(value.clone());
                    self.file.residue.push(
                        Residue::code(format!("the {name} option"), fingerprint([value]))
                            .at(source),
                    );
                }
                "language" | "TokenLabelType" | "accessLevel" | "exportMacro" => {
                    self.file.for_code.push(
                        Residue::code(format!("the {name} option"), fingerprint([value]))
                            .at(source),
                    );
                }
                _ => self.file.residue.push(
                    Residue::setting(format!("the {name} option"), fingerprint([value])).at(source),
                ),
            }
        }
        Ok(())
    }

    fn imports(&mut self) -> Result<()> {
        loop {
            let label = self.name()?;
            let name = if self.eat("=")? { self.name()? } else { label };
            self.file.imports.push(name.to_owned());
            if !self.eat(",")? {
                return self.expect(";");
            }
        }
    }

    fn rule(&mut self, first: &'a str, source: Source, mode: &str) -> Result<Definition> {
        let (mut name, mut is_fragment) = (first, false);
        while matches!(name, "fragment" | "public" | "private" | "protected")
            && !self.cursor.sees(":")
        {
            is_fragment |= name == "fragment";
            name = self.name()?;
        }
        (self.lexical, self.caseless) = (is_token(name), self.file.caseless);
        let (mut around, mut declarations) = (Vec::new(), Vec::new());
        self.elements.clear();
        while !self.eat(":")? {
            if self.cursor.sees("[") {
                declarations.push(code_fingerprint(self.block(["[", "]"])?));
            } else if self.eat("@")? {
                let (name, code) = self.named_action()?;
                around.push(self.note(AtomKind::Action, [&format!("@{name} {{"), "}"], code));
            } else if self.keyword("options")? {
                for (option, value) in self.options()? {
                    match option {
                        "caseInsensitive" => self.caseless = value == "true",
                        _ => self.unknown_option(option, &format!("{name} {value}")),
                    }
                }
            } else if self.keyword("throws")? {
                self.cursor
                    .take_while(|c| in_identifier(c) || c.is_whitespace() || c == ',' || c == '.');
            } else if self.keyword("returns")? {
                declarations.push(fingerprint(["returns"]));
            } else if self.keyword("locals")? {
                declarations.push(fingerprint(["locals"]));
            } else {
                return Err(self.cursor.expected("\":\""));
            }
        }
        let (start, mut choices) = (self.cursor.at, Vec::new());
        while choices.is_empty() || self.eat("|")? {
            let body = self.sequence()?;
            if self.eat("#")? {
                let name = format!("{}Context", self.name()?);
                self.labels.push(Label {
                    name,
                    place: format!("# {}", choices.len()),
                });
            }
            choices.push((body, self.commands(name)?));
        }
        let written = fingerprint(code::tokens(self.cursor.since(start)));
        self.expect(";")?;
        while self.keyword("catch")? || self.keyword("finally")? {
            if self.cursor.sees("[") {
                declarations.push(code_fingerprint(self.block(["[", "]"])?));
            }
            let handler = self.block(["{", "}"])?;
            around.push(self.note(AtomKind::Action, ["catch {", "}"], handler));
        }
        for (body, _) in &mut choices {
            *body = Expr::seq(
                [std::mem::replace(body, Expr::EMPTY)]
                    .into_iter()
                    .chain(around.iter().cloned()),
            );
        }
        let literal = if self.elements.len() == 1 && choices.len() == 1 {
            self.elements.remove(0)
        } else {
            None
        };
        Ok(Definition {
            name: name.to_owned(),
            source,
            is_fragment,
            mode: mode.to_owned(),
            choices,
            literal,
            written,
            declarations,
            labels: std::mem::take(&mut self.labels),
        })
    }

    fn commands(&mut self, rule: &str) -> Result<Action> {
        let (mut action, mut token, mut channel, mut silent) =
            (Action::default(), rule, None, None);
        let mut more = self.eat("->")?;
        while more {
            let (start, command) = (self.cursor.at, self.name()?);
            let mut argument = None;
            if self.eat("(")? {
                argument = Some(self.name()?);
                self.expect(")")?;
            }
            let mode = |name: &str| if name == "0" { DEFAULT_MODE } else { name }.to_owned();
            // ANTLR looks commands up with a capital, so either case works.
            match (command.to_ascii_lowercase().as_str(), argument) {
                ("skip", None) => silent = Some(Emit::Skip),
                ("more", None) => silent = Some(Emit::More),
                ("popmode", None) => action.moves.push(Move::Pop),
                ("mode", Some(name)) => action.moves.push(Move::Set(mode(name))),
                ("pushmode", Some(name)) => action.moves.push(Move::Push(mode(name))),
                ("type", Some(name)) => (token, silent) = (name, None),
                ("channel", Some("0" | "DEFAULT_TOKEN_CHANNEL")) => channel = None,
                ("channel", Some(name)) => {
                    channel = Some(if name == "1" { "HIDDEN" } else { name })
                }
                _ => {
                    return Err(self
                        .cursor
                        .error_at(start, format!("{} is no lexer command", quote(command))));
                }
            }
            more = self.eat(",")?;
        }
        let shown =
            channel.map_or_else(|| token.to_owned(), |channel| format!("{token}@{channel}"));
        action.emit = silent.unwrap_or(Emit::Token(shown));
        Ok(action)
    }

    fn sequence(&mut self) -> Result<Expr> {
        let mut items = Vec::new();
        if self.element_options()? {
            items.push(Expr::atom(AtomKind::Precedence, "<assoc=right>"));
        }
        while !matches!(self.cursor.peek(), None | Some('|' | ')' | ';' | '#' | '-')) {
            let mut item = self.element()?;
            self.element_options()?;
            if let Some(count) = self.cursor.peek().and_then(Count::of_operator) {
                self.cursor.next();
                self.cursor.skip_blanks()?;
                let lazy = self.eat("?")?;
                self.elements.push(None);
                // In a parser rule, a loop that is not greedy decides what the rules around it get
                // to match.
                if lazy && !self.lexical {
                    items.push(Expr::atom(AtomKind::Precedence, "a non-greedy loop"));
                }
                item = item.repeat(Count { lazy, ..count });
            }
            items.push(item);
        }
        Ok(Expr::seq(items))
    }

    /// Moves past `<...>`, and returns whether it says that an operator groups to the right.
    fn element_options(&mut self) -> Result<bool> {
        let options = if self.cursor.sees("<") {
            self.code(["<", ">"])?
        } else {
            Vec::new()
        };
        let mut is_right = false;
        for option in options.split(|&token| token == ",") {
            match option {
                ["assoc", "=", side] => is_right = *side == "right",
                [] | ["fail", "=", ..] => {}
                [name, value @ ..] => self.unknown_option(name, &value.concat()),
            }
        }
        Ok(is_right)
    }

    fn element(&mut self) -> Result<Expr> {
        if self.cursor.sees("{") {
            let text = self.block(["{", "}"])?;
            return Ok(match self.eat("?")? {
                true => self.note(AtomKind::Predicate, ["{", "}?"], text),
                false if code::tokens(text).is_empty() => Expr::EMPTY,
                false => self.note(AtomKind::Action, ["{", "}"], text),
            });
        }
        if self.cursor.peek().is_some_and(in_identifier) {
            let (start, name) = (self.cursor.at, self.name()?);
            let is_list = self.eat("+=")?;
            if is_list || self.eat("=")? {
                let place = format!(
                    "{is_list} {} {}",
                    code::step(&mut self.cursor.clone()),
                    self.elements.len()
                );
                self.labels.push(Label {
                    name: name.to_owned(),
                    place,
                });
            } else {
                self.cursor.at = start;
            }
        }
        if self.cursor.sees("'") {
            return self.literal();
        }
        self.elements.push(None);
        let start = self.cursor.at;
        if self.eat("(")? {
            self.group()
        } else if self.eat("~")? {
            self.cursor.enter()?;
            let excluded = self.element()?;
            self.cursor.leave();
            self.complement(&excluded).ok_or_else(|| {
                self.cursor
                    .error_at(start, "~ needs a set of single symbols")
            })
        } else if self.eat(".")? {
            Ok(if self.lexical {
                Expr::Chars(CharSet::all())
            } else {
                Expr::TokenExcept(Vec::new())
            })
        } else if self.lexical && self.cursor.sees("[") {
            let set = chars::class(&mut self.cursor, self.caseless)?;
            self.cursor.skip_blanks()?;
            Ok(Expr::Chars(set))
        } else if self.cursor.peek().is_some_and(in_identifier) {
            self.reference()
        } else {
            Err(self.cursor.expected("an element, \"|\" or \";\""))
        }
    }

    fn group(&mut self) -> Result<Expr> {
        self.cursor.enter()?;
        if self.keyword("options")? {
            for (name, value) in self.options()? {
                self.unknown_option(name, &value);
            }
        }
        self.eat(":")?;
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat("|")? {
            choices.push(self.sequence()?);
        }
        self.expect(")")?;
        self.cursor.leave();
        Ok(Expr::alt(choices))
    }

    fn reference(&mut self) -> Result<Expr> {
        let name = self.name()?;
        if self.lexical && name == "EOF" {
            return Ok(Expr::atom(AtomKind::End, name));
        } else if !self.lexical && is_token(name) {
            return Ok(Expr::atom(AtomKind::Token, name));
        }
        self.file.mentions.push(name.to_owned());
        let rule = Expr::Rule(crate::grammar::model::RuleId::new(
            self.file.mentions.len() - 1,
        ));
        if self.lexical || !self.cursor.sees("[") {
            return Ok(rule);
        }
        let arguments = self.block(["[", "]"])?;
        Ok(Expr::seq([
            rule,
            self.note(AtomKind::Action, ["[", "]"], arguments),
        ]))
    }

    fn literal(&mut self) -> Result<Expr> {
        let (start, codes) = (self.cursor.at, chars::literal(&mut self.cursor)?);
        self.cursor.skip_blanks()?;
        if self.eat("..")? {
            self.elements.push(None);
            let last = chars::literal(&mut self.cursor)?;
            self.cursor.skip_blanks()?;
            return match (&codes[..], &last[..]) {
                (&[low], &[high]) if low <= high => {
                    Ok(Expr::Chars(chars::range(low, high, self.caseless)))
                }
                _ => Err(self
                    .cursor
                    .error_at(start, "a range runs from one character up to another")),
            };
        }
        let name = chars::token_name(&codes);
        self.elements.push(Some(name.clone()));
        if self.lexical {
            return Ok(chars::string(&codes, self.caseless));
        }
        let token = Expr::atom(AtomKind::Token, &name);
        self.file.literals.push((name, codes));
        Ok(token)
    }

    fn complement(&self, excluded: &Expr) -> Option<Expr> {
        let members = if let Expr::Alt(members) = excluded {
            members
        } else {
            std::slice::from_ref(excluded)
        };
        let (mut set, mut tokens) = (CharSet::default(), Vec::<Atom>::new());
        for member in members {
            match member {
                Expr::Chars(chars) => set = set.union(chars),
                Expr::Atom(atom) if atom.kind == AtomKind::Token => tokens.push(atom.clone()),
                Expr::Atom(atom) if atom.kind == AtomKind::End => {}
                _ => return None,
            }
        }
        Some(if self.lexical {
            Expr::Chars(set.complement())
        } else {
            Expr::TokenExcept(tokens)
        })
    }
}
