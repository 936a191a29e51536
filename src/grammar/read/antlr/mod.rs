//! ANTLR 4: a file and its imports, put together as the tool does.

mod chars;
mod syntax;
mod unmodelled;

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
pub(super) use syntax::has_header;
use syntax::{DEFAULT_MODE, Definition, File, Kind, is_token};

use super::{Fetch, fetch_text};
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{
    Action, Atom, AtomKind, Emit, Entry, Expr, Grammar, Mode, Role, Source, fingerprint,
};

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let mut grammar = Grammar::new(Notation::Antlr);
    let files = with_imports(syntax::parse(text, false)?, fetch, &mut grammar.missing)?;
    let root = &files[0];
    let mut lexer = Vec::new();
    if let Some(name) = &root.vocabulary {
        if root.kind == Kind::Parser
            && let Some(file) = load(name, false, fetch, &mut grammar.missing)?
        {
            lexer = with_imports(file, fetch, &mut grammar.missing)?;
        } else {
            // This file gives each token its number, and may give two of them the same.
            let path = format!("{name}.tokens");
            let numbers = fetch_text(fetch, &path)?.unwrap_or_default();
            let words = numbers.split_whitespace().chain([name.as_str()]);
            grammar.residue.push(Residue::setting(
                "the tokenVocab option",
                fingerprint(words),
            ));
        }
    }
    let all: Vec<(&File, &Definition)> = definitions(&files).chain(definitions(&lexer)).collect();
    let mut named: HashMap<&str, Arc<str>> = HashMap::new();
    for (_, rule) in &all {
        if is_token(&rule.name) && !rule.is_fragment {
            let written = rule
                .literal
                .as_ref()
                .map_or(rule.written, |literal| fingerprint([literal]));
            grammar.vocabulary.push((rule.name.clone(), written));
            if let Some(literal) = &rule.literal {
                named
                    .entry(literal)
                    .or_insert_with(|| rule.name.as_str().into());
            }
        }
    }

    // A literal that no lexer rule names becomes a token of its own, ahead of all the rules.
    for (name, codes) in files.iter().flat_map(|file| &file.literals) {
        if !named.contains_key(name.as_str())
            && root.kind == Kind::Combined
            && !grammar.is_defined(name)
        {
            let body = chars::string(codes, root.caseless);
            let rule = grammar.define(name, Role::Lexeme, Source::Implied, body.clone());
            let action = Action {
                emit: Emit::Token(name.clone()),
                ..Action::default()
            };
            mode(&mut grammar, DEFAULT_MODE).entries.push(Entry {
                rule,
                body,
                line_start: false,
                action,
            });
            grammar.vocabulary.push((name.clone(), fingerprint([name])));
        }
    }
    for &(file, definition) in &all {
        let source = if std::ptr::eq(file, root) {
            definition.source.clone()
        } else {
            Source::Imported
        };
        let mut choices = definition.choices.clone();
        let rename = |token: &mut Atom| {
            _ = named
                .get(&*token.name)
                .map(|name| token.name = name.clone())
        };
        for (body, _) in &mut choices {
            body.rewrite(&mut |expr| match expr {
                Expr::Rule(mention) => {
                    *mention = grammar.mention(&file.mentions[(*mention).index()])
                }
                Expr::Atom(token) if token.kind == AtomKind::Token => rename(token),
                Expr::TokenExcept(tokens) => tokens.iter_mut().for_each(rename),
                _ => {}
            });
        }
        add(&mut grammar, definition, source, choices);
    }
    // A token that only `type(...)` gives is one of those that a wildcard matches.
    for mode in &grammar.modes {
        for entry in &mode.entries {
            if let Emit::Token(name) = &entry.action.emit
                && *name != grammar.rules[entry.rule].name
                && !name.contains('@')
                && grammar.vocabulary.iter().all(|token| token.0 != *name)
            {
                grammar.vocabulary.push((name.clone(), fingerprint([name])));
            }
        }
    }
    let residue = unmodelled::residue(
        &grammar,
        &files.iter().chain(&lexer).collect::<Vec<_>>(),
        &all,
    );
    grammar.residue.extend(residue);
    Ok(grammar)
}

fn load(
    name: &str,
    caseless: bool,
    fetch: Fetch,
    missing: &mut Vec<String>,
) -> Result<Option<File>> {
    let path = format!("{name}.g4");
    let Some(text) = fetch_text(fetch, &path)? else {
        missing.push(path);
        return Ok(None);
    };
    let file = syntax::parse(&text, caseless).map_err(|error| error.within(&path))?;
    Ok(Some(File {
        path: Some(path),
        ..file
    }))
}

/// A file and all that it imports, depth first, which is the order in which their rules take
/// precedence.
fn with_imports(root: File, fetch: Fetch, missing: &mut Vec<String>) -> Result<Vec<File>> {
    let mut todo: Vec<String> = root.imports.iter().rev().cloned().collect();
    let (mut files, mut seen) = (vec![root], HashSet::new());
    while let Some(name) = todo.pop() {
        if seen.insert(name.clone())
            && let Some(file) = load(&name, files[0].caseless, fetch, missing)?
        {
            todo.extend(file.imports.iter().rev().cloned());
            files.push(file);
        }
    }
    Ok(files)
}

/// The first definition of each name.
fn definitions(files: &[File]) -> impl Iterator<Item = (&File, &Definition)> {
    let mut seen = HashSet::new();
    let all = files
        .iter()
        .flat_map(|file| file.rules.iter().map(move |rule| (file, rule)));
    all.filter(move |(_, rule)| seen.insert(&rule.name))
}

fn mode<'a>(grammar: &'a mut Grammar, name: &str) -> &'a mut Mode {
    for name in [DEFAULT_MODE, name] {
        if grammar.mode(name).is_none() {
            grammar.modes.push(Mode {
                name: name.to_owned(),
                entries: Vec::new(),
                at_end: None,
            });
        }
    }
    let position = grammar.mode(name).unwrap_or_default();
    &mut grammar.modes[position]
}

fn add(
    grammar: &mut Grammar,
    definition: &Definition,
    source: Source,
    mut choices: Vec<(Expr, Action)>,
) {
    let (name, rule) = (&definition.name, grammar.mention(&definition.name));
    let role = match (is_token(name), definition.is_fragment) {
        (false, _) => Role::Syntax,
        (true, true) => Role::Fragment,
        (true, false) => Role::Lexeme,
    };
    if role == Role::Syntax {
        mark_precedence(&mut choices, rule);
        grammar.start.get_or_insert(rule);
    }
    grammar.define(
        name,
        role,
        source,
        Expr::alt(choices.iter().map(|choice| choice.0.clone())),
    );
    if role != Role::Lexeme {
        return;
    }
    for run in choices.chunk_by(|one, next| one.1 == next.1) {
        let (body, mut code) = (
            Expr::alt(run.iter().map(|choice| choice.0.clone())),
            Vec::new(),
        );
        body.walk(&mut |expr| match expr {
            Expr::Atom(atom) if atom.kind == AtomKind::Action => {
                code.push(atom.name.to_lowercase())
            }
            _ => {}
        });
        let mut action = run[0].1.clone();
        if !code.is_empty() {
            let moves = code.iter().any(|code| {
                ["mode", "input", "seek", "more"]
                    .iter()
                    .any(|word| code.contains(word))
            });
            action = Action {
                code: fingerprint(&code),
                uncertain: true,
                strays: moves,
                ..action
            };
        }
        mode(grammar, &definition.mode).entries.push(Entry {
            rule,
            body,
            line_start: false,
            action,
        });
    }
}

/// In a rule that begins with itself, the order of the operator alternatives is their precedence.
fn mark_precedence(choices: &mut [(Expr, Action)], rule: crate::grammar::model::RuleId) {
    let ends = |body: &Expr| {
        let mut items = body
            .children()
            .iter()
            .filter(|item| !matches!(item, Expr::Atom(atom) if atom.is_note()));
        [items.next(), items.next_back()]
            .map(|item| matches!(body, Expr::Seq(_)) && item == Some(&Expr::Rule(rule)))
    };
    let all: Vec<[bool; 2]> = choices.iter().map(|choice| ends(&choice.0)).collect();
    let operators = all.iter().filter(|ends| ends.contains(&true)).count();
    if operators < 2 || !all.iter().any(|ends| ends[0]) || !all.iter().any(|ends| ends[1]) {
        return;
    }
    let operators = choices
        .iter_mut()
        .zip(all)
        .filter(|(_, ends)| ends.contains(&true));
    for (level, ((body, _), ends)) in (1..).zip(operators) {
        let note = Expr::atom(AtomKind::Precedence, &format!("operator level {level}"));
        if let Expr::Seq(items) = body {
            items.insert(usize::from(ends[0]), note);
        }
    }
}
