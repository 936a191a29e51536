//! Parsing an ANTLR 4 file: its heading, and all that stands between the rules.

use super::file::{DEFAULT_MODE, File, Kind};
use super::rule;
use super::tokens::{BRACES, Tokens};
use crate::error::Result;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Source, fingerprint};
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::code_fingerprint::code_fingerprint;

/// Parses a file. An imported one takes over `caseInsensitive` from its `importer`.
pub(super) fn parse(text: &str, importer: Option<&File>) -> Result<File> {
    let mut tokens = Tokens::new(text)?;
    let mut file = File {
        kind: header(&mut tokens)?,
        caseless: importer.is_some_and(|importer| importer.caseless),
        ..File::default()
    };
    let mut mode = DEFAULT_MODE;
    while !tokens.cursor.is_at_end() {
        let start = tokens.cursor.at;
        let source = tokens.cursor.source();
        if tokens.eat("@")? {
            let (name, code) = tokens.named_action()?;
            add_named_action(&mut file, &name, code, &source);
            continue;
        }
        match tokens.name()? {
            "options" if tokens.sees("{") => {
                for (name, value) in tokens.options()? {
                    add_option(&mut file, name, value, &source);
                }
            }
            "tokens" if tokens.sees("{") => {
                let words = code::tokens(tokens.block(BRACES)?);
                let names = words.into_iter().filter(|&word| word != ",");
                file.declared_tokens.extend(names.map(str::to_owned));
            }
            // The parser sees no channel but the default one, whatever their numbers are.
            "channels" if tokens.sees("{") => {
                tokens.block(BRACES)?;
            }
            "import" => file.imports.extend(imports(&mut tokens)?),
            "mode" => {
                mode = tokens.name()?;
                tokens.expect(";")?;
            }
            word => {
                let rule = rule::parse(&mut tokens, &mut file, word, source, mode)?;
                if file.rules.iter().any(|other| other.name == rule.name) {
                    return Err(tokens.cursor.defined_twice(start, &rule.name));
                }
                file.rules.push(rule);
            }
        }
    }
    Ok(file)
}

pub(in crate::grammar::read) fn has_header(text: &str) -> bool {
    Tokens::new(text).is_ok_and(|mut tokens| header(&mut tokens).is_ok())
}

fn header(tokens: &mut Tokens) -> Result<Kind> {
    let kind = if tokens.eat_keyword("lexer")? {
        Kind::Lexer
    } else if tokens.eat_keyword("parser")? {
        Kind::Parser
    } else {
        Kind::Combined
    };
    if !tokens.eat_keyword("grammar")? {
        return Err(tokens.cursor.expected("a heading such as `grammar Name;`"));
    }
    tokens.name()?;
    tokens.expect(";")?;
    Ok(kind)
}

/// The grammars that follow `import`, each written `Name` or `label = Name`.
fn imports(tokens: &mut Tokens) -> Result<Vec<String>> {
    let mut names = Vec::new();
    while names.is_empty() || tokens.eat(",")? {
        let mut name = tokens.name()?;
        if tokens.eat("=")? {
            name = tokens.name()?;
        }
        names.push(name.to_owned());
    }
    tokens.expect(";")?;
    Ok(names)
}

/// `@members`, `@header` and their kin.
fn add_named_action(file: &mut File, name: &str, text: &str, source: &Source) {
    let words = code::tokens(text);
    if words.is_empty() {
        return;
    }
    let residue = Residue {
        id_basis: fingerprint(&words),
        ..Residue::code(format!("@{name}"), code_fingerprint(text)).at(source)
    };
    if name.ends_with("header") && only_imports(&words) {
        file.for_code.push(residue);
    } else {
        file.add_code_words(&words);
        file.residue.push(residue);
    }
}

/// Whether a header only names its package and what it imports, as Java and C# do.
fn only_imports(words: &[&str]) -> bool {
    let in_path = |word: &&str| matches!(*word, "." | "*") || word.starts_with(in_identifier);
    let mut statements = words.split_inclusive(|&word| word == ";");
    statements.all(|statement| match statement {
        ["package" | "import" | "using", path @ .., ";"] => path.iter().all(in_path),
        _ => false,
    })
}

fn add_option(file: &mut File, name: &str, value: String, source: &Source) {
    let title = format!("the {name} option");
    let written = fingerprint([&value]);
    match name {
        "caseInsensitive" => file.caseless = value == "true",
        "tokenVocab" => file.vocabulary = Some(value),
        // The class is code, which may override any method.
        "superClass" | "contextSuperClass" => {
            file.code_words.insert(value);
            file.residue.push(Residue::code(title, written).at(source));
        }
        "language" | "TokenLabelType" | "accessLevel" | "exportMacro" => {
            file.for_code.push(Residue::code(title, written).at(source));
        }
        _ => file
            .residue
            .push(Residue::setting(title, written).at(source)),
    }
}
